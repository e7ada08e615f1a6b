"""What a loaded forecast's report says of it, as the attributes of `Portrait`."""

import heapq

from netdemic._support.files import Record
from netdemic._support.packing import array, checked, label, listed
from netdemic._support.text import counted
from netdemic.report.network import scene
from netdemic.report.plain.assumptions import assumed
from netdemic.report.plain.parts import Point
from netdemic.report.portrait import MOST_LISTED
from netdemic.results.findings import Findings
from netdemic.results.typical import Example

_VERDICTS = ("Use ", "No model is", "No deterministic model")


def read(content: Record, forecast: Findings) -> Record:
    """From the packed part; without that, as much as the settings show."""
    trust = listed(content["trust"], str)
    answer = [checked(content["answer"][0], str), *listed(content["answer"][1:], str)]
    headline = [Point(**point) for point in content.get("headline", ())]
    listed([text for point in headline for text in point], str)
    stored = content.get("packed", {}).get("portrait")
    told = _kept(stored) if stored else _from_settings(forecast)
    cut = next((n for n, line in enumerate(trust) if line.startswith(_VERDICTS)), len(trust))
    cut = len(listed(content["source"], str)) if "source" in content else cut
    assumed(forecast.settings)  # Damage shows now, not when the page is written.
    drawn = content.get("packed", {}).get("network")
    told["edges"] = array(drawn["edges"], int, [None, 2]) if drawn else None
    told["scene"] = scene.checked(content.get("packed", {}).get("scene"))
    if "outbreaks" in content.get("packed", {}):
        told["outbreaks"] = [*map(example, content["packed"]["outbreaks"])]
    return told | {
        "headline": headline,
        "caveats": answer[len(headline) :],
        "source": trust[:cut],
        "verdict": trust[cut:],
    }


def example(stored: Record) -> Example:
    """One run that is drawn."""
    t = array(stored["t"], float, [None])
    return Example(t, *(array(stored[name], float, [len(t)]) for name in Example._fields[1:]))


def _kept(stored: Record) -> Record:
    values = array(stored["degrees"][0], float)
    return {
        "inputs": {
            name: checked(stored["inputs"][name], str)
            for name in ("Population", "Disease", "Start", *stored["inputs"])
        },
        "notes": listed(stored["notes"], str),
        "degrees": (values, array(stored["degrees"][1], float, [len(values) or 1])),
        "people": [
            (checked(name, str), checked(partners, int), checked(risk, float))
            for name, partners, risk in stored["people"]
        ],
    }


def _from_settings(forecast: Findings) -> Record:
    settings, people = forecast.settings, forecast.settings["population"]
    inputs = {"Population": str(people["kind"]), "Disease": repr(forecast.disease)}
    if forecast.holds("population"):
        inputs["Population"] = repr(forecast.population)
    elif "num_edges" in people:
        edges = counted(people["num_edges"], "weighted edge" if people.get("weighted") else "edge")
        inputs["Population"] += f"({counted(people['num_nodes'], 'person', 'people')}, {edges})"
    inputs["Start"] = repr(forecast.start if forecast.holds("start") else settings["start"])
    if measures := settings.get("measures"):
        inputs["Measures"] = "; ".join(
            map(repr, forecast.measures if forecast.holds("measures") else measures)
        )
    told: Record = {"inputs": inputs, "notes": [], "people": _most_at_risk(forecast)}
    if forecast.holds("population"):
        return told
    note = "This page is from a file without the people's partners, so it has no picture of them."
    return told | {"degrees": None, "notes": [note]}


def _most_at_risk(forecast: Findings) -> list[tuple[str, None, float]]:
    """But for named first cases. Their numbers of partners are unknown."""
    start = forecast.settings["start"]
    risk = forecast.risk if forecast.time_ill is None else forecast.time_infected
    named = start["kind"] == "nodes" and forecast.time_ill is None
    first = set(map(label, start["infected"])) if named else set()
    top = heapq.nlargest(
        MOST_LISTED, (name for name in risk if name not in first), risk.__getitem__
    )
    return [(str(name), None, risk[name]) for name in top]
