"""Between the text in a file and the label of a person."""

import re
import unicodedata
from collections.abc import Hashable
from decimal import Decimal

from netdemic._support.text import FORMULA_STARTS

Label = int | str

# Exactly three zeros are left alone: in much of the world, 1.000 is a thousand.
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,999})(?:\.(?:00?|0{4,})|,0)?")
# As NumPy and MATLAB save integers. A short form such as 7.57E+148 is somebody's tag.
_SAVED = re.compile(r"-?[0-9]\.[0-9]{15,20}e\+(?:0[0-9]|1[0-4])|-?[0-9]\.[0-9]{7}e\+0[0-7]")
# As R writes a round number, which it does only where that is shorter.
_ROUND = re.compile(r"-?[1-9](?:(?:[.,][0-9]*[1-9])?e|E)\+(?:0[5-9]|1[0-5])")
# Joiners shape the letters of some scripts, so they go only at the ends of a label.
_UNSEEN = re.compile(r"[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_WIDE_DIGITS = re.compile("[0-9０-９]+")
_SPACES = re.compile(r"[\xa0\u2000-\u200a\u202f\u205f\u3000]")


def parse_label(text: str) -> Label:
    """The label that this text means in a file.

    A plain integer is an `int`, also when saved as `23.0` or, by R, as `1e+05`. All else stays
    text: `007`, `1e5`, `NA`. Differences that cannot be seen, such as a non-breaking space, go.
    As in a spreadsheet, an apostrophe marks a number or a formula as text: `'7` is "7".
    """
    if not text.isascii():
        text = _SPACES.sub(" ", _UNSEEN.sub("", text)).strip().strip("\u200c\u200d")
        text = unicodedata.normalize("NFKC" if _WIDE_DIGITS.fullmatch(text) else "NFC", text)
    text = text.strip()
    if text.startswith("'"):
        core = text.lstrip("' ")
        return text[1:] if core.startswith(FORMULA_STARTS) or _integer(core) is not None else text
    return text if (whole := _integer(text)) is None else whole


def spell_label(label: Hashable) -> str:
    """The text that `parse_label` turns into this label, if any does."""
    text = str(label)
    if isinstance(label, str) and parse_label(text) != text and parse_label(f"'{text}") == text:
        return f"'{text}"
    return text


def in_order(label: Label) -> tuple[bool, Label]:
    """The key that sorts numbers before text."""
    return isinstance(label, str), label


def _integer(text: str) -> int | None:
    if whole := _WHOLE.fullmatch(text):
        return int(whole[1])
    if _SAVED.fullmatch(text) and (number := Decimal(text)) == int(number):
        return int(number)
    if _ROUND.fullmatch(text) and (number := Decimal(text.replace(",", "."))) == int(number):
        return int(number) if len(text) < len(str(int(number))) else None
    return None
