"""Timed contacts: SIR against a textbook simulator in C, and ten million records."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import netdemic as nd
from benchmarks.timing import agree, python

RATES = [(50, 0.5), (400, 0.25)]
INFECTIONS = 10**6  # In each timing.
READ_AND_SIMULATE = """
import logging, re, sys, time
import netdemic as nd
logging.disable(logging.WARNING)
def work(path):
    timed = nd.read_timed(path)
    nd.simulate(timed, nd.SIR(beta=400, gamma=0.25), nd.Start(0.01), runs=10, seed=1, threads=1)
work(sys.argv[1])  # Loads the kernels.
started = time.process_time()
work(sys.argv[2])
print(time.process_time() - started)
print(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
"""


def invent(path, records):
    """Badges in classes of 30 over five days, with 500 records for each person."""
    rng, people = np.random.default_rng(1), records // 500
    lengths = rng.geometric(0.4, records // 2)
    one = rng.integers(people, size=len(lengths))
    apart = np.where(rng.random(len(one)) < 0.98, rng.zipf(1.8, len(one)) % 30, one * 7 % 300)
    ticks = 4320 * rng.integers(5, size=len(one)) + rng.integers(1440, size=len(one))
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    rows = np.repeat([ticks, one, (one + 1 + apart) % people], lengths, axis=1)[:, :records]
    rows[0] = 20 * (rows[0] + within[:records])
    pd.DataFrame(rows.T[np.argsort(rows[0])], columns=["t", "i", "j"]).to_csv(path, index=False)
    return path


def simulate(timed, disease, runs):
    start = nd.Start.cases(1)
    return nd.simulate(timed, disease, start, runs=runs, times=[0], seed=1, threads=1)


def save_for_yardstick(timed, path):
    spells, owners = timed.spells, timed.network.stub_owners()
    upper = owners < timed.network.adjacency.partners
    pairs = np.repeat(timed.network.edges, (spells.high - spells.low)[upper], axis=0)
    np.column_stack([pairs, spells.begins, spells.ends]).tofile(path)


def speed(folder, file):
    source, program = Path(__file__).with_name("timed_sir.c"), f"{folder}/timed_sir"
    subprocess.run(["cc", "-O3", "-march=native", source, "-o", program, "-lm"], check=True)
    timed = nd.read_timed(file or invent(f"{folder}/school.csv", 150_000)).starting_at("random")
    save_for_yardstick(timed, f"{folder}/contacts")
    for beta, gamma in RATES:
        disease, theirs = nd.SIR(beta=beta, gamma=gamma), []
        runs = int(INFECTIONS / (timed.size * simulate(timed, disease, 500).final_sizes.mean()))
        command = [program, f"{folder}/contacts", *map(str, (timed.size, beta, gamma, runs))]
        seconds = []
        for _ in range(5):  # In turns, and by the processor's time, as the yardstick counts it.
            started = time.process_time()
            made = simulate(timed, disease, runs)
            seconds.append(time.process_time() - started)
            size, error, each = map(float, subprocess.check_output(command).split())
            theirs.append(each * runs)
        ours = made.final_sizes.mean() * timed.size
        agree("timed SIR", ours, size, 6 * error)
        yield (
            f"Timed SIR, {Path(file).name if file else 'invented school'}, β = {beta}",
            "timed_sir.c",
            "2×",
            f"{min(theirs) / min(seconds):.1f}× (mean size {ours:.2f} ± {error:.2f})",
        )


def scale(folder, records=10**7):
    small = invent(f"{folder}/small.csv", 20_000)
    python(READ_AND_SIMULATE, small, small)  # The compiler's memory is not to count.
    (tenth, _), (whole, kilobytes) = (
        map(float, python(READ_AND_SIMULATE, small, invent(f"{folder}/large.csv", count)).split())
        for count in (records // 10, records)
    )
    task = f"Read and simulate {records:,} timed records"
    yield task, "memory", "2 GB", f"{kilobytes * 1024 / 1e9:.2f} GB"
    yield task, "a tenth of them", "10 times", f"{whole / tenth:.1f} times ({whole:.1f} s)"


def rows(file):
    """`file` is a record with times. By default, one is invented."""
    with tempfile.TemporaryDirectory() as folder:
        yield from speed(folder, file)
        if file is None:
            yield from scale(folder)
