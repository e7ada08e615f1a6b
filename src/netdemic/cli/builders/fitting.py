"""The counts and the options of a fit, and the disease of a saved one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import netdemic as nd
from netdemic._support import checks
from netdemic._support.files import Record
from netdemic.cli import values
from netdemic.cli.settings import Section
from netdemic.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from netdemic.simulation.spread import Spread

_READING = ("column", "time", "missing", "sheet", "encoding", "decimal", "header")


def build_cases(settings: Section) -> pd.Series[float]:
    """The counts, read from their file."""
    path = settings.need("cases", "A fit")
    options = {key: settings.take(f"cases_{key}") for key in _READING}
    return nd.read_cases(path, **options, **settings.take_given("day_first", "cumulative"))


def build_estimate(given: object) -> Record:
    """From text such as `beta,lead=1:20`, a list of such items, or a table of ranges."""
    if isinstance(given, Mapping):
        return {_name(name): ends or None for name, ends in given.items()}
    wanted: Record = {}
    for item in values.items("--estimate", given):
        name, _, ends = str(item).partition("=")
        pair = [values.number("--estimate", end) for end in ends.split(":")] if ends else None
        if pair and len(pair) != 2:
            raise InputError(f"Write a range like beta=0.01:0.5, not {checks.brief(item)}.")
        wanted[_name(name)] = pair
    return wanted


def _name(typed: str) -> str:
    return typed.strip() if "[" in typed else typed.strip().replace("-", "_")


def load_fit(path: object) -> nd.Fit:
    """That of `--fit`."""
    loaded = nd.load(checks.instance("--fit", path, str, '"fit.json"'))
    if not isinstance(loaded, nd.Fit):
        raise InputError(f"{path} holds no fit. Write one with `netdemic fit … -o fit.json`.")
    return loaded


def uncertain(settings: Record, disease: nd.Disease) -> nd.Disease | Spread:
    """The disease as `forecast` and `compare` take it: with the uncertainty of any `--fit`."""
    if "fit" not in settings:
        return disease
    return replace(load_fit(settings["fit"]).spread, disease=disease)
