"""An outcome with its method's declaration, seen through one variant."""

import math
from dataclasses import dataclass

from indirecta.domain.outcomes import AreaWorksheet, Figure, Outcome, Remark
from indirecta.domain.runs import Json
from indirecta.runs.declarations import declaration
from indirecta.runs.settings import every_method, method_named
from indirecta_estimation.display import Display


@dataclass(frozen=True, eq=False)
class OutcomeView:
    outcome: Outcome
    about: Json
    variant: str

    @classmethod
    def of(cls, outcome: Outcome, about: Json | None = None, variant: str | None = None) -> "OutcomeView":
        """By default with today's declaration, and the first variant that has figures."""
        about = about or declaration(method_named(outcome.method))
        if variant is None:
            present = {figure.variant for figure in outcome.figures}
            variant = next((name for name in about["variants"] if name in present), "")
        return cls(outcome, about, variant)

    @property
    def method(self) -> str:
        return self.outcome.method

    @property
    def sex(self) -> str:
        return self.outcome.sex

    @property
    def title(self) -> str:
        return str(self.about["title"])

    @property
    def display(self) -> Display:
        """Today's words and charts, whichever release stored the run."""
        method = every_method().get(self.method)
        return method.display if method else Display()

    def label(self, indicator: str) -> str:
        return next((one["label"] for one in self.about["indicators"] if one["name"] == indicator), indicator)

    def variants(self) -> list["OutcomeView"]:
        present = dict.fromkeys(figure.variant for figure in self.outcome.figures if figure.variant)
        return [OutcomeView(self.outcome, self.about, variant) for variant in present] or [self]

    def figures(self, indicator: str = "") -> list[Figure]:
        return [
            figure
            for figure in self.outcome.figures
            if figure.variant in ("", self.variant) and indicator in ("", figure.indicator)
        ]

    def by_age(self, indicator: str) -> dict[str, Figure]:
        return {figure.age: figure for figure in self.figures(indicator) if figure.age}

    def overall(self, indicator: str) -> list[Figure]:
        """The figures for no age in particular, from the oldest date."""
        return sorted((f for f in self.figures(indicator) if not f.age), key=lambda figure: figure.time)

    def value(self, indicator: str, age: str = "") -> float:
        """The figure of that age or, with none, the latest for no age in particular. NaN if there is none."""
        found = [one for one in self.figures(indicator) if one.age == age] if age else self.overall(indicator)
        return found[-1].value if found else math.nan

    def sheets(self) -> list[AreaWorksheet]:
        return [sheet for sheet in self.outcome.worksheets if sheet.variant in ("", self.variant)]

    def sheet(self, name: str) -> AreaWorksheet | None:
        return next((sheet for sheet in self.sheets() if sheet.name == name), None)

    def column(self, sheet: str, name: str) -> dict[str, float]:
        """A worksheet's column by row. It is empty if there is none."""
        found = self.sheet(sheet)
        for column, cells in found.columns.items() if found else ():
            if found and column.name == name:
                return dict(zip(found.rows, cells, strict=True))
        return {}

    def remarks(self, figure: Figure | None = None) -> list[Remark]:
        """Those that apply to this variant or, with `figure`, to that figure."""
        return [
            remark
            for remark in self.outcome.remarks
            if remark.variant in ("", self.variant)
            and (not figure or remark.age in ("", figure.age))
            and (not figure or figure.indicator in (remark.indicators or [figure.indicator]))
        ]

    def says(self, *kinds: str, of: Figure | None = None) -> bool:
        return any(remark.kind in kinds for remark in self.remarks(of))

    def is_dated(self, figure: Figure) -> bool:
        return math.isfinite(figure.time) and not self.says("undated")
