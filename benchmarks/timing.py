"""What all benchmarks share."""

import time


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
