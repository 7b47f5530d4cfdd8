"""How much one file may hold. Each limit is far above real use, and is checked before the memory is spent."""

from dataclasses import dataclass

from indirecta.domain.errors import InputError

MB = 1_000_000


@dataclass(frozen=True)
class Limit:
    most: int
    what: str

    def check(self, amount: float, file: str) -> None:
        if amount > self.most:
            cause = f"It has more than {self.most:,} {self.what}, which is the limit. Split it into parts."
            raise InputError(cause, file=file)


FILE_BYTES = Limit(800 * MB, "bytes")
UNPACKED_BYTES = Limit(800 * MB, "bytes once unpacked")
ZIP_MEMBERS = Limit(1_000, "files inside")
WORKBOOK_BYTES = Limit(400 * MB, "bytes of workbook once unpacked")
MARKUP_BYTES = Limit(100 * MB, "bytes of HTML, XML or JSON")
JSON_RECORDS = Limit(1_000_000, "records of JSON")
SETTINGS_BYTES = Limit(20 * MB, "bytes")
TABLE_CELLS = Limit(200_000_000, "cells")
SHEET_CELLS = Limit(10_000_000, "cells in a sheet")
COLUMNS = Limit(5_000, "columns")
AREAS = Limit(200_000, "areas")
LABEL_LENGTH = Limit(500, "characters in one name or code")
UNEVEN_CELLS = Limit(20_000_000, "cells in rows of unequal length")
LINE_LENGTH = Limit(1_000_000, "characters in one line")
COMPRESSION = Limit(200, "times its own size once unpacked")
MARKUP_TAGS = Limit(4_000_000, "tags of HTML or XML")
RECORD_BYTES = Limit(100_000 * MB, "bytes of person records")
RECORDS = Limit(2_000_000_000, "person records")
RECORD_PLACES = Limit(12_000, "areas and groups of person records")
PRINTED_CELLS = Limit(20_000_000, "cells in a layout other than the tidy one")
