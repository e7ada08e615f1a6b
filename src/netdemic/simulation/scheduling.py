"""Share runs among threads, show progress, and stop promptly on Ctrl-C."""

import os
import threading
import time
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic._support.feedback import progress
from netdemic.simulation.job import Engine, Tally, Worker

_BATCH_SECONDS = 0.02


def count_threads(threads: int | None) -> int:
    """Those asked for, or else the cores that this process may use."""
    if threads is not None:
        return checks.whole("threads", threads, minimum=1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def fill(tally: Tally, new_worker: Engine, first: int, threads: int | None, stop: Ints) -> None:
    """Make every run of the tally. Which thread makes which has no effect on the result."""
    runs = len(tally.sizes)
    workers = [new_worker() for _ in range(min(count_threads(threads), runs, 256))]
    workers[0](first, _part(tally, 0, 0, tally.times_infected))  # Compile where Ctrl-C reaches.
    lock, taken = threading.Lock(), 0

    def work(worker: Worker) -> Ints:
        nonlocal taken
        times_infected, batch = np.zeros_like(tally.times_infected), 1
        while not stop[0]:
            with lock:
                begin = taken
                taken = end = min(
                    runs, begin + min(batch, 1 + (runs - begin) // (2 * len(workers)))
                )
            if begin == end:
                break
            started = time.perf_counter()
            worker(first + begin, _part(tally, begin, end, times_infected))
            batch *= 2 if time.perf_counter() - started < _BATCH_SECONDS else 1
            advance(end - begin)
        return times_infected

    stop[0] = 0
    with progress("Simulating", runs) as advance, ThreadPoolExecutor(len(workers)) as pool:
        try:
            pending = futures = {pool.submit(work, worker) for worker in workers}
            while pending:  # With a timeout, since on Windows Ctrl-C cannot end a plain wait.
                done, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in done:
                    future.result()
        finally:
            stop[0] = 1
    for future in futures:
        tally.times_infected[:] += future.result()


def _part(tally: Tally, begin: int, end: int, times_infected: Ints) -> Tally:
    runs = slice(begin, end)
    return Tally(
        tally.counts[runs],
        tally.spacings[runs],
        tally.sizes[runs],
        tally.ends[runs],
        times_infected,
    )
