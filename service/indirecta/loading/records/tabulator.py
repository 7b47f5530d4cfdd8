"""Weighted sums of the answers, by place and age, which grow with the places and not with the records."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import labels, limits
from indirecta.loading.containers import as_text
from indirecta.loading.draft import Draft
from indirecta.loading.labels import MOST_CHILDREN
from indirecta.loading.numbers import NumberColumn, Numbers
from indirecta.loading.records.places import Key
from indirecta.loading.records.source import Chunk, RecordSource, plain
from indirecta.loading.records.sums import AGES, WeightedSums
from indirecta.loading.records.variables import NOT_ASKED, UNKNOWN, CodedVariable, RecordVariables
from indirecta.loading.request import LoadRequest
from indirecta.loading.sheet import Floats, Ints, Mask, Sheet, categorical


def distinct(column: pa.Array) -> tuple[list[object], Ints]:
    """A column's distinct values, the last being None, and each record's position among them."""
    encoded = column if pa.types.is_dictionary(column.type) else column.dictionary_encode()
    values = [*encoded.dictionary.to_pylist(), None]
    return values, encoded.indices.cast(pa.int32()).fill_null(len(values) - 1).to_numpy()


class RecordTabulator:
    def __init__(self, source: RecordSource, chosen: RecordVariables, request: LoadRequest) -> None:
        self.source, self.chosen, self.request = source, chosen, request
        self.sums = WeightedSums(source.file, chosen, request)
        self.decimal = request.options.decimal or (None if source.separator == ";" else ".")
        self.births_not_stated = self.children_partly_stated = 0  # women
        answers = (*chosen.answers.values(), *chosen.areas, *(answer for answer, _ in chosen.select))
        variables = [*(answer.variable for answer in answers), chosen.weight, *chosen.sample.values()]
        self.needed = list(dict.fromkeys(variable.name for variable in variables if variable))

    def add(self, chunk: Chunk) -> None:
        if self.source.separator:
            chunk = _without_empty_rows(chunk)
        for answer, wanted in self.chosen.select:
            values, codes = distinct(chunk.columns[answer.variable.name])
            keep = np.array([wanted in (plain(value), answer.said(value)) for value in values])[codes]
            chunk = chunk.only(keep)
        if not len(chunk.rows):
            return
        self.sums.records += len(chunk.rows)
        limits.RECORDS.check(self.sums.records, self.source.file)
        said = {
            role: self._read(answer, chunk) for role, answer in self.chosen.answers.items() if role != "group"
        }
        place, weight = self._places(chunk), self._weights(chunk)
        age, sex = said["age"] % AGES, said["sex"] % 3  # the unknown comes last
        self.sums.add("population", place, sex * AGES + age, weight, 3 * AGES)
        for parent in ("mother", "father"):
            for value, state in enumerate(("alive", "dead") if f"{parent}_alive" in said else ()):
                own = said[f"{parent}_alive"] == value
                self.sums.add(f"{parent}_{state}", place[own], (sex * AGES + age)[own], weight[own], 3 * AGES)
        women = sex == 0
        self._add_women(
            {role: values[women] for role, values in said.items()}, place[women], age[women], weight[women]
        )

    def _add_women(self, said: dict[str, Ints], place: Ints, age: Ints, weight: Floats) -> None:
        def add(name: str, counts: Ints | Mask | int) -> None:
            self.sums.add(name, place, age, weight * counts, AGES)

        children, is_stated = self._children(said)
        births = said.get("births_last_year")
        asked = [said[role] != NOT_ASKED for role in said if role.endswith(("born", "year"))]
        if not asked:
            return
        add("women", 1)
        self.sums.asked[age[np.any(asked, axis=0)]] = True
        for name, counts in children.items():
            add(name, counts * is_stated)
        if births is not None:
            add("births_last_year", np.maximum(births, 0))
            self.births_not_stated += int((births == UNKNOWN).sum())
        if (born := children.get("children_born")) is not None:
            add("mothers", (born > 0) & is_stated)
            parity = np.where(is_stated, born, MOST_CHILDREN + 1)
            self.sums.add_parities(place, age, parity, weight)
            if births is not None:
                add("first_births", (births > 0) & (born == births) & is_stated)

    def _children(self, said: dict[str, Ints]) -> tuple[dict[str, Ints], Mask]:
        """Children born and surviving, and the women who gave both, so that their ratio has one base."""
        found: dict[str, Ints] = {}
        for whose in ("daughters", "sons", "children"):
            born, surviving = said.get(f"{whose}_born"), said.get(f"{whose}_surviving")
            if born is None:
                continue
            if whose == "children" and surviving is None and (dead := said.get("children_dead")) is not None:
                surviving = np.where(dead >= 0, np.where(dead <= born, born - dead, born + 1), dead)
            if whose != "children" and "children_born" in said:
                born = np.where(said["children_born"] == 0, 0, born)
            found[f"{whose}_born"] = born
            if surviving is not None:
                found[f"{whose}_surviving"] = np.where((born == 0) & (surviving < 0), 0, surviving)
        for state in ("born", "surviving"):
            sexes = [found[name] for name in (f"daughters_{state}", f"sons_{state}") if name in found]
            if len(sexes) == 2:
                found.setdefault(
                    f"children_{state}", np.where(np.min(sexes, axis=0) < 0, UNKNOWN, sum(sexes))
                )
        is_stated = np.ones(len(said["age"]), bool)
        for name, counts in found.items():
            is_stated &= (counts >= 0) & (
                counts <= np.minimum(found[name.replace("surviving", "born")], MOST_CHILDREN)
            )
        if "children_born" in found:
            self.children_partly_stated += int(((found["children_born"] >= 0) & ~is_stated).sum())
        return found, is_stated

    def _read(self, answer: CodedVariable, chunk: Chunk) -> Ints:
        codes, positions = distinct(chunk.columns[answer.variable.name])
        if answer.role == "sex":
            # M is told from the other initial, which a later chunk may lack.
            for text, sex in labels.sexes([answer.said(code) for code in codes]).items():
                answer.meanings.update({text: sex} if sex else {})
        values = [answer.value(code) for code in codes]
        if (wrong := np.array([value is None for value in values])[positions]).any():
            text = plain(codes[positions[wrong.argmax()]])[:40]
            cause = Message(
                "'{code}' is not understood as {role}. Say what it means under [labels.{role}] in a "
                'mapping, as in {code} = "unknown".',
                code=text,
                role=answer.role,
            )
            raise InputError(
                cause, file=self.source.file, row=int(chunk.rows[wrong.argmax()]), column=answer.variable.name
            )
        if answer.role == "age":
            for code, age in zip(codes, values, strict=True):
                if age and (labels.age(answer.said(code)) or "").endswith("+"):
                    self.sums.open_ages.add(age)
        return np.array([value or 0 for value in values])[positions]

    def _places(self, chunk: Chunk) -> Ints:
        """Each record's census, area and group, as one number."""
        group = self.chosen.answers.get("group")
        parts: list[tuple[str, Callable[[object], str]]] = [
            (v.name, plain) for v in self.chosen.sample.values()
        ]
        parts += [(area.variable.name, _code) for area in self.chosen.areas]
        parts += [(group.variable.name, group.said)] if group else []
        numbers, keys = np.zeros(len(chunk.rows), np.int64), list[Key]([()])
        for name, spell in parts:
            values, positions = distinct(chunk.columns[name])
            numbers, pairs = pd.factorize(numbers * len(values) + positions)
            limits.RECORD_PLACES.check(len(pairs), self.source.file)
            keys = [
                (*keys[pair // len(values)], spell(values[pair % len(values)])) for pair in pairs.tolist()
            ]
        return np.asarray(np.array([self.sums.place(key) for key in keys])[numbers])

    def _weights(self, chunk: Chunk) -> Floats:
        if not (variable := self.chosen.weight):
            return np.ones(len(chunk.rows))
        texts, positions = distinct(as_text(chunk.columns[variable.name]).fill_null(""))
        column = NumberColumn(
            categorical(positions, list(map(str, texts[:-1]))), variable.name, chunk.rows - 1
        )
        numbers = Numbers(Sheet(self.source.file, [], separator=self.source.separator), [column])
        weights = numbers.counts(column, self.decimal or numbers.decimal_mark())
        if (missing := np.isnan(weights)).any():
            cause = Message("This person has no weight.")
            raise numbers.sheet.error(cause, column.positions[missing.argmax()], variable.name)
        return np.asarray(weights / np.where(column.matching(r"[.,]")[positions], 1, 10**variable.decimals))

    def drafts(self) -> list[Draft]:
        warnings: list[str] = []
        if count := self.children_partly_stated:
            warning = Message(
                "{count:,} women gave their children born but not all those surviving, or more surviving "
                "than born. They count as of unknown parity, and their children are left out.",
                count=count,
            )
            warnings.append(warning)
        if count := self.births_not_stated:
            warning = Message(
                "{count:,} women did not state last year's births, and count as having had none.", count=count
            )
            warnings.append(warning)
        return self.sums.drafts(Message("person records ({kind})", kind=self.source.kind), warnings)


def _without_empty_rows(chunk: Chunk) -> Chunk:
    """A spreadsheet leaves rows of bare separators below its data."""
    is_empty = np.ones(len(chunk.rows), bool)
    for column in chunk.columns.values():
        values, positions = distinct(column)
        is_empty &= np.array([not plain(value) for value in values])[positions]
        if not is_empty.any():
            return chunk
    return chunk.only(~is_empty)


def _code(value: object) -> str:
    """An area's code keeps its leading zeros, if it came as text."""
    return re.sub(r"^(\d+)\.0$", r"\1", labels.clean(value)) if isinstance(value, str) else plain(value)
