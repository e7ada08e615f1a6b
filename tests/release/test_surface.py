"""All that release 0.1.0 documented is still there. Later versions may only add."""

import json
import pkgutil
import tomllib
from inspect import Parameter, signature
from operator import attrgetter
from pathlib import Path

import pandas as pd
import pytest

import netdemic as nd
from netdemic.cli import main
from tests.release.probe import evaluate, furnish, keys, listed, run, surface, written

ONLY_IN_FILES = {"joint", "motifs", "shares", "states"}
SOLVE = ["solve", "--until", "2", "--points", "3", "--json"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def each(name):
    sections = surface(name)
    return pytest.mark.parametrize(("heading", "lines"), sections.items(), ids=list(sections))


def test_names():
    assert set(" ".join(surface("names")["netdemic"]).split()) <= set(nd.__all__)
    assert all(callable(getattr(nd, name)) for name in nd.__all__)
    assert isinstance(nd.__version__, str)


def test_errors_and_diseases_keep_their_bases():
    for line in surface("names")["bases"]:
        name, *bases = line.replace(":", "").split()
        assert set(bases) <= {base.__name__ for base in getattr(nd, name).__mro__}


@pytest.mark.parametrize("line", surface("names")["signatures"], ids=lambda x: x.split("(")[0])
def test_signatures(line):
    name, _, arguments = line.partition("(")
    old = signature(eval(f"lambda {arguments[:-1]}: None")).parameters
    new = signature(pkgutil.resolve_name(f"netdemic:{name}")).parameters
    assert old.keys() <= new.keys()
    for position, was in enumerate(old.values()):
        now = new[was.name]
        assert now.kind in (was.kind, Parameter.POSITIONAL_OR_KEYWORD), was.name
        if was.kind is not Parameter.KEYWORD_ONLY:
            assert list(new).index(was.name) == position, was.name
        if was.default is not Parameter.empty:
            assert now.default == was.default, was.name
    for added in (new[name] for name in new.keys() - old.keys()):
        gathers = added.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
        assert gathers or added.default is not Parameter.empty, added.name


@each("attributes")
def test_attributes(heading, lines):
    made = evaluate(heading)
    for name in " ".join(lines).split():
        assert callable(attrgetter(name.removesuffix("()"))(made)) == name.endswith("()"), name


@each("columns")
def test_columns_and_variables(heading, lines):
    made, found = evaluate(heading), set()
    if not isinstance(made, pd.DataFrame):
        made.save("saved.csv")
        found |= {("csv", name) for name in pd.read_csv("saved.csv")}
        found |= {("names", name) for name in getattr(made, "names", ())}
        made = made.to_frame()
    assert listed(lines) <= found | {("frame", name) for name in made}


@each("flags")
def test_flags(heading, lines):
    """The parser refuses an unknown flag, or one of the wrong kind, before it gives help."""
    flags = " ".join(lines).split()
    for command in heading.split():
        words = [] if command == "netdemic" else [command]
        assert main([*words, "--help", "--no-such-flag"]) == 2
        run([*words, "--help", *(f"{flag}1" for flag in flags if flag.endswith("="))])
        for switch in (flag for flag in flags if not flag.endswith("=")):
            run([*words, "--help", switch])


@each("defaults")
def test_a_flag_left_out_has_its_default(heading, lines):
    def printed(line):
        text = run(f"{line} --seed 1")
        return json.loads(text) | {"command": None} if "--json" in line else text

    assert printed(heading) == printed(" ".join([heading, *lines]))


@each("outputs")
def test_json_keys_and_csv_columns_of_commands(heading, lines, tmp_path):
    furnish(tmp_path)
    assert listed(lines) <= set(written(heading))


def test_the_columns_of_a_generated_network():
    line = "generate --degrees regular:2 --num-nodes 6 --weights 1=0.5,2=0.5 --seed 1 -o drawn.csv"
    run(line)
    assert list(pd.read_csv("drawn.csv"))[:3] == ["source", "target", "weight"]


def as_flags(scenario):
    for table in scenario.values():
        for key, value in table.items():
            flag = key.replace("_", "-")
            if isinstance(value, bool):
                yield f"--{flag}" if value else f"--no-{flag}"
            else:
                yield value if key == "file" else f"--{flag}={value}"


@each("scenarios")
def test_scenario_keys_and_their_flags_keep_their_meaning(heading, lines, tmp_path):
    furnish(tmp_path)
    text = "\n".join(line for line in lines if not line.startswith(("$", "prevalence: ")))
    [prevalence] = (float(line.split()[1]) for line in lines if line.startswith("prevalence: "))
    Path("case.toml").write_text(text, encoding="utf-8")
    ways, scenario = [["--scenario", "case.toml"]], tomllib.loads(text)
    if not any(ONLY_IN_FILES & table.keys() for table in scenario.values()):
        ways.append(as_flags(scenario))
    for words in ways:
        found = json.loads(run([*SOLVE, *words]))
        assert found["series"]["prevalence"][-1] == pytest.approx(prevalence, rel=1e-6)
        assert listed(line for line in lines if line.startswith("$")) <= set(keys(found))
