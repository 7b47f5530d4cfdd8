"""People classed by the survival of both parents at once: both alive, only the mother, and so on."""

import re

import numpy as np

from indirecta.domain.messages import Message
from indirecta.loading.draft import Draft, all_but
from indirecta.loading.phrases import normal
from indirecta.loading.sheet import column_of, labels_of
from indirecta.loading.vocabulary import ANSWERS, PARENTS

JOINT = " and "  # in a measure such as "mother_alive and father_dead"
OTHER = {"alive": "dead", "dead": "alive"}
ANSWER = "|".join(f"(?P<{name}>{words})" for name, words in ANSWERS.items())


def of_both_parents(text: str) -> str:
    """The joint measure that a header names, or ""."""
    said = normal(text)
    answers = [str(found.lastgroup) for found in re.finditer(rf"\b(?:{ANSWER})\b", said)]
    starts = {name: re.search(rf"\b({words})\b", said) for name, words in PARENTS.items()}
    parents = [name for _, name in sorted((found.start(), name) for name, found in starts.items() if found)]
    if len(answers) == 1 and re.search(r"\b(both(?! sexes)|ambos(?! sexos)|les deux|neither)\b", said):
        answer = OTHER[answers[0]] if "neither" in said else answers[0]
        states = dict.fromkeys(PARENTS, answer)
    elif len(answers) == len(parents) == 1 and re.search(
        r"\b(only|solo|solamente|so|somente|seule?)\b", said
    ):
        states = dict.fromkeys(PARENTS, OTHER[answers[0]]) | {parents[0]: answers[0]}
    elif len(answers) == len(parents) == 2:
        states = dict(zip(parents, answers, strict=True))
    else:
        return ""
    return JOINT.join(f"{parent}_{states[parent]}" for parent in PARENTS)


def split_joint_classes(draft: Draft) -> None:
    """Each joint class adds to one count of mothers and one of fathers."""
    measure = draft.labels["measure"]
    joint = [label for label in labels_of(measure) if JOINT in label]
    if not joint:
        return
    is_joint = np.asarray(measure.isin(joint))
    entries, rest = np.flatnonzero(is_joint), np.flatnonzero(~is_joint)
    if len(joint) < 4:
        cause = Message(
            "It has only some of the four classes by survival of both parents. Use [columns] in a mapping."
        )
        raise draft.error(cause, entries[0], "measure")
    halves = [str(label).split(JOINT)[i] for i in (0, 1) for label in measure[entries]]
    draft.keep(np.r_[rest, entries, entries])
    draft.labels["measure"] = column_of([*measure[rest], *halves])
    parts = np.arange(len(rest), len(draft))
    firsts, cell = draft.groups([*all_but(), "measure"], parts)
    draft.counts["count"][parts[firsts]] = np.bincount(cell, draft.counts["count"][parts])
    draft.keep(np.r_[np.arange(len(rest)), parts[firsts]])
