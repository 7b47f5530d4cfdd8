"""The areas and groups that the places of person records make up."""

from collections import Counter

import pandas as pd

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.domain.tabulation import Census
from indirecta.loading import countries, labels
from indirecta.loading.records.source import plain
from indirecta.loading.records.variables import RecordVariables
from indirecta.loading.request import LoadRequest
from indirecta.loading.wording import first_few

Key = tuple[str, ...]  # the census of an extract, the codes of the areas, and the group


def rows_of(
    places: dict[Key, int], chosen: RecordVariables, request: LoadRequest, file: str, warnings: list[str]
) -> pd.DataFrame:
    """For each sum of one place into a row of the table: the place, and that row's labels."""
    start, depth, country = len(chosen.sample), len(chosen.areas), request.census.country
    sample = _sample({key[:start] for key in places}, list(chosen.sample), request.census, file, warnings)
    keys = {key[start:]: place for key, place in places.items() if key[:start] == sample}
    paths = {key[:end] for key in keys for end in range(1, depth + 1)}
    # Districts that are numbered afresh in each province take its code before their own.
    is_relative = max(Counter(path[-1] for path in paths).values(), default=1) > 1
    widths = [max(len(key[level]) for key in keys) for level in range(depth)]
    if depth and not request.options.parent:
        remedy = Message("If they do not, pass --parent.")
        warning = Message(
            "The records are taken to cover all of {country}. {remedy}", country=country, remedy=remedy
        )
        warnings.append(warning)

    def code(path: Key) -> str:
        if not is_relative or len(path) == 1:
            return path[-1] or labels.UNKNOWN
        own = path[-1].zfill(widths[len(path) - 1]) if path[-1].isdigit() else f"-{path[-1]}"
        return code(path[:-1]) + own

    def described(path: Key) -> tuple[str, str, str]:
        if not path:
            return "", "", ""
        name = chosen.areas[len(path) - 1].meanings.get(plain(path[-1]), "")
        if len(path) == 1:
            return code(path), name, request.options.parent or country
        return code(path), "" if is_relative else name, code(path[:-1])

    rows = [
        (place, *described(key[:depth]), group)
        for key, place in keys.items()
        for group in dict.fromkeys(("", *key[depth:]))
    ]
    rows += [(-1, *described(path), "") for path in sorted(paths) if len(path) < depth]
    return pd.DataFrame(rows, columns=["place", "area", "area_name", "parent", "group"])


def _sample(found: set[Key], names: list[str], census: Census, file: str, warnings: list[str]) -> Key:
    """An extract may hold several censuses."""
    wanted = {
        "country": {census.country, countries.numeric_code(census.country)},
        "year": {str(census.date.year)},
    }
    for i, name in enumerate(names):
        own, values = {key for key in found if key[i] in wanted[name]}, sorted({key[i] for key in found})
        if not own and len(values) > 1:
            cause = Message(
                "Its records have several values of {variable}, {names}, and none is this census's. "
                "Choose one under [select] in a mapping.",
                variable=name.upper(),
                names=first_few(values),
            )
            raise InputError(cause, file=file, field="mapping")
        if not own and (name == "year" or countries.is_iso(census.country)):
            warning = Message(
                "The records have {variable} {value}, which is not this census's.",
                variable=name.upper(),
                value=values[0],
            )
            warnings.append(warning)
        found = own or found
    return found.pop()
