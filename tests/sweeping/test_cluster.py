"""Sweeps that outlive a worker, or their own process. Every server listens on loopback."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from distributed import Client

import netdemic as nd

BETAS = [round(0.3 + 0.01 * n, 2) for n in range(20)]


@pytest.fixture
def spawn(tmp_path):
    processes = []

    def start(line):
        command = [sys.executable, "-m", *line.split()]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(subprocess.Popen(command, cwd=tmp_path, **quiet))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def batches(folder):
    return {path.name: path.stat().st_ino for path in folder.glob("batch-*.json")}


def test_a_worker_dies_in_mid_sweep(spawn, tmp_path):
    problem = nd.Degrees.poisson(6).sample(2000, seed=1), nd.SIR(beta=1, gamma=1), nd.Start(0.01)
    local = nd.sweep(*problem, {"beta": BETAS}, runs=1500, seed=1)
    file, folder = tmp_path / "scheduler.json", tmp_path / "batches"
    loopback = "--scheduler-file scheduler.json --host 127.0.0.1"
    loopback += " --no-dashboard --dashboard-address 127.0.0.1:0"
    spawn(f"distributed.cli.dask_scheduler --port 0 {loopback}")
    workers = [
        spawn(f"distributed.cli.dask_worker --nthreads 1 --no-nanny {loopback}") for _ in range(2)
    ]
    wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    with Client(address) as client, ThreadPoolExecutor(1) as pool:
        client.wait_for_workers(2, timeout=200)
        options = {"runs": 1500, "seed": 1, "client": address, "folder": folder}
        sweeping = pool.submit(nd.sweep, *problem, {"beta": BETAS}, **options)
        wait_for(lambda: len(batches(folder)) >= 4 or sweeping.done())
        workers[0].kill()
        assert len(batches(folder)) < 2 * len(BETAS)
        pd.testing.assert_frame_equal(sweeping.result(200), local, check_exact=True)
        assert len(client.nthreads()) == 1
        solved = nd.sweep(*problem, {"beta": BETAS[:2]}, client=client)
    pd.testing.assert_frame_equal(solved, nd.sweep(*problem, {"beta": BETAS[:2]}), check_exact=True)


def test_the_sweep_itself_is_killed_and_resumed(spawn, cli, tmp_path):
    line = "sweep --degrees poisson:6 --num-nodes 2000 --gamma 1 --vary beta=0.3:0.5:20 --runs 1500"
    folder = tmp_path / "batches"
    process = spawn(f"netdemic {line} --folder batches -o table.csv")
    wait_for(lambda: len(batches(folder)) >= 4 or process.poll() is not None)
    process.kill()
    process.wait()
    before = batches(folder)
    assert 4 <= len(before) < 40
    assert f"{len(before)} of 40 batches" in cli(f"{line} --folder batches -o table.csv").err
    assert before.items() <= batches(folder).items()  # None was written again.
    seed = json.loads((folder / "manifest.json").read_text())["settings"]["seed"]
    cli(f"{line} --seed {seed} -o whole.csv")
    assert (tmp_path / "table.csv").read_text() == (tmp_path / "whole.csv").read_text()
