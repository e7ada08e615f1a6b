"""One simulated run, person by person."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.files import Record
from netdemic.results.plots import curves
from netdemic.results.plots.sketch import Names, Sketch, Which, chosen, chosen_groups
from netdemic.results.saving import Saveable

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Outbreak(Saveable):
    """Each array has one element per person, in the order of `labels`.

    Attributes:
        infection_times: NaN for those never infected.
        recovery_times: When each case left the last infected state; infinite if they never did.
        infectors: The index of who infected each person; −1 for first cases and the uninfected.
        immune: Who began recovered or protected.
        settings: What would reproduce the run, as plain data.
        response: Under measures, these columns of `to_frame`: "found_time" and "found_by";
            "traced_time", when first put in quarantine; "dose_time"; and "time_away".
        cut_short: Whether the infection was still there when a record of timed contacts ran out.
    """

    labels: Sequence[Hashable]
    infection_times: Floats
    recovery_times: Floats
    infectors: Ints
    immune: Bools
    settings: Record
    response: Record = field(default_factory=dict)
    cut_short: bool = False

    kind = "outbreak"

    @property
    def seed(self) -> int:
        """The seed, which was drawn if none was given."""
        return int(self.settings["seed"])

    @property
    def final_size(self) -> float:
        """The proportion ever infected."""
        return float(np.isfinite(self.infection_times).mean())

    def to_dict(self) -> Record:
        """What `save` writes as JSON, but for the packed part."""
        return {
            "people": self._columns(),
            "cut_short": self.cut_short,
            "seed": self.seed,
            "settings": dict(self.settings),
        }

    def _packed(self) -> Record:
        return {"infectors": self.infectors, "numbered": isinstance(self.labels, range)}

    def to_frame(self) -> pd.DataFrame:
        """A row per person, with the infector by label."""
        import pandas as pd

        columns = self._columns()
        mixed = len(set(map(type, self.labels))) > 1  # pandas would make floats of 1 and 2.5.
        for name in ["infector", *["person"] * mixed]:
            columns[name] = pd.Series(columns[name], dtype=object)
        return pd.DataFrame(columns)

    def _columns(self) -> Record:
        return {
            "person": list(self.labels),
            "infection_time": self.infection_times.tolist(),
            "recovery_time": self.recovery_times.tolist(),
            "infector": [None if u < 0 else self.labels[u] for u in self.infectors.tolist()],
            "immune": self.immune.tolist(),
            **{name: np.asarray(values).tolist() for name, values in self.response.items()},
        }

    def _sketch(self, variables: Names, groups: Which) -> Sketch:
        chosen_groups(groups, (), "An outbreak")
        events: dict[str, tuple[str, Floats, Floats | None]] = {
            "cumulative": ("Infected so far", self.infection_times, None),
            "recovered": ("Recovered", self.recovery_times, None),
        }
        if self.response:
            events["found"] = ("Found", self.response["found_time"], None)
        usual, source = [*events], f"outbreak of seed {self.seed}"
        events["infected"] = ("Infected at the time", self.infection_times, self.recovery_times)
        traces = [
            curves.rate(curves.WORDS[name], self.infection_times)
            if name == "incidence"
            else curves.so_far(*events[name], slot=usual.index(name) + 1 if name in usual else 0)
            for name in chosen(variables, [*events, "incidence"], usual)
        ]
        return Sketch(traces, curves.share_of(()), source)

    def __repr__(self) -> str:
        cases = np.count_nonzero(np.isfinite(self.infection_times))
        cut = ", cut short by the record's end" * self.cut_short
        return f"Outbreak({cases:,} of {len(self.labels):,} people infected, seed {self.seed}{cut})"
