"""Which variable holds each answer, and what its codes mean."""

import re
from dataclasses import dataclass

from indirecta.domain.errors import InputError, located, unknown
from indirecta.domain.messages import Message
from indirecta.loading import labels
from indirecta.loading.labels import MOST_CHILDREN
from indirecta.loading.phrases import normal, phrase
from indirecta.loading.records.source import RecordSource, Variable, plain
from indirecta.loading.request import LoadRequest
from indirecta.loading.wording import either

# Answers are numbers of years or children, 0 and 1 for female and male or alive and dead, or one of these.
UNKNOWN, NOT_ASKED = -1, -2

_CHILDREN = {"98": "unknown", "99": "not applicable"}
_PARENT = {"1": "alive", "2": "dead", "7": "unknown", "8": "unknown", "9": "not applicable"}
# Each role's variable in IPUMS International, and the codes of it that are not plain numbers.
IPUMS: dict[str, tuple[str, dict[str, str]]] = {
    "age": ("age", {"100": "100+", "999": "unknown"}),
    "sex": ("sex", {"1": "male", "2": "female", "9": "unknown"}),
    "weight": ("perwt", {}),
    "children_born": ("chborn", _CHILDREN),
    "children_surviving": ("chsurv", _CHILDREN),
    "children_dead": ("chdead", _CHILDREN),
    "daughters_born": ("chbornf", _CHILDREN),
    "daughters_surviving": ("chsurvf", _CHILDREN),
    "sons_born": ("chbornm", _CHILDREN),
    "sons_surviving": ("chsurvm", _CHILDREN),
    "births_last_year": ("birthslyr", {"8": "unknown", "9": "not applicable"}),
    "mother_alive": ("mortmot", _PARENT),
    "father_alive": ("mortfat", _PARENT),
}
AREAS = ("geolev1", "geolev2")
IPUMS_ONLY = {name for name, _ in IPUMS.values()} - {"age", "sex"} | {*AREAS, "serial", "pernum", "sample"}
ROLES = (*IPUMS, "area", "group")


@dataclass(frozen=True)
class CodedVariable:
    role: str
    variable: Variable
    meanings: dict[str, str]

    def said(self, code: object) -> str:
        """The label of a code, or the code itself."""
        text = plain(code)
        return self.meanings.get(text) or self.meanings.get(labels.fold(text)) or text

    def value(self, code: object) -> int | None:
        """None for a code that is not understood."""
        said = self.said(code)
        if said in ("", ".", "NA") or labels.is_not_applicable(said) or re.match(r"(?i)niu\b", said):
            return UNKNOWN if self.role in ("age", "sex") else NOT_ASKED
        is_unknown = any(map(labels.is_unknown, (said, *said.split("/"))))
        if is_unknown or re.search(r"(?i)know|sabe|missing|refus", said):
            return UNKNOWN
        if self.role == "sex":
            return {"female": 0, "male": 1}.get(labels.sex(self.meanings.get(said, said)) or "")
        if self.role.endswith("_alive"):
            return {"alive": 0, "dead": 1}.get(phrase(said).answer or phrase(said.split(",")[0]).answer)
        if self.role == "births_last_year" and (answer := phrase(said).answer) and len(said) < 4:
            return int(answer == "alive")  # yes or no
        read = labels.age if self.role == "age" else labels.parity
        found = read(said) or (read(plain(code)) if re.search(r"\d", said) else None) or ""
        most = {"age": labels.OLDEST, "births_last_year": 7}.get(self.role, MOST_CHILDREN)
        number = found.rstrip("+")
        return int(number) if number.isdigit() and int(number) <= most else None


@dataclass(frozen=True)
class RecordVariables:
    answers: dict[str, CodedVariable]
    areas: list[CodedVariable]  # the widest first
    weight: Variable | None
    # What tells apart the censuses of one extract, and the variables that [select] names.
    sample: dict[str, Variable]
    select: list[tuple[CodedVariable, str]]


