"""What was assumed, in sentences. They come from a result's settings, so any file gives them."""

import math
from pathlib import PurePath

from netdemic._support.files import Record
from netdemic._support.text import counted, figure
from netdemic.io.timed.options import SECONDS
from netdemic.report.clock import Clock
from netdemic.report.plain.parts import listing, quoted

MIXING = {
    "Degrees": "partners are chosen at random and kept",
    "Correlated": "partners are chosen by their number of partners alone, and kept",
    "Groups": "partners are chosen by group alone and kept",
    "Weighted": "partners are chosen at random and kept, and some pairs are closer than others",
    "Clustered": "pairs and triangles of partners are formed at random and kept",
    "Swapping": "partners are chosen at random, and replaced at once at a steady rate",
    "Dormant": "partners are chosen at random, and partnerships form and end at steady rates",
    "Activity": "people form partnerships at random, in proportion to their activity",
    "Fleeting": "every contact is with a new, random partner",
    "WellMixed": "everyone meets everyone else at the same rate",
}
WHO_FIRST = {
    "random": "at random",
    "highest-degree": "beginning with those who have the most partners",
    "random-partner": "each named as a partner by a random person",
    "ring": "among the partners of found cases",
}
_MOST_NAMED = 6


def assumed(settings: Record, mean_partners: float | None = None) -> dict[str, str]:
    """The contacts, the disease and the first cases, under their headings."""
    clock = Clock.of(settings)
    fitted = " Each run has its own values, drawn from a fit to case counts."
    when = f" Time counts from the start{f', on {clock.date(0)}' if clock.origin else ''}."
    unit = " Times are in the unit of the disease's rates, which was not named (--time-unit)."
    return {
        "Contacts": contacts(settings["population"], clock, mean_partners),
        "Disease": disease(settings, clock) + fitted * ("fit_factors" in settings),
        "First cases": start(settings["start"]) + (when if clock.unit else unit),
    }


def caveats(settings: Record) -> list[str]:
    """The assumptions that the answer may well hang on."""
    people, said = settings["population"], []
    reading, plain = people.get("reading", {}), people["kind"] == "Network"
    if plain and not people.get("weighted") and not reading.get("min_weight"):
        said += [
            "The file lists many pairs again and again, yet a brief meeting counts as much as a "
            "long one. That can change the answer a good deal, so also try --weight contacts or "
            "--min-weight."
        ] * (reading.get("repeats", 0) > 2 * people["num_edges"])
    if lower := (chosen := settings.get("calibration", {})).get("lower_beta"):
        said.append(
            f"Among so few people, {_target(chosen, Clock.of(settings))} is reached only with very "
            f"high transmission, so this answer may be far too grave. Also try --beta {lower:.3g}, "
            "which gives it in a model that never runs out of people."
        )
    return said


def _target(chosen: Record, clock: Clock) -> str:
    if "r0" in chosen:
        return f"an R0 of {figure(chosen['r0'])}"
    return f"a doubling time of {clock.length(figure(chosen['doubling_time']))}"


def _chosen(settings: Record, clock: Clock) -> str:
    if not (chosen := settings.get("calibration")):
        return ""
    people = settings["population"]
    how = " in simulated outbreaks among these people" * chosen["measured"]
    if not how and people["kind"] == "Network":
        groups = " and groups" * bool(people.get("grouped_by"))
        how = f" in a model of these contacts{groups}; real cases may infect fewer"
    return f" It was chosen to give {_target(chosen, clock)}{how}."


def subject(people: Record, size: int | None = None) -> str:
    """A few words for a title."""
    size = people.get("num_nodes") or size
    who = counted(size, "person", "people") if size else "A very large population"
    file = people.get("reading", {}).get("file")
    return f"{who} in {PurePath(file).name}" if file else who


def share(value: float) -> str:
    """One that the user gave."""
    return f"{100 * value:.3g}%"


def period(span: Record | float, clock: Clock) -> str:
    """A fixed time, or a duration as it describes itself."""
    if not isinstance(span, dict):
        return clock.length(figure(span))
    if span["family"] == "fixed":
        return clock.length(figure(span["length"]))
    return f"{clock.length(figure(span['mean']))} on average"


