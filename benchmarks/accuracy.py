"""Each edge-based model against its own simulator, where the plain model is wrong.

    python -m benchmarks.accuracy

An error is the largest gap in any state to the mean of 20 runs on 200,000 people. The plain model
is that of SIR with the same degrees and beta, and is compared in S alone.
"""

import logging

import numpy as np

import netdemic as nd
from benchmarks.timing import agree, table

TWO, SIR = nd.Degrees({2: 0.5, 8: 0.5}), nd.SIR(beta=0.3, gamma=1)
GROUPS = nd.Groups(
    {"young": 0.25, "old": 0.75},
    {"young": nd.Degrees.poisson(9), "old": nd.Degrees.poisson(3)},
    [[0.8, 0.2], [0.2, 0.8]],
)
BRANCHING = nd.Disease(
    {
        "E": nd.State(rate=2, then={"I": 0.6, "A": 0.4}),
        "I": nd.State(beta=0.4, period=nd.Duration.gamma(1, 2), then="R"),
        "A": nd.State(beta=0.15, rate=0.7, then="R"),
        "R": nd.State(),
    }
)
SORTING = {"discordant_forming": 0.3, "discordant_ending": 1.5}
CASES = {
    "`Correlated`, assortativity 0.6": (nd.Correlated.with_assortativity(TWO, 0.6), SIR, None),
    "`Groups`": (GROUPS, SIR, None),
    "`Weighted`": (nd.Weighted(TWO, {0.25: 0.7, 5: 0.3}), SIR, None),
    "`Clustered`": (nd.Clustered.poisson(1, 2), SIR.with_beta(0.4), None),
    "`Swapping`": (nd.Swapping(TWO, rate=0.5), SIR, None),
    "`Dormant`": (nd.Dormant(TWO, forming_rate=2, ending_rate=0.5), SIR, None),
    "`Activity`": (nd.Activity({2: 0.5, 8: 0.5}, ending_rate=0.5), SIR, None),
    "`Activity`, serosorting": (
        nd.Activity({2: 0.5, 8: 0.5}, ending_rate=0.5, **SORTING),
        SIR,
        None,
    ),
    "`Fleeting`": (nd.Fleeting(TWO), SIR, None),
    "`WellMixed`": (nd.WellMixed(6), SIR, None),
    "SEIR": (TWO, nd.SEIR(beta=0.3, sigma=1, gamma=1), None),
    "A branching disease": (TWO, BRANCHING, None),
    "A closure and reopening": (TWO, SIR.with_schedule({3: 0.4, 6: 1.5}), None),
    "Random vaccination": (TWO, SIR, nd.Vaccination(0.1, efficacy=0.8)),
    "Highest degree first": (TWO, SIR, nd.Vaccination(0.05, "highest-degree")),
    "Random partners (`message-passing`)": (TWO, SIR, nd.Vaccination(0.05, "random-partner")),
    "Vaccination by group": (GROUPS, SIR, nd.Vaccination.groups({"young": 0.2})),
    "Vaccination by name": (TWO, SIR, nd.Vaccination.nodes(range(20_000))),
}


def rows():
    times = np.linspace(0, 40, 201)
    for name, (population, disease, vaccination) in CASES.items():
        people, start = population.sample(200_000, seed=1), nd.Start(0.01, vaccination=vaccination)
        mean = nd.simulate(people, disease, start, runs=20, times=times, seed=1).mean
        # A sample's own degrees, where the model can take them, leave out the luck of the draw.
        model = "message-passing" if "message-passing" in name else "ebcm"
        own = nd.solve(
            people if population is TWO else population, disease, start, model=model, times=times
        )
        plain = nd.solve(
            nd.Degrees.from_sample(people.degrees),
            SIR.with_beta(disease.beta),
            nd.Start(0.01),
            times=times,
        )
        error = max(abs(own[state] - mean[state]).max() for state in disease.states)
        agree(name, error, 0, 0.005)
        yield name, f"{error:.4f}", f"{abs(plain['S'] - mean['S']).max():.3f}"


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    table(["Case", "Its own model", "The plain model"], rows())
