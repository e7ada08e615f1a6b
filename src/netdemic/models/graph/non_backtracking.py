"""What message passing says without integration: thresholds and the final size.

With the chance T_{j→i} that j's infection would transmit to i, the messages end at

    1 − θ_{j→i} = T_{j→i} (i_j + s_j (1 − Π_{k≠i} θ_{k→j}))

Near θ = 1 this is the non-backtracking matrix with those weights. Its spectral radius is R0.
"""

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints, Sparse, totals
from netdemic._support.jit import kernel
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError
from netdemic.models.graph.messages import Links, links_of, reached, reaching
from netdemic.models.graph.spectrum import Messages, radius
from netdemic.populations.network import Network, derived
from netdemic.solving.problem import Problem
from netdemic.solving.roots import growth_root


@kernel
def _on_cycles(links: Links, usable: Bools) -> Bools:
    """The usable messages that are left when dead ends have been peeled away."""
    first, left = links.first, usable.copy()
    count = np.array([left[first[j] : first[j + 1]].sum() for j in range(len(first) - 1)])
    for end in range(len(count)):
        j = np.int64(end)
        while count[j] == 1:
            m = first[j] + left[first[j] : first[j + 1]].argmax()
            left[m] = left[links.reply[m]] = False
            count[j], j = 0, np.int64(links.sender[m])
            count[j] -= 1
    return left


def _arrows(tails: Ints, heads: Ints, size: int) -> Sparse:
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(tails), dtype=bool), (tails, heads)), shape=(size, size))


def _returning(links: Links, usable: Bools) -> Bools:
    """The usable messages from whose receiver a way leads back, and their replies."""
    from scipy.sparse.csgraph import connected_components

    sender, receiver = links.sender, links.sender[links.reply]
    graph = _arrows(sender[usable], receiver[usable], len(links.first) - 1)
    part = connected_components(graph, connection="strong")[1]
    return np.asarray((usable | usable[links.reply]) & (part[sender] == part[receiver]))


def _radius(links: Links, chance: Floats) -> float:
    """Dead ends add nothing to the spectrum but rounding error, so they are left out."""
    usable = chance > 0
    if not np.array_equal(usable, usable[links.reply]):
        usable = _returning(links, usable)
    core = np.flatnonzero(_on_cycles(links, usable))
    if not len(core):
        return 0.0
    reply = np.searchsorted(core, links.reply[core])
    return radius(Messages(links.sender[core], reply), chance[core])


@derived
def _plain_radius(network: Network) -> float:
    links = links_of(network)
    return _radius(links, links.weight)


def _offspring(network: Network, disease: Disease, growth: float) -> float:
    if not (network.weighted or network.factors):
        chance = float(disease.course.transmissibility(disease.beta, growth))
        return chance if chance == np.inf else chance * _plain_radius(network)
    links = links_of(network)
    if not links.weight.any():  # Cases only recover.
        return float(disease.course.transmissibility(0.0, growth))
    chances = disease.course.transmissibility(disease.beta * links.weight, growth)
    if network.asymmetry:
        chances[links.weight == 0] = 0  # However fast cases dwindle, nothing passes that way.
    return _radius(links, chances) if np.isfinite(chances).all() else np.inf


def growth_rate(network: Network, disease: Disease) -> float:
    """The root of the Euler–Lotka equation."""
    return growth_root(lambda growth: _offspring(network, disease, growth), disease)


def _chances(problem: Problem[Network]) -> tuple[Links, Floats]:
    links, disease = links_of(problem.population), problem.disease
    return links, disease.course.transmissibility(disease.beta * links.weight)


def reproduction_number(problem: Problem[Network]) -> float:
    """R among the people whom the start leaves susceptible."""
    if problem.shares.susceptible.min() == 1:
        return _offspring(problem.population, problem.disease, 0.0)
    links, chance = _chances(problem)
    return _radius(links, chance * problem.shares.susceptible[links.sender])


def final_size(problem: Problem[Network]) -> float:
    """The fixed point, from above. Newton's steps keep that quick near the threshold."""
    from scipy.sparse.linalg import LinearOperator, gmres

    links, chance = _chances(problem)
    s, i, _ = problem.shares
    s = s * _reachable(links, chance, s, i) if problem.infected else s
    source, gain = chance * i[links.sender], chance * s[links.sender]
    passed = np.minimum(source + gain, 1)

    def step(passed: Floats) -> Floats:
        return np.asarray(source + gain * reached(links.first, passed)[0][links.reply])

    def slope(x: Floats) -> Floats:
        return np.asarray(x - gain * reaching(links.first, passed, x)[0][links.reply])

    stalls, walks = 0, None
    for _ in range(200):
        for _ in range(20):
            passed = step(passed)
        gap, largest = passed - step(passed), passed.max(initial=0)
        if abs(gap).max(initial=0) <= 1e-14 * largest or (largest < 1e-13 and not source.any()):
            size = float(np.mean(i + s * reached(links.first, passed)[1]))
            return size if size > 1e-12 or problem.infected else 0.0
        if walks is None:
            operator = LinearOperator((len(gap),) * 2, slope, dtype=float)
            fall, stalled = gmres(operator, gap, rtol=1e-4, maxiter=10)
            if stalled and (stalls := stalls + 1) == 5:  # It creeps along paths, a step at a time.
                walks = Messages(links.sender, links.reply).matrix()
        else:
            fall = _newton_step(links, walks, gain, passed, gap)
        passed = np.clip(passed - fall, passed / 16, 1)
    raise SolverError("The messages did not settle. Read the final size from a solved curve.")


def _newton_step(links: Links, walks: Sparse, gain: Floats, passed: Floats, gap: Floats) -> Floats:
    """By factorising the Jacobian, in which each product of θ lacks one factor."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import spsolve

    theta = np.maximum(1 - passed, 1e-12)
    owner = links.sender[links.reply]
    product = np.exp(totals(owner, np.log(theta))[links.sender]) / theta[links.reply]
    slopes = walks * (gain * product)[:, None] / theta
    return np.asarray(spsolve(((1 + 1e-14) * eye_array(len(gap)) - slopes).tocsc(), gap))


def _reachable(links: Links, chance: Floats, s: Floats, i: Floats) -> Bools:
    """Whom a possible first case can reach through susceptible people."""
    from scipy.sparse.csgraph import breadth_first_order

    sender, receiver, outside = links.sender, links.sender[links.reply], len(s)
    tails = np.where(i[sender] > 0, outside, sender)  # All first cases are one further person.
    usable = (chance > 0) & (s[receiver] > 0)
    graph, found = (
        _arrows(tails[usable], receiver[usable], outside + 1),
        np.zeros(outside + 1, bool),
    )
    found[breadth_first_order(graph, outside, return_predecessors=False)] = True
    return found[:outside]
