"""Areas or groups in order of one quantity: a ranked table, a dot plot and their warnings."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from indirecta.bulletins.bulk_read import read_quantity
from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.domain.blocks import Place
from indirecta.domain.outcomes import Remark
from indirecta.presentation import prose, remarks
from indirecta.presentation.charts.shapes import Drawing, dot
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import IMPLAUSIBLE, MethodEstimate, Quantity, estimate_of, leads
from indirecta.presentation.scales import has_interval
from indirecta.store.history import ChosenMethod
from indirecta_reports.charts import Dot, DotPlot
from indirecta_reports.charts.dots import lines_of
from indirecta_reports.description import (
    Cell,
    ChartBlock,
    ContentBlock,
    Number,
    Paragraph,
    Section,
    TableBlock,
    TableColumn,
    TableRow,
)

WHOLE = Place("")  # stands for the place that those ranked make up
MOST_ROWS = 200  # on paper; the workbook has them all
MOST_LINES = 42  # of labels in a dot plot that fits a page


@dataclass(frozen=True)
class Ranking:
    """`entries` run from the highest figure. `whole` is that of the place that they make up."""

    subject: BulletinArea
    of_groups: bool
    names: Mapping[Place, str]
    entries: list[tuple[Place, MethodEstimate]]
    whole: MethodEstimate | None
    refused: Mapping[Place, Sequence[OutcomeView]]

    @property
    def lead(self) -> MethodEstimate:
        return self.entries[0][1]

    @property
    def is_modelled(self) -> bool:
        return self.lead.view.method == "small-area"

    @property
    def title(self) -> str:
        _ = self.subject._
        label = self.lead.label(_)
        return (
            _("{indicator}, by group", indicator=label)
            if self.of_groups
            else _("{indicator}, by area", indicator=label)
        )

    def extremes(self) -> str:
        _, scale = self.subject._, self.lead.quantity.scale
        plausible = [entry for entry in self.entries if not entry[1].says(*IMPLAUSIBLE)]
        entries = plausible if plausible[1:] else self.entries
        (top, highest), (bottom, lowest) = entries[0], entries[-1]
        said = _(
            "The highest figure is that of {highest}, {high}, and the lowest that of {lowest}, {low}.",
            low=prose.amount(lowest.figure, _),
            lowest=self.names[bottom],
            high=prose.amount(highest.figure, _),
            highest=self.names[top],
        )
        if scale.text(lowest.figure.value, _) == scale.text(highest.figure.value, _):
            said = _("All have the same figure, {amount}.", amount=scale.amount(highest.figure.value, _))
        if len(plausible) < len(entries):
            said = prose.joined(said, _("Not all of these figures are plausible."))
        elif (entries[0], entries[-1]) != (self.entries[0], self.entries[-1]):
            said = prose.joined(said, _("That leaves aside figures that are not plausible."))
        said = prose.joined(said, prose.caveats(lowest, _) if entries is plausible else "")
        return prose.joined(said, self._against(self.whole.figure.value) if self.whole else "")

    def _against(self, whole: float) -> str:
        _, scale = self.subject._, self.lead.quantity.scale
        said = _("The figure for {whole} is {amount}.", whole=self.subject.name, amount=scale.text(whole, _))
        if not any(has_interval(one.figure) for __, one in self.entries):
            return said
        above = sum(one.figure.low > whole for __, one in self.entries)
        below = sum(one.figure.high < whole for __, one in self.entries)
        if not above + below:
            return prose.joined(said, _("None differs from it by more than chance explains."))
        sides = _(
            "Allowing for chance, it is exceeded in {above:,} and not reached in {below:,} "
            "of the {count:,} cases.",
            count=sum(has_interval(one.figure) for __, one in self.entries),
            above=above,
            below=below,
        )
        return prose.joined(said, sides)

    def section(self) -> Section:
        _, table, chart = self.subject._, self.table(MOST_ROWS), self._chart()
        source = _("All are calculated in the same way ({method}).", method=prose.method_name(self.lead, _))
        if self.lead.age:
            source = prose.joined(
                source, _("They rest on the answers of the group {age}.", age=self.lead.age)
            )
        warned = [f"{i}. {text}" for i, (text, __) in enumerate(self._warnings, 1)]
        blocks: list[ContentBlock] = [Paragraph(prose.joined(self.extremes(), source), see=[chart, table])]
        return Section(self.lead.label(_), [*blocks, *remarks.box(warned, _), chart, table])

    def table(self, most: float = math.inf) -> TableBlock:
        _, scale, marks = self.subject._, self.lead.quantity.scale, defaultdict(list)
        for i, (__, places) in enumerate(self._warnings, 1):
            for place in places:
                marks[place].append(str(i))
        own = _("Its own counts alone, before they are drawn towards the parent area.")
        columns = [
            TableColumn(_("Group") if self.of_groups else _("Area")),
            TableColumn(_("Rank")),
            TableColumn(_("Model-based estimate") if self.is_modelled else _("Estimate")),
            TableColumn(_("95% interval"), note=prose.about_intervals(_)),
            TableColumn(_("Direct estimate"), note=own),
            TableColumn(_("Refers to")),
            TableColumn(_("Warnings"), note=_("The numbers are those of the list of warnings.")),
        ]
        bounded = any(has_interval(one.figure) for __, one in self.entries)
        kept = [True, True, True, bounded, self.is_modelled, self.lead.time is not None, bool(marks)]

        def row(
            name: str, rank: int | None, one: MethodEstimate | None, marked: Sequence[str] = ()
        ) -> TableRow:
            figure = one.figure if one else None
            direct = next(iter(one.view.column("weights", "own").values()), math.nan) if one else math.nan
            cells: list[Cell] = [
                name,
                Number(rank) if rank else "",
                scale.number(figure),
                scale.interval(figure),
            ]
            cells += [
                Number(direct * scale.factor, scale.decimals),
                Number(one.time if one else None, 1, is_year=True),
            ]
            cells.append(", ".join(marked))
            return TableRow(
                [c for c, keep in zip(cells, kept, strict=True) if keep],
                strong=bool(one) and one is self.whole,
            )

        ranks = {one.figure.value: i for i, (__, one) in reversed(list(enumerate(self.entries, 1)))}
        rows = [row(self.names[at], ranks[one.figure.value], one, marks[at]) for at, one in self.entries]
        rows += [row(self.names[at], None, None, marks[at]) for at in self.refused]
        if len(rows) > most:
            end = MOST_ROWS // 8
            gap = TableRow([_("{count:,} more rows are in the Excel annex", count=len(rows) - 2 * end)])
            rows = [*rows[:end], gap, *rows[len(self.entries) - end : len(self.entries)]]
        return TableBlock(
            self.subject.title(self.title),
            [column for column, keep in zip(columns, kept, strict=True) if keep],
            [row(self.subject.name, None, self.whole, marks[WHOLE]), *rows] if self.whole else rows,
            self.subject.source([self.lead.view]),
            _(scale.unit),
        )

    def warnings_table(self) -> list[TableBlock]:
        """For the workbook: every place's warnings, each with its own values."""
        _ = self.subject._
        rows = [
            TableRow([self.names.get(place, self.subject.name), text])
            for place, view, own in self._remarks
            for text in remarks.sentences(own, view, _)
        ]
        title = self.subject.title(_("Warnings. {table}", table=self.title))
        columns = [TableColumn(_("Group") if self.of_groups else _("Area")), TableColumn(_("Warnings"))]
        return [TableBlock(title, columns, rows, self.subject.source([self.lead.view]))] if rows else []

    @cached_property
    def _remarks(self) -> list[tuple[Place, OutcomeView, list[Remark]]]:
        """Those that apply to the figures, and to the direct ones from which a model starts."""
        shown = [*([(WHOLE, self.whole)] if self.whole else []), *self.entries]
        if self.is_modelled:
            shown += self._starting_figures([at for at, one in shown if one.says("upstream-warned")])
        found = [(place, one.view, one.view.remarks(one.figure)) for place, one in shown]
        found += [(at, one, one.remarks(self.lead.figure)) for at, own in self.refused.items() for one in own]
        return [(at, one, [remark for remark in own if remark.level != "note"]) for at, one, own in found]

    def _starting_figures(self, places: Sequence[Place]) -> list[tuple[Place, MethodEstimate]]:
        snapshot, outcome = self.subject.snapshot, self.lead.view.outcome
        chosen = [
            ChosenMethod(run, method, outcome.census, snapshot.census.country)
            for run, method in snapshot.record(outcome.run, outcome.method).builds_on
            if method in self.lead.quantity.methods
        ]
        at = {place.area or self.subject.code: place for place in places}
        return [
            (at[one.outcome.area], estimate)
            for one in (read_quantity(snapshot, chosen, self.lead.quantity, at, "") if at else ())
            if one.sex == outcome.sex and (estimate := estimate_of(self.lead.quantity, one))
        ]

    @cached_property
    def _warnings(self) -> list[tuple[str, list[Place]]]:
        """Each kind once, with the places that have it. One that quotes a value is told as at the first."""
        _, kinds = self.subject._, defaultdict[object, dict[Place, tuple[Remark, OutcomeView]]](dict)
        for place, view, own in self._remarks:
            for remark in own:
                kinds[remark.text, remark.values.get("method")][place] = remark, view
        said = []
        for cases in kinds.values():
            texts = (remarks.sentence([remark], view, _) for remark, view in cases.values())
            text, place = next(texts), next(iter(cases))
            if any(other != text for other in texts):
                text = _(
                    "{text} (Values for {place}; those of the others are in the Excel annex.)",
                    text=text,
                    place=self.names.get(place, self.subject.name),
                )
            said.append((text, list(cases)))
        return said

    def _chart(self) -> ChartBlock:
        _, dots = self.subject._, [dot(self.names[place], one.figure) for place, one in self.entries]
        shown, end = dots, len(dots) // 2
        while sum(len(lines_of(one.label)) for one in shown) > MOST_LINES and end > 1:
            end = min(end - 1, MOST_LINES // 2)
            shown = [*dots[:end], Dot("…", math.nan), *dots[-end:]]
        notes = (
            []
            if shown is dots
            else [_("Only the {count} highest and the {count} lowest are shown.", count=end)]
        )
        unit = self.lead.heading(_)
        plot = DotPlot(shown, unit, dot(self.subject.name, self.whole.figure) if self.whole else None)
        return self.subject.figure(Drawing(self.title, plot, notes), [self.lead.view])


def rankings(
    subject: BulletinArea,
    quantity: Quantity,
    names: Mapping[Place, str],
    found: Mapping[Place, list[OutcomeView]],
) -> list[Ranking]:
    """One for each sex, all by the method that leads in the most places."""
    of_groups = any(place.group for place in names)
    candidates = [one for own in found.values() for one in leads([quantity], own)]
    if not candidates:
        pooled = [one for own in found.values() for one in own if one.method == "small-area"]
        candidates = [estimate for one in pooled if (estimate := estimate_of(quantity, one))]
    ranked = []
    for sex in dict.fromkeys(one.view.sex for one in candidates):
        of_sex = [one for one in candidates if one.view.sex == sex]
        votes = Counter(map(_way, of_sex))
        model = max(of_sex, key=lambda one: votes[_way(one)])
        entries = {place: one for place, own in found.items() if (one := model.among(own))}
        refused = {
            place: [one for one in own if (one.method, one.sex) == (model.view.method, sex)]
            for place, own in found.items()
            if place not in entries
        }
        order = sorted(entries.items(), key=lambda entry: (-entry[1].figure.value, entry[0]))
        if len(order) > 1:
            ranked.append(Ranking(subject, of_groups, names, order, model.among(subject.views), refused))
    return ranked


def _way(estimate: MethodEstimate) -> tuple[str, str, str]:
    return estimate.view.method, estimate.view.variant, estimate.figure.age
