"""What shared partners change in the hazards of `pairs`.

A triangle has three corners. At k's, it corrects how much k threatens j given i's stage, and the
other way round. That needs only k's own partnerships. So the corners are taken person by person,
from a copy of those which stays in the processor's cache.
"""

import inspect
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline, prefetch
from netdemic.populations import structure
from netdemic.populations.network import Network, derived

TINY = 1e-300  # Keeps 0/0 at 0.

Row = tuple[float, ...]


class Corners(NamedTuple):
    """Edge e has the directions 2e, from its first end to its second, and 2e + 1."""

    first: Ints  # Each person's first stub,
    begins: Ints  # and first corner.
    inward: Ints  # For each stub, the direction from the partner to its owner.
    rows: Ints  # By corner: the places of j and i among k's partners, and the direction j → i.
    max_degree: int


@derived
def corners_of(network: Network) -> Corners:
    """For the edges in the network's own order."""
    first, partners, _ = network.adjacency
    triangles, ends = structure.triangles(network), network.edges.astype(np.int64)
    inward = np.argsort(ends[:, ::-1].ravel() * network.size + ends.ravel()).astype(np.uint32)
    begins = np.append(0, np.bincount(triangles.ravel(), minlength=network.size).cumsum())
    rows = np.empty((triangles.size, 3), np.uint32)
    _list_corners(triangles, first, partners, inward, begins.copy(), rows)
    return Corners(first, begins, inward, rows, int(network.degrees.max()))


@bare
def _list_corners(
    triangles: Ints, first: Ints, partners: Ints, inward: Ints, free: Ints, rows: Ints
) -> None:
    for t in range(len(triangles)):
        for turn in range(3):
            k, j, i = triangles[t, turn], triangles[t, turn - 1], triangles[t, turn - 2]
            rows[free[k], 0] = _stub(first, partners, k, j) - first[k]
            rows[free[k], 1] = _stub(first, partners, k, i) - first[k]
            rows[free[k], 2] = inward[_stub(first, partners, i, j)]
            free[k] += 1


@inline
def _stub(first: Ints, partners: Ints, owner: int, partner: int) -> int:
    stub, size = int(first[owner]), first[owner + 1] - first[owner]
    while size > 1:
        half = size >> 1
        stub += half if partners[stub + half] <= partner else 0
        size -= half
    return stub


@inline
def joint(pairs: Floats, e: int | np.int64, side: int | np.int64, x: int, y: int, n: int) -> float:
    """The chance of stage x where a direction begins, and of y where it ends."""
    return max(float(pairs[np.uint64((e * n + x) * n + y + side * (n - 1) * (y - x))]), 0.0)


@inline
def threat(pairs: Floats, d: int | np.int64, c: Row, least: float) -> float:
    """For the direction j → k: k's mean infectiousness, given that j is susceptible."""
    top = susceptible = 0.0
    for y in range(len(c)):
        alone = joint(pairs, d >> 1, d & 1, 0, y, len(c))
        top, susceptible = top + c[y] * alone, susceptible + alone
    return top / max(susceptible, least)


@inline
def padded(n: int) -> int:
    """The room for n stages. Whole vectors are read and written far quicker than parts of one."""
    return n if n <= 2 else (n + 3) // 4 * 4


@inline
def width(n: int) -> int:
    """Of the copy of one partnership j → k, in `padded` rows.

    For each stage x of k there is a row P(j's stage, x). Then come P(j is S | x), that times the
    rate at which k infects j in x, and the hazard that k is to j without any triangle.
    """
    return (n + 3) * padded(n)


