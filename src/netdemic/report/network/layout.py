"""Where the groups and their people go, in a picture that is `WIDTH` wide."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats

WIDTH = 400
LINE = 14  # The height of a group's name.

_MOST_ON_A_RING = 12
_WIDEST_SPACING, _LEAST_ON_A_RING = 11.0, 2.5
_LEAST_ROOM = 34  # Half the width of a name.
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


class Layout(NamedTuple):
    """Each group is a disc.

    Attributes:
        room: Half the width that each group's name may take.
        people: Their places, group by group and from the middle of a disc outwards.
        spacing: Neighbours are nearly twice this apart.
    """

    centres: Floats
    radii: Floats
    room: Floats
    people: Floats
    spacing: float
    height: float
    ring: bool


def lay_out(sizes: Sequence[int], meetings: Floats) -> Layout:
    """A few groups stand in a ring, and more in rows. Those who meet most are neighbours."""
    order = _chain(meetings)
    ring = len(sizes) <= _MOST_ON_A_RING
    spacing = _WIDEST_SPACING
    while True:
        radii = spacing * (np.sqrt(sizes) + 0.9)
        room = np.maximum(radii + 0.75 * LINE, _LEAST_ROOM)
        if (placed := (_ring if ring else _rows)(room[order])) is not None:
            break
        spacing *= 0.97
        if ring and spacing < _LEAST_ON_A_RING:  # One large group leaves a ring no room.
            ring, spacing = False, _WIDEST_SPACING
    centres = placed[np.argsort(order)]
    centres[:, 1] -= (centres[:, 1] - radii).min() - LINE - 4
    people = []
    for centre, size in zip(centres, sizes, strict=True):
        rank = np.arange(size)  # As a sunflower packs its seeds.
        seeds = spacing * np.sqrt(rank + 0.5 * (size > 1)) * np.exp(1j * _GOLDEN_ANGLE * rank)
        people.append(centre + np.column_stack([seeds.real, seeds.imag]))
    height = float((centres[:, 1] + radii).max() + LINE + 4)
    return Layout(centres, radii, room, np.concatenate(people), spacing, height, ring)


def _chain(meetings: Floats) -> list[int]:
    """Join the ends of chains of groups, those first that meet most for their size."""
    contact = np.sqrt(meetings.sum(axis=0)) + 1e-150
    closeness = meetings / np.outer(contact, contact)
    chains = [[group] for group in range(len(meetings))]
    while len(chains) > 1:
        ways = [
            (closeness[first[-1], second[0]], -i, -j, first + second)
            for j in range(len(chains))
            for i in range(j)
            for first in (chains[i], chains[i][::-1])
            for second in (chains[j], chains[j][::-1])
        ]
        _, i, j, joined = max(ways, key=lambda way: way[:3])
        chains[-i] = joined
        del chains[-j]
    return chains[0]


def _ring(room: Floats) -> Floats | None:
    """The centres of circles of these radii, or None if they do not fit."""
    radius = WIDTH / 2 - room.max()
    if len(room) == 1:
        return np.array([[WIDTH / 2, 0]]) if radius >= 0 else None
    apart = 1.1 * (room + np.roll(room, -1))  # Which leaves some of each band in sight.
    if apart.max() > 2 * radius or (steps := 2 * np.arcsin(apart / (2 * radius))).sum() > math.tau:
        return None
    steps += (math.tau - steps.sum()) / len(room)
    angles = np.cumsum(steps) - steps - (math.pi if len(room) == 2 else math.pi / 2)
    return np.column_stack([WIDTH / 2 + radius * np.cos(angles), radius * np.sin(angles)])


def _rows(room: Floats) -> Floats | None:
    """The same in rows that run to and fro, which fit if they are little taller than wide."""
    rows: list[list[float]] = [[]]
    for each in room:
        if 2 * (sum(rows[-1]) + each) > WIDTH:
            rows.append([])
        rows[-1].append(each)
    if room.max() > WIDTH / 2 or sum(2 * max(row) for row in rows) > 1.5 * WIDTH:
        return None
    centres, top = [], 0.0
    for number, row in enumerate(rows):
        x = (np.cumsum(row) - np.array(row) / 2) * WIDTH / sum(row)
        centres += [(WIDTH - each if number % 2 else each, top + max(row)) for each in x]
        top += 2 * max(row)
    return np.array(centres)
