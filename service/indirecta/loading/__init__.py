"""Files to checked tabulations. Nothing here touches the database."""

from indirecta.loading.options import Options
from indirecta.loading.paths import read
from indirecta.loading.plain import read_plain_table
from indirecta.loading.summaries import Summary, TabulationSummary, summary
from indirecta.loading.workbook_template import template

__all__ = ["Options", "Summary", "TabulationSummary", "read", "read_plain_table", "summary", "template"]
