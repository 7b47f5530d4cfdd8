"""What chapters, tables and charts are called, and how the text points to them."""

import re
from collections.abc import Mapping, Sequence

from indirecta_reports.description import BulletinDescription, ChartBlock, Paragraph, TableBlock
from indirecta_reports.language import N_, Language

_SYMBOL = re.compile(r"(\S*(?:\w\(|[α-ω]|\dq\d)\S*|(?<!['’])\b[b-df-np-tv-xz]\b)")
_KINDS = {
    TableBlock: (N_("table\u00a0{numbers}"), N_("tables\u00a0{numbers}")),
    ChartBlock: (N_("figure\u00a0{numbers}"), N_("figures\u00a0{numbers}")),
}


def capitals(title: str) -> str:
    """In capitals, but for symbols such as l(x), 45q15 or α, whose meaning would change."""
    return "".join(part if i % 2 else part.upper() for i, part in enumerate(_SYMBOL.split(title)))


def roman(number: int) -> str:
    tens, units = divmod(number, 10)
    return "X" * tens + ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")[units]


def numbers(bulletin: BulletinDescription) -> dict[TableBlock | ChartBlock, int]:
    kinds: list[Sequence[TableBlock | ChartBlock]] = [bulletin.tables(), bulletin.figures()]
    return {one: i for own in kinds for i, one in enumerate(own, 1)}


def label(exhibit: TableBlock | ChartBlock, number: int, _: Language) -> str:
    """As in "Cuadro 3" or "Gráfico 1"."""
    if isinstance(exhibit, TableBlock):
        return _("Table {number}", number=number)
    return _("Figure {number}", number=number)


def anchor(exhibit: TableBlock | ChartBlock, number: int) -> str:
    return f"Table-{number}" if isinstance(exhibit, TableBlock) else f"Figure-{number}"


def pointer(paragraph: Paragraph, numbered: Mapping[TableBlock | ChartBlock, int], _: Language) -> str:
    """As in "See table 2 and figures 3 and 4."."""
    parts = []
    for kind, (one, several) in _KINDS.items():
        if own := sorted(numbered[exhibit] for exhibit in paragraph.see if isinstance(exhibit, kind)):
            parts.append(_(several if own[1:] else one, numbers=tuple(own)))
    if len(paragraph.see) > 1:
        return _("See {several}.", several=tuple(parts))
    return _("See {one}.", one=parts[0]) if parts else ""
