"""Sentences that were stored or raised in English, as a page tells them."""

import re
from functools import cache
from string import Formatter
from typing import NamedTuple

from indirecta.domain.errors import InputError
from indirecta.domain.jobs import Fault
from indirecta.presentation.labels import DIMENSIONS, MEASURES, SEXES, opening
from indirecta_reports.language import N_, Language, translations

# Sentences that are made elsewhere: why figures are stale, how two runs differ, and refusals.
KNOWN = (
    N_("The tabulation {name} of {census} has been revised"),
    N_("The tabulation {name} of {census} has been withdrawn"),
    N_("The tabulation {name} of {census} has new counts that the method may use"),
    N_("The reference table {name} has been revised"),
    N_("The date of {census} has been corrected"),
    N_("The census before {census} is now {previous}"),
    N_("The excluded points have changed"),
    N_("The outside estimates have changed"),
    N_("{census} has been estimated again"),
    N_("{census} has a new tabulation, {name}"),
    N_("Setting {name}: {old} → {new}"),
    N_("Setting {name}: not set → {new}"),
    N_("Setting {name}: {old} → not set"),
    N_("Only in run {run}: {methods}"),
    N_("Version of {method}: {old} → {new}"),
    N_("Census: {old} → {new}"),
    N_("Date of the census: {old} → {new}"),
    N_("Previous census: {old} → {new}"),
    N_("Design effect: {old} → {new}"),
    N_("Intervals: no → yes"),
    N_("Intervals: yes → no"),
    N_("Tabulation {name} of {census}: revision {old} → revision {new}"),
    N_("Tabulation {name} of {census}: absent → revision {new}"),
    N_("Tabulation {name} of {census}: revision {old} → absent"),
    N_("Reference table {name}, read by {method}: revision {old} → {new}"),
    N_("Areas added, removed, renamed or given another parent: {areas}"),
    N_("Runs that give the consensus its points: {old} → {new}"),
    N_("needs areas that have a parent area"),
    N_("needs dated estimates of child mortality or total fertility"),
    N_("needs figures from trussell, by age of women, or from brass-pf"),
    N_("Columns left out, because they were not understood: {columns}."),
    N_("Columns left out, being neither a dimension nor a measure: {columns}."),
    N_("Left out for having no counts: {areas}."),
    N_("The title says that the counts are thousands: they are multiplied by 1000."),
    N_("The title says that the counts are millions: they are multiplied by 1000000."),
    N_("The title says {year}, and the census is dated {date}."),
    N_("The table is for {year}, and the census is dated {date}."),
    N_("The areas add up to {share:.1%} of the country, so are not taken as its parts."),
    N_("There are more children surviving than born: {cell}, {one} against {other}."),
    N_("There are more children dead than born: {cell}, {one} against {other}."),
    N_("There are more mothers than women: {cell}, {one} against {other}."),
    N_("There is no table among the files."),
    N_("It holds no counts."),
    N_("There is no such upload. One lasts an hour, or until it is confirmed."),
    N_("The form has expired, or came from another site. Reload the page."),
    N_("This link has been used, or has expired. `indirecta tokens add` gives a token."),
    N_("The database is not available. Try again shortly."),
    N_("The service failed. The cause is in its log."),
    N_("This needs the role {needed}, and yours is {role}."),
    N_("The setting {name} cannot be {value}: Input should be less than or equal to {most}"),
    N_("The setting {name} cannot be {value}: Input should be greater than or equal to {least}"),
    N_(
        "The setting {name} cannot be {value}: Input should be a valid number, "
        "unable to parse string as a number"
    ),
)
# Sentences that name an option of the command, and what is said where a form takes its place.
RETOLD = {
    "Several sheets count the same people. Choose with --sheet, which may be repeated:": N_(
        "Several sheets count the same people. Tick one for each kind of count."
    ),
    "'{text}' may have decimals or thousands. Say which mark is decimal: {flags}": N_(
        "'{text}' may have decimals or thousands."
    ),
    "The file does not say {what}. Pass --measure {flags}.": N_("The file does not say what it counts."),
    "Its title speaks of means, rates or shares. If it does hold counts, pass --measure.": N_(
        "Its title speaks of means, rates or shares. If it does hold counts, say of what."
    ),
    "Deaths must be one year's, by age at death, and it says '{words}'. If they are, pass {flag}.": N_(
        "Deaths must be one year's, by age at death, and it says '{words}'."
    ),
    "This is not {encoding} text. Name its encoding with --encoding.": N_("This is not {encoding} text."),
    "Taken for population, as it has {clue}. If it is not, pass --measure.": N_(
        "The table was taken to count the population. If it does not, say below what it counts."
    ),
    "The title says '{words}'. If that is not everyone, pass --group.": N_(
        "The title says '{words}'. If that is not everyone, name the group below."
    ),
    "The records are taken to cover all of {country}. If they do not, pass --parent.": N_(
        "The records are taken to cover all of {country}. If they do not, name their parent area below."
    ),
}
# The parts of "needs women by age, population (male) by age at mex-2010".
_LACKS = {
    "an earlier census of the country": N_("an earlier census of the country"),
    "by age and parity": N_("by age and parity"),
    "by age and year": N_("by age and year"),
    "by age": N_("by age"),
    "by duration": N_("by duration of marriage"),
    "for the same areas": N_("for the same areas"),
    **{word: text for word, text in SEXES.items() if word != "both"},
    **MEASURES,
    "needs": N_("needs"),
    "for": N_("for"),
    "and": N_("and"),
    "or": N_("or"),
    "at": N_("at"),
}
# The parts of what a column was taken for: "women by children_born, parity 4-5", "area / residence / age".
_MEANINGS = {
    "left out": N_("left out"),
    "not a count": N_("not a count"),
    "not understood": N_("not understood"),
    "by the mapping": N_("by the mapping"),
    "no header": N_("no header"),
    "part of the women": N_("part of the women"),
    "neither alive nor dead": N_("neither alive nor dead"),
    "as": N_("the same as"),
    **MEASURES,
    "children_dead": N_("children dead"),
    **SEXES,
    **DIMENSIONS,
    "area": N_("Area"),
    "area_name": N_("Name of the area"),
    "code": N_("Code of the area"),
    "parent": N_("Parent area"),
    "group": N_("Group"),
    "residence": N_("Urban or rural"),
    "counts": N_("counts"),
    "weight": N_("Sampling weight"),
    "unknown": N_("unknown"),
    "all": N_("Total"),
    "by": N_("by"),
}
LEAST_LITERAL = 12  # characters; a shorter message, such as "{indicator}, by age", would match too much
_SHEET = re.compile(r"^  ([^:\n]+): ([a-z_, ]+)\. ?(.*)$", re.MULTILINE)


