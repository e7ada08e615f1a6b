"""Sweeps that outlive a worker, or their own process. Every server listens on loopback."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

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


class Cluster:
    LOOPBACK = (
        "--scheduler-file scheduler.json --host 127.0.0.1 "
        "--no-dashboard --dashboard-address 127.0.0.1:0"
    )

    def __init__(self, spawn, file):
        self.spawn, self.file = spawn, file
        self.scheduler = spawn(f"distributed.cli.dask_scheduler --port 0 {self.LOOPBACK}")

    def add_worker(self):
        return self.spawn(f"distributed.cli.dask_worker --nthreads 1 --no-nanny {self.LOOPBACK}")

    @property
    def address(self):
        wait_for(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        return json.loads(self.file.read_text())["address"]


@pytest.fixture
def cluster(spawn, tmp_path):
    return Cluster(spawn, tmp_path / "scheduler.json")


def in_background(function, *arguments, **options):
    """A future. Unlike a pool, it does not hold up a test that has failed."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(function, *arguments, **options)
    pool.shutdown(wait=False)
    return future


def test_two_sweeps_wait_for_a_worker_and_share_it(cluster, caplog):
    """They differ only in their labels."""
    network = nd.Network.from_edges([("a", "b"), ("a", "c"), ("a", "d")])
    networks = [network, replace(network, labels=("d", "b", "c", "a"))]
    rest = nd.SIR(beta=1, gamma=1), nd.Start.nodes(["a"]), {"beta": BETAS}
    with Client(cluster.address, set_as_default=False) as client:
        sweeps = [
            in_background(nd.sweep, n, *rest, runs=50, seed=1, client=client) for n in networks
        ]
        wait_for(lambda: "no workers yet" in caplog.text)
        wait_for(
            lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) == 40
        )
        cluster.add_worker()
        for each, sweeping in zip(networks, sweeps, strict=True):
            local = nd.sweep(each, *rest, runs=50, seed=1)
            pd.testing.assert_frame_equal(sweeping.result(200), local, check_exact=True)
        [plugins] = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
    assert not [name for name in plugins if "netdemic" in name]


def test_the_workers_vanish_and_then_the_scheduler_dies(cluster, cli, tmp_path, caplog):
    line = "sweep --degrees poisson:6 --num-nodes 2000 --gamma 1 --vary beta=0.3:0.5:20 --runs 600"
    line, folder, worker = f"{line} --seed 1", tmp_path / "a.csv.batches", cluster.add_worker()
    sweeping = in_background(cli, f"{line} -o a.csv --scheduler {cluster.address}", 1)
    wait_for(lambda: len(batches(folder)) >= 2 or sweeping.done())
    worker.kill()
    wait_for(lambda: "lost all its workers" in caplog.text or sweeping.done())
    before = batches(folder)
    cluster.scheduler.kill()
    said = sweeping.result(200).err
    assert f"lost {20 - len(before)} batches" in said
    assert "scheduler no longer answers" in said
    assert "Traceback" not in said + caplog.text
    assert batches(folder) == before
    assert pd.read_csv("a.csv")["final_size"].notna().sum() == len(before)
    assert f"{len(before)} of 20 batches" in cli(f"{line} -o a.csv").err
    assert not folder.exists()
    cli(f"{line} -o whole.csv")
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "whole.csv").read_text()


def test_a_worker_dies_in_mid_sweep(cluster, tmp_path):
    problem = nd.Degrees.poisson(6).sample(2000, seed=1), nd.SIR(beta=1, gamma=1), nd.Start(0.01)
    local = nd.sweep(*problem, {"beta": BETAS}, runs=1500, seed=1)
    workers = [cluster.add_worker() for _ in range(2)]
    address, folder = cluster.address, tmp_path / "batches"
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
