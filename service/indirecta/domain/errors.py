"""The errors that a user can mend. The command prints them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

from indirecta.domain.messages import Message


class IndirectaError(Exception):
    """Something asked for cannot be done. Its one argument is the `Message` that says why."""

    def __str__(self) -> str:
        """The message itself, so that `str(error)` can still be translated."""
        return self.args[0] if self.args and isinstance(self.args[0], Message) else super().__str__()


class InputError(IndirectaError):
    """A file, option or setting is at fault. The attributes say where, as far as that is known."""

    def __init__(
        self,
        cause: str,
        *,
        file: str | None = None,
        row: int | None = None,
        column: str | None = None,
        field: str | None = None,
    ) -> None:
        self.cause, self.file, self.row, self.column, self.field = cause, file, row, column, field
        super().__init__(located(cause, file, row, column))


class NotFoundError(InputError):
    """No census, run, method or other named thing has that name."""


class DatabaseError(IndirectaError):
    """The database cannot be reached, started or used."""


def located(cause: str, file: str | None, row: int | None = None, column: str | None = None) -> str:
    """The cause, after its place in a file: "births.csv, row 3, column age: ..."."""
    place: str = file or ""
    for part in (row and Message("row {row}", row=row), column and Message("column {column}", column=column)):
        if part:
            place = Message("{place}, {part}", place=place, part=part) if place else part
    return Message("{place}: {cause}", place=place, cause=cause) if place else cause


def unknown(kind: str, name: str, known: Iterable[str], field: str | None = None) -> NotFoundError:
    """The error for a name that does not exist, suggesting the nearest one that does.

    `kind` is a `Message`, such as Message("area").
    """
    names = sorted(known)
    if nearest := get_close_matches(name, names, n=1, cutoff=0.5):
        hint = Message("Did you mean '{name}'?", name=nearest[0])
    elif names:
        hint = Message("There are: {names}.", names=", ".join(names[:12]) + (", .." if names[12:] else ""))
    else:
        hint = Message("There is none.")
    cause = Message("Unknown {kind} '{name}'. {hint}", kind=kind, name=name, hint=hint)
    return NotFoundError(cause, field=field or str(kind))
