"""What a command is asked about: a population, a disease and a start, each made on first use."""

import copy
import shlex
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic.cli import scenario_file
from netdemic.cli.builders.disease import build_disease
from netdemic.cli.builders.fitting import load_fit
from netdemic.cli.builders.measures import build_measures
from netdemic.cli.builders.start import build_start, build_vaccination
from netdemic.cli.builders.timed import build_any
from netdemic.cli.flags import KEYS
from netdemic.cli.settings import Section, overlaid
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.io.timed.options import check_unit
from netdemic.measures.base import Measure
from netdemic.populations.base import Population
from netdemic.report.clock import one_unit
from netdemic.starts.start import Start


class Scenario:
    """The flags, laid over the scenario file if there is one."""

    def __init__(
        self,
        file: str | None,
        path: str | None,
        flags: Record,
        seed: int | None,
        words: Sequence[str],
    ) -> None:
        if path is None and file is not None and file.lower().endswith(".toml"):
            file, path = None, file
        flags = flags | {"file": file, "seed": seed}
        given = {key: value for key, value in flags.items() if value is not None}
        stored = scenario_file.read(Path(path)) if path else {}
        self.named: dict[str, Record] = stored.pop("scenarios", {})
        self.settings = overlaid(stored, given)
        self.seed_given = self.settings.get("seed") is not None
        self.seed = checks.seed(self.settings.get("seed"))
        self._words = words
        self._descriptions: dict[str, Population] = {}

    def changed(self, changes: Record) -> "Scenario":
        """The same scenario but for these settings. A file is not read twice for one population."""
        other = copy.copy(self)
        other.settings = overlaid(self.settings, changes)
        for name in ("population", "disease", "start", "measures", "_unit"):
            vars(other).pop(name, None)
        return other

    def section(self, name: str) -> Section:
        return Section({key: self.settings[key] for key in KEYS[name] if key in self.settings})

    def has(self, *sections: str) -> bool:
        """Whether any setting of these sections was given."""
        return any(key in self.settings for name in sections for key in KEYS[name])

    @property
    def description(self) -> Population:
        """The population before any sample is drawn."""
        settings = self.section("population")
        settings.take("num_nodes")
        if self.settings.get("timed") and "timetable" not in settings and (unit := self._unit):
            settings = Section(settings.take_given(*KEYS["population"]) | {"unit": unit})
        if (key := repr(vars(settings))) not in self._descriptions:
            self._descriptions[key] = build_any(settings)
        return self._descriptions[key]

    @cached_property
    def _unit(self) -> str | None:
        """The one unit of time of `--time-unit`, `--unit` and a saved fit, if any has one."""
        unit, fit = self.settings.get("unit"), self.settings.get("fit")
        implied = {
            "--unit reads the contacts in": None if unit is None else check_unit("--unit", unit),
            "the fit is in": None if fit is None else load_fit(fit).settings.get("time_unit"),
        }
        return one_unit(self.settings.get("time_unit"), implied)

    @property
    def calendar(self) -> Record:
        """The verbs' `time_unit` and `start_date`."""
        return {"time_unit": self._unit, "start_date": self.settings.get("start_date")}

    @cached_property
    def population(self) -> Population:
        if "num_nodes" not in self.settings:
            return self.description
        if not hasattr(description := self.description, "sample"):
            raise InputError(
                "--num-nodes draws people from a description, but a file has its own. Leave it "
                "out, or add --kind degrees to draw a random network like this one."
            )
        drawn: Population = description.sample(self.settings["num_nodes"], self.seed)
        return drawn

    @cached_property
    def disease(self) -> Disease:
        return build_disease(
            self.section("disease"), self.description, lambda: self.population, self.seed
        )

    @cached_property
    def start(self) -> Start:
        start = build_start(self.section("start"), self.description, self.seed)
        return start.with_vaccination(
            build_vaccination(self.section("vaccination"), self.description)
        )

    @cached_property
    def measures(self) -> tuple[Measure, ...]:
        return build_measures(self.section("measures"), self.description)

    def refuse_measures(self, command: str) -> None:
        """For a command whose answer would be wrong under them."""
        for key in (key for key in KEYS["measures"] if key in self.settings):
            raise InputError(
                f"`netdemic {command}` takes no measures, but the scenario file has {key}. Leave "
                "[measures] out, or use `netdemic compare`."
            )

    @property
    def problem(self) -> tuple[Population, Disease, Start]:
        """The first arguments of every verb."""
        return self.population, self.disease, self.start

    @property
    def command(self) -> str:
        """The command line, with the seed."""
        seed = [] if self.seed_given else ["--seed", str(self.seed)]
        return shlex.join(["netdemic", *self._words, *seed])


def times(until: float | None, points: int | None) -> Floats | None:
    """Evenly spaced times, or None to leave them to netdemic."""
    if until is None:
        if points is not None:
            raise InputError("--points needs --until.")
        return None
    if (count := checks.whole("--points", 201 if points is None else points, minimum=2)) > 10**6:
        raise InputError(f"--points can be at most a million, not {count:,}.")
    return np.linspace(0, checks.positive("--until", until), count)
