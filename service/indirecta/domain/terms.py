"""Measures, sexes and dimensions inside messages. In English they keep the names of the tidy layout."""

from collections.abc import Iterable

from indirecta.domain.messages import Message, joined
from indirecta_estimation.notices import N_

AND, OR = N_("{one} and {other}"), N_("{one} or {other}")

# Marked for the catalogues, so that `Message(name)` can be translated.
TERMS = (
    *(N_("population"), N_("deaths"), N_("immigrants"), N_("emigrants"), N_("women"), N_("mothers")),
    *(N_("mother_alive"), N_("mother_dead"), N_("father_alive"), N_("father_dead")),
    *(N_("parent_alive"), N_("parent_dead"), N_("children_born"), N_("children_surviving")),
    *(N_("births_last_year"), N_("first_births"), N_("registered_births")),
    *(N_("female"), N_("male"), N_("age"), N_("duration"), N_("parity"), N_("year")),
)


def terms(names: Iterable[str], template: str = AND) -> str:
    """As in "age and parity". Blank names are left out."""
    return joined((Message(name) for name in names if name), template)


def of_sex(counts: object, sex: str) -> object:
    """As in "population (male)"."""
    return (
        Message("{counts} ({sex})", counts=counts, sex=Message(sex)) if sex in ("female", "male") else counts
    )
