"""Walk through XML without expanding entities or fetching anything."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from netdemic.errors import InputError
from netdemic.io import limits

Start = Callable[[list[str], dict[str, str], int], None]
End = Callable[[list[str], str], None]


class BrokenXmlError(InputError):
    """The text is not well-formed, as against past a limit."""


def walk(
    stream: IO[bytes],
    start: Start | None = None,
    end: End | None = None,
    encoding: str | None = None,
) -> None:
    """Call `start(path, attributes, line)` and `end(path, text)` for each element.

    The path lists the names of the open elements, without their namespaces.
    """
    parser = expat.ParserCreate(encoding)
    path: list[str] = []
    text: list[str] = []

    def opened(name: str, attributes: dict[str, str]) -> None:
        path.append(name.rpartition(":")[2])
        text.clear()
        limits.check_nesting(len(path), parser.CurrentLineNumber)
        if start:
            start(path, attributes, parser.CurrentLineNumber)

    def closed(_: str) -> None:
        if end:
            end(path, "".join(text))
        text.clear()
        path.pop()

    def refuse(*_: object) -> None:
        raise InputError(
            f"line {parser.CurrentLineNumber:,} declares an XML entity or default, which could "
            "expand without limit. Export the file again without its DOCTYPE."
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = text.append
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        while chunk := stream.read(1 << 24):  # Small chunks make a long token cost its square.
            parser.Parse(chunk, False)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise BrokenXmlError(
            f"the XML breaks on line {error.lineno:,} ({expat.ErrorString(error.code)}). "
            "Mend that line, or export the file again."
        ) from None
