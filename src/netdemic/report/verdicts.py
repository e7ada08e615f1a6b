"""Which model to trust, and why the others miss, in plain sentences."""

from netdemic._support.text import counted, percent, points
from netdemic.results.findings import FEW_CASES, Findings
from netdemic.starts.start import Start

_CLUSTERED, _CORRELATED = 0.05, 0.1


def verdict(forecast: Findings) -> list[str]:
    """The model to use, and why others miss."""
    if forecast.runs is None:
        return []
    return [*_summing(forecast), *_models(forecast)]


def _summing(forecast: Findings) -> list[str]:
    """What is lost if timed contacts are summed into a fixed network."""
    outlook = forecast.outlook
    if (summed := outlook.summed) is None:
        return []
    how = f"{'is near' if summed.accurate else 'misses'} the timed answer"
    if ending := _ending_matters(forecast):
        how += ", first of all because it goes on after the record ends"
    line = (
        f"The summed network (--summed), a fixed one with the same time in contact, {how}: "
        f"simulated, it is off by up to "
        f"{points(summed.error)} points, with a mean final size of "
        f"{percent(summed.mean_final_size)} against {percent(outlook.mean_final_size or 0)}."
    )
    if ending:
        line += " To see what summing alone costs, repeat the record."
    elif outlook.cut_short:
        line += " Unlike the record, it never ends."
    solved = "The models are solved on it, and held against the timed runs."
    return [line, solved] if forecast.scores else [line]


def _ending_matters(forecast: Findings) -> bool:
    """Whether the summed network infects more, and enough runs are cut short to explain that."""
    outlook = forecast.outlook
    if (summed := outlook.summed) is None or summed.accurate:
        return False
    excess = summed.mean_final_size - (outlook.mean_final_size or 0)
    return min(excess, outlook.cut_short or 0) > summed.error / 2


def _models(forecast: Findings) -> list[str]:
    if not forecast.scores:
        return ["No deterministic model was solved, so rely on the simulation."]
    best, limit = forecast.scores[0], points(forecast.accuracy or 0)
    if forecast.recommended == "master-equation" and not forecast.outlook.summed:
        lines = ["Use master-equation: it is exact, and no cheaper model is near."]
    elif forecast.recommended:
        lines = [f"Use {forecast.recommended}: it is the cheapest model within {limit} points."]
    else:
        lines = [
            f"No model is within {limit} points, so rely on the simulation. The nearest is "
            f"{best.model}, off by {points(best.error)}."
        ]
    if forecast.aligned:
        lines.append(
            "After few first cases chance decides whether and when an outbreak takes off. So the "
            "models are held against the major outbreaks"
            + ("." if forecast.disease.schedule else ", shifted in time to coincide.")
        )
    missing = {score.model for score in forecast.scores if not score.accurate}
    if reasons := _reasons(forecast, missing):
        lines.append(f"Why models miss: {'; '.join(reasons)}.")
    return lines


def _reasons(forecast: Findings, missing: set[str]) -> list[str]:
    reasons, measured = [], forecast.structure
    if missing and (summed := forecast.outlook.summed) and not summed.accurate:
        if _ending_matters(forecast):
            reasons.append("the record ends while outbreaks go on, and the models do not stop")
        reasons.append("summing forgets when, and in what order, people met")
    if missing - {"mean-field"}:
        shifted = forecast.aligned and not forecast.disease.schedule
        if not shifted and 0 < (forecast.first_cases or 0) < FEW_CASES:
            cases = counted(forecast.first_cases or 0, "first case")
            fizzles = " and some runs fizzle out" * (forecast.outlook.kind == "split")
            reasons.append(f"with {cases}, chance shifts the timing{fizzles}")
        if (clustering := measured.get("clustering", 0)) > _CLUSTERED:
            reasons.append(f"triangles (clustering {clustering:.2f}) slow the spread")
        if abs(correlation := measured.get("assortativity") or 0) > _CORRELATED:
            reasons.append(f"partners' degrees are correlated ({correlation:+.2f})")
        closures = forecast.closures.by_name() if forecast.closures else {}
        failing = [name.replace("_", " ") for name, each in closures.items() if not each.holds]
        if failing:
            cause = (
                "the network's structure"
                if at_random(forecast.start)
                else "the start or the network"
            )
            reasons.append(f"{cause} breaks closures ({', '.join(failing)})")
        if forecast.disease.course.wanes:
            reasons.append("reinfection ties partners' states together")
        if not reasons:
            reasons.append("no measured cause stands out, which leaves longer cycles and chance")
    if "mean-field" in missing:
        reasons.append("mean-field forgets that partners are kept")
    return reasons


def at_random(start: Start) -> bool:
    """Whether it treats everyone alike, and so cannot break a closure by itself."""
    described = start.describe()
    doses = described.pop("vaccination") or {"strategy": "random"}
    alike = not any(isinstance(value, dict | list) for value in described.values())
    return alike and described["kind"] in ("fractions", "cases") and doses["strategy"] == "random"
