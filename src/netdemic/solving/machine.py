"""The stepper's two operations that Numba has no words for: a call by address, and a sum of rows.

Numba compiles a function anew for each function that it is handed, and cannot cache the result. So
the stepper gets a *handle* instead: the address of a box, which holds the address of the equations
and their constants. Only the few instructions that open the box depend on the model.

With NUMBA_DISABLE_JIT=1 the plain Python at the end stands in, and says what each one means.
"""

from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakValueDictionary

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import BaseTuple
from numba.extending import intrinsic

from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, kernel

LANES = 16  # Rows that are summed are padded to a multiple of this.

_STATE = types.float64[::1]
_DOUBLE, _WHOLE, _ADDRESS = ir.DoubleType(), cgutils.intp_t, cgutils.voidptr_t
# (box, state, change, size, beta) to whether the equations failed.
_OPENER = ir.FunctionType(ir.IntType(1), [_ADDRESS, *[_DOUBLE.as_pointer()] * 2, _WHOLE, _DOUBLE])

_Entry = tuple[int, Callable[..., int], int]
_entries: dict[Hashable, _Entry] = {}


class Bound:
    """Equations with their constants. Kernels can call them by `handle` while this lives."""

    def __init__(self, derivative: Callable[..., Floats], constants: tuple[Any, ...]) -> None:
        self.derivative, self.constants = derivative, constants
        if numba.config.DISABLE_JIT:
            self.handle = id(self)
            _living[self.handle] = self
        else:
            if (key := (derivative, _kind(constants))) not in _entries:
                _entries[key] = _entry(derivative, numba.typeof(constants))
            address, pack, size = _entries[key]
            self._box = np.empty(size, np.uint8)
            self.handle = pack(self._box, address, constants)

    def slopes(self, rows: Floats, betas: Floats) -> Floats:
        """The derivative at each row."""
        work = np.array(rows, order="C")
        if _replace_by_slopes(self.handle, np.array(betas), work):
            raise MemoryError
        return work


@bare
def _replace_by_slopes(handle: int, betas: Floats, work: Floats) -> bool:
    failed = False
    for row in range(len(work)):
        failed |= evaluate(handle, betas[row], work.shape[1], work, row, row)
    return failed


def _kind(value: object) -> object:
    """What decides a value's type in Numba, which takes twenty times as long to tell."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    return (type(value), *map(_kind, value)) if isinstance(value, tuple) else type(value)


def _entry(derivative: Any, constants: Any) -> _Entry:
    """The address of the compiled equations, what fills their box, and its bytes."""
    derivative.compile(arguments := (_STATE, types.float64, *constants))
    compiled = derivative.overloads[arguments]
    if compiled.signature.return_type != _STATE:
        raise TypeError(f"{derivative} must return a contiguous array of floats.")
    context, name = compiled.target_context, compiled.fndesc.llvm_func_name
    pack = _pack.compile((types.uint8[::1], types.intp, constants))  # type: ignore[attr-defined]
    size = context.get_abi_sizeof(_box_of(context, constants))
    return compiled.library.get_pointer_to_function(name), pack, size


@kernel
def _pack(box: Ints, address: int, constants: tuple[Any, ...]) -> int:
    return _fill_box(box, address, constants)


def _box_of(context: Any, constants: Any) -> Any:
    return ir.LiteralStructType([_OPENER.as_pointer(), _WHOLE, context.get_value_type(constants)])


def _borrowed(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """The value without its arrays' counts of references. `Bound` keeps the arrays alive."""
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = cgutils.get_null_value(array.meminfo.type)
        return array._getvalue()
    for place, part in enumerate(kind if isinstance(kind, BaseTuple) else ()):
        inner = _borrowed(context, builder, part, builder.extract_value(value, place))
        value = builder.insert_value(value, inner, place)
    return value


def _opener(context: Any, module: Any, constants: Any) -> Any:
    """The function that calls the equations in a box, and copies their answer to `change`."""
    function = ir.Function(module, _OPENER, module.get_unique_name("open_box"))
    function.linkage, builder = "internal", ir.IRBuilder(function.append_basic_block())
    box, data, change, size, beta = function.args
    box = builder.load(builder.bitcast(box, _box_of(context, constants).as_pointer()))
    _, address, values = cgutils.unpack_tuple(builder, box, 3)
    state, width = context.make_array(_STATE)(context, builder), _WHOLE(8)
    context.populate_array(
        state, data=data, shape=[size], strides=[width], itemsize=width, meminfo=None
    )
    kinds = (_STATE, types.float64, *constants)
    values = [state._getvalue(), beta, *cgutils.unpack_tuple(builder, values, len(constants))]
    kind = context.call_conv.get_function_type(_STATE, kinds)
    callee = builder.inttoptr(address, kind.as_pointer())
    status, answer = context.call_conv.call_function(builder, callee, _STATE, kinds, values)
    with builder.if_then(status.is_ok, likely=True):
        found = context.make_array(_STATE)(context, builder, answer)
        cgutils.raw_memcpy(builder, change, found.data, size, 8)
        context.nrt.decref(builder, _STATE, answer)
    builder.ret(status.is_error)
    return function


