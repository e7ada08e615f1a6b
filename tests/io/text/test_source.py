"""From a path to bytes."""

import io
import sys

import netdemic as nd
from tests.io.samples import KITE, KITES, pairs


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(KITES["gzip"])))
    assert pairs(nd.read_network("-")) == KITE
