"""Unpack bytes. Content decides how a file is packed, not its name."""

import bz2
import copy
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.text.source import drain

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
# What the standard library raises for an archive that is cut short, corrupt or locked.
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)

_PACKINGS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or locked Excel workbook",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code",
    rb"\x93NUMPY": "a NumPy array",
    rb"RD[XA][23]\n|X\n\x00\x00": "an R data file",
    rb"%PDF-": "a PDF document",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|.{257}ustar[\x00 ]": "a tar, 7z, rar or zstd archive",
}
# What the names of the files in one archive say of them.
_ROLES = {
    "contacts": re.compile(r"edge|link|contact|(?<![a-z])ties"),
    "people": re.compile(r"node|vertices|people|person|participant"),
    "properties": re.compile(r"gprops|properties|codebook|dictionary"),
}


def unpack(data: bytes, people: bool = False) -> tuple[bytes, bytes | None]:
    """The content, and any table of people that is packed beside it. A workbook stays a zip.

    If `people` are wanted, that table is the content.
    """
    packed, beside = len(data), None
    for _ in range(limits.MAX_PACKINGS + 1):
        try:
            files = _contents(data, packed)
        except InputError:
            raise
        except (*_DAMAGE, zipfile.BadZipFile) as error:
            raise InputError(
                f"the archive is damaged or locked ({error}). Fetch or pack it again."
            ) from None
        if not files:
            _refuse_foreign(data)
            return data, beside
        data = files[-1 if people else 0]
        if len(files) > 1 and not people:
            beside = files[1]
    raise InputError(f"it is packed more than the limit of {limits.MAX_PACKINGS} times. Unpack it.")


def member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """One file of a zip, which may be no larger than it declares.

    zipfile itself unpacks a whole block, of any size, before it looks at the declared one.
    """
    as_stored = copy.copy(entry)
    as_stored.compress_type, as_stored.file_size = zipfile.ZIP_STORED, entry.compress_size
    del as_stored.CRC
    data, most = archive.read(as_stored), entry.file_size + 1
    if entry.compress_type == zipfile.ZIP_DEFLATED:
        data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(data, most)
    elif entry.compress_type == zipfile.ZIP_BZIP2:
        data = bz2.BZ2Decompressor().decompress(data, most)
    elif entry.compress_type == zipfile.ZIP_LZMA:  # Its settings, an unknown size, and the rest.
        data = data[4:9] + b"\xff" * 8 + data[9:]
        data = lzma.LZMADecompressor(lzma.FORMAT_ALONE).decompress(data, most)
    elif entry.compress_type != zipfile.ZIP_STORED:
        raise zipfile.BadZipFile("its method of packing is unknown")
    if len(data) == most:
        raise InputError(
            f"{checks.brief(entry.filename)} unpacks to more than the {entry.file_size:,} bytes "
            "that the zip declares, which is its limit. Fetch or pack it again."
        )
    if zlib.crc32(data) != entry.CRC:
        raise zipfile.BadZipFile(f"{checks.brief(entry.filename)} fails its checksum")
    return data


def _contents(data: bytes, packed: int) -> list[bytes]:
    for magic, opener in _PACKINGS.items():
        if re.match(magic, data):
            with opener(io.BytesIO(data)) as stream:
                return [drain(stream, packed)]
    if not data.startswith(ZIP):
        return []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(entry.file_size for entry in archive.infolist()), packed)
        if "xl/workbook.xml" in archive.namelist():
            return []
        return [member(archive, archive.getinfo(name)) for name in _data_files(archive.namelist())]


def _data_files(names: list[str]) -> list[str]:
    """The one file of a zip, or its contacts and then its people."""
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
    if len(files) == 1:
        return files
    contacts, people, other = ([f for f in files if _role(f) == role] for role in _ROLES)
    if len(contacts) != 1 or len(people) > 1 or 1 + len(people) + len(other) < len(files):
        raise InputError(
            f"the zip holds {len(files)} data files {checks.brief(files, 200)}, not one, nor one "
            "of edges and one of nodes. Unpack it and name the file that you want."
        )
    return contacts + people


def _role(name: str) -> str | None:
    """The last word tells, as in contact_nodes.csv."""
    stem = PurePosixPath(name).name.lower()
    found = [(m.start(), role) for role, words in _ROLES.items() for m in words.finditer(stem)]
    return max(found)[1] if found else None


def _refuse_foreign(data: bytes) -> None:
    for magic, kind in _FOREIGN.items():
        if re.match(magic, data, re.DOTALL):
            advice = "Unpack it first." if kind.endswith("archive") else "Save the data as CSV."
            raise InputError(f"it is {kind}. {advice}")
