"""The result of `compare`."""

from __future__ import annotations

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import files
from netdemic._support.files import Record
from netdemic._support.statistics import Estimate
from netdemic.report.comparison import words
from netdemic.results import saving
from netdemic.results.plans import Outcome, Plans, Ranking, Typical
from netdemic.results.typical import Example

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".html", *saving.SUFFIXES)
_SIMPLE = [field.name for field in fields(Plans) if field.name not in ("outcomes", "sensitivity")]


class Comparison(Plans, saving.Saveable):
    """What each plan averts and costs. `print` it for the answer in words.

    Its attributes are those of `Plans`, which `help` lists below.
    """

    kind = "comparison"

    def to_frame(self) -> pd.DataFrame:
        """A row per scenario, by name. Cases and costs are counts, and the rest proportions."""
        import pandas as pd

        return pd.DataFrame(self._rows()).set_index("scenario")

    def _rows(self) -> list[Record]:
        return [
            {
                "scenario": name,
                "cases": float(outcome.cases.mean()),
                **dict(
                    zip(("averted", "averted_low", "averted_high"), self.averted(name), strict=True)
                ),
                "final_size": outcome.final_size,
                "peak": outcome.peak,
                "major_probability": outcome.major_probability.value,
                **outcome.costs,
                **({} if outcome.cut_short is None else {"cut_short": outcome.cut_short}),
            }
            for name, outcome in self.outcomes.items()
        ]

    def to_dict(self) -> Record:
        """What `save` writes as JSON."""
        content = {
            "answer": words.answer(self),
            "headline": [point._asdict() for point in words.headline(self)],
            "best": self.best,
            "runs": self.runs,
            "seed": self.seed,
            "table": self._rows(),
            "scenarios": [
                vars(each)
                | {"major_probability": each.major_probability._asdict()}
                | {"typical": _named(each.typical)}
                for each in self.outcomes.values()
            ],
            "sensitivity": [each._asdict() for each in self.sensitivity],
            **{name: getattr(self, name) for name in _SIMPLE},
        }
        return dict(files.plain(content))

    @classmethod
    def from_dict(cls, content: Record) -> Comparison:
        """The comparison that `to_dict` gave this for."""

        def outcome(stored: Record) -> Outcome:
            arrays = {key: np.array(value) for key, value in stored.items() if type(value) is list}
            chance = Estimate(**stored["major_probability"])
            kept = stored["typical"]
            typical = Typical(
                kept["major"],
                kept["runs"],
                Estimate(**kept["cases"]),
                Estimate(**kept["peak"]),
                Estimate(**kept["peak_time"]),
                Example(**{name: np.array(x, float) for name, x in kept["example"].items()}),
            )
            values: Record = stored | arrays | {"major_probability": chance, "typical": typical}
            return Outcome(**values)

        outcomes = {stored["name"]: outcome(stored) for stored in content["scenarios"]}
        rankings = tuple(Ranking(**each) for each in content["sensitivity"])
        return cls(outcomes, sensitivity=rankings, **{name: content[name] for name in _SIMPLE})

    def _sketch(self, variables: saving.Names, groups: saving.Which) -> saving.Sketch:
        from netdemic.report.comparison import plots

        return plots.sketch(self, variables, groups)

    def plot_costs(self, ax: Axes | None = None) -> Axes:
        """Draw the cases averted against the time away."""
        from netdemic.report.comparison import plots

        plots.legend(ax := plots.trade_off(self, ax))
        return ax

    def _draw(self, figure: Figure) -> None:
        from netdemic.report.comparison import plots

        plots.overview(self, figure)

    def save(self, path: files.PathLike) -> Path:
        """Write the .html report, or a .csv, .json, .png, .svg or .pdf file."""
        suffix = files.check_output(path, SUFFIXES)
        if suffix == ".html":
            files.write_text(path, self._page())
        elif suffix == ".csv":
            files.write_text(path, files.csv_text(self.to_frame().reset_index()))
        else:
            super().save(path)
        return Path(path)

    def _page(self) -> str:
        from netdemic.report.comparison.page import render

        return render(self)

    def __str__(self) -> str:
        return "\n".join([*words.answer(self), words.source(self)])

    def __repr__(self) -> str:
        return f"Comparison({words.answer(self)[0]})"


def _named(typical: Typical) -> Record:
    return {k: v._asdict() if hasattr(v, "_asdict") else v for k, v in typical._asdict().items()}
