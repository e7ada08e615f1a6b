"""The command `forecast` from start to end, on first use and later, against release 0.1.0.

It may use every core, as it would for a user.
"""

import json
from functools import partial
from pathlib import Path

from benchmarks import release
from benchmarks.timing import agree, best

DISEASE = "--r0", 2.5, "--infectious-period", 5, "--seed", 1
MANY, REPORT = ("--infected", 0.05), ("-o", "report.html")


def rows(school):
    with release.versions() as both:
        both[0].python(release.ROOT / "examples" / "synthetic_school.py")
        made = both[0].folder / "build"
        demo = made / "synthetic-school.csv", "--nodes", made / "synthetic-people.csv"
        demo += "--groups", "year"
        first = _seconds(both, (*demo, *MANY, *REPORT), rounds=1)
        _check(both, (*demo, *MANY))
        yield _row("The first `forecast`, as in `make demo`", first)
        yield _row("A later one", _seconds(both, (*demo, *MANY, *REPORT)))
        name, people = "the demo's school", demo
        if school:
            name, people = Path(school).name.partition(".")[0], (Path(school).resolve(),)
        for start, flags in {"5% infected": MANY, "one case": ()}.items():
            _check(both, (*people, *flags))
            for where, output in {"terminal": (), "report": REPORT}.items():
                if school or not (flags and output):
                    seconds = _seconds(both, (*people, *flags, *output))
                    yield _row(f"A later `forecast`, {name}, {start}, {where}", seconds)


def _forecast(version, flags):
    return version.python("-m", "netdemic", "forecast", *flags, *DISEASE)


def _seconds(both, flags, rounds=3):
    """Each version's shortest time. They take turns, so noise hits both alike."""
    turns = [
        [best(partial(_forecast, version, flags), 1)[0] for version in both] for _ in range(rounds)
    ]
    return [min(each) for each in zip(*turns, strict=True)]


def _check(both, flags):
    """The runs differ between versions, by up to a few people. The models' equations do not."""
    ours, theirs = (json.loads(_forecast(version, (*flags, "--json"))) for version in both)
    agree("The typical size", ours["final_size"]["value"], theirs["final_size"]["value"], 0.012)
    sizes = {score["model"]: score["curve"]["cumulative"][-1] for score in theirs["models"]}
    for score in ours["models"]:
        if score["model"] in sizes:
            agree(score["model"], score["curve"]["cumulative"][-1], sizes[score["model"]], 1e-3)


def _row(task, seconds):
    ours, theirs = seconds
    return task, release.NAME, "2×", f"{theirs / ours:.1f}× ({ours:.1f} s against {theirs:.1f} s)"
