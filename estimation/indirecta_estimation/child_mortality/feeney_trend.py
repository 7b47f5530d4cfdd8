"""The level and the pace of decline of infant mortality, from Feeney's rates at two censuses."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import FERTILE_AGES, Floats, Mask
from indirecta_estimation.child_mortality.feeney import CITATION
from indirecta_estimation.display import PER_THOUSAND, DatedColumnsChart, Display
from indirecta_estimation.method import EVERY_SEX, Data, Indicator, Method, Settings, Unit, Upstream, Uses
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.numerics import least_squares, mean_of_known
from indirecta_estimation.result import Column, Result

GROUPS = FERTILE_AGES[1:]
MIDDLE = np.array([25 <= group.start < 45 for group in GROUPS])  # the youngest and oldest mothers mislead
SHORTEST_SPAN = 2  # years between two rates, under which their difference is mostly error
AGREEMENT = 0.8, 1.25

LEVEL = Indicator("imr_level", N_("Level of infant mortality"), Unit.PROBABILITY, PER_THOUSAND)
DECLINE = Indicator(
    "imr_decline", N_("Yearly decline in infant mortality"), Unit.CHANGE, PER_THOUSAND._replace(decimals=2)
)

EARLIER_TIME = Column("earlier_time", N_("Date, earlier census"), digits=1)
EARLIER_RATE = Column("earlier_imr", N_("Rate, earlier census"), digits=4)
LATER_TIME = Column("later_time", N_("Date, later census"), digits=1)
LATER_RATE = Column("later_imr", N_("Rate, later census"), digits=4)
YEARLY_DECLINE = Column("imr_decline", DECLINE.label, digits=4)
USED = Column("used", N_("Used for the level"), digits=0)
OVERLAP = Column("overlap_ratio", N_("Later over earlier census, at the same date"), digits=2)

UNPAIRED = Notice("unpaired-group", N_("One census gives no rate for {age}, so that group is left out."))
NO_PAIRS = Notice("no-paired-groups", N_("No group from 25-29 to 40-44 has a rate at both censuses."))
TOO_CLOSE = Notice(
    "dates-too-close", N_("The rates of the two censuses lie {value:.1f} years apart: too near for a trend.")
)
DISAGREE = Notice(
    "censuses-disagree",
    N_("For one date the later census gives {value:.2f} times the earlier rate: their errors differ."),
)


class Points(NamedTuple):
    """Dated rates, as (row, group)."""

    time: Floats
    imr: Floats

    @classmethod
    def of(cls, feeney: Upstream, rows: int) -> "Points":
        """Those of `feeney` at one census; NaN where it gave none."""
        if not feeney.result.series:
            return cls(*np.full((2, rows, len(GROUPS)), np.nan))
        series = feeney.result.by_age("imr")
        return cls(replace(series, values=series.time).at(GROUPS), series.at(GROUPS))

    def only(self, kept: Mask) -> "Points":
        """With NaN in place of those not kept."""
        return Points(np.where(kept, self.time, np.nan), np.where(kept, self.imr, np.nan))

    def mean(self) -> "Points":
        """The mean date and rate of each row's known points."""
        return Points(mean_of_known(self.time), mean_of_known(self.imr))


def midway(earlier: Points, later: Points) -> Points:
    """For each group, the mean of the two censuses' dates and of their rates."""
    return Points((earlier.time + later.time) / 2, (earlier.imr + later.imr) / 2)


def decline(earlier: Points, later: Points) -> Floats:
    """The fall in the rate a year. Errors that both censuses share cancel."""
    return (earlier.imr - later.imr) / (later.time - earlier.time)


def overlap_ratio(earlier: Points, later: Points) -> Floats:
    """The later series' line over the earlier one's, amid the years that both cover, if any."""
    start, end = np.fmin.reduce(later.time, axis=-1), np.fmax.reduce(earlier.time, axis=-1)
    middle = np.where(start <= end, (start + end) / 2, np.nan)[:, None]
    return np.asarray(least_squares(*later)(middle) / least_squares(*earlier)(middle))[:, 0]


def feeney_trend(data: Data, settings: Settings) -> Result:
    """The level of infant mortality between two censuses, and how fast it fell.

    Inputs: the dated rates of `feeney` at both censuses.
    Formula: the decline is (earlier rate - later rate) / the years between them, in each group of mothers and
        in their mean. The level is the mean of both censuses' rates at 25-44.
    Units: infant deaths per birth, and their fall in a year.
    Source: Feeney (1977).
    """
    both = [Points.of(data.upstream[key], data.rows) for key in ("earlier", "later")]
    paired = np.isfinite(both[0].imr) & np.isfinite(both[1].imr)
    earlier, later = (points.only(paired) for points in both)
    result = Result(data.rows, time=data.date)

    level = midway(earlier, later).only(MIDDLE).mean()
    by_group, overall = decline(earlier, later), decline(earlier.mean(), later.mean())
    span = later.mean().time - earlier.mean().time
    ratio = overlap_ratio(earlier, later)

    result.refuse(NO_PAIRS, np.isnan(level.imr))
    result.refuse(TOO_CLOSE, span < SHORTEST_SPAN, span, indicators=("imr_decline",))
    result.refuse(UNPAIRED, ~paired, ages=GROUPS)
    result.warn(DISAGREE, (ratio < AGREEMENT[0]) | (ratio > AGREEMENT[1]), ratio)
    result.add("imr_level", level.imr, time=level.time)
    result.add("imr_decline", overall, time=midway(earlier, later).mean().time)
    result.add("imr_decline", by_group, GROUPS, time=midway(earlier, later).time)
    result.worksheet(
        "decline",
        N_("Infant mortality from two censuses, and its decline"),
        common.AGE_OF_WOMEN,
        GROUPS,
        {
            EARLIER_TIME: both[0].time,
            EARLIER_RATE: both[0].imr,
            LATER_TIME: both[1].time,
            LATER_RATE: both[1].imr,
            YEARLY_DECLINE: by_group,
            USED: paired & MIDDLE,
        },
        foot={OVERLAP: ratio},
    )
    return result


METHOD = Method(
    name="feeney-trend",
    version=1,
    topic="child_mortality",
    title=N_("Feeney's trend from two censuses"),
    assumes=N_("Infant mortality has changed along a straight line, and both censuses have the same errors."),
    citation=CITATION,
    function=feeney_trend,
    sexes=EVERY_SEX,
    inputs={},
    indicators=(LEVEL, DECLINE),
    uses={"earlier": Uses("feeney", census="previous"), "later": Uses("feeney")},
    display=Display(
        explanation=N_(
            "Each age group's rate is compared with its own at the census before, so shared errors cancel."
        ),
        results=N_("The mean level comes out at {imr_level}, and the yearly decline at {imr_decline}."),
        charts=(
            DatedColumnsChart(
                N_("Infant mortality according to two censuses"),
                "imr_level",
                common.IMR.label,
                "decline",
                {
                    N_("Later census"): (LATER_TIME.name, LATER_RATE.name),
                    N_("Earlier census"): (EARLIER_TIME.name, EARLIER_RATE.name),
                },
            ),
        ),
    ),
)
