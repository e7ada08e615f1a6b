"""The exact, unclosed model: the probability of every configuration of a small network.

With p the probabilities, and sparse matrices of the rates of progression and of infection,

    ṗ = (progression + β infection) p

Only configurations that the start can lead to are kept. The start is drawn as in a simulation, so
fractions are rounded to whole people. Each person's chances of each stage are integrated beside p,
which spares keeping its history.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from netdemic._support.arrays import Floats, Ints, Sparse, totals
from netdemic._support.jit import equations, sums
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError
from netdemic.models.exact.draws import INFECTED, RECOVERED, exact_start
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.model import Diseases, Model, Size, Uses
from netdemic.solving.problem import Problem, System
from netdemic.starts.start import Shares

MAX_CONFIGURATIONS = 3**13  # 13 people for SIR, 20 for SIS, 10 for SEIR.

_Matrix = tuple[Ints, Ints, Floats]  # Where each row begins, and each entry's column and value.


class _Space:
    """A configuration is a number with a digit per person: 0 for S, then the stages.

    One more digit, if `spare`, keeps the initially immune apart from those who recover.
    """

    def __init__(self, network: Network, disease: Disease, spare: bool) -> None:
        self.size = network.num_nodes
        self.rates = network.rates().toarray().T  # To each row's person, from each column's.
        self.chain = parts.chain(disease)
        self.base = len(self.chain.entry) + spare
        self.places = self.base ** np.arange(self.size)
        self.immune = self.base - 1 if spare else int(self.chain.immune.argmax())

    def digits(self, codes: Ints) -> Ints:
        return np.array([codes // place % self.base for place in self.places], dtype=np.uint8)

    def begin(self, status: Ints, chances: Floats) -> tuple[Ints, Floats]:
        """The configurations at time 0, and their probabilities."""
        codes, rows = self.immune * (self.places @ (status == RECOVERED)), np.arange(len(chances))
        entries = np.flatnonzero(self.chain.entry)
        for u, place in enumerate(self.places):
            ill = status[u, rows] == INFECTED
            codes = np.append(codes[~ill], np.add.outer(codes[ill], place * entries))
            chances = np.append(chances[~ill], np.outer(chances[ill], self.chain.entry[entries]))
            rows = np.append(rows[~ill], np.repeat(rows[ill], len(entries)))
        return codes, chances

    def changes(self, codes: Ints) -> Iterator[tuple[int, Ints, Ints, Floats]]:
        """Who is infected (−1 for progression), from which codes, to which, and at what rates."""
        digits, moves = self.digits(codes), self.chain.moves
        force = self.rates @ np.append(self.chain.infectiousness, 0)[digits]
        for u, place in enumerate(self.places):
            exposed = (digits[u] == 0) & (force[u] > 0)
            sources = codes[exposed]
            for to in np.flatnonzero(self.chain.entry):
                yield u, sources, sources + to * place, self.chain.entry[to] * force[u, exposed]
            for at, to in np.argwhere(moves - np.diag(moves.diagonal())):
                sources = codes[digits[u] == at]
                yield -1, sources, sources + (to - at) * place, np.full(len(sources), moves[at, to])

    def reachable(self, begun: Ints) -> Ints:
        seen, found = np.zeros((2, self.base**self.size), dtype=bool)
        found[begun] = True
        while (new := np.flatnonzero(found & ~seen)).size:
            seen[new] = True
            for _, _, targets, _ in self.changes(new):
                found[targets] = True
        return np.flatnonzero(seen)

    def matrices(self, codes: Ints) -> tuple[Sparse, Sparse]:
        """Progression, and infection with a further row for each person's incidence."""
        from scipy import sparse

        count, index = len(codes), np.zeros(self.base**self.size, dtype=np.int32)
        index[codes] = everyone = np.arange(count, dtype=np.int32)
        entries: list[list[tuple[Floats, Ints, Ints]]] = [[], []]
        leaving = np.zeros((2, count))
        for u, sources, targets, rates in self.changes(codes):
            kind, columns = int(u >= 0), index[sources]
            leaving[kind, columns] -= rates
            entries[kind].append((rates, index[targets], columns))
            entries[kind] += [(rates, np.full_like(columns, count + u), columns)] * kind

        def matrix(kind: int) -> Sparse:
            entries[kind].append((leaving[kind], everyone, everyone))
            rates, rows, columns = map(np.concatenate, zip(*entries[kind], strict=True))
            entries[kind].clear()
            return sparse.csr_array((rates, (rows, columns)), (count + kind * self.size, count))

        return matrix(0), matrix(1)


