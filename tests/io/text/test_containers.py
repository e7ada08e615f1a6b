"""Archives, workbooks and Parquet."""

import io
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

import netdemic as nd
from tests.io.samples import CASES, KITE, PLAIN, pairs, size


def archive(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_each_way_to_pack_a_zip(write, method):
    assert pairs(nd.read_network(write(archive({"a.csv": PLAIN}, method)))) == KITE


def test_edges_and_people_in_one_zip(write):
    people = "# index, name, _pos\n" + "".join(
        f'{u},{(u + 1) % 6},"array([1., 2.])"\n' for u in range(6)
    )
    path = write(archive({"x/nodes.csv": people, "x/edges.csv": "# source, target\n" + PLAIN}))
    network = nd.read_network(path)
    assert (size(network), network.to_networkx().nodes[5]["name"]) == ((6, 4), 0)
    with pytest.raises(nd.InputError, match=r"tuesday\.csv"):
        nd.read_network(write(archive({"contacts.csv": PLAIN, "tuesday.csv": PLAIN})))


def test_a_diary_and_its_participants_in_one_zip(write):
    names = {
        "x_contact_common.csv": "contact-diary.csv",
        "x_participant_common.csv": "participants-only.csv",
    }
    path = write(archive({name: (CASES / file).read_bytes() for name, file in names.items()}))
    assert nd.read_degrees(path).mean == 10 / 8


def test_merged_titles_headings_and_cells(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Ward 3"], [], ["case", "contact"], [1, 2], [None, 3], [2, 3], [3, 4]]:
        book.active.append(row)
    for cells in ("A1:B2", "A4:A5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    assert pairs(nd.read_network(tmp_path / "a.xlsx")) == KITE


@pytest.mark.parametrize("name", ["sheet1.XML", "sheet1.dat"])
def test_a_sheet_of_any_name_may_declare_no_entity(write, name):
    with zipfile.ZipFile(CASES / "merged-cells.xlsx") as book:
        parts = {
            part.replace("sheet1.xml", name): book.read(part).replace(b"sheet1.xml", name.encode())
            for part in book.namelist()
        }
    assert size(nd.read_network(write(archive(parts)))) == (6, 5)
    sheet = f"xl/worksheets/{name}"
    parts[sheet] = (
        b'<!DOCTYPE w [<!ENTITY a "b">]>' + parts[sheet][parts[sheet].index(b"<worksheet") :]
    )
    with pytest.raises(nd.InputError, match="entity"):
        nd.read_network(write(archive(parts)))


def test_parquet(write):
    frame = pd.DataFrame(
        {
            "when": pd.date_range("2020-01-01", periods=5),
            "from": pd.Categorical(["a, b", "a, b", "#c", "NA", "e"]),
            "to": ["#c", "NA", "NA", "d", None],
            "hours": [0.5, 1.234, 2, 1e-7, 1],
            "tags": [[1], [], [2], [3], []],
        },
        index=[5, 3, 8, 1, 2],
    )
    network = nd.read_network(write(frame.to_parquet()), weight="hours")
    assert network.labels == ("#c", "NA", "a, b", "d", "e")
    assert sorted(network.weights) == [1e-7, 0.5, 1.234, 2]
    assert nd.read_degrees(write(pd.DataFrame({"k": [1, None, 3]}).to_parquet())).mean == 2
    with pytest.raises(nd.InputError, match="damaged"):
        nd.read_network(write(frame.to_parquet()[:-20]))


def test_parquet_without_pyarrow(write, monkeypatch):
    path = write(pd.DataFrame({"from": [1], "to": [2]}).to_parquet())
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(nd.InputError, match="pip install pyarrow"):
        nd.read_network(path)
