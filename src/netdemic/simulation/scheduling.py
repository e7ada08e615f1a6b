"""Share runs among threads, show progress, and stop promptly on Ctrl-C."""

import os
import threading
import time
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic._support.feedback import progress
from netdemic.simulation.parts.job import Engine, Tally, Worker

_BATCH_SECONDS = 0.02


def count_threads(threads: int | None) -> int:
    """Those asked for, or else the cores that this process may use."""
    if threads is not None:
        return checks.whole("threads", threads, minimum=1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def fill(
    tally: Tally, new_worker: Engine, first: int, threads: int | None, stop: Ints, doing: str
) -> None:
    """Make every run of the tally. Which thread makes which has no effect on the result."""
    runs = len(tally.sizes)
    workers = [new_worker() for _ in range(min(count_threads(threads), runs, 256))]
    workers[0](first, tally.part(0, 0, tally))  # Compile where Ctrl-C reaches.
    lock, taken = threading.Lock(), 0

    def work(worker: Worker) -> Tally:
        nonlocal taken
        own, batch = Tally._make(map(np.zeros_like, tally.part(0, 0, tally))), 1
        while not stop[0]:
            with lock:
                begin = taken
                share = 1 + (runs - begin) // (2 * len(workers) - 1)
                taken = end = min(runs, begin + min(batch, share))
            if begin == end:
                break
            started = time.perf_counter()
            worker(first + begin, tally.part(begin, end, own))
            batch *= min(max(int(_BATCH_SECONDS / (time.perf_counter() - started + 1e-6)), 1), 64)
            advance(end - begin)
        return own

    stop[0] = 0
    with progress(doing, runs) as advance, ThreadPoolExecutor(len(workers)) as pool:
        try:
            pending = futures = {pool.submit(work, worker) for worker in workers}
            while pending:  # With a timeout, since on Windows Ctrl-C cannot end a plain wait.
                done, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in done:
                    future.result()
        finally:
            stop[0] = 1
    for future in futures:
        tally.times_infected[:] += future.result().times_infected
        tally.time_ill[:] += future.result().time_ill
