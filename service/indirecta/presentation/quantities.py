"""The headline quantities, each method's figure for them, and which method leads."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from indirecta.domain.outcomes import Figure
from indirecta.presentation.labels import SEXES
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import Scale, scale_of
from indirecta_estimation import vocabulary as common
from indirecta_reports.language import N_, Language

IMPLAUSIBLE = ("impossible", "implausible-completeness", "implausible-life-table", "implausible-birth-rate")
# A figure with one of these remarks leads only if every other has one too.
UNFIT_TO_LEAD = (
    *IMPLAUSIBLE,
    "far-from-standard",
    "not-closed",
    "low-mortality",
    "lifetime-fertility",
)
NEARLY_COMPLETE = 0.1  # recorded deaths within this share of complete need no correction to lead


@dataclass(frozen=True, eq=False)
class Quantity:
    """`methods` and `ages` are in order of preference. A method that is not listed comes after them."""

    indicator: str
    label: str
    topic: str  # of the methods that may give it; blank for any
    sexes: tuple[str, ...]  # those to show; any other only if these are lacking
    methods: tuple[str, ...] = ()
    ages: tuple[str, ...] = ("",)
    stand_ins: Mapping[str, tuple[str, tuple[str, ...]]] = field(default_factory=dict)  # indicator and ages

    @property
    def scale(self) -> Scale:
        return scale_of(self.indicator)

    def figures_of(self, method: str) -> tuple[str, tuple[str, ...]]:
        """The indicator and the ages under which a method gives it."""
        return self.stand_ins.get(method, (self.indicator, self.ages))


@dataclass(frozen=True, eq=False)
class MethodEstimate:
    """What one method gives for a quantity."""

    quantity: Quantity
    view: OutcomeView
    figure: Figure

    @property
    def time(self) -> float | None:
        """None for a figure that blends many years, though it is stored under the census's date."""
        blended = self.view.says("lifetime-fertility", "past-mortality")
        return self.figure.time if self.view.is_dated(self.figure) and not blended else None

    @property
    def age(self) -> str:
        """The age group of those who answered, if the figure rests on one."""
        return "" if self.quantity is LIFE_EXPECTANCY else self.figure.age

    def says(self, *kinds: str) -> bool:
        return self.view.says(*kinds, of=self.figure)

    def label(self, _: Language) -> str:
        if self.quantity.sexes == (self.view.sex,):
            return _(self.quantity.label)
        return f"{_(self.quantity.label)}, {_(SEXES[self.view.sex])}"

    def heading(self, _: Language) -> str:
        """The label with its unit."""
        unit = self.quantity.scale.unit
        return f"{self.label(_)} ({_(unit)})" if unit else self.label(_)

    def among(self, views: Sequence[OutcomeView]) -> "MethodEstimate | None":
        """The figure of the same method, sex, variant and age in another area or census."""
        for other in views:
            if (other.method, other.sex) == (self.view.method, self.view.sex):
                other = OutcomeView(other.outcome, other.about, self.view.variant)
                same = other.says("by-duration") == self.view.says("by-duration")
                if same and (figure := _figure(other, self.figure.indicator, [self.figure.age])):
                    return MethodEstimate(self.quantity, other, figure)
        return None


# Mothers under 25 overstate child mortality, and older ones tell of an older past.
_MOTHERS = ("25-29", "30-34", "35-39", "20-24", "40-44", "45-49")
DURATIONS = ("5-9", "10-14", "15-19")
_CHILD_METHODS = (
    "trussell",
    "palloni-heligman",
    "feeney-exact",
    "feeney",
    "feeney-trend",
    "brass-child",
    "sullivan",
)
_FERTILITY_METHODS = (
    *("brass-pf", "brass-pf-first-births", "manual-x-pf", "relational-gompertz", "brass-tfr"),
    *("parity-increments", "macura", "reverse-survival", "mortara", "coale-trussell", "brass-polynomial"),
)

