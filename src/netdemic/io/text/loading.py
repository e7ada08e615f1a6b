"""The text of any file: plain, a workbook's sheet or a Parquet table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from netdemic.errors import InputError
from netdemic.io.options import Options
from netdemic.io.text.archives import ZIP
from netdemic.io.text.decoding import as_utf8
from netdemic.io.text.parquet import is_parquet, parquet_as_csv
from netdemic.io.text.workbooks import sheet_as_csv


def as_text(
    data: bytes, options: Options, sheets: Sequence[str], notes: list[str]
) -> tuple[bytes, Options]:
    """Unpacked bytes as UTF-8, and the options for it. `sheets` are the likely names of one."""
    if data.startswith(ZIP):
        title, table = sheet_as_csv(data, options.sheet, sheets)
        return table.encode(), replace(options, separator=",", sheet=title)
    if options.sheet is not None:
        raise InputError("it is not a workbook. Leave out sheet / --sheet.")
    if is_parquet(data):
        options = replace(options, separator=",", decimal=".", header=True, encoding="utf-8")
        data = parquet_as_csv(data, notes)
    text = as_utf8(data, options.encoding, notes)
    if text.startswith(b"```"):  # Copied from Markdown, with its fence.
        text = re.sub(rb"(?m)^```\w*$", b"", text)
    return text, options
