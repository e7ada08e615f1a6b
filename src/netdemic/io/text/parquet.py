"""Parquet files, through PyArrow. The table becomes CSV, and is then read like any other."""

import io
import re
from typing import Any

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits

Arrow = Any  # PyArrow has no types.

_INDEX = "__index_level_"  # How pandas names an index that has no name.


def is_parquet(data: bytes) -> bool:
    """Whether the bytes start as a Parquet file does."""
    return bool(re.match(rb"PAR1[\x00-\x08\x0e-\x1f]", data))


def parquet_as_csv(data: bytes, notes: list[str]) -> bytes:
    """The plain columns, under their names."""
    try:
        import pyarrow
    except ImportError:
        raise InputError(
            "it is a Parquet file, which needs PyArrow. Run pip install pyarrow, or save the data "
            "as CSV."
        ) from None
    try:
        return _convert(data, notes)
    except (InputError, MemoryError):
        raise
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"the Parquet file is damaged ({checks.brief(error, 120)}). Fetch or save it again."
        ) from None


def _convert(data: bytes, notes: list[str]) -> bytes:
    import pyarrow as pa
    from pyarrow import csv, parquet

    file = parquet.ParquetFile(pa.BufferReader(data))
    about, schema = file.metadata, file.schema_arrow
    stored = sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups))
    # Each cell costs 8 bytes here, however little it takes in the file.
    limits.check_unpacked(max(stored, 8 * about.num_rows * about.num_columns), len(data))
    names = [field.name for field in schema if not pa.types.is_nested(field.type)]
    if nested := [name for name in schema.names if name not in names]:
        notes.append(f"Skipped the columns {checks.brief(nested, 200)}, which hold lists.")
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    names.sort(key=lambda name: name not in index)
    headings = ["" if name.startswith(_INDEX) else name for name in names]
    # As a dictionary, a long text that fills many rows can be measured before it is copied.
    file = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=names)
    widest = sum(
        max(getattr(file.schema.column(k), "length", 0), 0) for k in range(len(file.schema))
    )
    limits.check_unpacked(widest * about.num_rows, len(data))
    text = io.BytesIO()
    for batch in file.iter_batches(columns=names, use_threads=False):
        limits.check_unpacked(text.tell() + sum(map(_text_size, batch.columns)), len(data))
        plain = pa.record_batch(
            [
                batch[name].cast(pa.string()) if _is_text(batch[name]) else batch[name]
                for name in names
            ],
            names=headings,
        )
        csv.write_csv(plain, text, csv.WriteOptions(include_header=not text.tell()))
    return text.getvalue()


def _is_text(column: Arrow) -> bool:
    return hasattr(column, "dictionary") and str(column.type.value_type).endswith(
        ("string", "binary")
    )


def _text_size(column: Arrow) -> int:
    from pyarrow import compute

    if not _is_text(column):
        return 0
    lengths = compute.binary_length(column.dictionary).take(column.indices)
    return int(compute.sum(lengths).as_py() or 0)
