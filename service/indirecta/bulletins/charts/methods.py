"""The chart that shows each method at work. One that is not listed gets `generic`."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from indirecta.bulletins.charts import shapes
from indirecta.bulletins.charts.shapes import Curve, Drawing, across, curve_of, dot, heights, in_time, years
from indirecta.presentation.findings import Finding
from indirecta.presentation.terms import scale_of, variant_name, with_unit
from indirecta_reports.charts import Axis, Dot, DotPlot, Plot, Series
from indirecta_reports.language import N_, Language

Drawer = Callable[[Finding, Language], Drawing]


def _rows(finding: Finding, _: Language) -> str:
    return _(next((sheet.row_title for sheet in finding.sheets()), N_("Age")))


def by_age(indicator: str, finding: Finding, _: Language, level: float | None = None) -> Drawing:
    """One indicator by age: the chosen variant with its interval, and the others without."""
    curves = [
        curve_of(one, indicator, variant_name(one.variant, _), one.variant == finding.variant)
        for one in finding.variants()
    ]
    y = heights(finding, indicator, _, from_zero=level is None)
    title = _(finding.label(indicator))
    if indicator not in ("asfr", "population", "qx"):  # whose labels say so
        title = _("{indicator}, by age", indicator=title)
    return Drawing(title, across(curves, _rows(finding, _), y, level), of_every_variant=len(curves) > 1)


def dated(indicator: str, finding: Finding, _: Language) -> Drawing:
    """One indicator at the dates to which it refers."""
    series = [
        in_time(
            variant_name(one.variant, _), one.figures(indicator), intervals=one.variant == finding.variant
        )
        for one in finding.variants()
    ]
    title = _("{indicator}, over time", indicator=_(finding.label(indicator)))
    return Drawing(
        title, Plot(years(_), heights(finding, indicator, _), series), of_every_variant=len(series) > 1
    )


def columns(
    title: str, sheet: str, names: str, y: str, finding: Finding, _: Language, level: float | None = None
) -> Drawing:
    """Some columns of a worksheet, over its rows."""
    curves = [
        Curve(shapes.heading(finding, sheet, name, _), cells, "line" if len(cells) > 25 else "joined")
        for name in names.split()
        for cells in [finding.column(sheet, name)]
    ]
    return Drawing(_(title), across(curves, _rows(finding, _), Axis(_(y), from_zero=level is None), level))


def line(title: str, sheet: str, finding: Finding, _: Language, x: str = "x", y: str = "y") -> Drawing:
    """The oldest ages lie so far out that, if unused, they would crowd the rest into a corner."""
    xs, used = finding.column(sheet, x), finding.column(sheet, "used")
    fitted = [value for row, value in xs.items() if used.get(row, 1) > 0 and math.isfinite(value)]
    end = max(fitted) + 4 * (max(fitted) - min(fitted)) if fitted else math.inf
    notes = (
        [_("The farthest of the points left out are not drawn.")] if any(v > end for v in xs.values()) else []
    )
    axes = (Axis(shapes.heading(finding, sheet, name, _)) for name in (x, y))
    series = shapes.fitted_line(finding, sheet, _, x, y, end=end)
    return Drawing(_(title), Plot(next(axes), next(axes), series), notes)


def corrected_rates(sheet: str, finding: Finding, _: Language) -> Drawing:
    curves = [
        curve_of(finding, "asfr", _("Corrected")),
        Curve(_("Reported"), finding.column(sheet, "rate"), factor=scale_of("asfr").factor),
    ]
    plot = across(curves, _rows(finding, _), heights(finding, "asfr", _))
    return Drawing(_("Reported and corrected fertility rates"), plot)


def gompertz_points(finding: Finding, _: Language) -> Drawing:
    parities = shapes.fitted_line(finding, "parity_points", _, "g", "observed", _("Parities"))
    current = shapes.fitted_line(finding, "current_points", _, "g", "observed", _("Recent births"), 1)
    x, y = (Axis(shapes.heading(finding, "parity_points", name, _)) for name in ("g", "observed"))
    return Drawing(_("Points of the relational Gompertz model"), Plot(x, y, [*parities, *current[:2]]))


def crossing_trends(finding: Finding, _: Language) -> Drawing:
    """For each group, the level, gentle and steep trends that all give its share dead."""

    def cell(name: str, age: str) -> float:
        return finding.column("trends", name).get(age, math.nan)

    series = []
    for style, (age, figure) in enumerate(list(finding.by_age("imr").items())[1:7:2]):
        before = cell("years_before", age)
        spans = [max(before - 4, 0), before + 4]
        times = [figure.time + before - span for span in spans]
        series.append(
            Series(
                _("Mothers aged {age}", age=age), [figure.time], [1000 * figure.value], "points", style=style
            )
        )
        trends = [(cell(f"{pace}_imr", age), cell(f"{pace}_decline", age)) for pace in ("gentle", "steep")]
        for start, decline in [(figure.value, 0), *trends]:
            rates = [1000 * (start + decline * span) for span in spans]
            series.append(Series("", times, rates, "line", style=style))
    note = _(
        "Three trends give the share dead of each age group of mothers. The estimate is where they cross."
    )
    plot = Plot(years(_), heights(finding, "imr", _, from_zero=False), series)
    return Drawing(_("Trends in infant mortality that fit the same share dead"), plot, [note])


def two_censuses(finding: Finding, _: Language) -> Drawing:
    def census(label: str, which: str) -> Series:
        times, rates = (finding.column("decline", f"{which}_{name}").values() for name in ("time", "imr"))
        return Series(label, list(times), [1000 * rate for rate in rates])

    series = [census(_("Later census"), "later"), census(_("Earlier census"), "earlier")]
    y = Axis(with_unit(N_("Infant mortality rate"), "imr", _), from_zero=True)
    return Drawing(_("Infant mortality according to two censuses"), Plot(years(_), y, series))


def reverse_survival(finding: Finding, _: Language) -> Drawing:
    return dated("tfr" if finding.figures("tfr") else "birth_rate", finding, _)


def logits(finding: Finding, _: Language) -> Drawing:
    return line(N_("Observed and standard logits, with the fitted line"), "logits", finding, _)


def survival_curves(findings: Mapping[str, Finding], _: Language) -> Drawing:
    curves = [
        replace(curve_of(one, "lx", label, intervals=False), draw="line", factor=100_000)
        for label, one in findings.items()
    ]
    y = Axis(_("Survivors of 100,000 births"), from_zero=True)
    return Drawing(_("Survivors at each age"), across(curves, _("Age"), y))


def survivors(finding: Finding, _: Language) -> Drawing:
    return survival_curves({"": finding}, _)


def drawn_towards_parent(finding: Finding, _: Language) -> Drawing:
    figure = finding.figures()[0]
    label, factor = finding.label(figure.indicator), scale_of(figure.indicator).factor
    own, parent = (
        Dot(
            shapes.heading(finding, "weights", name, _),
            factor * finding.column("weights", name)[figure.indicator],
        )
        for name in ("own", "parent")
    )
    plot = DotPlot(
        [own, dot(_("Model-based estimate"), figure), parent], with_unit(label, figure.indicator, _)
    )
    return Drawing(_("{indicator}, direct and model-based", indicator=_(label)), plot)


def generic(finding: Finding, _: Language) -> Drawing:
    """The first indicator that has a series, over time or by age; or else its single figures."""
    for indicator in dict.fromkeys(figure.indicator for figure in finding.figures()):
        figures = finding.figures(indicator)
        if len({figure.time for figure in figures if finding.is_dated(figure)}) > 1:
            return dated(indicator, finding, _)
        if len(finding.by_age(indicator)) > 1:
            return by_age(indicator, finding, _)
    first = finding.figures()[0].indicator
    dots = [
        dot(variant_name(one.variant, _) or _(one.title), figure)
        for one in finding.variants()
        for figure in one.figures(first)
    ]
    return Drawing(_(finding.label(first)), DotPlot(dots, with_unit(finding.label(first), first, _)))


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


def drawings(finding: Finding, _: Language) -> Iterator[Drawing]:
    if finding.figures():
        own = [one for draw in CHARTS.get(finding.method, ()) if not (one := draw(finding, _)).is_empty]
        yield from own or [generic(finding, _)]