def _compiled_fill_box(typing: Any, box: Any, address: Any, constants: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        data = context.make_array(box)(context, builder, values[0]).data
        borrowed = _borrowed(context, builder, constants, values[2])
        parts = [_opener(context, builder.module, constants), values[1], borrowed]
        content = cgutils.make_anonymous_struct(builder, parts)
        builder.store(content, builder.bitcast(data, content.type.as_pointer()))
        return builder.ptrtoint(data, _WHOLE)

    return types.intp(box, address, constants), generate


def _row(context: Any, builder: Any, kind: Any, table: Any, row: Any) -> Any:
    """The address of a row of a contiguous table."""
    array = context.make_array(kind)(context, builder, table)
    return builder.gep(array.data, [builder.mul(row, builder.extract_value(array.shape, 1))])


def _compiled_evaluate(
    typing: Any, handle: Any, beta: Any, size: Any, work: Any, source: Any, target: Any
) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        handle, beta, size, table, *rows = values
        opener = builder.load(builder.inttoptr(handle, _OPENER.as_pointer().as_pointer()))
        state, change = (_row(context, builder, work, table, row) for row in rows)
        return builder.call(opener, [builder.inttoptr(handle, _ADDRESS), state, change, size, beta])

    whole = types.intp
    return types.boolean(whole, types.float64, whole, work, whole, whole), generate


def _compiled_combine(
    typing: Any, work: Any, target: Any, base: Any, h: Any, table: Any, row: Any, count: Any, n: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows, target, base, h, weights, row, count, size = values
        ends = [_row(context, builder, work, rows, at) for at in (target, base, _WHOLE(0))]
        width = builder.extract_value(context.make_array(work)(context, builder, rows).shape, 1)
        weights = _row(context, builder, table, weights, row)
        builder.call(_summer(builder.module), [*ends, weights, h, width, count, size])
        return context.get_dummy_value()

    whole = types.intp
    return types.void(work, whole, whole, types.float64, table, whole, whole, whole), generate


def _summer(module: Any) -> Any:
    """Sums `LANES` columns at a time in registers. Numba's loops would take a pass for each row."""
    kind = ir.FunctionType(ir.VoidType(), [*[_DOUBLE.as_pointer()] * 4, _DOUBLE, *[_WHOLE] * 3])
    function = cgutils.get_or_insert_function(module, kind, f"netdemic_sum_rows_{LANES}")
    if not function.is_declaration:
        return function
    function.linkage = "linkonce_odr"
    function.attributes.add("noinline")  # A copy at each call would double the time to compile.
    function.attributes.add("optsize")
    builder, lanes = ir.IRBuilder(function.append_basic_block()), ir.VectorType(_DOUBLE, LANES)
    target, base, rows, weights, h, width, count, size = function.args

    def block(row: Any, at: Any) -> Any:
        return builder.bitcast(builder.gep(row, [at]), lanes.as_pointer())

    def add(start: Any, factor: Any, term: Any, into: Any) -> None:
        one = builder.insert_element(lanes(None), factor, cgutils.int32_t(0))
        each = builder.shuffle_vector(one, one, ir.VectorType(cgutils.int32_t, LANES)(None))
        term = builder.fmul(each, builder.load(term, align=8), flags=["contract"])
        found = builder.fadd(builder.load(start, align=8), term, flags=["contract"])
        builder.store(found, into, align=8)

    total = cgutils.alloca_once(builder, lanes)
    with cgutils.for_range_slice(builder, _WHOLE(0), size, _WHOLE(LANES)) as (at, _):
        builder.store(lanes(None), total)
        with cgutils.for_range(builder, count) as loop:
            weight = builder.load(builder.gep(weights, [loop.index]))
            with builder.if_then(builder.fcmp_unordered("!=", weight, _DOUBLE(0))):
                row = builder.gep(rows, [builder.mul(loop.index, width)])
                add(total, weight, block(row, at), total)
        add(block(base, at), h, total, block(target, at))
    builder.ret_void()
    return function


_living: WeakValueDictionary[int, Bound] = WeakValueDictionary()


def _plain_evaluate(
    handle: int, beta: float, size: int, work: Floats, source: int, target: int
) -> bool:
    """Set a row to the derivative at another. Returns whether that failed, for lack of memory."""
    bound = _living[handle]
    work[target, :size] = bound.derivative(work[source, :size], beta, *bound.constants)
    return False


def _plain_combine(
    work: Floats, target: int, base: int, h: float, table: Floats, row: int, count: int, size: int
) -> None:
    """Set a row to another, plus h times the first `count` rows, weighted by a row of the table."""
    work[target, :size] = work[base, :size] + h * (table[row, :count] @ work[:count, :size])


_fill_box: Callable[..., int] = intrinsic(_compiled_fill_box)
evaluate, combine = _plain_evaluate, _plain_combine
if not numba.config.DISABLE_JIT:
    evaluate, combine = intrinsic(_compiled_evaluate), intrinsic(_compiled_combine)
