"""The edge-based model for classes of people and of weight, and any disease with lasting immunity.

For a person of class a, θ_aw is the chance that a partner along an edge of weight w has not
transmitted, and φ_aw the row of chances that they have not and are in each stage. With the
disease's `entry`, `moves` and infectiousness c, and J(b|a) the chance that a partner is of class b,

    θ̇_aw = −βw φ_aw·c                                      θ_a = Σ_w p_w θ_aw
    φ̇_aw = −φ̇_S,a entry + φ_aw moves − βw φ_aw∘c           S = Σ_a ψ_a(θ_a)
    φ_S,a = Σ_b J(b|a) s_b ψ′_b(θ_b)/ψ′_b(1)                ẋ = −Ṡ entry + x moves

where s_b is the susceptible share of b's stubs at time 0, and x the population in each stage.
With a susceptibility σ_a and an infectivity ι_b, each φ_aw is split by the partner's level of ι,
and its rate is βw σ_a ι.

The state holds 1 − θ_a, φ, and x for each group, or in the full system for each degree too.
"""

from typing import get_args

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints, ratio, totals
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import classes
from netdemic.populations.weighted import weight_classes
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.model import Diseases, Model, Size, Uses, growth_among
from netdemic.solving.parts import progress
from netdemic.solving.problem import Observation, Problem, System, Watch


