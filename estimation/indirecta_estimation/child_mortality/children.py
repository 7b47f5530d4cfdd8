"""What women report of their children, born and surviving, and the doubts that every method has about it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import Age, Ages, Floats, age_groups
from indirecta_estimation.counts import Counts
from indirecta_estimation.display import PER_THOUSAND, AtExactAges, Side, Trend
from indirecta_estimation.fertility.polynomial import mean_age_from_ratio
from indirecta_estimation.method import Indicator, Input, Unit
from indirecta_estimation.notices import N_, Notice, SettingError
from indirecta_estimation.references import Multipliers
from indirecta_estimation.result import Column, Result

ENOUGH_DEATHS = 10  # with fewer, chance alone moves a figure by a third
YOUNG_AGES = age_groups(15, 35)

MULTIPLIERS_TITLE = N_("Probability of dying in childhood, from children ever born and surviving")
NO_TREND = N_(
    "Fertility and mortality have been constant, mortality follows the model's age pattern, a child's risk "
    "does not depend on the mother's age or survival, and dead children are fully reported."
)
STEADY_TREND = N_(
    "Fertility has been constant, mortality has changed steadily and follows the model's age pattern, a "
    "child's risk does not depend on the mother's age or survival, and dead children are fully reported."
)

QX = Indicator("qx", N_("Probability of dying by age x"), Unit.PROBABILITY, PER_THOUSAND)

SURVIVING = Column("children_surviving", N_("Children surviving"), digits=0)
SHARE_DEAD = Column("share_dead", N_("Share dead"), "D", digits=4)
CHILD_AGE = Column("x", N_("Age of the children"), "x", digits=0)
DYING = Column("qx", QX.label, "q(x)", digits=4)
YEARS_BEFORE = Column("years_before", N_("Years before the census"), "t", digits=2)
INFANT = Column("imr", common.IMR.label, "q(1)", digits=4)
UNDER_FIVE = Column("u5mr", common.U5MR.label, "q(5)", digits=4)
FIRST_RATIO = Column("p1_p2", N_("First parity ratio"), "P1/P2")

NO_CHILDREN = Notice("no-children", N_("No children are reported at {age}, or a count is missing there."))
TOO_MANY_SURVIVE = Notice("negative-share-dead", N_("More children survive at {age} than were born."))
FEW_DEATHS = Notice("few-deaths", N_("The figure for {age} rests on few dead children: {value:.3g}."))
YOUNG_MOTHERS = Notice(
    "young-mothers",
    N_("Children of mothers aged 15-19 die more than others, so their figure usually overstates mortality."),
    passed_on=False,
)
OLD_MOTHERS = Notice(
    "old-mothers",
    N_("Women aged {age} often leave out children who died long ago: the figure may be low."),
    passed_on=False,
)
SHARE_FALLS = Notice(
    "share-dead-falls",
    N_("The share dead is lower at {age} than in the group before: omitted deaths, chance or a recent rise."),
)
NO_MODEL = Notice("no-model-level", N_("No model life table fits the share dead at {age}, {value:.3f}."))
NO_MEAN_AGE = Notice(
    "no-mean-age", N_("The counts give no mean age of childbearing. It can be given as the setting mean_age.")
)
UNDATED = Notice(
    "undated",
    N_(
        "The method assumes constant mortality, so its figures bear the date of the census. If mortality "
        "has changed they refer to earlier years, the more so the older the mothers."
    ),
)

TREND_VERDICTS: dict[Side, str] = {
    "above": N_("Such a rise also appears when older women omit children who died."),
}
IMR_TREND = Trend("imr", N_("The infant mortality rate"), youngest=25, verdicts=TREND_VERDICTS)
U5MR_TREND = Trend("u5mr", N_("The under-five mortality rate"), youngest=25, verdicts=TREND_VERDICTS)
PROBABILITIES = AtExactAges(
    "qx", "multipliers", (2, 3, 5), N_("The probability of dying comes out at {amounts}.")
)


def inputs(last_age: int, first_age: int = 15) -> dict[str, Input]:
    """Two inputs, as offices may count the children born once beside the women and again beside the dead."""
    return {
        "children": Input(("children_born", "children_surviving"), Age(first_age, last_age), sex="same"),
        "parities": Input(("women", "children_born"), Age(first_age, last_age), sex="same"),
    }


@dataclass(frozen=True)
class Children:
    """By the mothers' group, as (row, group). The groups are of age or else of duration of marriage."""

    groups: Ages
    by_age: bool
    share_dead: Floats
    columns: Mapping[Column, Floats]  # those with which every worksheet starts

    @classmethod
    def of(cls, counts: Counts, parities: Counts, wanted: Ages, *, by_age: bool = True) -> "Children":
        """In those of the wanted groups that the table gives."""
        groups = tuple(group for group in wanted if counts.covers([group]))
        if not groups:
            counts.require(wanted)
        born, surviving = (counts.grouped(name, groups) for name in ("children_born", "children_surviving"))
        # Sums of fractional counts can differ in the last place when no child has died.
        share_dead = np.where(born > 0, np.round(1 - surviving / born, 14), np.nan)
        columns = {
            common.WOMEN: parities.grouped("women", groups),
            common.CHILDREN_BORN: born,
            SURVIVING: surviving,
            common.PARITY: parities.ratio("children_born", "women", groups),
            SHARE_DEAD: share_dead,
        }
        return cls(groups, by_age, share_dead, columns)

    @property
    def title(self) -> str:
        return common.AGE_OF_WOMEN if self.by_age else N_("Duration of marriage")

    def check(self, result: Result) -> None:
        """Refuse the groups that give no share dead, and warn of those known to mislead."""
        share, groups = self.share_dead, self.groups
        known, deaths = share >= 0, share * self.columns[common.CHILDREN_BORN]
        starts = np.array([group.start for group in groups])
        result.refuse(NO_CHILDREN, np.isnan(share), ages=groups)
        result.refuse(TOO_MANY_SURVIVE, share < 0, ages=groups)
        result.warn(FEW_DEATHS, known & (deaths.round(6) < ENOUGH_DEATHS), deaths, groups)
        # The youngest mothers' share is often above the next group's, for no fault of that one.
        past_youngest = starts[:-1] >= (20 if self.by_age else 5)
        falls = known[:, 1:] & (np.diff(share) < 0) & past_youngest
        result.warn(SHARE_FALLS, falls, ages=groups[1:])
        if self.by_age:
            result.warn(YOUNG_MOTHERS, known & (starts == 15), ages=groups)
            result.warn(OLD_MOTHERS, known & (starts >= 50), ages=groups)