def _arrays(matrix: Sparse) -> _Matrix:
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data


@sums
def _row_times(matrix: _Matrix, row: int, p: Floats) -> float:
    first, columns, rates = matrix
    total = 0.0
    for place in range(first[row], first[row + 1]):
        total += rates[place] * p[columns[place]]
    return total


@equations
def _derivative(
    state: Floats,
    beta: float,
    moves: Floats,
    entry: Floats,
    progression: _Matrix,
    infection: _Matrix,
) -> Floats:
    """The state holds each person's stages, and then p."""
    n, count, change = len(entry), len(progression[0]) - 1, np.empty_like(state)
    kept = len(state) - count
    p = state[kept:]
    for row in range(count):
        change[kept + row] = _row_times(progression, row, p) + beta * _row_times(infection, row, p)
    for at in range(0, kept, n):
        new = beta * _row_times(infection, count + at // n, p)
        parts.progress(state[at : at + n], change[at : at + n], moves, entry, new)
    return change


def _build(problem: Problem[Network]) -> System:
    network, disease = problem.population, problem.disease
    assert problem.start is not None
    status, chances = exact_start(problem.start.placement(network), network.num_nodes)
    shares = Shares(*((status == mark) @ chances for mark in (0, INFECTED, RECOVERED)))
    immune = (status == RECOVERED).sum(axis=0)
    uncertain = not disease.course.wanes and immune.min() < immune.max()
    spare = (
        uncertain and (parts.count_stages(disease) + 1) ** network.num_nodes <= MAX_CONFIGURATIONS
    )
    space = _Space(network, disease, spare)
    chain, size = space.chain, space.size
    begun, chances = space.begin(status, chances)
    codes = space.reachable(begun)
    progression, infection = space.matrices(codes)
    people = chain.begin(*shares)
    people[:, 0] = 0
    (moves, entry), kept = chain.counting(), people.size
    by_person = partial(parts.read_counting, disease)

    def variables(_: Floats, rows: Floats) -> Variables:
        return parts.named("{}_i", disease, np.clip(by_person(rows).states, 0, 1))

    def at_end(last: Floats) -> Variables:
        def distribution() -> Floats:
            if uncertain and not spare:
                raise ModelError(
                    "With a chance number of vaccinated people, this network is too large for "
                    "the distribution of final sizes. Name the immune, or simulate."
                )
            digits = space.digits(codes)
            sizes = ((digits > 0) & (digits < len(entry))).sum(axis=0) - (0 if spare else immune[0])
            return np.maximum(totals(sizes, last[kept:], size + 1), 0)

        risk = np.clip(shares.infected + last[: kept : len(entry)], 0, 1)
        return {"risk": risk, "final_size_distribution": distribution}

    share, group = network.cohorts().share, network.cohorts().group
    return System(
        np.concatenate(
            [people.ravel(), totals(np.searchsorted(codes, begun), chances, len(codes))]
        ),
        _derivative,
        (moves, entry, _arrays(progression), _arrays(infection)),
        lambda rows, _: parts.averaged(by_person(rows), share)[0],
        variables,
        lambda rows, _: parts.averaged(by_person(rows), share, group),
        at_end=None if disease.course.wanes else at_end,
        kept=kept,
        floor=1e-2 / math.sqrt(len(codes)),
        shares=shares,
    )


def _too_large(network: Network, disease: Disease) -> str | None:
    most = int(math.log(MAX_CONFIGURATIONS + 0.5, parts.count_stages(disease)))
    if network.num_nodes > most:
        return f"it takes at most {most} people with this disease, not {network.num_nodes:,}"
    return None


MODEL = Model[Network](
    name="master-equation",
    assumes="nothing: it is exact",
    populations=(Network,),
    diseases=Diseases.ANY,
    build=_build,
    size=Size(
        lambda network, disease: int(parts.count_stages(disease) ** min(network.num_nodes, 100)),
        "Simulation is exact too",
        limit=MAX_CONFIGURATIONS,
        too_large=_too_large,
    ),
    uses=Uses.SCHEDULE | Uses.WEIGHTS | Uses.DIRECTION | Uses.FACTORS | Uses.CHANCE,
)
