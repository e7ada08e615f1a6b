"""The disease that the settings describe."""

from collections.abc import Callable

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.cli import values
from netdemic.cli.builders.fitting import load_fit
from netdemic.cli.scenario_file import check_keys
from netdemic.cli.settings import Section
from netdemic.diseases.disease import SEIR, SIR, SIS, WORDS, Disease
from netdemic.diseases.duration import FAMILIES, Duration
from netdemic.diseases.states import State
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.populations.timed import Timed

_NAMED: dict[str, Callable[..., Disease]] = {"sir": SIR, "sis": SIS, "seir": SEIR}


def build_disease(
    settings: Section, population: Population, people: Callable[[], Population], seed: int
) -> Disease:
    """The disease, with beta chosen if an R0 or a doubling time is given.

    An R0 is that of the `population` as described. A doubling time is measured on its `people`.
    """
    target = settings.take_given("r0", "doubling_time")
    schedule = values.table("--schedule", settings.take("schedule", {}))
    if (most := max((f for f in schedule.values() if isinstance(f, int | float)), default=0)) > 5:
        note(f"--schedule multiplies beta by {most:g}. For {most:g}% of it, write {most / 100:g}.")
    if target and "beta" in settings:
        raise InputError("Give only one of beta, r0 and doubling_time.")
    if "fit" in settings:
        disease = load_fit(settings.take("fit")).disease
        disease = disease.with_schedule(disease.schedule | schedule)
    elif "states" in settings:
        rows = checks.mapping("states", settings.take("states"), '{I = {rate = 1, then = "R"}}')
        states = {name: _state(name, row) for name, row in rows.items()}
        disease = Disease(states, schedule=schedule, **settings.take_given("on_infection"))
        disease = disease.with_beta(settings.take("beta", disease.beta))
    else:
        disease = _named(settings, 1.0 if target else settings.take("beta")).with_schedule(schedule)
    settings.finish(repr(disease))
    if target:
        from netdemic.analysis.calibrating import calibrate

        [(name, value)] = target.items()
        if isinstance(population, Timed) or (name == "doubling_time" and people().size):
            disease = calibrate(people(), disease, model="simulation", seed=seed, **target)
            how = "as simulated"
        else:
            disease, how = calibrate(population, disease, **target), "in the model"
        goal = f"{name.replace('_', ' ')} = {value:g}"
        note(f"Chose beta = {disease.beta:.6g}, for {goal} {how}, with nobody immune.")
        if how == "in the model" and population.size:
            note("On a real network the measured figure may differ: `netdemic inspect` gives both.")
    return disease


def period(name: str, value: object) -> Duration | float:
    """A mean, or a named distribution."""
    if isinstance(value, str) and ":" in value:
        makers: dict[str, Callable[..., Duration]] = {
            each.replace("_", "-"): getattr(Duration, each) for each in FAMILIES
        }
        return values.family(name, value, makers)
    mean: float = values.number(name, value)
    return mean


def _named(settings: Section, beta: object) -> Disease:
    latent = "sigma" in settings or "latent_period" in settings
    name = str(settings.take("disease", "seir" if latent else "sir")).lower()
    if name not in _NAMED:
        if name in ("sirs", "seirs"):
            raise InputError(
                "For waning immunity, give [disease.states] in a scenario file, with a row such as "
                'R = { period = 365, then = "S" }.'
            )
        raise InputError(
            f"There is no disease {checks.brief(name)}. {checks.choices(name, _NAMED)}"
        )
    if beta is None:
        raise InputError("Say how infectious the disease is, with --beta, --r0 or --doubling-time.")
    arguments: Record = {}
    for rate, time in [WORDS["I"], WORDS["E"]] if name == "seir" else [WORDS["I"]]:
        flag = f"--{time.replace('_', '-')}"
        if rate not in settings and time not in settings:
            raise InputError(f"Give --{rate} or {flag}.")
        arguments |= {rate: settings.take(rate), time: period(flag, settings.take(time))}
    return _NAMED[name](beta=beta, **arguments)


def _state(name: str, row: object) -> State:
    where = f"State {checks.brief(name)}"
    given = check_keys(where, row, ("beta", "rate", "period", "then"))
    given["period"] = period(f"period of {name}", given.get("period"))
    return State(**given)
