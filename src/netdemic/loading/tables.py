"""What commands write that is no result: a table, or plain facts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from netdemic._support.files import Record
from netdemic._support.packing import array, checked, label, listed

if TYPE_CHECKING:
    import pandas as pd

_PLAIN = "It is plain JSON: open it with json.load, or ask the command for a .csv file."
NO_RESULTS = {
    "inspection": f"the facts from `netdemic inspect`. {_PLAIN}",
    "models": f"the list from `netdemic models`. {_PLAIN}",
    # Its null stands both for "never enough" and for "does not apply".
    "vaccination": f"the figures from `netdemic vaccinate`. {_PLAIN}",
    "sweep-manifest": "part of a sweep's folder. For its table, repeat the sweep with that folder.",
}


def sweep(content: Record) -> pd.DataFrame:
    """The table, which `plot_sweep` takes."""
    rows = listed(content["rows"], dict)
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    for name, cells in columns.items():
        if all(cell is None or type(cell) is float for cell in cells):
            columns[name] = array(cells, float, null=float("nan")).tolist()
    return _table(columns, content)


def risk(content: Record) -> pd.DataFrame:
    """A row per person."""
    people = [label(person) for person in checked(content["person"], list)]
    names = ["risk", *["time_infected"] * ("time_infected" in content)]
    shares = {name: array(content[name], float, [len(people)]) for name in names}
    return _table({"person": people, **shares}, content)


def _table(columns: Record, content: Record) -> pd.DataFrame:
    import pandas as pd

    table = pd.DataFrame(columns)
    table.attrs["settings"] = checked(content["settings"], dict)
    return table
