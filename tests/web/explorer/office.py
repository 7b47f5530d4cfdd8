"""What an office might hold: three published examples, and a made-up country with hostile names."""

import csv
import io
import json
from dataclasses import dataclass

import indirecta
from indirecta.api.estimating import publish
from tests import tidy
from tests.places import CASES

HOSTILE = "<img src=x onerror=alert(1)>\"'&amp;{{7*7}}</script>"
ODD_CODE = "a/b?c=d&e#f %"
LONG_NAME = "Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch"
# Each area's code, name and parent, and how many times the islands' deaths it has.
AREAS = [
    ("N", "Norte", "TST", None),
    ("S", LONG_NAME, "TST", None),
    ("01", "Ñandú Alto", "N", 1.4),
    ("02", "Bajo", "N", 0.6),
    (ODD_CODE, HOSTILE, "S", 1.1),
    ("04", "Cañada", "S", 0.9),
]
CHILD_METHODS = ["trussell", "feeney"]


@dataclass(frozen=True)
class Office:
    """The runs. Only that of the islands in 1968 is published."""

    guatemala: int
    islands_1968: int
    islands_1973: int
    areas: int


def fill(folder):
    indirecta.load(*(CASES / case for case in ("gtm-1970", "gel-1968", "gel-1973")), made_up(folder))
    office = Office(
        indirecta.estimate("gtm-1970", ["brass-pf", "relational-gompertz", "mortara", "logit-life-table"]).id,
        indirecta.estimate("gel-1968", CHILD_METHODS).id,
        indirecta.estimate("gel-1973", CHILD_METHODS).id,
        indirecta.estimate("test-1973", ["trussell", "small-area", "adopted"]).id,
    )
    publish(office.islands_1968)
    return office


def made_up(folder):
    def line(*labels):
        csv.writer(text := io.StringIO(), lineterminator="").writerow(labels)
        return text.getvalue()

    rows = tidy.children(*((line(*labels), deaths) for *labels, deaths in AREAS if deaths))
    rows += "".join(f"{line(*labels)},15-19,,,\n" for *labels, deaths in AREAS if not deaths)
    tidy.census(folder, children=rows)
    with (folder / "census.toml").open("a", encoding="utf-8") as file:
        file.write(f"title = {json.dumps(HOSTILE)}\nsource = {json.dumps('Simulated. ' + HOSTILE)}\n")
    return folder
