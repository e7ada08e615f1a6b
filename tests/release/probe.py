"""The calls that release 0.1.0 was recorded with, and how to read what it gave. Public names only.

The files in `surface/` are floors: a later version may add to each, but not take away.
"""

import contextlib
import io
import json
import shlex
import shutil
from functools import cache
from pathlib import Path

import pandas as pd

import netdemic as nd
from netdemic.cli import main

HERE = Path(__file__).parent
STORED = HERE / "format-1"


def surface(name):
    """A file of `surface/` as `{heading: lines}`, without the comment before the first heading."""
    sections, lines = {}, []
    for line in (HERE / "surface" / f"{name}.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("== "):
            assert line[3:] not in sections
            lines = sections[line[3:]] = []
        elif line:
            lines.append(line)
    assert sections
    assert all(sections.values())
    return sections


def keys(content, path="$"):
    """Every key of a JSON document, as `(path of its parent, key)`."""
    if isinstance(content, list):
        for item in content:
            yield from keys(item, f"{path}[]")
    elif isinstance(content, dict):
        for key, value in content.items():
            yield path, key
            if key not in ("skipped", "applies_to"):  # Their keys change as models learn more.
                yield from keys(value, f"{path}.{key}")


def listed(lines):
    """The same pairs, from lines such as `$.settings: model seed`."""
    parts = (line.partition(": ") for line in lines)
    return {(path, key) for path, _, names in parts for key in shlex.split(names)}


def run(line):
    """What a command prints. It must succeed."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(shlex.split(line) if isinstance(line, str) else line)
    assert status == 0, err.getvalue()
    return out.getvalue()


def written(line):
    """The keys and columns of all that a command prints and writes, in the current folder."""
    documents = {"$": json.loads(run(f"{line} --json -o out.json --output out.csv"))}
    assert json.loads(Path("out.json").read_bytes()) == documents["$"]
    found = [("out.csv", column) for column in pd.read_csv("out.csv")]
    if "risk.csv" in line:
        found += [("risk.csv", column) for column in pd.read_csv("risk.csv")]
    if "risk.json" in line:
        documents["risk.json"] = json.loads(Path("risk.json").read_bytes())
    for name, content in documents.items():
        found += [(f"format of {name}", content["format"]), *keys(content, name)]
    return found


def furnish(folder):
    """Put the files that the recorded commands and scenarios name in a folder."""
    shutil.copytree(STORED / "scenario", folder, dirs_exist_ok=True)
    odd = "#1;Zoë;0,5\n#1;2;1,5\n2;3;2,5\n3;Zoë;1,5\n"
    (folder / "odd.txt").write_bytes(odd.encode("cp1250"))
    (folder / "sides.csv").write_text("source,target\n1,1\n1,2\n2,2\n3,2\n3,1\n")
    (folder / "survey.csv").write_text("partners,people\n1,20\n3,50\n6,30\n")
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        for name, ends in {"first": [2, 3, 4], "second": [4, 4, 4]}.items():
            table = pd.DataFrame({"source": [1, 2, 3], "target": ends})
            table.to_excel(book, sheet_name=name, index=False)


@cache
def _names():
    with contextlib.chdir(STORED / "scenario"):
        village = nd.read_network("contacts.csv", nodes="people.csv")
    return {
        "nd": nd,
        "village": village,
        "grouped": village.grouped_by("age"),
        "ring": nd.Network.from_edges([(i, (i + 1) % 6) for i in range(6)] + [(0, 2)]),
        "degrees": nd.Degrees({2: 0.5, 4: 0.5}),
        "sir": nd.SIR(beta=2, gamma=1),
        "sis": nd.SIS(beta=2, gamma=1),
        "start": nd.Start(infected=0.25),
        "t": [0, 1, 2],
    }


def evaluate(expression, **more):
    """The value of a recorded Python call."""
    return eval(expression, _names() | more)


def resume(call, folder):
    """The table of a recorded sweep, from Python or from the command line, kept in `folder`."""
    if call.startswith("nd."):
        return evaluate(call, folder=folder)
    printed = run([*shlex.split(call), "--folder", str(folder), "--json"])
    return pd.DataFrame(json.loads(printed)["rows"])


def stored_calls(prefix):
    """`{path: call}`, from the tables in the README of `format-1/`."""
    lines = (STORED / "README.md").read_text(encoding="utf-8").splitlines()
    calls = dict(line.split("`")[1:4:2] for line in lines if line.startswith(f"| `{prefix}/"))
    assert calls
    return calls
