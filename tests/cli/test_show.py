"""`netdemic show`."""

import json
from pathlib import Path

import pandas as pd
import pytest

import netdemic as nd
from tests.release.probe import STORED

PROBLEM = f"{STORED}/scenario/contacts.csv --beta 1 --gamma 1 --infected 0.2 --seed 1"


@pytest.mark.parametrize(
    "line",
    [
        "simulate --runs 30",
        "simulate --trace",
        "forecast --max-runs 40 --model ebcm",
        "compare --runs 10 --isolate 0.5 --isolate-after 0.1",
    ],
)
def test_it_prints_and_writes_what_the_command_did(cli, line):
    first = cli(f"{line} {PROBLEM} -o saved.json -o first.csv").out
    assert cli("show saved.json -o second.csv").out == first
    assert Path("second.csv").read_text() == Path("first.csv").read_text()
    assert "packed" not in json.loads(cli("show saved.json --json").out)


def test_it_writes_an_old_forecasts_report(cli):
    assert "infects 91.7%" in cli(f"show {STORED}/saved/forecast-description.json -o a.html").out
    assert "infects 91.7%" in Path("a.html").read_text()
    assert "Final size" in cli(f"show {STORED}/saved/ensemble.json").out
    assert "report comes from" in cli(f"show {STORED}/saved/curve.json -o b.html", 2).err
    assert "no such file" in cli("show nothing.json", 2).err


def test_sweeps_and_risks_are_tables(cli):
    cli("sweep --degrees poisson:4 --gamma 1 --vary beta=0.5,1 -o sweep.json -o first.csv")
    assert "final_size" in cli("show sweep.json -o second.csv -o sweep.svg").out
    assert Path("second.csv").read_text() == Path("first.csv").read_text()
    cli(f"simulate {PROBLEM} --runs 4 --risk risk.json")
    cli(f"simulate {PROBLEM} --runs 4 --risk risk.csv")
    pd.testing.assert_frame_equal(nd.load("risk.json"), pd.read_csv("risk.csv"))