@bare
def close_triangles(
    pairs: Floats,
    corners: Corners,
    weight: Floats,
    least: float,
    c: Row,
    near: Floats,
    extra: Floats,
) -> None:
    """For each direction j → i and stage of i, add what shared partners change in j's hazard.

    `extra` has a `padded` row for each direction, and `near` begins as zeros.
    """
    n, room, (first, begins, inward, rows, _) = len(c), padded(len(c)), corners
    for k in range(len(begins) - 1):
        if begins[k] == begins[k + 1]:
            continue
        for stub in range(first[k], first[k + 1]):
            # In a large graph the wait for memory would cost more than the sums.
            ahead = np.int64(inward[np.uint64(min(stub + 16, len(inward) - 1))])
            prefetch(weight, ahead)
            prefetch(pairs, (ahead >> 1) * n * n)
            prefetch(pairs, (ahead >> 1) * n * n + n * n - 1)
            d = np.int64(inward[np.uint64(stub)])
            _copy(pairs, d, weight[np.uint64(d)], least, c, near, (stub - first[k]) * width(n))
        for corner in range(np.uint64(begins[k]), np.uint64(begins[k + 1])):
            ahead = np.int64(rows[min(corner + np.uint64(24), np.uint64(len(rows) - 1)), 2])
            prefetch(extra, (ahead & ~1) * room)
            prefetch(extra, (ahead | 1) * room + n - 1)
            j, i = np.int64(rows[corner, 0]) * width(n), np.int64(rows[corner, 1]) * width(n)
            d = np.int64(rows[corner, 2])
            _correct(extra, d * room, near, j, i, c)
            _correct(extra, (d ^ 1) * room, near, i, j, c)


@inline
def _copy(
    pairs: Floats, d: np.int64, weight: float, least: float, c: Row, near: Floats, at: int
) -> None:
    n, room, plain = len(c), padded(len(c)), weight * threat(pairs, d, c, least)
    for x in range(n):
        marginal, alone = TINY, joint(pairs, d >> 1, d & 1, 0, x, n)
        for a in range(n):
            near[np.uint64(at + x * room + a)] = chance = joint(pairs, d >> 1, d & 1, a, x, n)
            marginal += chance
        near[np.uint64(at + n * room + x)] = spared = alone / marginal
        near[np.uint64(at + (n + 1) * room + x)] = weight * c[x] * spared
    near[np.uint64(at + (n + 2) * room)] = plain


def _plainly(extra: Floats, at: np.int64, near: Floats, j: np.int64, i: np.int64, c: Row) -> None:
    """For each stage of i, put the hazard that k is to j given that stage in place of the plain."""
    n = len(c)
    of_j, of_i = (near[each : each + width(n)].reshape(n + 3, -1)[:, :n] for each in (j, i))
    total, top = of_j[n : n + 2] @ of_i[:n]
    extra[at : at + n] += top / (total + TINY) - of_j[-1, 0]


def _in_vectors(typing: Any, extra: Any, at: Any, near: Any, j: Any, i: Any, c: Any) -> Any:
    """The same, for all of i's stages at once. Numba would divide for one after another."""
    n, room, whole = len(c), inspect.unwrap(padded)(len(c)), numba.intp
    vector = ir.VectorType(ir.DoubleType(), room)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, at, _, j, i, _ = arguments
        extra, near = (
            context.make_array(signature.args[place])(context, builder, arguments[place]).data
            for place in (0, 2)
        )

        def address(data: Any, base: Any, offset: int, kind: Any = vector) -> Any:
            found = builder.gep(data, [builder.add(base, cgutils.intp_t(offset))])
            return builder.bitcast(found, kind.as_pointer())

        def of_j(offset: int) -> Any:
            value = builder.load(address(near, j, offset, vector.element))
            alone = builder.insert_element(vector(ir.Undefined), value, cgutils.int32_t(0))
            return builder.shuffle_vector(alone, alone, ir.VectorType(cgutils.int32_t, room)(None))

        def plus(total: Any, one: Any, other: Any) -> Any:
            return builder.fadd(total, builder.fmul(one, other, flags=fused), flags=fused)

        total, top, fused = vector([TINY] * room), vector([-0.0] * room), ["contract"]
        for x in range(n):
            of_i = builder.load(address(near, i, x * room), align=8)
            total = plus(total, of_j(n * room + x), of_i)
            top = plus(top, of_j((n + 1) * room + x), of_i)
        change = builder.fsub(builder.fdiv(top, total), of_j((n + 2) * room))
        target = address(extra, at, 0)
        builder.store(builder.fadd(builder.load(target, align=8), change), target, align=8)
        return context.get_dummy_value()

    return numba.void(extra, whole, near, whole, whole, c), generate


_correct = _plainly if numba.config.DISABLE_JIT else intrinsic(_in_vectors)
