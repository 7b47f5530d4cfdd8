"""The areas that a table names, as a tree."""

import numpy as np
import pandas as pd

from indirecta.domain.messages import Message
from indirecta.loading import limits
from indirecta.loading.draft import Draft
from indirecta.loading.sheet import labels_of, relabel


def area_tree(draft: Draft, country: str, parent: str | None) -> pd.DataFrame:
    """Give the country its code, and return each area's code, name and parent."""
    draft.labels["area"] = relabel(draft.labels["area"], lambda code: code or country)
    codes = labels_of(draft.labels["area"])
    limits.AREAS.check(len(codes), draft.place)
    names, _ = _one_for_each_area(draft, "area_name")
    parents, entries = _one_for_each_area(draft, "parent")
    if country in parents:
        cause = Message(
            "The country, {country}, cannot be part of '{parent}': that makes a cycle of parents.",
            country=country,
            parent=parents[country],
        )
        raise draft.error(cause, entries[country], "parent")
    if parent:
        tops = {*codes, *parents.values()} - set(parents) - {country, parent}
        parents |= dict.fromkeys(tops, parent)
    _refuse_cycles(draft, parents, entries)
    every = sorted({*codes, *parents.values()})
    columns = {
        "code": every,
        "name": [names.get(c, "") for c in every],
        "parent": [parents.get(c, "") for c in every],
    }
    return pd.DataFrame(columns, dtype="str")


def _one_for_each_area(draft: Draft, label: str) -> tuple[dict[str, str], dict[str, int]]:
    """What a column says of each area, and the first entry that says it. It may be blank on other rows."""
    if labels_of(draft.labels[label]) == [""]:
        return {}, {}
    key = draft.key(["area", label])
    changes = np.flatnonzero(np.r_[True, key[1:] != key[:-1]])
    firsts = changes[~pd.Series(key[changes]).duplicated().to_numpy()]
    said: dict[str, str] = {}
    entries: dict[str, int] = {}
    for entry, area, text in zip(
        firsts, draft.labels["area"][firsts], draft.labels[label][firsts], strict=True
    ):
        if text and area in said:
            cause = Message(
                "The area '{area}' has '{text}' here and '{other}' in row {row}.",
                area=area,
                text=text,
                other=said[area],
                row=draft.rows[entries[area]],
            )
            raise draft.error(cause, entry, label)
        if text:
            said[area], entries[area] = text, entry
    return said, entries


def _refuse_cycles(draft: Draft, parents: dict[str, str], entries: dict[str, int]) -> None:
    rooted: set[str] = set()
    for area in parents:
        chain: dict[str, None] = {}
        while area in parents and area not in rooted:
            if area in chain:
                cycle = list(chain)[list(chain).index(area) :]
                entry = max(entries.get(member, 0) for member in cycle)
                cause = Message("The parents form a cycle: {cycle}.", cycle=" > ".join([*cycle[:10], area]))
                raise draft.error(cause, entry, "parent")
            chain[area] = None
            area = parents[area]
        rooted.update(chain)