def parity_ratios(parities: Counts, groups: Ages) -> Floats:
    """Each group's mean parity over the next group's: P1/P2, P2/P3 and so on. NaN where there is none."""
    parity = parities.ratio("children_born", "women", groups)
    known = np.isfinite(parity[:, :-1]) & np.isfinite(parity[:, 1:]) & (parity[:, 1:] > 0)
    return np.where(known, parity[:, :-1] / parity[:, 1:], np.nan)


def mean_ages_from_parities(parities: Counts, groups: Ages) -> Floats:
    """The mean age of Brass's polynomial that gives each parity ratio. Feeney's survey, equation 4.12."""
    ratios = parity_ratios(parities, groups).T
    return np.column_stack(list(map(mean_age_from_ratio, ratios, groups, groups[1:])))


def rows_for(table: Multipliers, column: str, groups: Ages) -> Multipliers:
    """The table's row for each of these groups, in their order."""
    labels = table.labels(column)
    if unclear := [str(group) for group in groups if labels.count(str(group)) != 1]:
        raise SettingError(
            N_("The table {table} needs one row for each of {groups}"),
            table=table.name,
            groups=tuple(unclear),
        )
    order = [labels.index(str(group)) for group in groups]
    return replace(table, columns={name: cells[order] for name, cells in table.columns.items()})
