"""Every model's error and time on real networks.

    python -m benchmarks.networks FILE [FILE ...]

5% are infected at random, and beta gives the configuration model an R0 of 2, and then of 4. The
error is the largest gap in S to the simulated mean, in percentage points.
"""

import logging
import sys
from pathlib import Path

import numpy as np

import netdemic as nd
from benchmarks.timing import best, table
from netdemic.models.registry import NAMES, why_not

MODELS = [name for name in NAMES if name != "master-equation"]


def cases(paths):
    for path in paths:
        network = nd.read_network(path)
        # Equations and simulation must begin from the same whole number of people.
        start = nd.Start(round(0.05 * network.num_nodes) / network.num_nodes)
        for r0 in (2, 4):
            try:
                disease = nd.calibrate(network, nd.SIR(beta=1, gamma=1), r0=r0)
            except nd.InputError as error:
                print(f"{path}: {error}", file=sys.stderr)
            else:
                yield Path(path).name, r0, (network, disease, start)


def measure(problem, models):
    """The standard error of the simulated mean, and each model's error and seconds."""
    times = np.linspace(0, 15, 151)
    runs = nd.simulate(*problem, runs=max(400, 10**7 // problem[0].size), times=times, seed=1)
    found = {}
    for model in models:
        if why_not(model, *problem[:2]) is None:
            seconds, curve = best(lambda m=model: nd.solve(*problem, model=m, times=times), 1)
            found[model] = 100 * abs(curve["S"] - runs.mean["S"]).max(), seconds
    return 100 * runs.standard_error["S"].max(), found


def main(paths, models=MODELS):
    logging.disable(logging.WARNING)
    warm = nd.Degrees.poisson(4).sample(200, seed=1), nd.SIR(beta=1, gamma=1), nd.Start(0.05)
    for model in models:
        nd.solve(*warm, model=model)

    def rows():
        for name, r0, problem in cases(paths):
            noise, found = measure(problem, models)
            cells = ["{:.2f} ({:.2g} s)".format(*found[m]) if m in found else "" for m in models]
            yield name, f"{problem[0].size:,}", r0, f"{noise:.2f}", *cells

    table(["Network", "People", "R0", "Noise", *models], rows())


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
