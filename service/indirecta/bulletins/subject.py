"""The place that a bulletin is about: its findings, and how its tables and charts are titled."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import pycountry
from babel import Locale

from indirecta.bulletins.charts.shapes import Drawing
from indirecta.bulletins.snapshot import Snapshot
from indirecta.domain.blocks import Area
from indirecta.domain.tabulation import Census
from indirecta.presentation.findings import Finding
from indirecta.presentation.terms import SEXES, census_name, has_interval, variant_name
from indirecta_reports.charts import DotPlot, Plot
from indirecta_reports.description import Figure
from indirecta_reports.language import N_, Language

SMALL_AREA = {"fertility": "female", "child_mortality": "both"}  # the sex under which each is stored


class Subject:
    """`area` is None for areas that make up no whole. `parent` is the subject to set this one beside."""

    def __init__(
        self, snapshot: Snapshot, area: Area | None, language: Language, parent: "Subject | None" = None
    ) -> None:
        self.snapshot, self.area, self._, self.parent = snapshot, area, language, parent
        self.census = snapshot.census
        self.told: set[Finding] = set()  # those whose warnings a chapter has printed
        self._titled: dict[str, str] = {}
        self.code = area.code if area else self.census.country
        self.name = self.name_of(area or Area(self.census.country, "", ""))

    @cached_property
    def findings(self) -> list[Finding]:
        return self.snapshot.findings(self.snapshot.chosen, [self.area.code]) if self.area else []

    @cached_property
    def earlier(self) -> list[Finding]:
        """Those of earlier censuses' own methods, from the oldest."""
        chosen = [one for one in self.snapshot.earlier if one.method not in ("consensus", "small-area")]
        return self.snapshot.findings(chosen, [self.area.code]) if self.area else []

    def topic(self, topic: str) -> list[Finding]:
        """Beside a parent, the small-area estimates go with the topic that they measure."""
        modelled = self.find("small-area", SMALL_AREA.get(topic, "")) if self.parent else None
        return [one for one in self.findings if one.about["topic"] == topic or one is modelled]

    def find(self, method: str, sex: str) -> Finding | None:
        return next((one for one in self.findings if (one.method, one.sex) == (method, sex)), None)

    def name_of(self, area: Area) -> str:
        if not area.name and area.code.isdigit():  # a bare number would read as a figure
            return self._("Area {code}", code=area.code)
        return place_name(area, self.census, self._)

    def census_names(self, form: str = N_("Census of {year}")) -> dict[str, str]:
        """Short names by id, for legends and rows: the year, unless two censuses share it."""
        runs = [self.snapshot.run.id, *(one.run for one in self.snapshot.earlier)]
        years = {census.id: str(census.date.year) for census in map(self.snapshot.census_of, runs)}
        shared = list(years.values())
        return {id: self._(form, year=year) if shared.count(year) == 1 else id for id, year in years.items()}

    def title(self, text: str, census: Census | None = None, dated: bool = True) -> str:
        """As in "Guatemala: Abridged life table, census of 1970"."""
        year = str((census or self.census).date.year)
        return (
            f"{self.name}: {text}, {self._('census of {year}', year=year)}"
            if dated
            else f"{self.name}: {text}"
        )

    def title_of(self, text: str, finding: Finding, variant: bool = True) -> str:
        """With the sex and variant, and with the method if another has used the same words."""
        _, parts = self._, [text]
        if self._titled.setdefault(text, finding.method) != finding.method:
            parts = [f"{text} ({_(finding.title)})"]
        if len(finding.about["sexes"]) > 1 and finding.about["topic"] != "synthesis":
            parts.append(_(SEXES[finding.sex]))
        if finding.variant and variant:
            parts.append(variant_name(finding.variant, _))
        return self.title(", ".join(parts), self.snapshot.census_of(finding.outcome.run))

    def source(self, findings: Sequence[Finding] = ()) -> str:
        """The censuses, the method if there is only one, and the runs."""
        runs = sorted({one.outcome.run for one in findings}) or [self.snapshot.run.id]
        censuses = {one.id: one for one in sorted(map(self.snapshot.census_of, runs), key=lambda c: c.date)}
        methods = {self._(one.title) for one in findings}
        parts = ["; ".join(census_name(census, self._).rstrip(".") for census in censuses.values())]
        return ". ".join([*parts, *(methods if len(methods) == 1 else ()), self.runs(runs)]) + "."

    def runs(self, ids: Iterable[int]) -> str:
        names = [str(id) for id in sorted(set(ids))]
        if len(names) == 1:
            return self._("Run {run}", run=names[0])
        return self._("Runs {runs}", runs=self._.join(names))

    def figure(self, drawing: Drawing, findings: Sequence[Finding], title: str = "") -> Figure:
        notes = list(drawing.notes)
        if _has_whiskers(drawing):
            notes.append(self._("Bars and bands are 95% intervals."))
        return Figure(title or self.title(drawing.title), drawing.chart, self.source(findings), notes)

    @property
    def has_intervals(self) -> bool:
        return any(has_interval(figure) for one in self.findings for figure in one.outcome.figures)


def place_name(area: Area, census: Census, _: Language) -> str:
    """A country with no name takes that of its ISO code, or else the start of the census's title."""
    if area.code != census.country or area.name.casefold() not in ("", "total", area.code.casefold()):
        return area.name or area.code
    if country := pycountry.countries.get(alpha_3=area.code) or pycountry.countries.get(alpha_2=area.code):
        return str(Locale(_.code).territories.get(country.alpha_2, country.name))
    start = re.sub(r"\s*\d{4}(-\d+)?$", "", census.title.partition(", ")[0])
    return start if start and "cens" not in start.casefold() else area.code


def _has_whiskers(drawing: Drawing) -> bool:
    chart = drawing.chart
    if isinstance(chart, DotPlot):
        return any(dot.high > dot.low for dot in chart.dots)
    return isinstance(chart, Plot) and any(
        high > low for series in chart.series for low, high in zip(series.low, series.high, strict=True)
    )
