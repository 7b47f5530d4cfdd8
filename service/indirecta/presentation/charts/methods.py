"""The chart that shows each method at work. One that is not listed gets `generic`."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from indirecta.presentation.charts import shapes
from indirecta.presentation.charts.shapes import (
    Drawing,
    LabelledValues,
    across,
    curve_of,
    dot,
    heights,
    in_time,
    years,
)
from indirecta.presentation.labels import variant_name
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import scale_of, with_unit
from indirecta_reports.charts import Axis, Dot, DotPlot, Plot, PlotSeries
from indirecta_reports.language import N_, Language

Drawer = Callable[[OutcomeView, Language], Drawing]


def _rows(view: OutcomeView, _: Language) -> str:
    return _(next((sheet.row_title for sheet in view.sheets()), N_("Age")))


def by_age(indicator: str, view: OutcomeView, _: Language, level: float | None = None) -> Drawing:
    """One indicator by age: the chosen variant with its interval, and the others without."""
    curves = [
        curve_of(one, indicator, variant_name(one.variant, _), one.variant == view.variant)
        for one in view.variants()
    ]
    y = heights(view, indicator, _, from_zero=level is None)
    title = _(view.label(indicator))
    if indicator not in ("asfr", "population", "qx"):  # whose labels say so
        title = _("{indicator}, by age", indicator=title)
    return Drawing(title, across(curves, _rows(view, _), y, level), of_every_variant=len(curves) > 1)


def dated(indicator: str, view: OutcomeView, _: Language) -> Drawing:
    """One indicator at the dates to which it refers."""
    series = [
        in_time(variant_name(one.variant, _), one.figures(indicator), intervals=one.variant == view.variant)
        for one in view.variants()
    ]
    title = _("{indicator}, over time", indicator=_(view.label(indicator)))
    return Drawing(
        title, Plot(years(_), heights(view, indicator, _), series), of_every_variant=len(series) > 1
    )


def columns(
    title: str, sheet: str, names: str, y: str, view: OutcomeView, _: Language, level: float | None = None
) -> Drawing:
    """Some columns of a worksheet, over its rows."""
    curves = [
        LabelledValues(shapes.heading(view, sheet, name, _), cells, "line" if len(cells) > 25 else "joined")
        for name in names.split()
        for cells in [view.column(sheet, name)]
    ]
    return Drawing(_(title), across(curves, _rows(view, _), Axis(_(y), from_zero=level is None), level))


def line(title: str, sheet: str, view: OutcomeView, _: Language, x: str = "x", y: str = "y") -> Drawing:
    """The oldest ages lie so far out that, if unused, they would crowd the rest into a corner."""
    xs, used = view.column(sheet, x), view.column(sheet, "used")
    fitted = [value for row, value in xs.items() if used.get(row, 1) > 0 and math.isfinite(value)]
    end = max(fitted) + 4 * (max(fitted) - min(fitted)) if fitted else math.inf
    notes = (
        [_("The farthest of the points left out are not drawn.")] if any(v > end for v in xs.values()) else []
    )
    axes = (Axis(shapes.heading(view, sheet, name, _)) for name in (x, y))
    series = shapes.fitted_line(view, sheet, _, x, y, end=end)
    return Drawing(_(title), Plot(next(axes), next(axes), series), notes)


def corrected_rates(sheet: str, view: OutcomeView, _: Language) -> Drawing:
    curves = [
        curve_of(view, "asfr", _("Corrected")),
        LabelledValues(_("Reported"), view.column(sheet, "rate"), factor=scale_of("asfr").factor),
    ]
    plot = across(curves, _rows(view, _), heights(view, "asfr", _))
    return Drawing(_("Reported and corrected fertility rates"), plot)


def gompertz_points(view: OutcomeView, _: Language) -> Drawing:
    parities = shapes.fitted_line(view, "parity_points", _, "g", "observed", _("Parities"))
    current = shapes.fitted_line(view, "current_points", _, "g", "observed", _("Recent births"), 1)
    x, y = (Axis(shapes.heading(view, "parity_points", name, _)) for name in ("g", "observed"))
    return Drawing(_("Points of the relational Gompertz model"), Plot(x, y, [*parities, *current[:2]]))


def crossing_trends(view: OutcomeView, _: Language) -> Drawing:
    """For each group, the level, gentle and steep trends that all give its share dead."""

    def cell(name: str, age: str) -> float:
        return view.column("trends", name).get(age, math.nan)

    series = []
    for style, (age, figure) in enumerate(list(view.by_age("imr").items())[1:7:2]):
        before = cell("years_before", age)
        spans = [max(before - 4, 0), before + 4]
        times = [figure.time + before - span for span in spans]
        series.append(
            PlotSeries(
                _("Mothers aged {age}", age=age), [figure.time], [1000 * figure.value], "points", style=style
            )
        )
        trends = [(cell(f"{pace}_imr", age), cell(f"{pace}_decline", age)) for pace in ("gentle", "steep")]
        for start, decline in [(figure.value, 0), *trends]:
            rates = [1000 * (start + decline * span) for span in spans]
            series.append(PlotSeries("", times, rates, "line", style=style))
    note = _(
        "Three trends give the share dead of each age group of mothers. The estimate is where they cross."
    )
    plot = Plot(years(_), heights(view, "imr", _, from_zero=False), series)
    return Drawing(_("Trends in infant mortality that fit the same share dead"), plot, [note])


def two_censuses(view: OutcomeView, _: Language) -> Drawing:
    def census(label: str, which: str) -> PlotSeries:
        times, rates = (view.column("decline", f"{which}_{name}").values() for name in ("time", "imr"))
        return PlotSeries(label, list(times), [1000 * rate for rate in rates])

    series = [census(_("Later census"), "later"), census(_("Earlier census"), "earlier")]
    y = Axis(with_unit(N_("Infant mortality rate"), "imr", _), from_zero=True)
    return Drawing(_("Infant mortality according to two censuses"), Plot(years(_), y, series))


def reverse_survival(view: OutcomeView, _: Language) -> Drawing:
    return dated("tfr" if view.figures("tfr") else "birth_rate", view, _)


def logits(view: OutcomeView, _: Language) -> Drawing:
    return line(N_("Observed and standard logits, with the fitted line"), "logits", view, _)


def survival_curves(views: Mapping[str, OutcomeView], _: Language) -> Drawing:
    curves = [
        replace(curve_of(one, "lx", label, intervals=False), draw="line", factor=100_000)
        for label, one in views.items()
    ]
    y = Axis(_("Survivors of 100,000 births"), from_zero=True)
    return Drawing(_("Survivors at each age"), across(curves, _("Age"), y))


def survivors(view: OutcomeView, _: Language) -> Drawing:
    return survival_curves({"": view}, _)


def drawn_towards_parent(view: OutcomeView, _: Language) -> Drawing:
    figure = view.figures()[0]
    label, factor = view.label(figure.indicator), scale_of(figure.indicator).factor
    own, parent = (
        Dot(
            shapes.heading(view, "weights", name, _),
            factor * view.column("weights", name)[figure.indicator],
        )
        for name in ("own", "parent")
    )
    plot = DotPlot(
        [own, dot(_("Model-based estimate"), figure), parent], with_unit(label, figure.indicator, _)
    )
    return Drawing(_("{indicator}, direct and model-based", indicator=_(label)), plot)


def generic(view: OutcomeView, _: Language) -> Drawing:
    """The first indicator that has a series, over time or by age; or else its single figures."""
    for indicator in dict.fromkeys(figure.indicator for figure in view.figures()):
        figures = view.figures(indicator)
        if len({figure.time for figure in figures if view.is_dated(figure)}) > 1:
            return dated(indicator, view, _)
        if len(view.by_age(indicator)) > 1:
            return by_age(indicator, view, _)
    first = view.figures()[0].indicator
    dots = [
        dot(variant_name(one.variant, _) or _(one.title), figure)
        for one in view.variants()
        for figure in one.figures(first)
    ]
    return Drawing(_(view.label(first)), DotPlot(dots, with_unit(view.label(first), first, _)))


PF_RATIOS = partial(by_age, "pf_ratio", level=1)
FITTED_PARITIES = partial(
    columns, N_("Reported and fitted mean parities"), "fit", "parity fitted_parity", N_("Mean parity")
)
SINGLE_YEARS = partial(
    columns, N_("Population by single year of age"), "single-years", "population graduated", N_("Population")
)
DIGITS = partial(
    columns, N_("Preference for each final digit of age"), "digits", "myers bachi", N_("Per cent"), level=10
)
AGE_RATIOS = partial(
    columns,
    N_("Regularity of the five-year age groups"),
    "ratios",
    "age_ratio male_age_ratio female_age_ratio sex_ratio",
    N_("Per hundred"),
    level=100,
)
GENERATIONS = partial(
    columns, N_("Completeness of deaths by age"), "generations", "completeness", N_("Completeness"), level=1
)
BALANCE = partial(line, N_("Points of the growth balance, with the fitted line"), "points")
UNKNOWN_PARITY = partial(
    line, N_("Women of unknown parity against childless women"), "line", x="childless", y="unknown"
)

CHARTS: dict[str, list[Drawer]] = {
    "age-heaping": [DIGITS],
    "un-age-sex": [AGE_RATIOS],
    "graduation": [SINGLE_YEARS],
    "bilogistic": [partial(by_age, "population")],
    "brass-pf": [PF_RATIOS, partial(corrected_rates, "ratios")],
    "brass-pf-first-births": [PF_RATIOS, partial(corrected_rates, "ratios")],
    "manual-x-pf": [PF_RATIOS, partial(corrected_rates, "ratios")],
    "relational-gompertz": [gompertz_points, partial(corrected_rates, "schedule")],
    "brass-tfr": [partial(by_age, "tfr")],
    "brass-polynomial": [FITTED_PARITIES],
    "coale-trussell": [FITTED_PARITIES],
    "el-badry": [UNKNOWN_PARITY],
    "macura": [partial(dated, "completeness")],
    "reverse-survival": [reverse_survival],
    "trussell": [partial(dated, "u5mr")],
    "palloni-heligman": [partial(dated, "u5mr")],
    "feeney": [partial(dated, "imr")],
    "feeney-exact": [crossing_trends],
    "feeney-trend": [two_censuses],
    "timaeus-orphanhood": [partial(dated, "adult_mortality")],
    "brass-hill-orphanhood": [partial(dated, "adult_mortality")],
    "brass-orphanhood": [partial(by_age, "survival_ratio")],
    "growth-balance": [BALANCE],
    "ggb": [BALANCE],
    "seg": [GENERATIONS],
    "ggb-seg": [GENERATIONS],
    "life-table": [survivors, partial(by_age, "ex")],
    "logit-life-table": [logits, survivors],
    "preston-integrated": [partial(line, N_("Preston's points, with the fitted line"), "line"), survivors],
    "small-area": [drawn_towards_parent],
}


def drawings(view: OutcomeView, _: Language) -> Iterator[Drawing]:
    if view.figures():
        own = [one for draw in CHARTS.get(view.method, ()) if not (one := draw(view, _)).is_empty]
        yield from own or [generic(view, _)]
