"""A made-up bulletin with every kind of block, and the texts that are hardest to set."""

import datetime
import math

from indirecta_reports.charts import Axis, Dot, DotPlot, Plot, PlotSeries, Pyramid
from indirecta_reports.description import (
    BulletinDescription,
    Chapter,
    ChartBlock,
    Headline,
    Headlines,
    Items,
    Number,
    Paragraph,
    Publisher,
    Range,
    Section,
    TableBlock,
    TableColumn,
    TableRow,
)

MARKUP = '<img src="logo.png"> {{ 7*7 }} {x} & </style>'
LONG_NAME = "Heroica Villa Tezoatlán de Segura y Luna, Cuna de la Independencia de Oaxaca Sur"
UNBROKEN_NAME = "W" * 80
AGES = [f"{age}-{age + 4}" for age in range(0, 100, 5)]

PLOT = Plot(
    Axis("Age", AGES),
    Axis("Per thousand", from_zero=True),
    [
        PlotSeries("Band", range(20), [50 + i for i in range(20)], "line", [45] * 20, [75] * 20),
        PlotSeries(LONG_NAME, range(4), [10, 20, math.nan, 30]),
        PlotSeries(UNBROKEN_NAME, [5, 6], [10, 12], "points", [8, 9], [14, 15]),
        PlotSeries(MARKUP, [8], [40], "hollow"),
    ],
    level=25,
)
PYRAMID = Pyramid(
    AGES, [9 - i * 0.4 for i in range(20)], [8 - i * 0.3 for i in range(20)], "Men", "Women", "%"
)
DOTS = DotPlot(
    [Dot(LONG_NAME, 3.2, 2.9, 3.6), Dot(UNBROKEN_NAME, 2.5), Dot("…", math.nan), Dot(MARKUP, 1.4, 1.3, 1.5)],
    "Children per woman",
    Dot(LONG_NAME, 2.2),
)

NAMES = [LONG_NAME, UNBROKEN_NAME, "=1+1", "http://example.invalid", *(f"Area {i}" for i in range(70))]
LONG_TABLE = TableBlock(
    "Simulated: areas by l(x)",
    [
        TableColumn("Name"),
        TableColumn("Rate", over="Fertility", note="Per woman."),
        TableColumn("Interval", "Fertility"),
    ],
    [
        TableRow(["All areas"]),
        *(TableRow([name, Number(1234.5678 + i, 2), Range(i, i + 1, 1)]) for i, name in enumerate(NAMES)),
        TableRow(["Nowhere", Number(math.nan), ""], strong=True),
    ],
    "Simulated.",
)
WIDE_TABLE = TableBlock(
    "Simulated: twenty columns",
    [TableColumn("Age"), *(TableColumn(f"Count {i}") for i in range(20))],
    [TableRow(["15-19", *(Number(100_000_000 + i) for i in range(20))])],
    "Simulated.",
)


def bulletin(language="es", publisher=None):
    figures = [
        ChartBlock(f"Simulated {i}", chart, "Simulated.") for i, chart in enumerate((PLOT, PYRAMID, DOTS))
    ]
    prose = Paragraph(f"Prose {MARKUP}.", "Lead.", see=(LONG_TABLE, figures[0]))
    return BulletinDescription(
        language,
        MARKUP,
        "Simulated figures",
        datetime.date(1972, 5, 3),
        publisher or Publisher("Oficina de Estadística", "Demografía", "Serie A", "12", "Ciudad"),
        "Run 7",
        [Headlines([Headline("Fertility", Number(6.1534, 2), "children per woman", ["1970"])]), prose],
        [
            Chapter("First", [prose], [Section("Long", [LONG_TABLE, WIDE_TABLE])]),
            Chapter("Second", [*figures, Items([MARKUP], "Warnings", "warnings")]),
        ],
        [Chapter("Sources", [Items(["A reference."])])],
        [
            TableBlock(
                "Only in the workbook",
                [TableColumn("Year")],
                [TableRow([Number(1970.45, 1, True)])],
                "Simulated.",
            )
        ],
    )