class Sheet(NamedTuple):
    name: str
    measures: str
    title: str


def rival_sheets(fault: Fault) -> list[Sheet]:
    """Those that the refusal lists for the user to choose among."""
    listed = _SHEET.findall(fault.detail) if fault.field == "sheet" else []
    return [Sheet(*one) for one in listed]


def told(fault: Fault, _: Language) -> list[str]:
    """Its lines, the first with the place in the file."""
    place = str(InputError("", file=fault.file, row=fault.row, column=fault.column))
    lines = fault.detail.removeprefix(place).splitlines()[: 1 if rival_sheets(fault) else None]
    first, *rest = [reworded(line, _) for line in lines] or [""]
    row = _("row {row}", row=fault.row) if fault.row else ""
    column = _("column {column}", column=fault.column) if fault.column else ""
    where = ", ".join(filter(None, (fault.file, row, column)))
    return [f"{where}: {first}" if where else first, *rest]


def reworded(sentence: str, _: Language) -> str:
    """In the reader's language if it is a known message with its values filled in; else as it is."""
    if sentence in translations(_.code):
        return _(sentence)
    if sentence.startswith("needs "):
        return _word_by_word(sentence, {key: _(text) for key, text in _LACKS.items()})
    for pattern, message in _patterns(_.code) if len(sentence) < 1000 else ():
        if found := pattern.fullmatch(sentence):
            return _refilled(_(message), found.groupdict(), _)
    return sentence


def meaning(of_column: str, _: Language) -> str:
    words = {key: _(text).lower() for key, text in _MEANINGS.items()}
    return opening(_word_by_word(of_column, words))


def _word_by_word(text: str, words: dict[str, str]) -> str:
    return re.sub(rf"(?<![\w-])({'|'.join(words)})(?![\w-])", lambda word: words[word[0]], text)


def _refilled(message: str, texts: dict[str, str], _: Language) -> str:
    """A value that has a format is a number, already written, which takes the language's marks."""
    marks = str.maketrans(",.", _.number(1000.5, 1)[1::4])
    return "".join(
        text + ("" if name is None else texts[name].translate(marks) if is_number else texts[name])
        for text, name, is_number, _conversion in Formatter().parse(message)
    )


@cache
def _patterns(code: str) -> list[tuple[re.Pattern[str], str]]:
    """For each sentence that is retold, or has values, from the one with the most words of its own."""
    found = []
    for source, message in ({message: message for message in translations(code)} | RETOLD).items():
        parts = list(Formatter().parse(source))
        names = [name for _text, name, *_format in parts if name is not None]
        literal = sum(len(text) for text, *_field in parts)
        is_distinct = names and len(set(names)) == len(names) and literal >= LEAST_LITERAL
        if is_distinct or source in KNOWN or source in RETOLD:
            pattern = "".join(
                re.escape(text) + (f"(?P<{name}>.+?)" if name else "") for text, name, *_ in parts
            )
            found.append((-literal, source, re.compile(pattern), message))
    return [(pattern, message) for _length, _source, pattern, message in sorted(found)]
