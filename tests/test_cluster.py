"""A real Dask scheduler and worker processes, on loopback."""

import contextlib
import json
import socket
import subprocess
import sys
import time

import pytest
from distributed import Client
from support import COMPLETE, RESTARTING, counted, each, hard, outside_models, proof_holds, run, satisfies

import pyksat
from pyksat import Status

FORMULA = pyksat.generate("planted", variables=110, hide=True, seed=4)
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Cluster(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        file = folder / "scheduler.json"
        self.scheduler = self.spawn("dask_scheduler", "--port", "0", "--scheduler-file", str(file))
        self.client = self.enter_context(Client(scheduler_file=str(file), set_as_default=False, timeout=60))
        self.address = self.client.scheduler.address

    def spawn(self, program, *arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.{program}", *local, *arguments], cwd=self.folder, **QUIET
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def add_worker(self, *arguments):
        return self.spawn("dask_worker", self.address, "--nthreads", "1", "--no-nanny", *arguments)


@pytest.fixture
def empty(tmp_path):
    with Cluster(tmp_path) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_worker()
        cluster.add_worker()
        cluster.client.wait_for_workers(2, timeout=60)
        yield cluster.client


@each(
    {
        name: solver
        for name, solver in {**RESTARTING, **COMPLETE}.items()
        if name in ("schoening", "rolf", "ppsz", "ppsz --derandomize", "rolf --exhaust")
    }
)
def test_a_seed_gives_the_same_run(solver, client):
    here, there = solver(FORMULA, seed=7), solver(FORMULA, seed=7, client=client)
    assert (there.model, counted(there.stats), there.guarantee) == (here.model, counted(here.stats), here.guarantee)


def test_the_command_line(client, tmp_path):
    FORMULA.write(tmp_path / "f.cnf")
    for command in ("estimate schoening f.cnf --tries 3000001", "scaling ppz --variables 10,20 --formulas 1"):
        runs = [
            run(command, "--seed 1 --json", where, cwd=tmp_path)
            for where in ("", f"--scheduler {client.scheduler.address}")
        ]
        here, there = ({**json.loads(done.stdout), "stats": None} for done in runs)
        assert (there, runs[1].stderr) == (here, "")


@each(COMPLETE)
def test_trees_and_proofs(solver, client, tmp_path):
    formula = hard(36 if solver not in (pyksat.solve, pyksat.lookahead) else 110)
    assert solver(formula, client=client, proof=tmp_path / "proof").status is Status.UNSATISFIABLE
    assert proof_holds(formula, (tmp_path / "proof").read_text())


def test_models(client):
    formula = pyksat.generate("planted", variables=40, ratio=5.5, seed=1)
    assert sorted(pyksat.models(formula, client=client)) == sorted(outside_models(formula, None))
    assert satisfies(pyksat.probsat(FORMULA, client=client).model, FORMULA)


def test_workers_make_survey_attempts_of_their_own(client):
    formula = pyksat.generate("uniform", variables=4000, ratio=4.1, seed=1)
    assert satisfies(pyksat.survey(formula, client=client, seed=1).model, formula)
    assert pyksat.survey(hard(10), client=client, timeout=3).stats.attempts >= 2


def test_the_end_of_a_run_clears_the_cluster(client):
    assert pyksat.solve(hard(), client=client, timeout=1).reason == "timeout"

    def leftovers():
        plugins = client.run(lambda dask_worker: [name for name in dask_worker.plugins if name.startswith("pyksat")])
        return any(plugins.values()) or any(client.processing().values())

    for _ in range(100):
        time.sleep(0.1 * leftovers())
    assert not leftovers()


def test_losing_and_gaining_workers_changes_nothing(empty):
    workers = [empty.add_worker()]
    empty.client.wait_for_workers(1, timeout=60)

    def replace_the_only_worker(progress):
        if len(workers) < pending and (progress.stats.get("tries") or progress.stats.get("nodes")):
            workers[-1].kill()
            workers.append(empty.add_worker())

    pending, options = 2, {"tries": 20_000_000, "seed": 1}
    there = pyksat.estimate("schoening", FORMULA, client=empty.client, progress=replace_the_only_worker, **options)
    assert (len(workers), counted(there.stats)) == (2, counted(pyksat.estimate("schoening", FORMULA, **options).stats))
    pending = 3
    result = pyksat.lookahead(hard(165), client=empty.client, progress=replace_the_only_worker)
    assert (len(workers), result.status, result.stats.explored) == (3, Status.UNSATISFIABLE, 1)


def test_no_workers_then_another_version(empty):
    with pytest.raises(pyksat.ClusterError, match="no workers"):
        pyksat.schoening(FORMULA, client=empty.address)
    empty.add_worker("--preload", "import pyksat; pyksat.__version__ = '0.0.0'")
    empty.client.wait_for_workers(1, timeout=60)
    with pytest.raises(pyksat.ClusterError, match=r"pyksat version 0\.0\.0"):
        pyksat.schoening(FORMULA, client=empty.address)


def test_a_scheduler_that_dies(empty):
    empty.add_worker()
    empty.client.wait_for_workers(1, timeout=60)
    with pytest.raises(pyksat.ClusterError):
        pyksat.schoening(
            hard(), client=empty.address, progress=lambda now: now.stats.get("tries") and empty.scheduler.kill()
        )


def test_an_unreachable_scheduler():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        done = run(f"schoening --scheduler 127.0.0.1:{reserved.getsockname()[1]}", stdin=b"p cnf 2 1\n1 2 0\n")
    assert (done.returncode, len(done.stderr.splitlines()), "cannot reach" in done.stderr) == (1, 1, True)


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "pyksat._engine.cluster", raising=False)
    with pytest.raises(pyksat.ClusterError, match=r"pyksat\[cluster\]"):
        pyksat.schoening(FORMULA, client="127.0.0.1:1")
