"""The names that pages give to topics, dimensions, settings and their values."""

from indirecta.presentation.findings import Finding
from indirecta.presentation.terms import VARIANTS
from indirecta.runs.settings import every_method
from indirecta_reports.language import N_, Language

TOPICS = {
    "synthesis": N_("Combined estimates"),
    "fertility": N_("Fertility"),
    "child_mortality": N_("Child mortality"),
    "adult_mortality": N_("Adult mortality"),
    "life_tables": N_("Life tables"),
    "age_quality": N_("Quality of ages"),
}
DIMENSIONS = {
    "age": N_("Age"),
    "sex": N_("Sex"),
    "child_sex": N_("Sex of the children"),
    "duration": N_("Years of marriage"),
    "parity": N_("Number of children"),
    "year": N_("Year"),
}
# A setting that is not here is shown by its key, with the description that its method gives it.
SETTINGS = {
    "first_age": N_("First age group"),
    "last_age": N_("Last age group"),
    "mean_age": N_("Mean age"),
    "standard": N_("Standard"),
    "level": N_("Level"),
    "multipliers": N_("Multipliers"),
    "fit": N_("Way of fitting"),
    "numerics": N_("Values at exact ages"),
    "deaths_of": N_("Period of the deaths"),
    "completeness": N_("Completeness of deaths"),
    "family": N_("Model family"),
    "pattern": N_("Model pattern"),
    "by": N_("Classification"),
    "base_age": N_("Base age"),
    "bend": N_("Bend of the curve"),
    "beta": N_("Slope"),
    "births": N_("Source of the births"),
    "child_mortality": N_("Child mortality"),
    "emigration": N_("Net emigration"),
    "fathers_mean_age": N_("Mean age of fathers"),
    "growth_adjustment": N_("Adjustment of growth"),
    "myers_ages": N_("Ages"),
    "omega": N_("Limit of life"),
    "open_ex": N_("Life expectancy at the open age"),
    "p5": N_("Survival to age 5"),
    "passes": N_("Number of fits"),
    "separation": N_("Separation factor"),
    "ten_year_groups": N_("Ten-year groups"),
    "timing": N_("Age of the mother"),
    "u5mr": N_("Under-five mortality"),
}
ANSWERS = {
    "": N_("by default"),
    "true": N_("yes"),
    "false": N_("no"),
    "age": N_("by age"),
    "duration": N_("by duration of marriage"),
    "at-survey": N_("at the census"),
    "at-birth": N_("at the birth"),
    "census": N_("the census"),
    "register": N_("the civil register"),
    "interval": N_("between the censuses"),
    "census-year": N_("the year of the census"),
    "both-censuses": N_("the mean of both censuses"),
    "ols": N_("least squares"),
    "sd-ratio": N_("ratio of standard deviations"),
    "wald": N_("Wald's group means"),
    "means": N_("means of the two ends"),
    "groups": N_("from nearby groups"),
    "multipliers": N_("by multipliers"),
    "geometric": N_("by the geometric mean"),
    **VARIANTS,
}


def method_title(name: str, _: Language) -> str:
    method = every_method().get(name)
    return _(method.title) if method else name


def age_heading(finding: Finding, _: Language) -> str:
    """Whose age group a figure has: in these methods, not that of the people whom it describes."""
    if finding.says("by-duration"):
        return _("Years of marriage")
    if finding.about["topic"] == "child_mortality":
        return _("Age of women")
    return _("Age of respondents") if finding.method.endswith("orphanhood") else _("Age")
