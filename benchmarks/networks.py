"""Every model's error and CPU time on real networks, without their weights.

    python -m benchmarks.networks [--study STUDY] [--models NAME,…] FILE [FILE ...]

Errors are in percentage points, and beta gives the configuration model the stated R0. The studies:

    sir       The largest gap in S to the simulated mean, with 5% infected at random.
    sis       The same for SIS.
    aligned   SIR from one first case, against the major outbreaks, shifted until they coincide.
    endemic   The endemic level of SIS, less the mean prevalence of the runs that last.
"""

import argparse
import logging
import sys
import time
from pathlib import Path

import numpy as np

import netdemic as nd
from benchmarks.timing import table
from netdemic.forecasting.alignment import align
from netdemic.models.registry import NAMES, why_not

MODELS = [name for name in NAMES if name != "master-equation"]


def _simulate(network, disease, start, times, people):
    runs = min(max(people // network.size, 400), 40_000)
    return nd.simulate(network, disease, start, runs=runs, times=times, seed=1, threads=1)


def from_many(network, disease):
    """Like each study: the simulation's standard error, and a function that scores a model."""
    # Equations and simulation must begin from the same whole number of people.
    problem = network, disease, nd.Start.cases(round(0.05 * network.size))
    runs = _simulate(*problem, np.linspace(0, 15, 151), 10**6 if disease.is_sis else 6 * 10**6)
    mean, times = runs.mean["S"], runs.t
    return (
        runs.standard_error["S"].max(),
        lambda model: abs(nd.solve(*problem, model=model, times=times)["S"] - mean).max(),
    )


def from_one(network, disease):
    problem, times = (network, disease, nd.Start.cases(1)), np.linspace(0, 25, 501)
    aligned = align(_simulate(*problem, times, 2 * 10**6 if network.size > 300 else 5 * 10**5))
    return aligned.noise, lambda model: aligned.gap(nd.solve(*problem, model=model, times=times))


def endemic(network, disease):
    infected = _simulate(network, disease, nd.Start(0.5), np.arange(41), 2 * 10**5)["I"]
    levels = infected[infected[:, -1] > 0, 15:31].mean(axis=1)
    return (
        levels.std() / len(levels) ** 0.5,
        lambda model: nd.endemic_level(network, disease, model) - levels.mean(),
    )


STUDIES = {
    "sir": (from_many, nd.SIR, (2, 4)),
    "sis": (from_many, nd.SIS, (2,)),
    "aligned": (from_one, nd.SIR, (2, 4)),
    "endemic": (endemic, nd.SIS, (1.5,)),
}


def _cell(score, model):
    started = time.process_time()
    return f"{100 * score(model):.2f} ({time.process_time() - started:.2g} s)"


def main(paths, models=MODELS, study="sir"):
    logging.disable(logging.WARNING)
    compare, family, r0s = STUDIES[study]
    warm, plain = nd.Degrees.poisson(4).sample(30, seed=1), family(beta=1, gamma=1)
    models = [model for model in models if why_not(model, warm, plain) is None]
    score = compare(warm, plain)[1]
    for model in models:
        score(model)  # Compile.

    def rows():
        for path in paths:
            network = nd.read_network(path).without_weights()
            for r0 in r0s:
                try:
                    beta = nd.calibrate(network, nd.SIR(beta=1, gamma=1), r0=r0).beta
                except nd.InputError as error:
                    print(f"{path}: {error}", file=sys.stderr)
                    continue
                disease = plain.with_beta(beta)
                noise, score = compare(network, disease)
                cells = ["" if why_not(m, network, disease) else _cell(score, m) for m in models]
                yield Path(path).name, f"{network.size:,}", r0, f"{100 * noise:.2f}", *cells

    table(["Network", "People", "R0", "Noise", *models], rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--study", choices=STUDIES, default="sir")
    parser.add_argument("--models", type=lambda names: names.split(","), default=MODELS)
    main(**vars(parser.parse_args()))
