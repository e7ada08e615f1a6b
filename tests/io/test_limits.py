"""Small files that ask for much are refused, in a process with little memory and time."""

import io
import json
import os
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

import netdemic as nd
from tests.io.samples import KITES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The caps are Linux's.")

CAPPED = """
import json, resource, sys
import openpyxl, pyarrow.compute, pyarrow.csv, pyarrow.parquet
import netdemic as nd

nd.read_network(sys.argv[1])
with open("/proc/self/statm") as file:
    used = int(file.read().split()[5]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_DATA, (used + 250_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(sum(resource.getrusage(0)[:2])) + 15,) * 2)
for path in sys.argv[2:]:
    try:
        print(json.dumps(repr(nd.read_network(path))))
    except nd.InputError as error:
        print(json.dumps(str(error).partition(": ")[2]))
"""


def understated(method, name="a.csv", megabytes=300):
    """A zip that declares 100 bytes for a member of very many."""
    with (
        zipfile.ZipFile(data := io.BytesIO(), "w", method, compresslevel=1) as archive,
        archive.open(name, "w") as member,
    ):
        for _ in range(megabytes):
            member.write(bytes(10**6))
    packed = bytearray(data.getvalue())
    struct.pack_into("<I", packed, packed.rindex(b"PK\x01\x02") + 24, 100)
    return bytes(packed)


def repeated(value, rows):
    """A Parquet file that holds one value in every row."""
    column = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int8), [value])
    parquet.write_table(pa.table({"from": column, "to": column}), data := io.BytesIO())
    return data.getvalue()


def files():
    many = " ".join(f"n{k}" for k in range(20_000))
    defaults = ",".join(f"a{k}=1" for k in range(20_000))
    wide = json.dumps({"nodes": [{"id": k, f"a{k}": 1} for k in range(20_000)], "links": []})
    return {
        "bzip2 in a zip": (understated(zipfile.ZIP_BZIP2), "zip declares"),
        "LZMA in a zip": (understated(zipfile.ZIP_LZMA, megabytes=1), "zip declares"),
        "a workbook's part": (understated(zipfile.ZIP_DEFLATED, "xl/workbook.xml"), "zip declares"),
        "Parquet of long texts": (repeated("x" * 10**6, 50_000), "limit"),
        "Parquet of many rows": (repeated("x", 20_000_000), "limit"),
        "DL of many people": ("dl n=9000000000 format=el1\ndata:\n1 2\n", "limit"),
        "DL of unnamed people": ("dl n=49000000 format=el1 labels embedded\ndata:\na b\n", "limit"),
        "DL of two sides": ("dl nr=24000000 nc=24000000 format=el2\ndata:\n1 2\n", "limit"),
        "DL of a huge matrix": ("dl n=40000000\ndata:\n0 1\n", "calls for"),
        "DL of many matrices": ("dl n=2 nm=9000000000\ndata:\n0 1\n", "matrices"),
        "LEDA of many people": ("LEDA.GRAPH\nvoid\nvoid\n-2\n9000000000\n", "limit"),
        "LEDA of many edges": ("LEDA.GRAPH\nvoid\nvoid\n-2\n1\n|{}|\n9000000000\n", "ends where"),
        "Graphviz nested": ("graph " + "{" * 100_000, "limit"),
        "Graphviz of all pairs": (f"graph {{ {{{many}}} -- {{{many}}} }}", "limit"),
        "Graphviz of defaults": (f"graph {{ node [{defaults}] {many} }}", "limit"),
        "Graphviz of open comments": ("graph { " + "/* " * 300_000, "breaks"),
        "Graphviz of open quotes": ("graph { a [b=" + "<" * 300_000 + '"' * 300_001, "breaks"),
        "JSON nested": ("[" * 1_000_000, "limit"),
        "JSON of open quotes": ('{"a": "' + '\\"' * 500_000, "breaks"),
        "JSON of many attributes": (wide, "limit"),
        "an adjacency list's line": ("1 2 3\n2 1\n3 " + "1 " * 5_100_000 + "\n", "limit"),
        "LGL's line": ("# a\nb\n" * 20_000 + "c " * 5_100_000 + "\n", "line 40,001"),
    }


def test_the_limits_hold(write):
    cases = files()
    paths = [write(content, f"file{k}") for k, (content, _) in enumerate(cases.values())]
    first = write(KITES["header"])
    nd.read_network(first)  # So that the capped process finds the kernels compiled.
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, first, *paths],
        capture_output=True,
        text=True,
        timeout=300,
        env=os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system"},
    )
    assert done.returncode == 0, done.stderr[-2000:]
    said = dict(zip(cases, map(json.loads, done.stdout.splitlines()), strict=True))
    assert {name: text for name, text in said.items() if cases[name][1] not in text} == {}
