"""Tables as offices print them: titles, headers of several rows, blocks, totals and notes.

A sheet is cut into blocks (grid, blocks). Rows get their labels (row_labels, roles, outline, rows, places)
and columns their meanings (headers, meanings, columns). Each cell then becomes an entry of a draft (reader).
"""

from indirecta.loading.printed.reader import read_printed

__all__ = ["read_printed"]
