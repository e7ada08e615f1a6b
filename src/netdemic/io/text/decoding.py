"""Bring text in any encoding, with any line end, to UTF-8 with a line feed after each line."""

import codecs
import re

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.options import spelled

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Before UTF-16, whose mark starts the same.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")
_BINARY = re.compile(rb"[\x01-\x06\x0e-\x19]")
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_SAMPLE = 1 << 16


class _UndecodableError(InputError):
    """Its arguments are the fault with one remedy, and an encoding to give as an example."""


def as_utf8(
    data: bytes, encoding: str | None, notes: list[str], can_be_given: bool = True
) -> bytes:
    """The text of a file. A guess at its encoding is added to `notes`.

    Messages name the option for the encoding only if it `can_be_given` for this file.
    """

    def advice(text: str, example: str) -> str:
        option = f", or give its encoding, as in {spelled('encoding', example)}"
        return f"{text}{option * can_be_given}."

    try:
        data, guess = _decoded(data, encoding)
    except _UndecodableError as error:
        raise InputError(advice(*error.args)) from None
    if guess:
        said = f"The text is not UTF-8; read it as {guess}. If names look wrong, save it as UTF-8"
        notes.append(advice(said, "cp1250"))
    return _with_line_feeds(data)


def _decoded(data: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    guess = None
    if encoding := encoding or _marked(data):
        data = _recode(data, encoding)
    elif not data.isascii() and not _decodes(data, "utf-8"):
        _refuse_binary(data)
        declared = _DECLARED.match(data)
        if declared and not declared[1].lower().startswith(b"utf"):
            data = _recode(data, declared[1].decode())
        else:
            data = _recode(data, guess := _code_page(data))
    data = data.rstrip(b"\x1a")  # The end-of-file mark of DOS.
    _refuse_binary(data)
    limits.check_unpacked(len(data))
    return data, guess


def _with_line_feeds(data: bytes) -> bytes:
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.isascii():
        # Files that were joined have a mark at the start of each part.
        data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
        if b"\n" not in data:
            data = re.sub("\x85|\u2028".encode(), b"\n", data)
    return data if data.endswith(b"\n") else data + b"\n"


def _marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    encoding = "utf-16-le" if odd > even else "utf-16-be"
    lopsided = max(even, odd) > 4 * min(even, odd) + min(len(data), _SAMPLE) / 20
    return encoding if lopsided and _decodes(data, encoding) else None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise _UndecodableError(
            f"line {line:,} is not valid {encoding}. Save the file as UTF-8", "cp1252"
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"the encoding {checks.brief(encoding)} is unknown. Give one such as "
            f"{spelled('encoding', 'cp1252')}."
        ) from None


def _code_page(data: bytes) -> str:
    """Western European, unless whole words lie outside ASCII. Detectors fail on a few accents."""
    start = re.search(rb"[\x80-\xff]", data)
    begin = data.rfind(b"\n", 0, start.start() if start else 0) + 1
    sample = data[begin : data.find(b"\n", begin + _SAMPLE) + 1 or None]
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if sum(run for run in runs if run > 2) > sum(runs) / 2 and not _has_utf8_words(sample):
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
        if best is not None and _decodes(data, best.encoding):
            return best.encoding
    if _has_utf8_words(sample):
        return "utf-8"  # Two encodings would split one name into two people, so let it fail.
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def _has_utf8_words(sample: bytes) -> bool:
    """Whether a good part of the lines with accents are UTF-8, which chance does not explain."""
    lines = [line for line in sample.split(b"\n") if not line.isascii()]
    return sum(_decodes(line, "utf-8") for line in lines) > len(lines) / 4


def _refuse_binary(data: bytes) -> None:
    if b"\0" in data or _BINARY.search(data, 0, _SAMPLE):
        raise _UndecodableError(
            "it is not text, nor an archive or workbook that netdemic knows. Save it as text",
            "utf-16",
        )
