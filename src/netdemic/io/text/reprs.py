"""Turn the tuples and dictionaries that Python prints into cells. Nothing is evaluated."""

import re

from netdemic.io.text.cells import head

_TUPLE = rb"\((?:[^()\"\n]|\([^()\"\n]{0,200}\)){1,400}\)"
_LISTED = rb"[(\[]('?)([^,'()\[\]\n]+)\1, ?('?)([^,'()\[\]\n]+)\3(, ?[-+.\deE]+)?[)\]],?"
_DICTIONARY = re.compile(rb"""(?m)[ \t,]\{(?:['"].*)?\}[ \t]*$""")
_ENTRY = re.compile(rb"""['"](\w+)['"]: (?:np\.\w+\()?([-+.\deE]+)""")


def as_cells(data: bytes) -> bytes:
    """The text with a cell for each label and each number; any other text is returned as it is."""
    lines = [line.strip().encode() for line in head(data)[:50] if line.strip() and line[0] != "#"]
    if not lines or max(map(len, lines)) >= 1000:
        return data
    if all(re.fullmatch(_LISTED, line) for line in lines):  # One edge to a line: (1, 2)
        return re.sub(rb"(?m)^[ \t]*" + _LISTED + rb"[ \t]*$", rb'"\2","\4"\5', data)
    if all(_DICTIONARY.search(line) for line in lines):
        data = _without_dictionaries(data, lines)
    if all(re.match(_TUPLE, line) and b"," in line.partition(b")")[0] for line in lines):
        data = re.sub(rb"(?<![^\s,;|])" + _TUPLE + rb"(?![^\s,;|])", rb'"\g<0>"', data)
    return data


def _without_dictionaries(data: bytes, lines: list[bytes]) -> bytes:
    """Turn networkx's `1 2 {'weight': 3}` into columns."""
    names = list(dict.fromkeys(name for line in lines for name, _ in _ENTRY.findall(line)))
    found = _DICTIONARY.search(lines[0])
    gap = found[0][:1] if found else b" "

    def cells(match: re.Match[bytes]) -> bytes:
        values = dict(_ENTRY.findall(match[0]))
        return b"".join(gap + values.get(name, b"NA") for name in names)

    # The header takes the place of no line, so it goes in a comment and lines count from it.
    header = b"# " + gap.join([b"source", b"target", *names]) + b"\n"
    return header * bool(names) + _DICTIONARY.sub(cells, data)
