"""Notes and progress: how the library speaks while it works.

Notes go to the `netdemic` logger, which Python prints on standard error unless told otherwise.
Progress is silent until the command line installs a display.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from netdemic._support.text import for_terminal

Advance = Callable[[float], None]
Display = Callable[[str, float | None], AbstractContextManager[Advance]]

logger = logging.getLogger("netdemic")
display: ContextVar[Display | None] = ContextVar("display", default=None)
_muted: ContextVar[bool] = ContextVar("muted", default=False)


def note(message: str) -> str:
    """Tell the user something that affects the answer. Returns the message, to be kept too."""
    if not _muted.get():
        logger.warning("%s", for_terminal(message))
    return message


@contextmanager
def each_note_once() -> Iterator[None]:
    """Drop repeats while many similar calls are made."""
    said: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in said
        said.add(record.getMessage())
        return new

    logger.addFilter(is_new)
    try:
        yield
    finally:
        logger.removeFilter(is_new)


@contextmanager
def quietly() -> Iterator[None]:
    """Drop the notes and progress of steps that the user did not ask for by themselves."""
    hidden, muted = display.set(None), _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(muted)
        display.reset(hidden)


@contextmanager
def progress(description: str, total: float | None = None) -> Iterator[Advance]:
    """Mark long work. Call the yielded function with each amount done."""
    if (show := display.get()) is None:
        yield lambda amount: None
    else:
        with show(description, total) as advance:
            yield advance
