"""Bocaz's modified bilogistic curve: the youngest age groups split into single years."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from pydantic import Field

from indirecta_estimation import vocabulary as common
from indirecta_estimation.age_quality.population import SINGLE_YEARS, WITH_UNKNOWN_SPREAD
from indirecta_estimation.ages import Age, Floats, age_groups
from indirecta_estimation.display import WHOLE, ByAgeChart, Display
from indirecta_estimation.method import EVERY_SEX, Data, Indicator, Method, Settings, Unit
from indirecta_estimation.notices import MISSING_COUNTS, N_, Notice
from indirecta_estimation.numerics import least_squares
from indirecta_estimation.result import Column, Result

PIVOTS = {"form-1": (1, 5, 10), "form-2": (1, 5, 10, 15)}
SEARCHED = np.linspace(0.5, 1.5, 201)

DENSITY = Indicator("density", N_("Persons per year of age at the exact age"), Unit.PERSONS, WHOLE)
PARAMETERS = (
    Indicator("a", N_("Parameter a of the curve"), Unit.NUMBER),
    Indicator("b", N_("Parameter b of the curve"), Unit.NUMBER),
    Indicator("c", N_("Parameter c of the curve"), Unit.NUMBER),
    Indicator("m", N_("Parameter m of the curve"), Unit.NUMBER),
)
ABOVE = Column("above", N_("Population of this age and over"), "T", digits=0)
AT_AGE = Column("density", DENSITY.label, "n", digits=0)

INTERPOLATES = Notice(
    "only-interpolates",
    N_("The curve only splits the groups given: missed infants stay missing, and older ages are left out."),
)
NO_FOURTH_PIVOT = Notice("missing-ages", N_("Form 2 needs the group 10-14 too."))
NO_ROOT = Notice("no-root", N_("No curve of Form 2 passes through these counts. Use Form 1."))
WAVES = Notice(
    "uneven-groups",
    N_("c is {value:.2f}, far from 1: the groups are uneven, and the curve waves between them."),
)
UNSTABLE = Notice("c-near-one", N_("With c so near 1, a and b are unstable, though the fitted ages are not."))


class BilogisticSettings(Settings):
    omega: float = Field(110, gt=15, le=200, description="The limit of life, in years.")


class Curve(NamedTuple):
    """Y(x) = ln(T(0)/T(x) - 1) = a + b u(x) + m v(x), with u = x (equation A.19) or c^x (A.20).

    T(x) is the population aged x and over. Each parameter has one value a row.
    """

    a: Floats
    b: Floats
    c: Floats | None
    m: Floats

    def at(self, x: Floats, omega: float) -> tuple[Floats, Floats]:
        """The share of the population above each exact age, and its density T/T(0) (1 - T/T(0)) Y′ (A.24)."""
        if self.c is None:
            u, rise = x, np.ones_like(x)
        else:
            u = self.c[:, None] ** x
            rise = u * np.log(self.c[:, None])
        a, b, m = self.a[:, None], self.b[:, None], self.m[:, None]
        above = 1 / (1 + np.exp(a + b * u + m * logit_of_age(x, omega)))
        return above, above * (1 - above) * (b * rise + m * omega / (x * (omega - x)))


def logit_of_age(x: Floats, omega: float) -> Floats:
    """v(x) = ln(x / (w - x))."""
    return np.log(x / (omega - x))


def base_of_curve(steps: Floats, pivots: Floats, omega: float) -> Floats:
    """The root c nearest 1 of (A3 - A2)(G2 - G1) = (A2 - A1)(G3 - G2); NaN if there is none from 0.5 to 1.5.

    Between two pivots p and q, A (`steps`) is ΔY / Δv and G = (c^p + ... + c^(q-1)) / Δv. This is equation
    A.26 without its false root at 1.
    """
    from scipy.optimize.elementwise import find_root  # late, as it is slow to import

    powers = np.arange(pivots[-1])[:, None]
    g = ((pivots[:-1] <= powers) & (powers < pivots[1:])) / np.diff(logit_of_age(pivots, omega))
    first, second = np.diff(g).T
    lower, upper = np.diff(steps).T

    def excess(c: Floats, lower: Floats, upper: Floats) -> Floats:
        return np.asarray(upper * polyval(c, first) - lower * polyval(c, second))

    crossed = np.diff(excess(SEARCHED, lower[:, None], upper[:, None]) > 0)
    middles = (SEARCHED[:-1] + SEARCHED[1:]) / 2
    nearest = np.where(crossed, np.abs(middles - 1), np.inf).argmin(axis=-1)
    root = find_root(excess, (SEARCHED[nearest], SEARCHED[nearest + 1]), args=(lower, upper)).x
    return np.where(crossed.any(axis=-1) & (np.abs(root - 1) > 1e-6), root, np.nan)


def through(y: Floats, pivots: Floats, omega: float) -> Curve:
    """The curve through Y at three pivots (Form 1) or four (Form 2): ΔY/Δv = b Δu/Δv + m between each two."""
    v = logit_of_age(pivots, omega)
    steps = np.diff(y) / np.diff(v)
    c = base_of_curve(steps, pivots, omega) if len(pivots) == 4 else None
    u = np.broadcast_to(pivots if c is None else c[:, None] ** pivots, y.shape)
    m, b = least_squares(np.diff(u) / np.diff(v), steps)
    return Curve(y[:, 0] - b * u[:, 0] - m * v[0], b, c, m)


def bilogistic(data: Data, settings: BilogisticSettings) -> Result:
    """Single years of age under 10 (Form 1) or under 15 (Form 2).

    Inputs: population at 0, 1-4, 5-9, 10-14 and above.
    Formula: ln(T(0)/T(x) - 1) = a + b u(x) + m ln(x / (w - x)), with T(x) the population aged x and over and
        u = x or c^x. The curve passes through the pivots, and age x has T(x) - T(x+1).
    Units: persons, and persons per year of age.
    Source: Bocaz, equations A.19 and A.20.
    """
    counts = data.counts["population"]
    counts.require([Age(0, 1), Age(1, 5), Age(5, 10), Age(10, math.inf)])
    whole = Result(data.rows, time=data.date)
    whole.warn(INTERPOLATES)
    for variant, pivots in PIVOTS.items():
        result, last = whole.of_variant(variant), pivots[-1]
        if not counts.covers([Age(last, math.inf)]):
            result.refuse(NO_FOURTH_PIVOT)
            continue
        above = counts.grouped("population", [Age(age, math.inf) for age in (0, *pivots)])
        total = above[:, :1]
        curve = through(np.log(total / above[:, 1:] - 1), np.array(pivots, dtype=float), settings.omega)
        share, density = curve.at(np.arange(1.0, last + 1), settings.omega)
        fitted = np.hstack([total, total * share])
        population, years = -np.diff(fitted), age_groups(0, last, 1)

        result.refuse(MISSING_COUNTS, ~(np.diff(above, append=0) < 0).all(axis=-1))
        if curve.c is not None:
            result.refuse(NO_ROOT, np.isnan(curve.c))
            result.warn(WAVES, np.abs(curve.c - 1) > 0.1, curve.c)
            result.warn(UNSTABLE, np.abs(curve.c - 1) < 0.005, indicators=("a", "b"))
        result.add("population", population, years)
        result.add("density", total * density, range(1, last + 1))
        foot = {}
        for indicator, value in zip(PARAMETERS, curve, strict=True):
            if value is not None:
                result.add(indicator.name, value)
                foot[Column(indicator.name, indicator.label, indicator.name, digits=6)] = value
        blank = np.full((data.rows, 1), np.nan)
        result.worksheet(
            "single-years",
            N_("The youngest ages by the bilogistic curve"),
            common.AGE,
            range(last + 1),
            {
                ABOVE: fitted,
                common.POPULATION: np.hstack([population, blank]),
                AT_AGE: np.hstack([blank, total * density]),
            },
            foot,
        )
    return whole


METHOD = Method(
    name="bilogistic",
    version=1,
    topic="age_quality",
    title=N_("Bocaz's bilogistic curve"),
    assumes=N_("The groups 0, 1-4, 5-9 and 10-14 are counted well, and numbers vary smoothly within them."),
    citation="Bocaz, A. Paper on the compatibility of population and deaths by age, annex. CELADE.",
    function=bilogistic,
    sexes=EVERY_SEX,
    inputs={"population": WITH_UNKNOWN_SPREAD},
    indicators=(SINGLE_YEARS, DENSITY, *PARAMETERS),
    settings=BilogisticSettings,
    variants=tuple(PIVOTS),
    display=Display(
        explanation=N_(
            "A curve through the cumulated counts of the youngest groups splits them into single years."
        ),
        results=N_("The curve has the parameters a = {a}, b = {b} and m = {m}."),
        charts=(ByAgeChart("population"),),
        setting_labels={"omega": N_("Limit of life")},
    ),
)