def contacts(people: Record, clock: Clock, mean_partners: float | None = None) -> str:
    """What counted as a contact."""
    if people["kind"] == "Timed":
        said = _timed(people, clock)
    elif people["kind"] == "Network":
        said = _network(people)
    else:
        said = f"No real contacts were used: {MIXING[people['kind']]}."
        if mean_partners is not None and people["kind"] != "WellMixed":
            said += f" People have {figure(mean_partners)} partners on average."
    if people.get("directed"):
        said += " A contact transmits in its own direction only."
    differences = {"susceptibility": "catch it", "infectivity": "pass it on"}
    if ways := [words for name, words in differences.items() if name in people]:
        said += f" People differ in how readily they {listing(ways)}."
    return said


def _timed(people: Record, clock: Clock) -> str:
    span = f" over {clock.length(figure(people['span']))}" if people["span"] else ""
    said = (
        f"People meet as on record: {counted(people['num_contacts'], 'meeting')} among "
        f"{subject(people)}{span}. Infection passes only while two are together, and nobody "
        "else is met."
    )
    if people["period"]:
        said += f" The record begins again every {clock.length(figure(people['period']))}."
    elif people["span"]:
        said += " Once the record ends, nobody meets."
    if people["start"] == "random":
        return f"{said} Each outbreak begins at a random moment of it."
    if people["start"]:
        return f"{said} The outbreak begins {clock.length(figure(people['start']))} into it."
    return said


def _network(people: Record) -> str:
    reading = people.get("reading", {})
    said = f"Among {subject(people)} there are {counted(people['num_edges'], 'pair')} of partners."
    if drawn := people.get("drawn_from"):
        said += f" They were drawn by chance: {MIXING[drawn['kind']]}."
    elif least := reading.get("min_weight"):
        rows = reading.get("weight") == "contacts"
        how = f"in at least {least:g} rows" if rows else f"with a weight of at least {least:g}"
        said += f" Two people count as partners if the file lists them {how}."
    elif reading.get("file"):
        said += " Two people count as partners if the file lists them together at all."
    if not people.get("weighted"):
        closeness = "Every pair counts alike, however often or long they met"
    elif "unit" in reading:
        closeness = "Each pair counts by the share of time that they spent together"
    else:
        closeness = "Each pair counts in proportion to its weight"
    return f"{said} {closeness}. Partners stay the same throughout, and nobody else is met."


def disease(settings: Record, clock: Clock) -> str:
    """Its course, how readily it passes, and any schedule."""
    described, people = settings["disease"], settings["population"]
    states = described["states"]
    beta = max(row.get("beta", 0) for row in states.values())
    plain = described["kind"] in ("SIR", "SIS", "SEIR")
    said = [_usual_course(states, clock) if plain else _any_course(described, beta, clock)]
    said.append(_passing(beta, people, clock) + _chosen(settings, clock))
    changes = [
        f"from {clock.moment(time)} on it is {'normal again' if x == 1 else f'{share(x)} of that'}"
        for time, x in described["schedule"]
    ]
    if changes:
        more = f", with {len(changes) - _MOST_NAMED} more changes" * (len(changes) > _MOST_NAMED)
        said.append(f"Transmission follows a schedule: {listing(changes[:_MOST_NAMED])}{more}.")
    return " ".join(said)


def _stay(row: Record, clock: Clock) -> str:
    return f"for {period(row['period'], clock)}" if "period" in row else "for good"


def _usual_course(states: Record, clock: Clock) -> str:
    ill = states["I"]
    steps = [f"not yet infectious {_stay(states['E'], clock)}"] if "E" in states else []
    steps.append(f"infectious {_stay(ill, clock)}")
    if "period" in ill:
        steps.append("able to catch it again" if "S" in ill["then"] else "immune for good")
    said = f"Someone who is infected is {', then '.join(steps)}."
    if ill.get("period", {}).get("family") == "exponential":
        said += " For one case in five, the infectious time is under a quarter of its average."
    return said