@equations
def _derivative(
    state: Floats,
    beta: float,
    entry: Floats,
    moves: Floats,
    infectiousness: Floats,
    rates: Floats,
    chances: Floats,
    level: Ints,
    phi_s_per_stub: Floats,
    owner: Ints,
    k: Floats,
    s_k: Floats,
    bins: Ints,
) -> Floats:
    """A channel is a level and a weight. `rates` are by class and channel, in units of beta."""
    (count, channels), stages, change = rates.shape, len(entry), np.zeros_like(state)
    end, levels = count + count * channels * stages, level.max() + 1
    phi, d_phi = state[count:end].reshape(count, -1, stages), change[count:end]
    for a in range(count):
        for w in range(channels):
            for x in range(stages):
                change[a] += chances[w] * beta * rates[a, w] * infectiousness[x] * phi[a, w, x]
    incidence, lost_stubs = np.zeros((len(state) - end) // stages), np.zeros(count)
    for n in range(len(k)):
        theta, rate = max(1 - state[owner[n]], 1e-100), change[owner[n]]
        infected = k[n] * s_k[n] * theta ** (k[n] - 1) * rate
        incidence[bins[n]] += infected
        lost_stubs[owner[n]] += infected * (k[n] - 1) / theta
    new = np.empty(levels)
    for a in range(count):
        new[:] = 0.0
        for b in range(count):
            new[level[b]] += phi_s_per_stub[a, b] * lost_stubs[b]
        for w in range(channels):
            row = d_phi[(a * channels + w) * stages :][:stages]
            progress(phi[a, w], row, moves, entry, new[w * levels // channels])
            for x in range(stages):
                row[x] -= beta * rates[a, w] * infectiousness[x] * phi[a, w, x]
    for n in range(len(incidence)):
        begin = end + n * stages
        progress(state[begin : begin + stages], change[begin:], moves, entry, incidence[n])
    return change


def _build(problem: Problem[classes.Static]) -> System:
    mix, disease = classes.Classes(problem), problem.disease
    stages, count, k = disease.course.stages, mix.count, mix.k
    grouped = problem.population.cohorts().group is not None
    group = mix.owner if grouped else np.zeros_like(mix.owner)
    bins = np.arange(len(k)) if problem.full else group
    levels, level = np.unique(np.broadcast_to(mix.infectivity, count), return_inverse=True)
    rates = np.outer(np.broadcast_to(mix.susceptibility, count), np.outer(levels, mix.weights))
    chances = np.tile(mix.chances, len(levels))
    phi = np.multiply.outer(mix.phi_i @ (level[:, None] == np.arange(len(levels))), stages.entry)
    phi_r = np.maximum(1 - (mix.phi_s + mix.phi_i).sum(axis=1), 0)
    phi[:, 0] += np.outer(phi_r, stages.immune)  # The immune never transmit, at whatever level.
    x = np.outer(totals(bins, mix.i), stages.entry) + np.outer(totals(bins, mix.r), stages.immune)
    initial = np.hstack([np.zeros(count), np.tile(phi, len(mix.weights)).ravel(), x.ravel()])

    def split(rows: Floats) -> tuple[Floats, Floats, Floats]:
        """θ by class, φ by class and stage, and x by bin and stage."""
        by_weight = rows[:, count : -x.size].reshape(len(rows), count, len(chances), -1)
        theta = np.clip(1 - rows[:, :count], 1e-100, 1)
        return theta, chances @ by_weight, rows[:, -x.size :].reshape(-1, *x.shape)

    def within(rows: Floats, beta: Floats, kinds: Bools | slice) -> Observation:
        theta, _, staged = split(rows)
        phi = rows[:, count : -x.size].reshape(len(rows), count, len(chances), -1)
        rate = beta[:, None] * (phi @ stages.infectiousness * rates @ chances)
        owner, size = mix.owner[kinds], (mix.s + mix.i + mix.r)[kinds].sum()
        s_k = mix.s[kinds] * theta[:, owner] ** k[kinds]
        states = stages.by_state(s_k.sum(axis=1), staged[:, np.unique(bins[kinds])].sum(axis=1))
        return Observation(states / size, (s_k * (rate / theta)[:, owner]) @ k[kinds] / size)

    def variables(_: Floats, rows: Floats) -> Variables:
        theta, phi, staged = split(rows)
        at_kind = theta[:, mix.owner]
        s_k, slopes = mix.s * at_kind**k, mix.by_stub * at_kind ** (k - 1)
        phi = stages.by_state(slopes @ mix.phi_s[:, mix.owner].T, phi)
        per_class = {"theta": theta} | parts.named("phi_{}", disease, phi)
        found = {name: v[:, 0] if count == 1 else v for name, v in per_class.items()}
        degrees, rank = np.unique(k.astype(int), return_inverse=True)
        found |= {"degrees": degrees, "S_k": parts.pooled(s_k, rank)}
        if problem.full:
            by_degree = parts.pooled(stages.by_state(s_k, staged), rank)
            found |= parts.named("{}_k", disease, by_degree)
        return found | {"S_k0": totals(rank, mix.s)}

    course = (stages.entry, stages.moves, stages.infectiousness)
    return System(
        initial,
        _derivative,
        (*course, rates, chances, level, ratio(mix.phi_s, mix.stubs), mix.owner, k, mix.s, bins),
        lambda rows, beta: within(rows, beta, slice(None)),
        variables,
        lambda rows, beta: [within(rows, beta, group == g) for g in range(count)],
    )


def _equations(population: classes.Static, disease: Disease) -> int:
    count, stages = int(classes.class_of(population).max()) + 1, len(disease.course.stages.entry)
    groups = len(population.cohorts().group_names) or 1
    levels = len(np.unique(classes.factors_of(population)[1]))
    return count + (count * levels * len(weight_classes(population)[0]) + groups) * stages


def _watch(problem: Problem[classes.Static], size: int) -> Watch:
    groups = len(problem.population.cohorts().group_names) or 1
    people = np.tile(problem.disease.course.stages.owner, groups)
    return parts.watch_states(problem.disease, people, size)


MODEL = Model[classes.Static](
    name="ebcm",
    assumes="pairs closure within each class of people",
    populations=get_args(classes.Static),
    diseases=Diseases.LASTING,
    build=_build,
    size=Size(_equations, "Use fewer classes or stages"),
    uses=Uses.SCHEDULE | Uses.WEIGHTS | Uses.MIXING | Uses.GROUP_FACTORS,
    growth=growth_among(classes.growth_rate, "Euler–Lotka equation"),
    branching=classes.BRANCHING,
    watch=_watch,
)
