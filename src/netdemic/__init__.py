"""Epidemics on contact networks: will it take off, how fast, how large, and which model to trust.

Names load on first use, so importing the package and asking for help stay quick.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from netdemic._support.version import __version__ as __version__

_HOMES = {
    "analysis.closures": ["check_closures", "follow_closures"],
    "analysis.conversions": ["change_variables"],
    "analysis.coverage": ["compare_vaccination", "critical_coverage"],
    "analysis.outcomes": ["endemic_level", "epidemic_probability", "final_size"],
    "analysis.thresholds": ["calibrate", "epidemic_threshold", "growth_rate", "r0"],
    "disease": ["SEIR", "SIR", "SIS", "Disease"],
    "duration": ["Duration"],
    "errors": ["InputError", "ModelError", "NetdemicError", "SolverError"],
    "forecast.forecasting": ["forecast"],
    "forecast.result": ["Forecast"],
    "io": ["read_degrees", "read_network", "write_network"],
    "models.solving": ["solve"],
    "populations.changing": ["Activity", "Dormant", "Fleeting", "Swapping", "WellMixed"],
    "populations.clustered": ["Clustered"],
    "populations.correlated": ["Correlated"],
    "populations.degrees": ["Degrees"],
    "populations.groups": ["Groups"],
    "populations.network": ["Network"],
    "populations.weighted": ["Weighted"],
    "results.curve": ["Curve"],
    "results.ensemble": ["Ensemble"],
    "results.outbreak": ["Outbreak"],
    "simulation.simulating": ["simulate"],
    "simulation.tracing": ["trace_outbreak"],
    "start": ["Start"],
    "states": ["State"],
    "sweep.plots": ["plot_sweep"],
    "sweep.sweeping": ["sweep"],
    "vaccination": ["Vaccination"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'netdemic' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"netdemic.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


class _Package(ModuleType):
    """Stops the import of the modules `forecast` and `sweep` from hiding the functions."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name in _HOME_OF and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
