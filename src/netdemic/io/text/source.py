"""From a path to bytes, and errors that name the file."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from netdemic._support import checks
from netdemic._support.files import PathLike
from netdemic._support.text import for_terminal
from netdemic.errors import InputError
from netdemic.io import limits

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


def read_bytes(path: PathLike) -> bytes:
    """The content of a file or of standard input."""
    try:
        if path == "-":
            if hasattr(sys.stdin, "buffer"):
                return drain(sys.stdin.buffer)
            return sys.stdin.read(limits.MAX_BYTES + 1).encode(errors="replace")
        file = Path(path).expanduser()
        size = file.stat().st_size
        limits.check_unpacked(size)
        with file.open("rb") as stream:
            return stream.read() if size else drain(stream)  # A pipe has no size.
    except InputError:
        raise
    except FileNotFoundError:
        advice = "Download it first." if "://" in str(path) else "Check its name and folder."
        raise InputError(f"there is no such file. {advice}") from None
    except IsADirectoryError:
        raise InputError("it is a folder. Name a file in it.") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{getattr(error, 'strerror', None) or error}.") from None


def drain(stream: IO[bytes] | io.BufferedIOBase, packed: int | None = None) -> bytes:
    """All that a stream holds, within the limit."""
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        limits.check_unpacked(content.tell(), packed)
    return content.getvalue()
