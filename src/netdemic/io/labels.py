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


def parse_label(text: str) -> Label:
    """The label that this text means in a file.

    A plain integer is an `int`, also when saved as `23.0`. All else stays text: `007`, `1e5`, `NA`.
    As in a spreadsheet, an apostrophe marks a number or a formula as text: `'7` is "7".
    """
    text = unicodedata.normalize("NFC", text.strip())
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
    return None
