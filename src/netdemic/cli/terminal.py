"""Results on standard output; notes and progress on standard error."""

from __future__ import annotations

import logging
import os
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from netdemic._support import feedback
from netdemic._support.text import for_terminal
from netdemic.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from netdemic._support.files import PathLike, Record
    from netdemic.results.saving import Saveable

FACTS = (".csv", ".json")


def _write(line: str, stream: TextIO) -> None:
    """A reader such as `head` may leave early, and the files must still be written."""
    try:
        print(line, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Notes(logging.Handler):
    """Writes on whatever standard error is at the time."""

    def emit(self, record: logging.LogRecord) -> None:
        _write(record.getMessage(), sys.stderr)


@contextmanager
def speaking() -> Iterator[None]:
    """Show the library's notes, and on a terminal its progress."""
    handler, level = _Notes(), feedback.logger.level
    feedback.logger.addHandler(handler)
    feedback.logger.setLevel(logging.INFO)
    token = feedback.display.set(_bar if sys.stderr.isatty() else None)
    try:
        with feedback.each_note_once():
            yield
    finally:
        feedback.display.reset(token)
        feedback.logger.setLevel(level)
        feedback.logger.removeHandler(handler)


@contextmanager
def _bar(description: str, total: float | None) -> Iterator[feedback.Advance]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    console, token = Console(stderr=True), feedback.display.set(None)  # One bar at a time.
    try:
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(for_terminal(description), total=total)
            yield lambda amount: bar.advance(task, amount)
    finally:
        feedback.display.reset(token)


def say(*lines: str) -> None:
    """Print sentences, folded to the terminal if there is one."""
    for line in map(for_terminal, lines):
        if sys.stdout.isatty():
            width = min(shutil.get_terminal_size().columns, 110)
            line = textwrap.fill(line, width, subsequent_indent="  ", break_on_hyphens=False)
        _write(line, sys.stdout)


def table(headings: Sequence[str] | None, rows: Iterable[Iterable[object]]) -> None:
    """Print aligned columns."""
    lines = [*([headings] if headings else []), *rows]
    cells = [[for_terminal(cell).replace("\n", r"\n") for cell in line] for line in lines]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line in cells:
        _write("  ".join(map(str.ljust, line, widths)).rstrip(), sys.stdout)


def check_outputs(paths: Sequence[str] | None, suffixes: Collection[str] = ()) -> None:
    """Refuse a hopeless destination before any work is done. By default, for any result."""
    from netdemic._support.files import check_output
    from netdemic.results.saving import SUFFIXES

    for path in paths or ():
        if path.lower().endswith(".html") and ".html" not in suffixes:
            raise InputError(f"Cannot write {path}: the report comes from `netdemic forecast`.")
        check_output(path, suffixes or SUFFIXES)


def deliver(result: Saveable, paths: Sequence[str] | None, as_json: bool) -> None:
    """Print the JSON if it is wanted, and write the files."""
    if as_json:  # Beside a .json file, it is that same document.
        whole = any(path.lower().endswith(".json") for path in paths or ())
        _write(result.to_json(whole=whole), sys.stdout)
    for path in paths or ():
        wrote(result.save(path))


def deliver_facts(
    kind: str,
    facts: Record,
    rows: Sequence[object] | Record | pd.DataFrame,
    paths: Sequence[str] | None,
    as_json: bool,
) -> None:
    """The same for plain data, whose `rows` make its CSV."""
    from netdemic._support import files

    text = files.json_text(kind, facts)
    if as_json:
        _write(text, sys.stdout)
    for path in paths or ():
        if path.lower().endswith(".csv"):
            import pandas as pd

            files.write_text(path, files.csv_text(pd.DataFrame(rows)))
        else:
            files.write_text(path, text + "\n")
        wrote(path)


def wrote(path: PathLike) -> None:
    """Say where a file is."""
    feedback.note(f"Wrote {Path(path).resolve()}")
