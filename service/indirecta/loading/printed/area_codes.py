"""A code, a name and a parent for the area of each entry."""

from collections import Counter, defaultdict

import numpy as np

from indirecta.domain.messages import Message
from indirecta.loading.draft import Draft
from indirecta.loading.printed.hierarchy import find_parents
from indirecta.loading.printed.places import PrintedArea
from indirecta.loading.sheet import column_of
from indirecta.loading.wording import first_few


def name_areas(draft: Draft, places: list[PrintedArea], country: str) -> None:
    """The draft's areas come as numbers of these places."""
    area_of = draft.labels["area"].codes.astype(int)
    codes = _codes(places, find_parents(draft, places, area_of, country))
    parents = {place.parent for place in places if place.parent is not None}
    listed, counted = (set(np.unique(own).tolist()) for own in (area_of, area_of[draft.holding("count")]))
    if empty := [i for i in listed - counted - parents if i and places[i].parent is None]:
        warning = Message(
            "Left out for having no counts: {names}.",
            names=first_few(places[i].name or codes[i] for i in empty),
        )
        draft.warnings.append(warning)
    kept = np.flatnonzero(~np.isin(area_of, empty))
    # An entry with no count names each parent that has no rows of its own.
    unlisted = np.array(sorted(parents - listed), int)
    draft.keep(np.r_[kept, np.zeros_like(unlisted)])
    draft.counts["count"][len(kept) :] = np.nan
    area_of = np.r_[area_of[kept], unlisted]
    said = {
        "area": codes,
        "area_name": [place.name for place in places],
        "parent": ["" if place.parent is None else codes[place.parent] or country for place in places],
    }
    for label, texts in said.items():
        draft.labels[label] = column_of(texts).take(area_of)


def _codes(places: list[PrintedArea], nation: int) -> list[str]:
    """The printed code, else the name. Where that is not unique, the parent's is added."""

    def depth(place: PrintedArea) -> int:
        return 0 if place.parent is None else 1 + depth(places[place.parent])

    codes = [place.code or place.name for place in places]
    codes[0] = codes[nation] = ""
    levels = defaultdict(list)
    for i, place in enumerate(places):
        levels[depth(place)].append(i)
    used: Counter[str] = Counter()
    for _, level in sorted(levels.items()):
        used.update(codes[i] for i in level)
        are_relative = any(places[i].code and used[codes[i]] > 1 for i in level)
        for i in level:
            parent = places[i].parent
            if parent is not None and places[i].code and are_relative:
                codes[i] = codes[parent] + codes[i]
            elif parent is not None and codes[parent] and used[codes[i]] > 1:
                codes[i] = f"{codes[i]} ({codes[parent]})"
    return codes
