"""Compile on a second core what will be needed later.

Numba compiles one kernel at a time, so this takes a second process. It rehearses the later work
only to fill the cache on disk. No result comes back from it, so if it fails, only time is lost.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from netdemic._support.feedback import logger

# Unlike `multiprocessing`, this never runs the user's script again. It reads its task before the
# slow imports, since the sender waits for that.
_BEGIN = """
import gc, pickle, sys
gc.disable()
sys.path[:], task = pickle.load(sys.stdin.buffer)
from netdemic._support.ahead import _serve
_serve(task)
"""
_once = threading.Lock()  # A later miss is of a kernel or two, and not worth a process.


@contextmanager
def rehearsing(task: Callable[[], object]) -> Iterator[None]:
    """If anything is compiled in this block, do the task in another process until the block ends.

    The task must be picklable.
    """
    listener = _AtFirstMiss(task)
    with event.install_listener("numba:compile", listener):
        try:
            yield
        finally:
            if listener.process:
                _end(listener.process)


def packed(task: Callable[[], object]) -> bytes:
    """Only this protocol keeps arrays read-only, which to Numba is part of their type."""
    return pickle.dumps(task, protocol=5)


class _AtFirstMiss(event.Listener):  # type: ignore[misc]
    def __init__(self, task: Callable[[], object]) -> None:
        self.task, self.thread = task, threading.get_ident()
        self.process: subprocess.Popen[bytes] | None = None

    def on_start(self, started: Any) -> None:
        kept = getattr(started.data["dispatcher"]._cache, "can_save", False)
        if kept and self.thread == threading.get_ident() and _once.acquire(blocking=False):
            try:
                self._begin()
            except Exception:
                logger.debug("Nothing is compiled ahead.", exc_info=True)

    def on_end(self, ended: object) -> None:
        pass

    def _begin(self) -> None:
        if getattr(sys, "frozen", False) or not Path(sys.executable).name.lower().startswith("py"):
            return  # Python is inside another program, which must not be started again.
        message = pickle.dumps((sys.path, packed(self.task)))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BEGIN],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"NUMBA_CACHE_DIR": str(numba.config.CACHE_DIR or "")},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        if pipe := self.process.stdin:
            pipe.write(message)
            pipe.flush()


def _end(process: subprocess.Popen[bytes]) -> None:
    try:
        with suppress(OSError):
            if process.stdin:
                process.stdin.close()
        process.wait(1)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _serve(task: bytes) -> None:
    """The second process. It ends when its input does, so it cannot outlive the first."""
    from netdemic._support.kernel_cache import WRITING

    def watch() -> None:
        try:
            os.read(0, 1)
        finally:
            with WRITING:
                os._exit(0)

    _once.acquire()
    threading.Thread(target=watch, daemon=True).start()
    try:
        pickle.loads(task)()
    finally:
        os._exit(0)
