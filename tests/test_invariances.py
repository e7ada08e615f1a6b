"""What must not change any printed figure, over random combinations of every feature."""

import json
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import netdemic as nd
from tests.support import Z

SIZE = 240
CLIQUES = nd.Network.from_networkx(nx.relaxed_caveman_graph(SIZE // 8, 8, 0.4, seed=1))
WEIGHTS = np.random.default_rng(1).choice([0.5, 1, 2], CLIQUES.num_edges)
POPULATIONS = {
    "cliques.csv": CLIQUES,
    "weighted.csv --weight weight": nd.Network.from_edges(CLIQUES.edges, weights=WEIGHTS),
    "--degrees poisson:7": nd.Degrees.poisson(7),
    "--degrees poisson:3 --triangles poisson:2": nd.Clustered.poisson(3, 2),
    "--degrees 4=0.5,9=0.5 --rate 0.2": nd.Swapping({4: 0.5, 9: 0.5}, rate=0.2),
}
TIMES, RATES = ("peak_time", "doubling_time"), ("growth_rate",)
few = settings(max_examples=12, suppress_health_check=list(HealthCheck))


@dataclass(frozen=True)
class Case:
    """A problem, with its times in days and its `unit` of time in days too."""

    population: str
    course: str
    infected: float
    recovered: float
    vaccination: tuple | None
    schedule: tuple
    unit: float = 1.0
    slow_state: bool = False

    def people(self):
        people = POPULATIONS[self.population]
        if isinstance(people, nd.Swapping):
            return nd.Swapping(people.degrees, rate=people.rate * self.unit)
        return people

    def disease(self):
        unit, end = self.unit, "S" if self.course == "sis" else "R"
        period = nd.Duration.gamma(5 / unit, 3 if self.course == "gamma" else 1)
        then = {end: 0.999, "Q": 0.001} if self.slow_state else end
        states = {"E": nd.State(period=2 / unit, then="I")} if self.course == "seir" else {}
        states["I"] = nd.State(beta=0.15 * unit, period=period, then=then)
        states |= {"Q": nd.State(period=1e5 / unit, then=end)} if self.slow_state else {}
        states |= {"R": nd.State()} if end == "R" else {}
        return nd.Disease(states, schedule={time / unit: f for time, f in self.schedule})

    def start(self):
        doses = self.vaccination and nd.Vaccination(*self.vaccination, efficacy=0.9)
        return nd.Start(self.infected, self.recovered, vaccination=doses)

    def flags(self):
        course = {"gamma": "gamma:5,3", "seir": "5 --latent-period 2", "sis": "5 --disease sis"}
        line = f"{self.population} --beta 0.15 --infectious-period {course.get(self.course, 5)}"
        line += f" --infected {self.infected} --recovered {self.recovered}"
        if self.vaccination:
            line += " --coverage {} --strategy {} --efficacy 0.9".format(*self.vaccination)
        changes = ",".join(f"{time}={factor}" for time, factor in self.schedule)
        return f"{line} --schedule {changes}" if changes else line

    def forecast(self, people=None, start=None, **options):
        options = {"seed": 1, "max_runs": 300, "models": ["ebcm"]} | options
        return nd.forecast(
            people or self.people(), self.disease(), start or self.start(), **options
        )


@st.composite
def cases(draw, populations=tuple(POPULATIONS), courses=("sir", "seir", "gamma", "sis")):
    population, course = draw(st.sampled_from(populations)), draw(st.sampled_from(courses))
    course = "sir" if course == "sis" and ".csv" not in population else course
    immune = course != "sis"
    return Case(
        population,
        course,
        draw(st.sampled_from([1 / SIZE, 0.05, 0.2])),
        draw(st.sampled_from([0, 0.1])) * immune,
        draw(st.sampled_from([None, (0.2, "random"), (0.1, "highest-degree")])) if immune else None,
        draw(st.sampled_from([(), ((4, 0.3), (12, 1.2))])),
    )


def figures(document):
    """Every number of the answer, as its value and any interval."""
    names = ["probability", "final_size", "mean_final_size", "major_size", "peak", "peak_time"]
    names += ["endemic_level", "persistence", "r0", "r_with_immunity", "growth_rate"]
    found = {name: document[name] for name in [*names, "reproduction", "doubling_time"]}
    found |= {f"error of {score['model']}": score["error"] for score in document["models"]}
    rows = {n: list(v.values()) if isinstance(v, dict) else [v] for n, v in found.items()}
    return {n: np.array([x for x in row if x is not None]) for n, row in rows.items()}


def read(forecast):
    return figures(json.loads(forecast.to_json()))


def assert_same(one, other, rel=1e-5):
    assert one.keys() == other.keys()
    for name in one:
        assert one[name] == pytest.approx(other[name], rel=rel, abs=1e-5), name


def assert_same_but_for_noise(made, other):
    """Ranges give the runs' spread, and confidence intervals the error itself."""
    one, two = read(made), read(other)
    for name, (value, *interval) in ((n, row) for n, row in one.items() if len(row)):
        if name in ("probability", "persistence", "reproduction", "doubling_time"):
            error = np.ptp(interval or [0]) / 3.9
        elif interval:
            error = 1.25 * np.ptp(interval) / 3.3 / made.typical_runs.runs**0.5
        elif made.runs and (name == "mean_final_size" or name.startswith("error")):
            error = made.runs.final_sizes.std() / made.runs.runs**0.5
        else:
            error = 0
        assert abs(two[name][0] - value) <= Z * 2**0.5 * error + 1e-6 + (error > 0) / SIZE, name


@few
@given(cases(), st.sampled_from([1 / 24, 7]))
def test_another_unit_of_time_only_rescales_times(case, unit):
    days, other = read(case.forecast()), read(replace(case, unit=unit).forecast())
    scale = dict.fromkeys(TIMES, unit) | dict.fromkeys(RATES, 1 / unit)
    assert_same(days, {name: row * scale.get(name, 1) for name, row in other.items()}, 1e-4)


@few
@given(cases(populations=tuple(POPULATIONS)[:2]))
def test_other_labels_change_nothing_but_noise(case):
    people, order = case.people(), np.random.default_rng(2).permutation(SIZE)
    renamed = nd.Network.from_edges(order[people.edges], weights=people.weights)
    assert_same_but_for_noise(case.forecast(), case.forecast(renamed))


@few
@given(cases(courses=("sir", "seir", "gamma")))
@example(Case("cliques.csv", "seir", 1 / SIZE, 0, (0.2, "random"), ()))
def test_a_very_slow_state_barely_moves_the_peak(case):
    plain, slow = case.forecast(), replace(case, slow_state=True).forecast()
    assert_same_but_for_noise(plain, slow)
    noise = plain.typical_runs.peaks.std() / plain.typical_runs.runs**0.5 if plain.runs else 0
    assert abs(plain.curve.peak - slow.curve.peak) < 0.02 * plain.curve.peak + 2 * Z * noise


@few
@given(
    cases(courses=("sir", "seir", "gamma")),
    st.sampled_from([3, 40, 3000]),
    st.sampled_from([2, 7, 500]),
)
def test_the_times_change_no_figure(case, until, points):
    assert_same(read(case.forecast()), read(case.forecast(times=np.linspace(0, until, points))))


@pytest.mark.parametrize("population", list(POPULATIONS)[:2])
def test_the_times_change_no_settled_level(population):
    case = Case(population, "sis", 0.05, 0, None, ((4, 0.3), (12, 1.2)))
    grids = None, np.linspace(0, 400, 5), np.linspace(0, 900, 2000)
    levels = [case.forecast(times=t, max_runs=60).outlook.endemic_level.value for t in grids]
    assert np.ptp(levels) < 0.005


@few
@given(cases(courses=("sir", "seir", "gamma")))
def test_the_immune_count_the_same_whether_recovered_or_vaccinated(case):
    recovered = nd.Start(case.infected, 0.25)
    vaccinated = nd.Start(case.infected, vaccination=nd.Vaccination(0.25))
    assert_same_but_for_noise(case.forecast(start=recovered), case.forecast(start=vaccinated))
    needed = [
        nd.critical_coverage(case.people(), case.disease(), start=s)
        for s in (recovered, vaccinated)
    ]
    assert needed[0] == pytest.approx(needed[1])


@few
@given(cases())
def test_python_and_the_command_line_agree(cli, case):
    for name, network in list(POPULATIONS.items())[:2]:
        nd.write_network(network, name.split()[0])

    def printed(command, options=""):
        return json.loads(cli(f"{command} {case.flags()} --seed 1 --json {options}").out)

    problem = case.people(), case.disease(), case.start()
    assert_same(read(case.forecast()), figures(printed("forecast", "--max-runs 300 --model ebcm")))
    curve, solved = nd.solve(*problem), printed("solve")
    assert [solved["peak"], solved["series"]["S"][-1]] == pytest.approx(
        [curve.peak, curve["S"][-1]]
    )
    if case.people().size:
        runs, simulated = nd.simulate(*problem, runs=20, seed=1), printed("simulate", "--runs 20")
        for name in ("final_sizes", "peaks", "peak_times", "major"):
            assert simulated[name] == getattr(runs, name).tolist()