def _any_course(described: Record, beta: float, clock: Clock) -> str:
    def branches(chances: Record) -> str:
        names = {to: "being susceptible again" if to == "S" else quoted(to) for to in chances}
        return " or ".join(
            names[to] + f" ({share(chance)})" * (chance < 1) for to, chance in chances.items()
        )

    said = [f"Infection leads to {branches(described['on_infection'])}."]
    for name, row in described["states"].items():
        relative = row.get("beta", 0) / (beta or 1)
        how = f"{share(relative)} as" if 0 < relative < 1 else "fully" if relative else "not"
        onward = f", and leads to {branches(row['then'])}" if "period" in row else ""
        said.append(f"{quoted(name)} is {how} infectious, lasts {_stay(row, clock)}{onward}.")
    return " ".join(said)


def _passing(beta: float, people: Record, clock: Clock) -> str:
    rate = f"The rate of transmission (beta) is {figure(beta)} {clock.per}"
    if people["kind"] == "WellMixed":
        each = f"{figure(beta * people['contacts'])} people {clock.per}"
        return f"{rate}: while nobody is immune, a case infects {each}."
    if people["kind"] not in ("Timed", "Network", "Degrees", "Correlated", "Groups", "Clustered"):
        return f"{rate}, for each contact."
    if people.get("weighted") or {"susceptibility", "infectivity"} & people.keys():
        return f"{rate}, before weights and people's own differences multiply it."
    span, dose = f"one {clock.unit or 'unit of time'}", beta
    if people["kind"] == "Timed" and clock.unit and beta > 1 and SECONDS[clock.unit] > 900:
        span, dose = "a quarter of an hour", beta * 900 / SECONDS[clock.unit]
    company = "together with" if people["kind"] == "Timed" else "as the partner of"
    odds = -100 * math.expm1(-dose)
    risk = "over 99%" if odds > 99 else f"{odds:.2g}%"
    return f"{rate}: in {span} {company} an infectious person, the risk is {risk}."


def start(described: Record) -> str:
    """The first cases, the immune and the vaccinated."""
    kind = described["kind"]
    if kind == "cases":
        first = f"{counted(described['count'], 'case')}, chosen at random"
    elif "infected" in described:
        first = _some(described["infected"], kind == "groups")
    elif kind == "partners_of_degree":
        first = (
            f"those with {described['with_degree']} partners who are partners of someone with "
            f"{described['of_degree']}"
        )
    elif kind == "partners_of_random":
        first = f"{share(described['proportion'])} of the partners of a random "
        first += share(described["fraction"])
    else:
        first = f"those who are two steps from a random {share(described['fraction'])}"
    said = [f"It begins with {first}."]
    if immune := described.get("recovered"):
        said.append(f"Already immune: {_some(immune, kind == 'groups')}.")
    if doses := described.get("vaccination"):
        said.append(vaccinated(doses))
    return " ".join(said + ["Nobody is immune."] * (len(said) == 1))


def vaccinated(doses: Record | None) -> str:
    """Those who got a dose before the outbreak."""
    if doses is None:
        return "Nobody is vaccinated."
    who = doses["labels" if "labels" in doses else "coverage"]
    how = f", {WHO_FIRST[doses['strategy']]}" if doses["strategy"] in WHO_FIRST else ""
    whom = f"{share(who)} of the people{how}" if how else _some(who, True)
    return f"Vaccinated beforehand: {whom}. {protection(doses['efficacy'])}"


def protection(efficacy: float) -> str:
    """What a dose does."""
    return "Every dose protects." if efficacy == 1 else f"{share(efficacy)} of doses protect."


def _some(who: object, by_group: bool) -> str:
    if isinstance(who, int | float):
        return f"{share(who)} of the people, chosen at random"
    if isinstance(who, dict):
        parts = [
            f"{share(x)} of {quoted(key) if by_group else f'those with {key} partners'}"
            for key, x in who.items()
        ]
    else:
        assert isinstance(who, list)
        parts = [f"person {quoted(label)}" for label in who]
    rest = [f"{len(parts) - _MOST_NAMED:,} more"] * (len(parts) > _MOST_NAMED)
    return listing(parts[:_MOST_NAMED] + rest) if parts else "nobody"
