"""Whether a fit's intervals hold the truth, and what a fit costs.

    python -m benchmarks.fitting [calibration] [speed] [--outbreaks N]
        [--network FILE] [--cases FILE]

The network is weighted by its contacts. The cases are a table whose second column has the people
who are ill, among 763. Without them, both are synthetic.
"""

import argparse
import logging
from functools import cache, partial
from pathlib import Path

import networkx as nx
import numpy as np

import netdemic as nd
from benchmarks.timing import HEADINGS, best, table

VILLAGE = nd.Network.from_networkx(nx.planted_partition_graph(5, 16, 0.4, 0.02, seed=1))
DEGREES, DAYS = nd.Degrees.regular(5), 7


def _ranks(people, fitted, disease, start, reporting, seed):
    """Where the true beta and the next week's reports lie among the fit's own, from 0 to 1.

    Beta is drawn from the prior. An outbreak without any count cannot be fitted and is drawn again;
    a choice that depends on the counts alone leaves a posterior calibrated.
    """
    rng, prior = np.random.default_rng(seed), (disease.beta / 2, disease.beta * 2)
    simulate = partial(nd.simulate, people, start=start, runs=1, times=np.arange(DAYS + 8))
    counts = np.zeros(DAYS + 7)
    while not counts[:DAYS].any():
        beta = float(np.exp(rng.uniform(*np.log(prior))))
        run = simulate(disease.with_beta(beta), seed=rng.integers(2**31))
        counts = rng.poisson(reporting * np.diff(np.rint(people.size * run["cumulative"][0])))
    options = {"reporting": reporting, "noise": "poisson", "num_nodes": people.size, "seed": seed}
    made = nd.fit(fitted, disease, start, counts[:DAYS], estimate={"beta": prior}, **options)
    week, truth = made.predict([DAYS + 7], runs=200).reported[:, 0], counts[DAYS:].sum()
    # Ties are broken at random, or a range of small whole numbers would hold more than its share.
    tied = rng.random() * (np.sum(week == truth) + 1)
    return np.mean(made.draws.beta < beta), (np.sum(week < truth) + tied) / (len(week) + 1)


def by_simulation(seed):
    """An outbreak in a village of 80, fitted by the particle filter."""
    return _ranks(VILLAGE, VILLAGE, nd.SIR(beta=0.07, gamma=0.2), nd.Start.cases(3), 0.6, seed)


def by_equations(seed):
    """One in a city, from so many first cases that the reports' noise outweighs its own chance."""
    return _ranks(_city(), DEGREES, nd.SIR(beta=0.08, gamma=0.2), nd.Start.cases(2000), 0.01, seed)


@cache
def _city():
    return DEGREES.sample(100_000, seed=1)


def calibration(outbreaks):
    for name, trial in (("particle filter", by_simulation), ("equations", by_equations)):
        ranks = np.array([trial(seed) for seed in range(outbreaks)])
        held = ((ranks >= 0.05) & (ranks <= 0.95)).mean(axis=0)
        for what, share in zip(("β", "the next week's cases"), held, strict=True):
            task = f"90% intervals that hold {what}, {name}"
            yield task, f"{outbreaks} outbreaks", "84% to 96%", f"{share:.0%}"


def speed(network_path, cases_path):
    name, flu, start = "a synthetic school", nd.SIR(beta=0.001, gamma=0.2), nd.Start.cases(3)
    if network_path:
        name, school = Path(network_path).stem, nd.read_network(network_path, weight="contacts")
    else:
        edges = list(nx.planted_partition_graph(9, 36, 0.7, 0.04, 1).edges)
        weights = np.random.default_rng(1).lognormal(1.8, 1.8, len(edges))
        school = nd.Network.from_edges(edges, weights=weights)
    mixed, one = nd.WellMixed(1), nd.Start(1 / 763)
    if cases_path:
        ill = nd.read_cases(cases_path, 2)
    else:
        curve = nd.solve(mixed, nd.SIR(beta=1.7, gamma=0.5), one, times=np.arange(1, 15))
        ill = np.random.default_rng(1).negative_binomial(12, 12 / (12 + 763 * curve["I"]))
    counts = [2, 5, 2, 4, 10, 8, 2, 8, 5, 0, 20, 11, 13, 19]
    filtered = partial(nd.fit, school, flu, start, reporting=0.6, noise="poisson", seed=1)
    options = {"estimate": ["beta", "gamma"], "observed": "prevalence", "num_nodes": 763, "seed": 1}
    solved = partial(nd.fit, mixed, nd.SIR(beta=1, gamma=1), one, ill, **options)
    str(filtered(counts[:2])), str(solved())  # Compile.
    forecast = best(partial(nd.forecast, school, flu, start, seed=1), 2)[0]
    for task, target, make in (
        ("Fitting β to 14 counts there", 30, partial(filtered, counts)),
        ("Fitting β and γ of mass action", 3, solved),
    ):
        seconds, made = best(make, 1)
        alone, whole = seconds / forecast, (seconds + best(partial(str, made), 1)[0]) / forecast
        ratios = f"{alone:.2g} times; {whole:.2g} with its figures and bands"
        yield task, f"a forecast in {name}", f"{target} times as long", ratios


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="calibration or speed; by default both")
    parser.add_argument("--outbreaks", type=int, default=200)
    parser.add_argument("--network")
    parser.add_argument("--cases")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    parts = {
        "calibration": calibration(arguments.outbreaks),
        "speed": speed(arguments.network, arguments.cases),
    }
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    table(HEADINGS, (row for name in arguments.parts or parts for row in parts[name]))
