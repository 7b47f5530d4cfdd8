"""The headline quantities, each method's figure for them, and which method leads."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from indirecta.domain.outcomes import Figure
from indirecta.presentation.findings import Finding
from indirecta.presentation.terms import SEXES, Scale, scale_of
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
class Reading:
    """What one method gives for a quantity."""

    quantity: Quantity
    finding: Finding
    figure: Figure

    @property
    def time(self) -> float | None:
        """None for a figure that blends many years, though it is stored under the census's date."""
        blended = self.finding.says("lifetime-fertility", "past-mortality")
        return self.figure.time if self.finding.is_dated(self.figure) and not blended else None

    @property
    def age(self) -> str:
        """The age group of those who answered, if the figure rests on one."""
        return "" if self.quantity is LIFE_EXPECTANCY else self.figure.age

    def says(self, *kinds: str) -> bool:
        return self.finding.says(*kinds, of=self.figure)

    def label(self, _: Language) -> str:
        if self.quantity.sexes == (self.finding.sex,):
            return _(self.quantity.label)
        return f"{_(self.quantity.label)}, {_(SEXES[self.finding.sex])}"

    def heading(self, _: Language) -> str:
        """The label with its unit."""
        unit = self.quantity.scale.unit
        return f"{self.label(_)} ({_(unit)})" if unit else self.label(_)

    def among(self, findings: Sequence[Finding]) -> "Reading | None":
        """The figure of the same method, sex, variant and age in another area or census."""
        for other in findings:
            if (other.method, other.sex) == (self.finding.method, self.finding.sex):
                other = Finding(other.outcome, other.about, self.finding.variant)
                same = other.says("by-duration") == self.finding.says("by-duration")
                if same and (figure := _figure(other, self.figure.indicator, [self.figure.age])):
                    return Reading(self.quantity, other, figure)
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


def reading_of(quantity: Quantity, finding: Finding) -> Reading | None:
    indicator, ages = quantity.figures_of(finding.method)
    if finding.says("by-duration"):
        ages = DURATIONS
    figure = _figure(finding, indicator, (*ages, ""))
    return Reading(quantity, finding, figure) if figure else None


def readings(quantity: Quantity, findings: Sequence[Finding]) -> list[list[Reading]]:
    """For each sex that is shown, every method's figure, from the one that leads."""
    found = [
        reading
        for finding in findings
        if quantity.topic in ("", finding.about["topic"]) and (reading := reading_of(quantity, finding))
    ]
    unfit: tuple[str, ...] = UNFIT_TO_LEAD
    if quantity is LIFE_EXPECTANCY and not _deaths_are_complete(findings):
        unfit += ("deaths-as-given",)
    given = Counter(one.finding.method for one in found if one.finding.sex in quantity.sexes)
    doubted = {one.finding.method for one in found if one.finding.sex in quantity.sexes and one.says(*unfit)}

    def merit(one: Reading) -> tuple[bool, int, int]:
        """One method leads for every sex if it can, so that the sexes can be compared."""
        method = one.finding.method
        return (
            method in doubted or one.says(*unfit),
            -given[method],
            (*quantity.methods, method).index(method),
        )

    found.sort(key=merit)
    by_sex = {sex: own for sex in SEXES if (own := [one for one in found if one.finding.sex == sex])}
    return [by_sex[sex] for sex in quantity.sexes if sex in by_sex] or list(by_sex.values())


def leads(quantities: Sequence[Quantity], findings: Sequence[Finding]) -> list[Reading]:
    return [own[0] for quantity in quantities for own in readings(quantity, findings)]


def side_by_side(shown: Sequence[Reading]) -> list[Reading]:
    """Without a sex that has another method than the first: their gap would be that of the methods."""
    first = {one.quantity: one.finding.method for one in reversed(shown)}
    return [one for one in shown if one.finding.method == first[one.quantity]]


def _deaths_are_complete(findings: Sequence[Finding]) -> bool:
    found = leads([COMPLETENESS], findings)
    return bool(found) and all(abs(one.figure.value - 1) <= NEARLY_COMPLETE for one in found)


def _figure(finding: Finding, indicator: str, ages: Sequence[str]) -> Figure | None:
    by_age = {figure.age: figure for figure in finding.overall(indicator)} | finding.by_age(indicator)
    return next((by_age[age] for age in ages if age in by_age), None)
