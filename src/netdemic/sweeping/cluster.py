"""Batches on Dask distributed."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress
from typing import cast

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.version import __version__
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.sweeping.batches import Batch, Result, work

try:
    from distributed import Client, WorkerPlugin, as_completed, get_worker
except ImportError as error:
    raise InputError("A cluster needs Dask. Install netdemic with its `cluster` extra.") from error


class _Populations(WorkerPlugin):
    """The scheduler hands a plugin to each worker once, also to one that joins or restarts."""

    def __init__(self, populations: Sequence[Population]) -> None:
        self.populations, self.version = populations, __version__


def _work(batch: Batch, plugin: str) -> Result:
    shared = cast(_Populations, get_worker().plugins[plugin])
    if shared.version != __version__:
        return {"error": f"A worker has netdemic {__version__}. Install {shared.version} there."}
    return work(shared.populations[batch.setting.population], batch)


def finish(
    populations: Sequence[Population], batches: Sequence[Batch], client: Client | str, name: str
) -> Generator[tuple[Batch, Result], None, None]:
    """Each batch's result as it arrives. Dask repeats those of a worker that dies."""
    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(_connect(client))
        client = checks.instance(
            "client", client, Client, 'distributed.Client() or "tcp://host:8786"'
        )
        if not client.nthreads():  # type: ignore[no-untyped-call]
            note("The scheduler has no workers yet. Waiting for some.")
        plugin = f"netdemic-{name}"
        client.register_plugin(_Populations(populations), name=plugin)
        futures = client.map(_work, batches, plugin=plugin, pure=False)
        waiting = dict(zip(futures, batches, strict=True))
        try:
            for future in as_completed(futures, loop=client.loop):  # type: ignore[no-untyped-call]
                try:
                    result = future.result()
                except Exception as error:
                    result = {"error": f"The cluster lost this batch: {error!r}"}
                yield waiting.pop(future), result
        finally:
            with suppress(OSError, ValueError):  # The scheduler may be gone.
                client.cancel(futures)  # type: ignore[no-untyped-call]
                client.unregister_worker_plugin(plugin)  # type: ignore[no-untyped-call]


def _connect(address: str) -> Client:
    try:
        return Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {checks.brief(address)}. "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from error
