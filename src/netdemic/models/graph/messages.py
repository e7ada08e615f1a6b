"""A message along each direction of each partnership, and how a person combines them."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import equations, kernel
from netdemic.populations.network import Network, derived


class Links(NamedTuple):
    """Person j receives the messages `first[j]:first[j + 1]`. Unsigned indexes are the faster."""

    first: Ints
    sender: Ints
    reply: Ints  # The message in the other direction.
    weight: Floats  # The rate from the sender to j, in units of beta.


@derived
def links_of(network: Network) -> Links:
    """The messages in the order of the network's partner lists."""
    first, partners, weights = network.adjacency
    first, sender = first.astype(np.uint32), partners.astype(np.uint32)
    reply = _replies(first.copy(), sender)
    return Links(first, sender, reply, np.ones(len(sender)) if weights is None else weights[reply])


@kernel
def _replies(free: Ints, sender: Ints) -> Ints:
    reply = np.empty_like(sender)
    for message in range(len(sender)):  # Partner lists are sorted, so each fills in order.
        reply[message] = free[sender[message]]
        free[sender[message]] += 1
    return reply


@equations
def reached(first: Ints, passed: Floats) -> tuple[Floats, Floats]:
    """1 − Π(1 − passed) over each person's messages: all but each one in turn, and all.

    Products from both ends need no division, and this form keeps the digits of tiny chances.
    """
    others, everyone = np.empty(len(passed)), np.empty(len(first) - 1)
    for j in range(len(everyone)):
        begin, end, before, after = first[j], first[j + 1], 0.0, 0.0
        for m in range(begin, end):
            others[m] = before
            before = passed[m] + before * (1 - passed[m])
        for step in range(begin, end):
            back = np.uint32(begin + end - 1 - step)
            others[back] += after * (1 - others[back])
            after = passed[back] + after * (1 - passed[back])
        everyone[j] = before
    return others, everyone


@equations
def reaching(first: Ints, passed: Floats, rate: Floats) -> tuple[Floats, Floats]:
    """How fast both results of `reached` rise while `passed` rises at this rate."""
    others, everyone = np.empty(len(passed)), np.empty(len(first) - 1)
    spared = np.empty(len(passed))
    for j in range(len(everyone)):
        begin, end, product, slope = first[j], first[j + 1], 1.0, 0.0
        for m in range(begin, end):
            spared[m], others[m] = product, slope
            slope = slope * (1 - passed[m]) + product * rate[m]
            product *= 1 - passed[m]
        everyone[j], product, slope = slope, 1.0, 0.0
        for step in range(begin, end):
            back = np.uint32(begin + end - 1 - step)
            others[back] = others[back] * product + spared[back] * slope
            slope = slope * (1 - passed[back]) + product * rate[back]
            product *= 1 - passed[back]
    return others, everyone
