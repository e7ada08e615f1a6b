"""The result of `forecast`."""

from __future__ import annotations

import copy
from pathlib import Path
from typing import TYPE_CHECKING

from netdemic._support import files
from netdemic._support.files import Record
from netdemic._support.statistics import Estimate
from netdemic.populations.network import Network
from netdemic.report.portrait import Portrait
from netdemic.results import saving
from netdemic.results.findings import Findings

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

SUFFIXES = (".html", *saving.SUFFIXES)
_MOST_PACKED = 5e6  # Characters in a file, for the runs' curves.
_QUICK = 10_000  # Equations up to which a model is solved again for its peak.


class Forecast(Findings, saving.Saveable):
    """What the epidemic will do, and how far to trust that. `print` it for the answer in words.

    Its attributes are those of `Findings`, which `help` lists below.
    """

    kind = "forecast"

    def to_frame(self) -> pd.DataFrame:
        """A row per time: `curve`, its bands, and each model's states as "I[model]"."""
        import pandas as pd

        frame = self.typical_runs.to_frame() if self.typical_runs else self.curve.to_frame()
        models = {
            f"{state}[{score.model}]": score.curve[state]
            for score in self.scores
            for state in self.disease.states
        }
        return pd.concat([frame, pd.DataFrame(models)], axis=1) if models else frame

    def to_dict(self) -> Record:
        """What `save` writes as JSON, but for the packed part."""
        if stored := vars(self).get("_loaded_from"):
            return {key: copy.deepcopy(v) for key, v in stored.items() if key not in files.WRAPPING}
        said = Portrait(self)
        simple = ["r0", "r0_model", "r0_after_vaccination", "growth_rate", "growth_model"]
        simple += ["recommended", "accuracy", "skipped", "structure", "command"]
        simple += ["redrawn", "r_with_measures", "costs"]
        measured = {"reproduction": self.reproduction, "doubling_time": self.doubling_time}
        outlook = vars(self.outlook) | {
            n: m if m is None else m.estimate for n, m in measured.items()
        }
        outlook["humps"] = [hump._asdict() for hump in self.outlook.humps]
        outlook["summed"] = self.outlook.summed and self.outlook.summed._asdict()
        simulation = self.runs and {
            "runs": self.runs.runs,
            "budget": self.budget,
            "standard_error": self.standard_error,
            "converged": self.converged,
            "num_nodes": self.runs.num_nodes,
            "first_cases": self.first_cases,
            "final_sizes": self.runs.final_sizes,
            "bands": {name: self.band(name) for name in self.curve.series},
            "risk": list(self.risk.items()),
            "time_infected": list(self.time_infected.items()),
        }
        content = {
            "answer": said.answer,
            "headline": [point._asdict() for point in said.headline],
            "source": said.source,
            "trust": said.source + said.verdict,
            **{name: v._asdict() if isinstance(v, Estimate) else v for name, v in outlook.items()},
            "sensitivity": [each.to_dict() for each in self.sensitivity],
            "without_measures": self.without_measures and self.without_measures.to_dict(),
            "r_with_immunity": self.beginning.r_with_immunity,
            "unmeasured": self.beginning.unmeasured,
            "aligned": self.aligned and self.aligned.to_dict(),
            **{name: getattr(self, name) for name in simple},
            "models": [{**vars(score), "curve": dict(score.curve.series)} for score in self.scores],
            "closures": self.closures and self.closures.to_dict(),
            "curve": self.curve.to_dict(),
            "simulation": simulation,
            "seed": self.seed,
            "settings": self.settings,
        }
        return dict(files.plain(content))

    def _packed(self) -> Record:
        said, people = Portrait(self), self.population
        facts = {name: getattr(said, name) for name in ("inputs", "notes", "degrees")}
        packed: Record = {
            "portrait": facts | {"people": said.people},
            "curve": {"packed": self.curve._packed()},
            "models": [each.curve._within(peaks=each.equations <= _QUICK) for each in self.scores],
            "runs": self.runs._within(_MOST_PACKED) if self.runs else {},
        }
        packed["outbreaks"] = [each._asdict() for each in said.outbreaks]
        packed["scene"] = said.scene
        if said.edges is not None:
            network = people if isinstance(people, Network) else None
            grouping = network and network.group_attribute
            packed["network"] = {
                "edges": said.edges,
                "weights": network and network.weights,
                "numbered": bool(network and isinstance(network.labels, range)),
                "groups": network.attributes[grouping] if network and grouping else None,
                "factors": network.factors if network else {},
                "notes": said.notes,
            }
        return packed

    def _sketch(self, variables: saving.Names, groups: saving.Which) -> saving.Sketch:
        from netdemic.report import plots

        return plots.sketch(self, variables, groups)

    def _draw(self, figure: Figure) -> None:
        from netdemic.report import plots

        plots.overview(self, figure)

    def save(self, path: files.PathLike) -> Path:
        """Write the .html report, or a .csv, .json, .png, .svg or .pdf file."""
        if files.check_output(path, SUFFIXES) != ".html":
            return super().save(path)
        files.write_text(path, self._page())
        return Path(path)

    def _page(self) -> str:
        from netdemic.report.page import render

        return render(self)

    def __str__(self) -> str:
        said = Portrait(self)
        return "\n".join([*said.answer, *said.source, *said.verdict])

    def __repr__(self) -> str:
        return f"Forecast({Portrait(self).answer[0]})"
