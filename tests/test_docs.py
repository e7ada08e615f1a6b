"""The manual's examples run, and its generated parts are current."""

import doctest
import re
import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import netdemic as nd

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture
def example(monkeypatch, capsys):
    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        runpy.run_path(str(ROOT / "examples" / name))
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_lead_somewhere(page, cli, example):
    Path("build").mkdir()
    example("synthetic_school.py", "build")
    text, names = page.read_text("utf-8"), {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.S):
        if language == "python":
            exec(code, names)
        elif language == "toml":
            Path(code.split()[1]).write_text(code)
        elif language == "sh":
            for line in re.findall(r"^netdemic (.*)", code.replace("\\\n", ""), re.M):
                cli(line)
    plt.close("all")
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^\s#)]+)", text))


def test_the_generated_parts_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/refresh.py"))["refreshed"]():
        assert path.read_text("utf-8") == text, "Run python docs/refresh.py."


def test_the_reference_has_every_name():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in nd.__all__ if not re.search(rf"`{name}\b", text)] == []


def test_hubs_outlast_the_closures(example):
    printed = example("hubs_keep_sis_alive.py")
    assert printed.count("the endemic level is 0\n") == 2
    assert int(re.search(r"in (\d+)% of runs", printed)[1]) > 80


def test_the_table_of_closures(example):
    rows = example("closure_breaking_starts.py", "100000").splitlines()[2:]
    assert [row.split(" | ")[1] for row in rows] == [
        "triples, star, pairs",
        "triples",
        "star",
        "none",
    ]
