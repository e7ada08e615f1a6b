"""Every error that netdemic raises on purpose. A message names the cause and the fix."""


class NetdemicError(Exception):
    """The base of all of netdemic's errors."""


class InputError(NetdemicError, ValueError):
    """An argument, or the content of a file, cannot be used."""


class ModelError(InputError):
    """The model is unknown, does not apply to this problem, or is too large to solve."""


class SolverError(NetdemicError, RuntimeError):
    """A numerical method did not reach the accuracy it promises."""
