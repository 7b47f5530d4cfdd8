"""One quantity by place and year, with its errors and what is said of it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.notices import Notice
from indirecta_estimation.synthesis.shrinkage import Rows

ERRORS = ("error", "own_error", "change_error")


@dataclass
class Yearly:
    """Each array is (place, year). Errors are standard deviations of the logarithm."""

    value: Floats  # also beyond the years that are supported
    error: Floats
    own_error: Floats  # the part that is not shared with the reference place
    change_error: Floats  # of the change over the ten years before
    supported: Mask
    time: Floats  # the middle of the year, unless the office gave a figure another date
    # Its basis and the doubts about it: for each place a number to quote, or NaN where it is not said.
    remarks: dict[Notice, Floats] = field(default_factory=dict)

    @classmethod
    def empty(cls, places: int, years: Floats) -> "Yearly":
        value, error, own_error, change_error = np.full((4, places, len(years)), np.nan)
        return cls(value, error, own_error, change_error, np.isfinite(value), np.tile(years, (places, 1)))

    @property
    def exists(self) -> Mask:
        return np.asarray(self.supported.any(axis=-1))

    @property
    def last(self) -> Rows:
        """The column of each place's last supported year."""
        return np.asarray(self.supported.shape[1] - 1 - self.supported[:, ::-1].argmax(axis=-1))

    def latest(self, cells: Floats) -> Floats:
        """Each place's cell in its last supported year; NaN if it has none."""
        return np.where(self.exists, cells[np.arange(len(cells)), self.last], np.nan)

    def nearest_supported(self) -> Rows:
        """(place, year): the column itself or, outside the supported years, the first or the last of them."""
        columns = np.arange(self.supported.shape[1])
        return np.asarray(columns.clip(self.supported.argmax(axis=-1)[:, None], self.last[:, None]))

    def take(self, rows: Rows) -> "Yearly":
        """A copy for these places. The row -1 gives one with no figure."""
        there = rows >= 0
        numbers = [np.where(there[:, None], getattr(self, name)[rows], np.nan) for name in ("value", *ERRORS)]
        remarks = {notice: np.where(there, said[rows], np.nan) for notice, said in self.remarks.items()}
        value, error, own_error, change_error = numbers
        supported = self.supported[rows] & there[:, None]
        return Yearly(value, error, own_error, change_error, supported, self.time[rows], remarks)

    def put(self, rows: Rows, part: "Yearly") -> None:
        for name in ("value", *ERRORS, "supported", "time"):
            getattr(self, name)[rows] = getattr(part, name)
        for notice in {**self.remarks, **part.remarks}:
            said = self.remarks.setdefault(notice, np.full(len(self.value), np.nan))
            said[rows] = part.remarks.get(notice, np.nan)

    def says(self, notice: Notice) -> Mask:
        return np.isfinite(self.remarks.get(notice, np.full(len(self.value), np.nan)))

    def say(self, notice: Notice, where: ArrayLike = True, value: ArrayLike = 0) -> None:
        said = self.remarks.get(notice, np.full(len(self.value), np.nan))
        self.remarks[notice] = np.where(where, value, said)

    def repeat_remarks(self, source: "Yearly", where: ArrayLike = True) -> None:
        """Say of this what is said of a series that it rests on."""
        for notice, said in source.remarks.items():
            self.say(notice, np.isfinite(said) & np.asarray(where), said)


def between(first: Floats, last: Floats, years: Floats) -> Mask:
    """(place, year): the years whose middle is not after `last`, from the last such one for `first`."""
    return np.asarray((years > first[:, None] - 1) & (years <= last[:, None]))
