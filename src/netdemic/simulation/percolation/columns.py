"""The working memory of vectorised loops: one record, whose fields are arrays of a fixed length.

The compiler then knows that no two overlap, and a kernel needs one pointer for them all.
"""

from typing import Any

import numpy as np

from netdemic._support.jit import inline

Columns = Any  # A record of NumPy.
_VECTOR = 16


def new_columns(length: int, **kinds: str) -> Columns:
    """A record with a field of each name, of that many elements and some to spare."""
    # The spare elements also keep the columns from competing for the same places in the cache.
    fields = [(name, kind, length + _VECTOR) for name, kind in kinds.items()]
    kind = np.dtype((np.record, np.dtype(fields, align=True)))
    memory = np.zeros(kind.itemsize + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][: kind.itemsize].view(kind)[0]


@inline
def padded(count: int) -> np.uint64:
    """Rounded up to whole vectors. To compute a few needless elements beats ending one by one."""
    return np.uint64((count + _VECTOR - 1) & -_VECTOR)
