"""Batches on Dask distributed."""

# mypy: allow-untyped-calls

import asyncio
import logging
import threading
import uuid
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import cast

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.version import __version__
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.sweeping.batches import Batch, Result, work
from netdemic.sweeping.store import LOST

try:
    from distributed import Client, WorkerPlugin, as_completed, get_worker
except ImportError as error:
    raise InputError("A cluster needs Dask. Install netdemic with its `cluster` extra.") from error

_SAME_VERSION = f"Check that the scheduler and the workers have netdemic {__version__}."
_WATCH = 1.0  # Seconds between counts of the workers.


class _Populations(WorkerPlugin):
    """The scheduler hands a plugin to each worker once, also to one that joins or restarts."""

    def __init__(self, populations: Sequence[Population]) -> None:
        self.populations, self.version = populations, __version__


def _work(batch: Batch, plugin: str) -> Result:
    shared = cast(_Populations, get_worker().plugins[plugin])
    if shared.version != __version__:
        advice = f"Install {shared.version} there."
        return {"error": f"{LOST}: a worker has netdemic {__version__}. {advice}"}
    return work(shared.populations[batch.setting.population], batch)


def finish(
    populations: Sequence[Population], batches: Sequence[Batch], client: Client | str
) -> Generator[tuple[Batch, Result], None, None]:
    """Each batch's result as it arrives. Dask repeats those of a worker that dies.

    If the scheduler dies, the rest arrive as failures, so that the finished ones still count.
    """
    left = {batch.name: batch for batch in batches}
    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(_connect(client))
        client = checks.instance(
            "client", client, Client, 'distributed.Client() or "tcp://host:8786"'
        )
        if client.status != "running":
            raise InputError("This client has no scheduler any more. Make a new one.")
        try:
            stack.enter_context(_watching(client))
            plugin = stack.enter_context(_sharing(client, populations))
            futures = client.map(_work, batches, plugin=plugin, pure=False)
            stack.callback(_tidy, client, lambda: client.cancel(futures))
            names = dict(zip(futures, left, strict=True))
            for future in as_completed(futures, loop=client.loop):
                try:
                    result = future.result()
                except Exception as error:
                    if isinstance(error, OSError) or client.status != "running":
                        raise ConnectionError from error
                    result = {"error": f"{LOST}: {error!r}. {_SAME_VERSION}"}
                yield left.pop(names[future]), result
        except OSError:
            for batch in left.values():
                yield batch, {"error": f"{LOST}: the scheduler no longer answers."}


@contextmanager
def _sharing(client: Client, populations: Sequence[Population]) -> Iterator[str]:
    """Put the populations on every worker, under a name that no other sweep has."""
    name = f"netdemic-{uuid.uuid4().hex}"
    try:
        try:
            client.register_plugin(_Populations(populations), name=name)
        except (ImportError, AttributeError, RuntimeError) as error:
            raise InputError(
                f"The cluster refused the sweep: {error!r}. {_SAME_VERSION}"
            ) from error
        yield name
    finally:
        _tidy(client, lambda: client.unregister_worker_plugin(name))


def _tidy(client: Client, action: Callable[[], object]) -> None:
    """The scheduler may be gone, and the results matter more than leaving it clean."""
    if client.status == "running":
        with suppress(Exception):
            action()


@contextmanager
def _watching(client: Client) -> Iterator[None]:
    """Say whenever there is nobody to do the work."""

    def watch(had: bool) -> None:
        with suppress(Exception):  # The sweep itself reports a dead scheduler.
            while not over.wait(_WATCH):
                if not (has := bool(client.nthreads())) and had and not over.is_set():
                    note(f"The scheduler has lost all its workers. {advice}")
                had = has

    over = threading.Event()
    advice = f"Waiting for some: start one with `dask worker {client.scheduler_info()['address']}`."
    if not (staffed := bool(client.nthreads())):
        note(f"The scheduler has no workers yet. {advice}")
    threading.Thread(target=watch, args=[staffed], daemon=True).start()
    try:
        yield
    finally:
        over.set()


@contextmanager
def _connect(address: str) -> Iterator[Client]:
    def is_news(record: logging.LogRecord) -> bool:
        return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))

    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {checks.brief(address)}. "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from error
    # Dask logs a traceback if it is closed while it looks for a dead scheduler.
    (log := logging.getLogger("distributed.client")).addFilter(is_news)
    try:
        with client:
            yield client
    finally:
        log.removeFilter(is_news)
