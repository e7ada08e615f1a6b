"""Measures the slow and obvious way: Gillespie's method, with every rate worked out afresh."""

import heapq
import itertools
import math
import random
from collections import Counter, defaultdict

import numpy as np

import netdemic as nd

FIGURES = ("cases", "time_away", "time_away_uninfected", "tests", "doses", "closures", "found")


def reference_runs(network, disease, first_cases, measures, runs, horizon=math.inf):
    """A row per run, of the `FIGURES`."""
    rng, table = random.Random(1), disease.describe()
    weights = [1.0] * network.num_edges if network.weights is None else network.weights.tolist()
    partners = [{} for _ in range(network.size)]
    for (u, v), weight in zip(network.edges.tolist(), weights, strict=True):
        partners[u][v] = partners[v][u] = weight
    made = (Run(network, partners, table, measures, rng) for _ in range(runs))
    return np.array([run.play(first_cases, horizon) for run in made])


class Run:
    """Every state but S and R is an infected one."""

    def __init__(self, network, partners, table, measures, rng):
        self.network, self.partners, self.table, self.rng = network, partners, table, rng
        self.of = defaultdict(list)
        for measure in measures:
            self.of[type(measure)].append(measure)
        self.time, self.diary, self.order = 0.0, [], itertools.count()
        self.state, self.infections, self.count = ["S"] * network.size, Counter(), Counter()
        self.noticed, self.found, self.dosed = set(), set(), set()
        self.leak, self.held, self.shut = {}, Counter(), set()
        self.spells, self.in_unit = defaultdict(list), Counter()
        self.lines, self.busy, self.factor = defaultdict(list), set(), 1.0

    def play(self, first_cases, horizon):
        for time, factor in self.table["schedule"]:
            self.at(time, setattr, self, "factor", factor)
        for measure, u in itertools.product(self.of[nd.Screening], range(len(self.state))):
            if self.rng.random() < measure.coverage:
                self.at(measure.begin + self.rng.random() * measure.every, self.test, measure, u)
        for measure in self.of[nd.Campaign]:
            self.lines[measure] = self.line_up(measure.strategy)
            self.at(measure.begin, self.plan_dose, measure)
        for u in first_cases:
            self.infect(u)
        while any(map(self.ill, range(len(self.state)))):
            targets, rates = self.rates()
            contact = self.time + self.rng.expovariate(sum(rates)) if any(rates) else math.inf
            self.time = min(contact, self.diary[0][0], horizon)
            if self.time == horizon:
                break
            if self.time == contact:
                self.infect(self.rng.choices(targets, rates)[0])
            else:
                _, _, action, arguments = heapq.heappop(self.diary)
                action(*arguments)
        for u, spells in self.spells.items():
            away = reached = 0.0
            for begin, end, has_length in spells:
                end = min(end, horizon if has_length else self.time)
                away, reached = away + max(end - max(begin, reached), 0), max(reached, end)
            self.count["time_away"] += away
            self.count["time_away_uninfected"] += 0 if self.infections[u] else away
        self.count["cases"] = self.infections.total()
        return [self.count[name] for name in FIGURES]

    def rates(self):
        targets, rates = [], []
        for u, state in enumerate(self.state):
            beta = state != "S" and not self.held[u] and self.table["states"][state].get("beta")
            for v, weight in self.partners[u].items() if beta else ():
                if self.state[v] == "S" and not self.held[v]:
                    rate = beta * weight * self.factor * self.leak.get(u, (1,))[0]
                    for measure in self.of[nd.Shutdown]:
                        if {self.unit(measure, u), self.unit(measure, v)} & self.shut:
                            rate *= measure.factor
                    targets.append(v)
                    rates.append(rate)
        return targets, rates

    def at(self, time, action, *arguments):
        heapq.heappush(self.diary, (time, next(self.order), action, arguments))

    def draw(self, span):
        span = span.describe() if isinstance(span, nd.Duration) else span
        if not isinstance(span, dict):
            return math.inf if span is None else span
        if span["family"] == "fixed":
            return span["length"]
        shape = span.get("shape", 1)
        return self.rng.gammavariate(shape, span["mean"] / shape)

    def acts(self, measure):
        return measure.begin <= self.time < (math.inf if measure.end is None else measure.end)

    def until(self, measure):
        end = math.inf if measure.end is None else measure.end
        return min(self.time + self.draw(measure.length), end)

    def ill(self, u):
        return self.state[u] not in "SR"

    def infect(self, u):
        self.infections[u] += 1
        self.enter(u, self.table["on_infection"])

    def enter(self, u, branches):
        self.state[u] = state = self.rng.choices(list(branches), list(branches.values()))[0]
        row = self.table["states"].get(state, {})
        if "then" in row:
            self.at(self.time + self.draw(row["period"]), self.enter, u, row["then"])
        if not self.ill(u) and u in self.leak and self.leak[u][1][2] is False:
            self.release(u, self.leak[u][1])
        for measure in self.of[nd.Isolation]:
            case = u, self.infections[u]
            noticed = state in measure.states if measure.states else "beta" in row
            if noticed and (measure, case) not in self.noticed:
                self.noticed.add((measure, case))
                if self.rng.random() < measure.chance:
                    self.at(self.time + self.draw(measure.delay), self.find, measure, *case)

    def test(self, measure, u):
        if self.acts(measure):
            self.count["tests"] += 1
            self.at(self.time + measure.every, self.test, measure, u)
            infectious = "beta" in self.table["states"].get(self.state[u], {})
            if infectious and self.rng.random() < measure.sensitivity:
                self.find(measure, u, self.infections[u])

    def find(self, finder, u, infection):
        current = self.ill(u) and infection == self.infections[u]
        if not (current and self.acts(finder)) or (u, infection) in self.found:
            return
        self.found.add((u, infection))
        self.count["found"] += 1
        in_force = [measure for measure in self.of[nd.Isolation] if self.acts(measure)]
        terms = finder if finder in in_force else (*in_force, nd.Isolation(delay=0))[0]
        spell = [self.time, self.until(terms), terms.length is not None]
        self.leak[u] = 1 - terms.efficacy, spell
        self.spells[u].append(spell)
        self.at(spell[1], self.release, u, spell)
        for measure in filter(self.acts, self.of[nd.Tracing]):
            for v in self.partners[u]:
                if self.rng.random() < measure.chance:
                    self.at(self.time + self.draw(measure.delay), self.reach, measure, v)
        for measure in filter(self.acts, self.of[nd.Shutdown]):
            self.count_in_unit(measure, self.unit(measure, u))
        for measure in filter(self.acts, self.of[nd.Campaign]):
            if measure.strategy == "ring":
                self.lines[measure] += self.shuffled(self.partners[u])
                self.plan_dose(measure)

    def release(self, u, spell):
        if u in self.leak and self.leak[u][1] is spell:
            del self.leak[u]
            spell[1] = self.time

    def reach(self, measure, v):
        if self.acts(measure):
            self.held[v] += 1
            self.spells[v].append([self.time, self.until(measure), measure.length is not None])
            self.at(self.spells[v][-1][1], self.held.subtract, [v])
            if measure.onward:
                self.count["tests"] += 1
                self.find(measure, v, self.infections[v])

    def unit(self, measure, u):
        return measure.attribute, self.network.attributes[measure.attribute][u]

    def count_in_unit(self, measure, unit):
        if unit[1] is None or unit in self.shut:
            return
        self.in_unit[unit] += 1
        if self.in_unit[unit] == measure.after_cases:
            self.in_unit[unit], until = 0, self.until(measure)
            self.shut.add(unit)
            self.count["closures"] += 1
            self.at(until, self.shut.remove, unit)
            for u in range(len(self.state)):
                if self.unit(measure, u) == unit:
                    self.spells[u].append([self.time, until, measure.length is not None])

    def shuffled(self, people):
        return self.rng.sample(list(people), len(people))

    def line_up(self, strategy):
        everyone = self.shuffled(range(len(self.state)))
        if strategy == "highest-degree":
            return sorted(everyone, key=lambda u: -len(self.partners[u]))
        if strategy == "random-partner":
            named = {}
            while len(named) < len(everyone):
                named[self.rng.choice(list(self.partners[self.rng.choice(everyone)]))] = True
            return list(named)
        if isinstance(strategy, str):
            return everyone if strategy == "random" else []
        group = self.network.attributes[self.network.group_attribute]
        return [u for name in strategy for u in everyone if group[u] == name]

    def plan_dose(self, measure):
        if measure not in self.busy and self.lines[measure]:
            self.busy.add(measure)
            self.at(self.time + 1 / measure.rate, self.dose, measure)

    def dose(self, measure):
        self.busy.remove(measure)
        passed_over = self.dosed | {u for u, _ in self.found}
        line = self.lines[measure] = [u for u in self.lines[measure] if u not in passed_over]
        if line and self.acts(measure) and self.count[measure] != measure.doses:
            self.count.update([measure, "doses"])
            self.dosed.add(u := line[0])
            self.lines[measure] = [v for v in line if v != u]
            if self.rng.random() < measure.efficacy:
                self.at(self.time + self.draw(measure.delay), self.protect, u)
            self.plan_dose(measure)

    def protect(self, u):
        if self.state[u] == "S" and "R" in self.table["states"]:
            self.enter(u, {"R": 1})
        elif self.state[u] == "S":
            self.held[u] += 1
