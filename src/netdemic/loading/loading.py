"""The function `load`."""

import json
from collections.abc import Callable
from typing import Any

from netdemic._support import checks, files, packing
from netdemic._support.files import PathLike, Record
from netdemic.errors import InputError
from netdemic.io.text.decoding import as_utf8
from netdemic.io.text.source import file_name, naming, read_bytes
from netdemic.loading import comparisons, curves, ensembles, fits, forecasts, outbreaks, tables
from netdemic.results.lacking import knowing
from netdemic.results.saving import Saveable

# What makes each kind of result from its document.
_KINDS: dict[str, Callable[[Record], object]] = {
    "curve": curves.read,
    "ensemble": ensembles.read,
    "outbreak": outbreaks.read,
    "forecast": forecasts.read,
    "comparison": comparisons.read,
    "fit": fits.read,
    "prediction": fits.prediction,
    "sweep": tables.sweep,
    "risk": tables.risk,
}
_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError)
_AGAIN = "Use another copy, or save the result again."


def load(path: PathLike) -> Any:
    """Open a result that `save` wrote as JSON, as its own class.

    The JSON of `netdemic sweep`, and of `netdemic simulate --risk`, gives a data frame. Files from
    release 0.1.0, and what `--json` prints, hold less: asking for the rest raises an `InputError`.
    Nothing in the file is run.
    """
    file_name(path)
    with naming(path):
        content = _document(read_bytes(path))
        read = _reader(content)
        try:
            result = read(content)
        except _DAMAGE as error:
            fault = f"it lacks {error}" if type(error) is KeyError else str(error).rstrip(".")
            raise InputError(f"it is damaged ({fault}). {_AGAIN}") from None
    return knowing(result, _loaded_from=content) if isinstance(result, Saveable) else result


def _document(data: bytes) -> Record:
    try:
        notes: list[str] = []
        text = as_utf8(data, None, notes, can_be_given=False).strip()
    except InputError:
        text = b""
    if not text.startswith(b"{"):
        raise InputError(
            "it is not a result in JSON. Only a .json file that `save` or -o wrote can be loaded."
        )
    if notes:
        raise InputError("it is not in UTF-8, so its names could be misread. Save it as UTF-8.")
    room = packing.MAX_BYTES

    def counted(entry: Record) -> Record:
        nonlocal room
        if (room := room - packing.unpacked_size(entry)) < 0:
            raise InputError(
                f"its arrays unpack to more than the limit of {packing.MAX_BYTES:,} bytes, which "
                f"`save` never writes. {_AGAIN}"
            )
        return entry

    try:
        return dict(json.loads(text, object_hook=counted))
    except json.JSONDecodeError as error:
        cut = error.pos >= len(error.doc) or not error.doc.endswith("}")
        fault = "cut short" if cut else f"damaged at line {error.lineno:,}, column {error.colno:,}"
        if error.msg == "Extra data":
            fault = "followed by more text"
        raise InputError(f"its JSON is {fault}. {_AGAIN}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"it is nested too deeply, or has a huge number. {_AGAIN}") from None


def _reader(content: Record) -> Callable[[Record], object]:
    if not (isinstance(name := content.get("format"), str) and name.startswith("netdemic-")):
        raise InputError("it is JSON, but no result of netdemic. For a network, use read_network.")
    kind, version = name.removeprefix("netdemic-"), content.get("format_version")
    if type(version) is not int or version < 1:
        raise InputError(f"it is damaged (it has no version of its format). {_AGAIN}")
    if version > files.FORMAT_VERSION:
        raise InputError(
            f"it is in format {version}, and this netdemic reads up to {files.FORMAT_VERSION}. "
            "Upgrade netdemic."
        )
    if kind in tables.NO_RESULTS:
        raise InputError(f"it is no result, but {tables.NO_RESULTS[kind]}")
    if kind not in _KINDS:
        raise InputError(f"it holds the unknown kind {checks.brief(kind)}. Upgrade netdemic.")
    return _KINDS[kind]
