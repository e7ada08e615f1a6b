"""What all benchmarks share."""

import re
import subprocess
import sys
import time

import numpy as np


def best(function, repeats=3):
    """The shortest wall time of several calls, in seconds, and the last call's result."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = function()
        seconds.append(time.perf_counter() - started)
    return min(seconds), result


def table(headings, rows):
    """Print a Markdown table, each row as it arrives."""
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def side_by_side(ours, theirs, rounds=5):
    """Each one's shortest time and last result. They take turns, so noise hits both alike."""
    ours()  # Compile.
    turns = [(best(ours, 1), best(theirs, 1)) for _ in range(rounds)]
    return [(min(turn[side][0] for turn in turns), turns[-1][side][1]) for side in (0, 1)]


def agree(what, ours, theirs, tolerance):
    """Stop if two answers differ, since their times would then mean nothing."""
    if not (gap := np.max(np.abs(np.subtract(ours, theirs)))) <= tolerance:
        raise SystemExit(f"{what}: the answers differ by {gap:.3g}, more than {tolerance:.3g}.")


def python(code, *arguments):
    """What the code prints in a fresh process."""
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def peak_memory(code):
    """The most megabytes that a fresh process holds while it runs the code. Linux only."""
    status = python(f"{code}\nprint(open('/proc/self/status').read())")
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024 / 1e6


HEADINGS = ("Task", "Against", "Target", "Measured")
