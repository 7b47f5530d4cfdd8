"""What the bulletin says of each method. One that is not listed has its figures printed as a list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from indirecta.bulletins import diagnostics as tell
from indirecta.presentation.outcome_view import OutcomeView
from indirecta_reports.language import N_, Language


@dataclass(frozen=True)
class Account:
    """`found` names indicators in braces, and `e0`. It is left out if one of them has no figure."""

    explains: str = ""
    found: str = ""
    diagnostics: Sequence[Callable[[OutcomeView, Language], str]] = ()
    sheets: Sequence[str] = ()  # the worksheets to print; by default all the short ones


CORRECTED = N_("The correction factor is {correction}, which gives a total fertility of {tfr}.")
TOTAL = N_("Total fertility is {tfr}.")
COMPLETENESS = N_("The completeness of the deaths is {completeness}.")
COVERAGE = N_("The completeness of the deaths is {completeness}, and the coverage ratio {coverage_ratio}.")

ACCOUNTS = {
    "age-heaping": Account(
        N_(
            "People who do not know their age tend to give one that ends in 0 or 5. With no such preference, "
            "Whipple's index is 1, and Myers's and Bachi's are 0."
        ),
        N_("Whipple's index is {whipple}, Myers's {myers} and Bachi's {bachi}."),
        [tell.heaping],
    ),
    "un-age-sex": Account(
        N_(
            "Each five-year group is compared with its two neighbours, and its sex ratio with that of the "
            "group before. The higher the scores, the less regular the data."
        ),
        diagnostics=[tell.accuracy],
    ),
    "graduation": Account(
        N_("Fixed multipliers split the five-year groups into single years, and keep the counts by group.")
    ),
    "bilogistic": Account(
        N_("A curve through the cumulated counts of the youngest groups splits them into single years."),
        N_("The curve has the parameters a = {a}, b = {b} and m = {m}."),
    ),
    "brass-pf": Account(
        N_(
            "Last year's births give the age pattern of fertility, and the children ever born to young women "
            "give its level. The rates are cumulated into the parity that they imply (F), and are multiplied "
            "by the ratio of reported parity (P) to it at ages 20-24."
        ),
        CORRECTED,
        [tell.reported_fertility, tell.pf_ratios],
    ),
    "brass-pf-first-births": Account(
        N_(
            "The share of women who are mothers is compared with last year's first births, cumulated. A "
            "woman who omits some of her children is still known to be a mother."
        ),
        CORRECTED,
    ),
    "manual-x-pf": Account(
        N_(
            "This form of the P/F method cumulates the rates with coefficients from the "
            "Coale-Trussell model, takes its correction from ages 20-34, and moves the rates "
            "to the mother's age at the birth."
        ),
        CORRECTED,
        [tell.pf_ratios],
    ),
    "relational-gompertz": Account(
        N_(
            "After a double logarithm, parities and cumulated rates lie on a line against a standard "
            "schedule. The line gives the age pattern, and the parities of younger women the level."
        ),
        N_("The line has alpha = {alpha} and beta = {beta}, and total fertility is {tfr}."),
        sheets=["schedule"],
    ),
    "brass-tfr": Account(
        N_("Each age group's parity is divided by the share of total fertility that is reached by that age."),
        TOTAL,
    ),
    "brass-polynomial": Account(
        N_("A cubic curve of fertility by age is placed so as to give the ratios of successive parities."),
        N_("The mean age of childbearing is {mean_age}, and total fertility is {tfr}."),
    ),
    "coale-trussell": Account(
        N_("A model of entry into unions and of birth control within them is fitted to the mean parities."),
        TOTAL,
    ),
    "mortara": Account(
        N_("Mean parities by age are read as the history of one cohort, whose yearly rises are its rates."),
        TOTAL,
    ),
    "parity-increments": Account(
        N_("The children that each cohort of women adds between two censuses give the rates of that period."),
        TOTAL,
        [tell.procedures],
    ),
    "el-badry": Account(
        N_(
            "Enumerators often leave the question blank for a childless woman. A line of the share unknown "
            "against the share childless tells these women from those who gave no answer."
        ),
        N_("The women whose parity is truly unknown are {unknown_share}."),
    ),
    "macura": Account(
        N_("The births registered to each cohort of women are compared with the children that it reports."),
        diagnostics=[tell.yearly_series],
    ),
    "reverse-survival": Account(
        N_("The children counted at each age, with those who have died, are the births of a past year."),
        diagnostics=[tell.yearly_series],
    ),
    "trussell": Account(
        N_(
            "The share dead among the children of each group of women is turned into the probability of "
            "dying by an exact age, and dated. Model life tables then give infant and under-five mortality."
        ),
        diagnostics=[tell.child_trend, tell.young_mothers, tell.families],
    ),
    "palloni-heligman": Account(
        N_(
            "It follows Trussell's method, with the United Nations' model life tables for "
            "developing countries."
        ),
        diagnostics=[tell.child_trend, tell.families],
    ),
    "brass-child": Account(
        N_(
            "The share dead among the children of women aged 20-24, 25-29 and 30-34 is near the probability "
            "of dying by ages 2, 3 and 5. A multiplier allows for how early childbearing begins."
        ),
        diagnostics=[tell.probabilities],
    ),
    "sullivan": Account(
        N_("Brass's multipliers are replaced by regressions fitted to observed schedules of fertility."),
        diagnostics=[tell.probabilities],
    ),
    "feeney": Account(
        N_(
            "Formulas turn each age group's share dead into an infant mortality rate and the "
            "date that it had."
        ),
        diagnostics=[tell.child_trend],
    ),
    "feeney-exact": Account(
        N_(
            "Many linear trends of infant mortality give the same share dead, but they all cross near one "
            "point. That point is found for each age group, without Feeney's approximate formulas."
        ),
        diagnostics=[tell.child_trend],
    ),
    "feeney-trend": Account(
        N_("Each age group's rate is compared with its own at the census before, so shared errors cancel."),
        N_("The mean level is {imr_level}, and the yearly decline is {imr_decline}."),
    ),
    "timaeus-orphanhood": Account(
        N_(
            "Regressions turn the share of people whose parent is alive into the survival of adults. A model "
            "life table expresses each group's answer as the probability of dying from 15 to 60."
        ),
        diagnostics=[tell.adult_trend],
    ),
    "brass-hill-orphanhood": Account(
        N_("Adults' survival is a weighted mean of the shares not orphaned in two adjoining age groups."),
        diagnostics=[tell.adult_trend],
    ),
    "brass-orphanhood": Account(
        N_(
            "A multiplier turns the share of people whose mother is alive into women's "
            "survival from a base age."
        ),
        diagnostics=[tell.mothers_survival],
    ),
    "growth-balance": Account(
        N_(
            "In a stable population, the rate at which people reach an age is the growth rate plus the death "
            "rate above that age. The slope of that line tells how far the deaths are under-recorded."
        ),
        N_("The completeness of the deaths is {completeness}, and the yearly growth rate {growth_rate}."),
        [tell.forms],
    ),
    "ggb": Account(
        N_(
            "Two censuses give the growth at each age, so the balance of entries and deaths needs no stable "
            "population. The line's slope measures the deaths, and its intercept the change in coverage."
        ),
        COVERAGE,
    ),
    "seg": Account(
        N_("The deaths above each age, adjusted for growth, must add up to the people who reach that age."),
        COMPLETENESS,
    ),
    "ggb-seg": Account(
        N_(
            "The growth balance first makes the two censuses equally complete; extinct "
            "generations then follow."
        ),
        COVERAGE,
    ),
    "life-table": Account(
        N_("Deaths and population by age give the death rates, from which the table follows."),
        N_("Life expectancy at birth is {e0}."),
    ),
    "logit-life-table": Account(
        N_(
            "The survival of children and that of mothers are joined by a line through their logits against "
            "a standard table. Alpha is the level of mortality, and beta weighs adults' against children's."
        ),
        N_("The line has alpha = {alpha} and beta = {beta}, and life expectancy at birth is {e0}."),
    ),
    "preston-integrated": Account(
        N_(
            "Two age distributions give the growth at each age. With child survival and a standard table "
            "they make a line, whose intercept gives the birth rate and whose slope gives adult mortality."
        ),
        N_("The birth rate is {birth_rate}, K is {k}, and life expectancy at birth is {e0}."),
        sheets=["line", "life-table", "sensitivity"],
    ),
    "small-area": Account(
        N_(
            "Where few events were counted, chance moves an area's own figure a lot. This model-based "
            "estimate draws it towards the parent area's, the more so the fewer the events."
        )
    ),
    "consensus": Account(
        N_(
            "A smooth curve is fitted to the dated estimates of every census. Methods that read the same "
            "table do not count as independent evidence, and points with a known bias are left out."
        )
    ),
}
