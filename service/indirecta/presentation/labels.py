"""The names that readers see for places, sexes, measures, topics, variants and settings."""

import re

import pycountry
from babel import Locale

from indirecta.domain.blocks import Area
from indirecta.domain.tabulation import Census
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.runs.settings import every_method
from indirecta_reports.language import N_, Language

SEXES = {"both": N_("both sexes"), "female": N_("females"), "male": N_("males")}

OF_PAST_BIRTHS = N_("* From the births of past decades: current only if fertility is constant.")

VARIANTS = {
    "west": N_("West family"),
    "north": N_("North family"),
    "south": N_("South family"),
    "east": N_("East family"),
    "general": N_("General pattern"),
    "latin-american": N_("Latin American pattern"),
    "chilean": N_("Chilean pattern"),
    "south-asian": N_("South Asian pattern"),
    "far-eastern": N_("Far Eastern pattern"),
    "coale": N_("Coale's procedure"),
    "cohort-sums": N_("Sums by cohort"),
    "arretx": N_("Arretx's procedure"),
}

MEASURES = {
    "population": N_("population"),
    "deaths": N_("deaths"),
    "women": N_("women"),
    "mothers": N_("mothers"),
    "children_born": N_("children ever born"),
    "children_surviving": N_("children surviving"),
    "births_last_year": N_("births in the last year"),
    "first_births": N_("first births"),
    "registered_births": N_("registered births"),
    "mother_alive": N_("persons with a living mother"),
    "mother_dead": N_("persons whose mother has died"),
    "father_alive": N_("persons with a living father"),
    "father_dead": N_("persons whose father has died"),
    "immigrants": N_("immigrants"),
    "emigrants": N_("emigrants"),
}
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


def age_heading(view: OutcomeView, _: Language) -> str:
    """Whose age group a figure has: in these methods, not that of the people whom it describes."""
    if view.says("by-duration"):
        return _("Years of marriage")
    if view.about["topic"] == "child_mortality":
        return _("Age of women")
    return _("Age of respondents") if view.method.endswith("orphanhood") else _("Age")


def census_name(census: Census, _: Language) -> str:
    return census.title or _("Census of {date}", date=census.date)


def variant_name(variant: str, _: Language) -> str:
    if variant.startswith("form-"):
        return _("Form {number}", number=variant.removeprefix("form-"))
    return _(VARIANTS.get(variant, variant))


def measure_name(measure: str, _: Language) -> str:
    return _(MEASURES.get(measure, measure))


def opening(text: str) -> str:
    """With a capital first letter, unless it starts with a symbol such as k or f1/f2."""
    return text if re.match(r"[b-df-np-tv-z]\b|\S*\d", text) else text[:1].upper() + text[1:]


def place_name(area: Area, census: Census, _: Language) -> str:
    """A country with no name takes that of its ISO code, or else the start of the census's title."""
    if area.code != census.country or area.name.casefold() not in ("", "total", area.code.casefold()):
        return area.name or area.code
    if country := pycountry.countries.get(alpha_3=area.code) or pycountry.countries.get(alpha_2=area.code):
        return str(Locale(_.code).territories.get(country.alpha_2, country.name))
    start = re.sub(r"\s*\d{4}(-\d+)?$", "", census.title.partition(", ")[0])
    return start if start and "cens" not in start.casefold() else area.code
