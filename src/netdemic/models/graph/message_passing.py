"""Message passing: the edge-based model with one θ per direction of each real partnership.

θ_{j→i} is the chance that j has not transmitted to i, if i could not infect anyone. It splits into
φ_S and a φ for each stage of j's infection. With the weight w, the stages' infectiousness c and
s_j the chance that j begins susceptible,

    S_j = s_j Π_k θ_{k→j}                   φ_S = s_j Π_{k≠i} θ_{k→j}
    θ̇ = −βw c·φ                             φ̇ = −φ̇_S entry + φ moves − βw cφ

For SIR at a constant β that is one equation, with r_j the chance that j begins immune:

    θ̇ = −βw(θ − φ_S − r_j) + γ(1 − θ)

The weight w of j → i includes j's infectivity and i's susceptibility, and is 0 against a direction.
It is exact on a tree whose people begin independently. Elsewhere it overstates every risk.
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.graph import non_backtracking
from netdemic.models.graph.messages import Links, links_of, reached, reaching
from netdemic.models.graph.tally import Tally, count, tallied
from netdemic.populations.network import Network
from netdemic.solving.model import Branching, Diseases, Growth, Model, Size, Uses
from netdemic.solving.problem import Problem, System


@equations
def _sir(
    state: Floats, beta: float, tally: Tally, links: Links, s: Floats, i: Floats, gamma: float
) -> Floats:
    first, sender, reply, weight = links
    change, incidence = np.empty_like(state), np.empty(len(s))
    lead = len(state) - len(sender)
    passed, d_passed = state[lead:], change[lead:]  # 1 − θ
    others, _ = reached(first, passed)
    for j in range(len(s)):
        rate = 0.0
        for m in range(first[j], first[j + 1]):
            ill = i[sender[m]] + s[sender[m]] * others[reply[m]]
            # θ never rises. Saying so stops the solver's error from ringing on for ever.
            d_passed[m] = max(beta * weight[m] * (ill - passed[m]) - gamma * passed[m], 0.0)
            rate += d_passed[m] * (1 - others[m])
        incidence[j] = s[j] * rate
    count(state, change, incidence, tally)
    return change


@equations
def _staged(
    state: Floats,
    beta: float,
    tally: Tally,
    links: Links,
    s: Floats,
    entry: Floats,
    moves: Floats,
    c: Floats,
) -> Floats:
    first, sender, reply, weight = links
    change, shape = np.zeros_like(state), (len(c) + 1, len(sender))
    lead = len(state) - shape[0] * shape[1]
    table, d_table = state[lead:].reshape(shape), change[lead:].reshape(shape)
    passed, d_passed, phi, d_phi = table[0], d_table[0], table[1:], d_table[1:]
    for at in range(len(c)):
        for m in range(len(sender)):
            d_phi[at, m] = -beta * weight[m] * c[at] * phi[at, m]
            d_passed[m] -= d_phi[at, m]
    others, incidence = reaching(first, passed, d_passed)
    for to in range(len(c)):
        if entry[to]:
            for m in range(len(sender)):
                d_phi[to, m] += entry[to] * s[sender[m]] * others[reply[m]]
        for at in range(len(c)):
            if moves[at, to]:
                for m in range(len(sender)):
                    d_phi[to, m] += phi[at, m] * moves[at, to]
    for j in range(len(s)):
        incidence[j] *= s[j]
    count(state, change, incidence, tally)
    return change


def _build(problem: Problem[Network]) -> System:
    disease, links = problem.disease, links_of(problem.population)
    s, i, _ = problem.shares
    passed = np.zeros(len(links.sender))

    def infections(last: Floats) -> Floats:
        return s * reached(links.first, last[: len(passed)])[1]

    if _is_plain(disease):
        return tallied(problem, passed, _sir, (links, s, i, disease.gamma), infections)
    stages = disease.course.stages
    live = disease.course.infected[stages.owner]  # The other stages cannot lead to a transmission.
    entry, moves = stages.entry[live], stages.moves[np.ix_(live, live)]
    initial = np.vstack([passed, np.outer(entry, i[links.sender])])
    constants = (links, s, entry, moves, stages.infectiousness[live])
    return tallied(problem, initial, _staged, constants, infections)


def _is_plain(disease: Disease) -> bool:
    return disease.is_sir and not disease.schedule


def _equations(network: Network, disease: Disease) -> int:
    course = disease.course
    owners = slice(None) if course.why_not_staged() else course.stages.owner
    live = int(course.infected[owners].sum())
    return len(network.adjacency.partners) * (1 if _is_plain(disease) else 1 + live)


MODEL = Model[Network](
    name="message-passing",
    assumes="no short cycles",
    populations=(Network,),
    diseases=Diseases.LASTING,
    build=_build,
    size=Size(_equations, "Simulate, or use 'ebcm'", limit=50_000_000, affordable=4_000_000),
    uses=Uses.SCHEDULE | Uses.WEIGHTS | Uses.DIRECTION | Uses.FACTORS,
    growth=Growth(non_backtracking.growth_rate, "non-backtracking spectrum"),
    branching=Branching(non_backtracking.reproduction_number, non_backtracking.final_size),
)