def role_of(variable: Variable) -> str:
    """From its name in IPUMS, or from a label that plainly says what it is."""
    if role := next((role for role, (name, _) in IPUMS.items() if name == variable.name.strip().lower()), ""):
        return role
    said, text = phrase(variable.label), normal(variable.label)
    if re.fullmatch(
        r"(person(al)? |sampl\w+ )?weight|factor( de (expansion|ponderacion))?"
        r"|peso( amostral)?|ponderador|poids",
        text,
    ):
        return "weight"
    if said.parent:
        return f"{said.parent}_alive"
    if said.children in IPUMS and not said.is_derived and not said.dimensions - {"year"}:
        if re.search(
            r"\b(last (child|birth)|ultim[oa] (hij|filh)|month of|home"
            r"|house\w*|hogar|elsewhere|away|ha tenido algun|any)\b",
            text,
        ):
            return ""
        whose = {"female": "daughters", "male": "sons"}.get(said.sex, "children")
        role = said.children.replace("children", whose)
        return role if role in IPUMS and (whose == "children" or role != said.children) else ""
    is_plain = not said.unknown_words and not said.measure and not re.search(r"\b(grup|group|quinq)", text)
    return next((role for role in ("age", "sex") if is_plain and said.dimensions - {"year"} == {role}), "")


def chosen_variables(source: RecordSource, request: LoadRequest) -> RecordVariables:
    mapping = request.mapping
    by_name = {variable.name.strip().lower(): variable for variable in source.variables}

    def named(name: str) -> Variable:
        if name.lower() not in by_name:
            error = unknown(Message("variable"), name, (variable.name for variable in source.variables))
            raise mapping.error(located(error.cause, source.file))
        return by_name[name.lower()]

    def answer(role: str, variable: Variable) -> CodedVariable:
        name, codes = IPUMS.get(role, ("", {}))
        own = {plain(code): label for code, label in mapping.recoded(role).items()}
        default = codes if variable.name.strip().lower() == name and not own else {}
        return CodedVariable(role, variable, default | variable.values | own)

    for role in mapping.records.keys() - set(ROLES):
        raise mapping.error(unknown(Message("answer"), role, ROLES).cause)
    given = {role: [names] if isinstance(names, str) else names for role, names in mapping.records.items()}
    found = {role: [named(name) for name in names if name] for role, names in given.items()}
    for role in IPUMS.keys() - given.keys():
        found[role] = _recognised(source, role)
    if "area" not in given:
        ids = [v for v in source.variables if v.is_id and phrase(v.label).dimensions - {"code"} == {"area"}]
        # IPUMS also has each country's own codes, as GEO1_BR or GEO2_BR2010.
        own = [
            [by_name[name] for name in by_name if re.fullmatch(rf"geo{level}_[a-z]{{2}}\d*", name)]
            for level in "12"
        ]
        levels = [variables[0] for variables in own if variables] if max(map(len, own)) == 1 else []
        found["area"] = [by_name[name] for name in AREAS if name in by_name] or levels or ids[:2]
    for role in ("age", "sex"):
        if not found[role]:
            cause = Message(
                "No variable was recognised as {role}. Name it under [records] in a mapping.", role=role
            )
            raise InputError(cause, file=source.file, field="mapping")
    if several := [role for role, variables in found.items() if len(variables) > 1 and role != "area"]:
        raise mapping.error(Message("[records] takes one variable for {role}.", role=several[0]))
    answers = {role: answer(role, found[role][0]) for role in (*IPUMS, "group") if found.get(role)}
    weight = answers.pop("weight", None)
    return RecordVariables(
        answers,
        [answer("area", variable) for variable in found["area"]],
        weight.variable if weight else None,
        {name: by_name[name] for name in ("country", "year") if name in by_name},
        [(answer("", named(name)), plain(wanted)) for name, wanted in mapping.select.items()],
    )


def _recognised(source: RecordSource, role: str) -> list[Variable]:
    found = [variable for variable in source.variables if variable.name.strip().lower() == IPUMS[role][0]]
    found = found or [
        variable for variable in source.variables if variable.label and role_of(variable) == role
    ]
    if len(found) > 1:
        cause = Message(
            "{role} may be {variables}. Say which under [records] in a mapping.",
            role=role,
            variables=either(variable.name for variable in found[:5]),
        )
        raise InputError(cause, file=source.file, field="mapping")
    return found
