"""Everything that a reader is told, beside the file."""

from dataclasses import dataclass

from indirecta.domain.errors import InputError
from indirecta.domain.tabulation import Census
from indirecta.loading.mapping import Mapping
from indirecta.loading.options import Options


@dataclass(frozen=True)
class LoadRequest:
    census: Census
    options: Options
    mapping: Mapping


class NotATable(InputError):
    """A sheet of notes, contents or anything else that is not counts by age."""
