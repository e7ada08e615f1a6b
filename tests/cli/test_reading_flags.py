"""The flags and scenario keys that say how a file is read."""

import json
import shutil

import pytest

from tests.io.samples import CASES

SOLVE = "solve --beta 1 --gamma 1 --until 1 --points 2 --json"


@pytest.fixture(autouse=True)
def _files(tmp_path):
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)


def population(cli, words):
    return json.loads(cli(f"{SOLVE} {words}").out)["settings"]["population"]


@pytest.mark.parametrize(
    ("flags", "keys", "people"),
    [
        ("unknown-as-na.csv --missing none", 'missing = "none"', 7),
        ("unknown-as-minus-one.csv --missing -1,8", "missing = [-1, 8]", 7),
        ("two-part-ids.csv --columns 1+2,3+4", "columns = [[1, 2], [3, 4]]", 8),
        (
            "two-part-ids.csv --nodes people.csv --node-columns h+m",
            'nodes = "people.csv"\nnode_columns = ["h", "m"]',
            9,
        ),
    ],
)
def test_a_flag_and_its_key(cli, write, flags, keys, people):
    write("m,h\n1,H1\n1,H9\n", "people.csv")
    write(f'[population]\nfile = "{flags.split()[0]}"\n{keys}\n', "a.toml")
    assert population(cli, flags)["num_nodes"] == people
    assert population(cli, "a.toml") == population(cli, flags)


def test_a_diary_with_its_participants_and_groups(cli, write):
    flags = "--degrees contact-diary.csv --nodes participants-only.csv"
    assert "by 8 participants" in cli(f"{SOLVE} {flags} --diary").err
    found = population(cli, f"{flags} --groups part_gender")
    assert (found["kind"], found["shares"]) == ("Groups", {"F": 0.5, "M": 0.5})
    keys = 'degrees = "contact-diary.csv"\nnodes = "participants-only.csv"\ngroups = "part_gender"'
    write(f"[population]\n{keys}\ndiary = true\nmixing = [[1, 0], [0, 1]]\n", "a.toml")
    assert population(cli, "a.toml") == found | {"mixing": [[1, 0], [0, 1]]}
    assert "no effect" in cli(f"{SOLVE} --degrees poisson:3 --groups sex", status=2).err


@pytest.mark.parametrize("groups", ["4", "5", "4,5"])
def test_role_columns_as_groups(cli, write, groups):
    write("20 1 2 NUR PAT\n40 1 3 NUR NUR\n60 2 3 PAT NUR\n80 3 4 NUR PAT\n", "ward.dat")
    assert population(cli, f"ward.dat --groups {groups}")["grouped_by"] == "4"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_scenario_in_any_encoding(cli, write, encoding):
    write("1,2\n2,3\n", "école.csv")
    write('[population]\r\nfile = "école.csv"\r\n'.encode(encoding), "a.toml")
    printed = cli(f"{SOLVE} a.toml")
    assert json.loads(printed.out)["settings"]["population"]["num_nodes"] == 3
    assert "--encoding" not in printed.err
