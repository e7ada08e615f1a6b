"""The exact mean number of cases in SIR, where every delay and length is exponential."""

import itertools
import math
from functools import cache
from typing import NamedTuple


class Person(NamedTuple):
    health: str = "S"
    findable: bool = False
    isolated: bool = False
    sought: int = 0  # Tracers on their way.
    held: int = 0  # Spells of quarantine that still last.
    found: bool = False


def exact_cases(network, beta, gamma, isolation, tracing=None, shutdown=None):
    """From person 0, by recursion over the Markov chain. A delay of 0 and no length are allowed."""
    partners = [[] for _ in range(network.size)]
    for u, v in network.edges.tolist():
        partners[u].append(v)
        partners[v].append(u)
    unit = network.attributes[shutdown.attribute] if shutdown else [0] * network.size
    enough = shutdown.after_cases if shutdown else math.inf

    def rate_of(span):
        return 0 if span is None else 1 / span.mean

    def changed(people, u, **changes):
        return (*people[:u], people[u]._replace(**changes), *people[u + 1 :])

    def infect(people, counts, u):
        for findable, chance in ((True, isolation.chance), (False, 1 - isolation.chance)):
            if chance:
                yield chance, changed(people, u, health="I", findable=findable), counts

    def find(people, counts, u):
        people = changed(people, u, findable=False, isolated=True, found=True)
        if shutdown:
            counts = tuple(min(n + (g == unit[u]), enough) for g, n in enumerate(counts))
        if not tracing:
            yield 1, people, counts
            return
        field = "sought" if tracing.delay else "held"
        for answers in itertools.product((0, 1), repeat=len(partners[u])):
            after = people
            for v in itertools.compress(partners[u], answers):
                after = changed(after, v, **{field: getattr(after[v], field) + 1})
            chance = math.prod(tracing.chance if yes else 1 - tracing.chance for yes in answers)
            yield chance, after, counts

    def moves(people, counts):
        """The rate, the new cases, and the outcomes with their chances."""
        for u, p in enumerate(people):
            if p.health == "I":
                yield gamma, 0, [(1, changed(people, u, **Person("R")._asdict()), counts)]
                if p.findable:
                    yield rate_of(isolation.delay), 0, find(people, counts, u)
                if p.isolated:
                    freed = changed(people, u, isolated=False)
                    yield rate_of(isolation.length), 0, [(1, freed, counts)]
                for v in partners[u]:
                    if people[v].health == "S" and not (p.held or people[v].held):
                        rate = beta * (1 - isolation.efficacy * p.isolated)
                        shut = enough in (counts[unit[u]], counts[unit[v]])
                        yield rate * (shutdown.factor if shut else 1), 1, infect(people, counts, v)
            if p.sought and p.health != "R":
                after = changed(people, u, sought=p.sought - 1, held=p.held + 1)
                onward = tracing.onward and p.health == "I" and not p.found
                outcomes = find(after, counts, u) if onward else [(1, after, counts)]
                yield p.sought * rate_of(tracing.delay), 0, outcomes
            if p.held and p.health != "R":
                freed = changed(people, u, held=p.held - 1)
                yield p.held * rate_of(tracing.length), 0, [(1, freed, counts)]
        for g, count in enumerate(counts):
            if count == enough:
                yield rate_of(shutdown.length), 0, [(1, people, (*counts[:g], 0, *counts[g + 1 :]))]

    @cache
    def still_to_come(people, counts):
        if not {"S", "I"} <= {p.health for p in people}:
            return 0.0
        possible = [move for move in moves(people, counts) if move[0]]
        total = sum(rate * (new + mean(outcomes)) for rate, new, outcomes in possible)
        return total / sum(move[0] for move in possible)

    def mean(outcomes):
        return sum(p * still_to_come(tuple(map(plain, people)), n) for p, people, n in outcomes)

    def plain(p):
        """Those who can no longer matter are all alike."""
        for_good = p.held and tracing.length is None and not (p.findable or tracing.onward)
        return Person("R") if p.health == "R" or for_good else p

    return 1 + mean(infect((Person(),) * network.size, (0,) * (max(unit) + 1), 0))
