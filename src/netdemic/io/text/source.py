"""From a path to the unpacked bytes. Content decides how a file is packed, not its name."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from netdemic._support import checks
from netdemic._support.files import PathLike
from netdemic._support.text import for_terminal
from netdemic.errors import InputError
from netdemic.io import limits

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
# What the standard library raises for an archive that is cut short, corrupt or locked.
DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)

_PACKINGS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or locked Excel workbook",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code",
    rb"\x93NUMPY": "a NumPy array",
    rb"PAR1[\x00-\x1f]": "a Parquet file",
    rb"RD[XA][23]\n|X\n\x00\x00": "an R data file",
    rb"%PDF-": "a PDF document",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|.{257}ustar[\x00 ]": "a tar, 7z, rar or zstd archive",
}
_CHUNK = 1 << 24


def file_name(path: PathLike) -> str:
    """The file as notes name it."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f'The path must be a file name such as "contacts.csv", not {checks.brief(path)}. '
            "For data in memory, use Network.from_edges or Degrees.from_sample."
        )
    return "standard input" if path == "-" else Path(path).name or str(path)


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name before each error. So the readers' messages start in lower case."""
    name = file_name(path) if path == "-" else path
    try:
        yield
    except InputError as error:
        raise InputError(for_terminal(f"Cannot read {name}: {error}")) from None
    except MemoryError:
        raise InputError(f"Cannot read {name}: it does not fit in the free memory.") from None


def load(path: PathLike) -> bytes:
    """The content of a file or of standard input, unpacked. A workbook stays a zip."""
    data = _read(path)
    packed = len(data)
    for _ in range(limits.MAX_PACKINGS + 1):
        try:
            inner = _unpack(data, packed)
        except InputError:
            raise
        except (*DAMAGE, zipfile.BadZipFile) as error:
            raise InputError(
                f"the archive is damaged or locked ({error}). Fetch or pack it again."
            ) from None
        if inner is None:
            _refuse_foreign(data)
            return data
        data = inner
    raise InputError(f"it is packed more than the limit of {limits.MAX_PACKINGS} times. Unpack it.")


def _read(path: PathLike) -> bytes:
    try:
        if path == "-":
            if hasattr(sys.stdin, "buffer"):
                return _drain(sys.stdin.buffer)
            return sys.stdin.read(limits.MAX_BYTES + 1).encode(errors="replace")
        file = Path(path).expanduser()
        size = file.stat().st_size
        limits.check_unpacked(size)
        with file.open("rb") as stream:
            return stream.read() if size else _drain(stream)  # A pipe has no size.
    except InputError:
        raise
    except FileNotFoundError:
        advice = "Download it first." if "://" in str(path) else "Check its name and folder."
        raise InputError(f"there is no such file. {advice}") from None
    except IsADirectoryError:
        raise InputError("it is a folder. Name a file in it.") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{getattr(error, 'strerror', None) or error}.") from None


def _drain(stream: IO[bytes] | io.BufferedIOBase, packed: int | None = None) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        limits.check_unpacked(content.tell(), packed)
    return content.getvalue()


def _unpack(data: bytes, packed: int) -> bytes | None:
    for magic, opener in _PACKINGS.items():
        if re.match(magic, data):
            with opener(io.BytesIO(data)) as stream:
                return _drain(stream, packed)
    if not data.startswith(ZIP):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()), packed)
        if "xl/workbook.xml" in archive.namelist():
            return None
        with archive.open(_only_member(archive.namelist())) as stream:
            return _drain(stream, packed)


def _only_member(names: list[str]) -> str:
    if "content.xml" in names:
        raise InputError("it is an OpenDocument file. Save it as .xlsx or .csv.")
    clutter = (".", "readme", "license", "licence")
    files = [
        name
        for name in names
        if not name.endswith("/")
        and not name.startswith("__MACOSX")
        and not PurePosixPath(name).name.lower().startswith(clutter)
    ]
    if len(files) != 1:
        raise InputError(
            f"the zip holds {len(files)} data files {checks.brief(files, 200)}, not one. "
            "Unpack it and name the file that you want."
        )
    return files[0]


def _refuse_foreign(data: bytes) -> None:
    for magic, kind in _FOREIGN.items():
        if re.match(magic, data, re.DOTALL):
            advice = "Unpack it first." if kind.endswith("archive") else "Save the data as CSV."
            raise InputError(f"it is {kind}. {advice}")
