"""The models of SIS against simulation on sparse random graphs, near the threshold.

    python -m benchmarks.endemic

The first table has each model's endemic level less the simulated one, in percentage points. The
threshold is measured by following the level of a large graph down to 0, along a parabola.
"""

import numpy as np

import netdemic as nd
from benchmarks.timing import table

MODELS = ["triangle-pairs", "basic-effective-degree", "memory-pairs"]
REGULAR = nd.Degrees.regular(3)
CASES = {
    "3-regular": (REGULAR, 0.6),
    "Degrees 2 (80%) and 3": (nd.Degrees({2: 0.8, 3: 0.2}), 1.3),
    "Poisson(2.5)": (nd.Degrees.poisson(2.5), 0.55),
    "Power law 2.5, up to 30": (nd.Degrees.power_law(2.5, 30), 0.6),
}


def simulated_levels(network, beta, runs, until):
    """Each run's mean prevalence, after the first quarter of the time."""
    problem = network, nd.SIS(beta=beta, gamma=1), nd.Start(0.2)
    made = nd.simulate(*problem, runs=runs, times=np.arange(until), seed=1, threads=1)
    return made["I"][:, until // 4 :].mean(axis=1)


def measured_threshold(size=40_000, runs=4):
    """That of a 3-regular graph, and its standard error."""
    network, betas = REGULAR.sample(size, seed=1), [0.555, 0.565, 0.58, 0.6, 0.625]
    levels = np.array([simulated_levels(network, beta, runs, 500) for beta in betas])
    roots = [np.polyfit(each, betas, 2)[-1] for each in levels.T]
    return np.mean(roots), np.std(roots, ddof=1) / runs**0.5


def levels():
    for name, (degrees, beta) in CASES.items():
        network, disease = degrees.sample(4000, seed=1), nd.SIS(beta=beta, gamma=1)
        runs = 100 * simulated_levels(network, beta, 32, 400)
        gaps = [100 * nd.endemic_level(network, disease, model) - runs.mean() for model in MODELS]
        truth = f"{runs.mean():.2f} ± {runs.std() / len(runs) ** 0.5:.2f}"
        yield name, beta, truth, *(f"{gap:+.2f}" for gap in gaps)


def main():
    table(["Graph", "β", "Simulated", *MODELS], levels())
    models = ["compact-pairwise", *MODELS[1:]]
    found = [f"{nd.epidemic_threshold(REGULAR, nd.SIS(beta=1, gamma=1), m):.4f}" for m in models]
    row = "3-regular", "{:.4f} ± {:.4f}".format(*measured_threshold()), *found
    table(["Threshold", "Simulated", *models], [row])


if __name__ == "__main__":
    main()