TFR = Quantity("tfr", common.TFR.label, "fertility", ("female",), _FERTILITY_METHODS)
BIRTH_RATE = Quantity(
    "birth_rate", common.BIRTH_RATE.label, "", ("both",), ("preston-integrated", "reverse-survival")
)
IMR = Quantity(
    "imr",
    common.IMR.label,
    "child_mortality",
    ("both",),
    _CHILD_METHODS,
    _MOTHERS,
    {"feeney-trend": ("imr_level", ("",))},
)
U5MR = Quantity(
    "u5mr",
    common.U5MR.label,
    "child_mortality",
    ("both",),
    _CHILD_METHODS,
    _MOTHERS,
    {"brass-child": ("qx", ("30-34", "25-34"))},  # these groups give q(5)
)
ADULT_MORTALITY = Quantity(
    "adult_mortality",
    N_("Probability of dying from 15 to 60"),
    "adult_mortality",
    ("female", "male"),
    ("timaeus-orphanhood", "brass-hill-orphanhood", "brass-orphanhood"),
    ("20-24", "25-29", "15-19", "30-34"),  # younger orphans are often reported as their foster parents'
)
COMPLETENESS = Quantity(
    "completeness",
    N_("Completeness of death registration"),
    "adult_mortality",
    ("both",),
    ("ggb-seg", "ggb", "seg", "growth-balance"),
)
LIFE_EXPECTANCY = Quantity(
    "ex",
    N_("Life expectancy at birth"),
    "life_tables",
    ("female", "male"),
    ("life-table", "logit-life-table", "preston-integrated"),
    ("0",),
)
WHIPPLE = Quantity("whipple", N_("Whipple's index"), "age_quality", ("both",))
ACCURACY = Quantity("accuracy_index", N_("Age-sex accuracy index"), "age_quality", ("both",))

ESTIMATES = (TFR, IMR, U5MR, LIFE_EXPECTANCY, ADULT_MORTALITY, COMPLETENESS, BIRTH_RATE)
HEADLINES = (*ESTIMATES, WHIPPLE, ACCURACY)


def estimate_of(quantity: Quantity, view: OutcomeView) -> MethodEstimate | None:
    indicator, ages = quantity.figures_of(view.method)
    if view.says("by-duration"):
        ages = DURATIONS
    figure = _figure(view, indicator, (*ages, ""))
    return MethodEstimate(quantity, view, figure) if figure else None


def estimates(quantity: Quantity, views: Sequence[OutcomeView]) -> list[list[MethodEstimate]]:
    """For each sex that is shown, every method's figure, from the one that leads."""
    found = [
        estimate
        for view in views
        if quantity.topic in ("", view.about["topic"]) and (estimate := estimate_of(quantity, view))
    ]
    unfit: tuple[str, ...] = UNFIT_TO_LEAD
    if quantity is LIFE_EXPECTANCY and not _deaths_are_complete(views):
        unfit += ("deaths-as-given",)
    given = Counter(one.view.method for one in found if one.view.sex in quantity.sexes)
    doubted = {one.view.method for one in found if one.view.sex in quantity.sexes and one.says(*unfit)}

    def merit(one: MethodEstimate) -> tuple[bool, int, int]:
        """One method leads for every sex if it can, so that the sexes can be compared."""
        method = one.view.method
        return (
            method in doubted or one.says(*unfit),
            -given[method],
            (*quantity.methods, method).index(method),
        )

    found.sort(key=merit)
    by_sex = {sex: own for sex in SEXES if (own := [one for one in found if one.view.sex == sex])}
    return [by_sex[sex] for sex in quantity.sexes if sex in by_sex] or list(by_sex.values())


def leads(quantities: Sequence[Quantity], views: Sequence[OutcomeView]) -> list[MethodEstimate]:
    return [own[0] for quantity in quantities for own in estimates(quantity, views)]


def side_by_side(shown: Sequence[MethodEstimate]) -> list[MethodEstimate]:
    """Without a sex that has another method than the first: their gap would be that of the methods."""
    first = {one.quantity: one.view.method for one in reversed(shown)}
    return [one for one in shown if one.view.method == first[one.quantity]]


def _deaths_are_complete(views: Sequence[OutcomeView]) -> bool:
    found = leads([COMPLETENESS], views)
    return bool(found) and all(abs(one.figure.value - 1) <= NEARLY_COMPLETE for one in found)


def _figure(view: OutcomeView, indicator: str, ages: Sequence[str]) -> Figure | None:
    by_age = {figure.age: figure for figure in view.overall(indicator)} | view.by_age(indicator)
    return next((by_age[age] for age in ages if age in by_age), None)
