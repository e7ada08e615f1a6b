"""Whatever is not a whole result gets a clear error."""

import base64
import copy
import json
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import netdemic as nd
from netdemic._support.packing import array, pack
from tests.release.probe import STORED, evaluate

TEXT = (STORED / "saved/outbreak-text.json").read_text().replace("Ben", "Zoë")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_and_line_end(write, encoding):
    text = json.dumps(json.loads(TEXT), indent=1, ensure_ascii=False).replace("\n", "\r\n")
    assert nd.load(write(text.encode(encoding))).labels[1] == "Zoë"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not a result in JSON"),
        ("t,S\n0,1\n", "not a result in JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a result in JSON"),
        (TEXT.encode("cp1252"), "not in UTF-8"),
        (TEXT[:500], "cut short"),
        (TEXT * 2, "followed by more text"),
        (TEXT.replace("[", "(", 1), "damaged at line 1"),
        ('{"a":' * 100_000, "nested too deeply"),
        ('{"nodes": []}', "no result of netdemic"),
        (TEXT.replace('"format_version": 1', '"format_version": 2'), "format 2.*Upgrade"),
        (TEXT.replace("-outbreak", "-novelty"), "unknown kind 'novelty'"),
        (TEXT.replace("-outbreak", "-inspection"), "facts from `netdemic inspect`"),
        (TEXT.replace('"immune"', '"other"'), "damaged .it lacks 'immune'"),
        ('{"a": {"dtype": "int8", "shape": [100000, 100000], "zlib": ""}}', "more than the limit"),
        (next(STORED.glob("sweeps/solved/half/manifest.json")).read_text(), "sweep's folder"),
    ],
    ids=range(15),
)
def test_the_cause_is_named(write, content, message):
    with pytest.raises(nd.InputError, match=f"Cannot read .*bad.json: .*{message}"):
        nd.load(write(content, "bad.json"))


@given(
    arrays.arrays(
        st.sampled_from([np.float64, np.int32, np.int64, np.bool_]),
        arrays.array_shapes(max_dims=4, min_side=0, max_side=4),
    )
)
def test_packing_loses_nothing(values):
    kind = {"f": float, "i": int, "b": bool}[values.dtype.kind]
    stored = json.loads(json.dumps(pack(values), allow_nan=False))
    np.testing.assert_array_equal(array(stored, kind, values.shape), values)


def test_an_array_must_be_what_it_says():
    stored = pack(np.arange(100))
    bomb = base64.b64encode(zlib.compress(bytes(10**7))).decode()
    flipped = stored["zlib"][:20] + "AAAA" + stored["zlib"][24:]
    for change in ({"zlib": bomb}, {"zlib": flipped}, {"shape": [101]}, {"dtype": "object"}):
        with pytest.raises(ValueError, match="array"):
            array(stored | change, int)


def places(content, path=()):
    keys = content if isinstance(content, dict) else range(min(len(content), 1))
    for key in keys:
        yield (*path, key)
        if isinstance(content[key], dict | list):
            yield from places(content[key], (*path, key))


@pytest.mark.parametrize(
    "call",
    [
        "nd.solve(grouped, sir, start, times=t)",
        "nd.simulate(grouped, sis, start, runs=3, times=t, seed=1, risk=True)",
        "nd.trace_outbreak(village, sir, start, seed=1)",
        "nd.forecast(grouped, sir, start, times=t, seed=1, max_runs=20, models=['ebcm'])",
        "nd.compare(village, sir, start, {'a': nd.Isolation(0.5, delay=1)}, runs=4, seed=1)",
    ],
    ids=lambda call: call[3:].partition("(")[0],
)
def test_damage_anywhere_is_refused_or_harmless(call, write):
    whole, rng = json.loads(evaluate(call).to_json(whole=True)), np.random.default_rng(1)
    every, refused = list(places(whole)), 0
    for n in rng.permutation(len(every))[:60]:
        *way, key = every[n]
        holder = content = copy.deepcopy(whole)
        for step in way:
            holder = holder[step]
        holder[key] = [None, "x", [], {}, -1][n % 5]
        try:
            loaded = nd.load(write(json.dumps(content)))
            assert str(loaded)
            assert len(loaded.to_frame())
        except nd.NetdemicError:
            refused += 1
    assert refused > 10
