"""A real Dask scheduler and worker processes, on loopback."""

import asyncio
import contextlib
import functools
import gc
import json
import os
import random
import signal
import socket
import subprocess
import sys
import time
from unittest import mock

import pytest
from distributed import Client, Event, LocalCluster
from support import (
    COMMAND,
    PROVING,
    RESTARTING,
    counted,
    counted_work,
    each,
    hard,
    outside_models,
    proof_holds,
    run,
    satisfies,
    tseitin,
)

import pyksat
from pyksat import Status
from pyksat._algorithms.practical.swarm import Swarms

FORMULA = pyksat.generate("planted", variables=110, hide=True, seed=4)
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
DIES_AT_ITS_TASK = ("--preload", "import os, pyksat._engine.worker as it; it.run_task = lambda *_: os._exit(1)")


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
        for name, solver in {**RESTARTING, **PROVING}.items()
        if name in ("schoening", "rolf", "ppsz", "ppsz --derandomize", "rolf --exhaust")
    }
)
def test_a_seed_gives_the_same_run(solver, client):
    here, there = solver(FORMULA, seed=7), solver(FORMULA, seed=7, client=client)
    assert (there.model, counted(there.stats), there.guarantee) == (here.model, counted(here.stats), here.guarantee)


def test_the_command_line(client, tmp_path):
    FORMULA.write(tmp_path / "f.cnf")
    (tmp_path / "start.txt").write_text("1 -2 0")
    for command in (
        "estimate schoening f.cnf --tries 3000001 --start start.txt",
        "estimate ppz f.cnf --guided --tolerance 1",
        "scaling ppz rolf --variables 10,20 --formulas 1 --exact",
    ):
        runs = [
            run(command, "--seed 1 --json", where, cwd=tmp_path)
            for where in ("", f"--scheduler {client.scheduler.address}")
        ]
        here, there = ({**json.loads(done.stdout), "stats": None} for done in runs)
        assert (there, runs[1].stderr) == (here, "")


def test_a_function_travels_to_the_workers(client):
    def coin(formula, random):
        return [1] if random.random() < 0.5 else None

    here, there = (pyksat.estimate(coin, [[1]], tries=300, seed=1, client=own) for own in (None, client))
    assert there.successes == here.successes > 0


@each(PROVING)
def test_trees_and_proofs(solver, client, tmp_path):
    formula = hard(36 if solver not in (pyksat.solve, pyksat.lookahead) else 110)
    assert solver(formula, client=client, proof=tmp_path / "proof").status is Status.UNSATISFIABLE
    assert proof_holds(formula, (tmp_path / "proof").read_text())


def test_models(client):
    formula = pyksat.generate("planted", variables=40, ratio=5.5, seed=1)
    assert sorted(pyksat.models(formula, client=client)) == sorted(outside_models(formula, None))
    assert satisfies(pyksat.probsat(FORMULA, client=client).model, FORMULA)


def test_the_laboratory(client, tmp_path):
    def findings(folder, **where):
        small = pyksat.generate("uniform", variables=75, ratio=2.6, seed=1)
        runs = pyksat.runs("walksat,swarm,rolf,ppz", [small, hard(15)], runs=6, flips=10**5, seed=1, **where)
        return (
            [list(row.lengths) for row in runs.files],
            pyksat.transition(variables=30, ratios=[4, 5], formulas=9, seed=1, **where).points,
            pyksat.generate("uniform", variables=30, count=3, only="sat", seed=1, output=folder, **where).formulas,
            pyksat.count(small, **where).count,
            pyksat.backbone([*tseitin(random.Random(1), 60, odd=False), [1, 2], [1, -2]], **where).backbone,
        )

    assert findings(tmp_path / "there", client=client) == findings(tmp_path / "here")
    assert satisfies(pyksat.walksat(FORMULA, client=client).model, FORMULA)


def test_a_swarm_goes_on_from_task_to_task(client):
    assert satisfies(pyksat.swarm(FORMULA, client=client).model, FORMULA)
    with mock.patch.object(Swarms, "_absorb", autospec=True, side_effect=Swarms._absorb) as absorb:
        stats = pyksat.swarm(hard(60), client=client, timeout=3).stats
    ends = [call.args[1] for call in absorb.call_args_list]
    assert (stats.sweeps > 0, stats.eta != 0.135) == (True, True)
    assert stats.sweeps == sum(end.sweeps for end in ends)
    # Some task began with the sweeps of an earlier one.
    assert any(end.state.sweeps > end.sweeps for end in ends)


def test_the_parts_in_the_client_and_on_the_workers_all_get_their_turn(client):
    formula = tseitin(random.Random(1), 400)
    assert pyksat.solve(formula, client=client, timeout=100).stats.answered_by == "cadical"
    shares = pyksat.solve(hard(), client=client, timeout=5).stats.time_shares
    # The swarm has the turn of probsat, whose small share is not yet worth a task.
    assert min(share for part, share in shares.items() if part != "probsat") > 0, shares


def test_probsat_has_that_turn_where_no_swarm_runs(client):
    shares = pyksat.solve(hard(), client=client, parts="probsat,lookahead,cadical", timeout=3).stats.time_shares
    assert min(shares.values()) > 0, shares


def test_idle_workers_take_no_work_from_the_leader_in_the_client(client):
    formula = pyksat.generate("uniform", variables=50_000, ratio=4.15, seed=1)
    _, work = counted_work(formula, client=client)
    assert work["cadical"] < work["survey"] / 4


def test_workers_make_survey_attempts_of_their_own(client):
    formula = pyksat.generate("uniform", variables=4000, ratio=4.1, seed=1)
    assert satisfies(pyksat.survey(formula, client=client, seed=1).model, formula)
    assert pyksat.survey(hard(10), client=client, timeout=3).stats.attempts >= 2


def is_clear(client):
    """Whether the scheduler soon holds no task, and no worker runs one or keeps a formula."""

    def busy(dask_worker):
        from pyksat._engine import worker

        gc.collect()
        return dask_worker.state.executing_count + len(worker._kernels)

    for _ in range(50):
        if not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) and not any(
            client.run(busy).values()
        ):
            return True
        time.sleep(0.1)
    return False


def test_the_end_of_a_run_clears_the_cluster(client):
    assert pyksat.solve(hard(), client=client, timeout=1).reason == "timeout"
    assert is_clear(client)


def test_a_killed_client_leaves_nothing(client, tmp_path):
    hard().write(tmp_path / "f.cnf")
    with subprocess.Popen(
        [*COMMAND, "survey", tmp_path / "f.cnf", "--scheduler", client.scheduler.address], **QUIET
    ) as process:
        while not any(client.processing().values()):
            assert process.poll() is None
            time.sleep(0.05)
        time.sleep(0.5)
        process.kill()
    assert is_clear(client)


def test_a_frozen_worker_is_passed_by(client):
    frozen, options = [], {"tries": 30_000_000, "seed": 1}
    pids = list(client.run(os.getpid).values())

    def freeze(progress):
        if progress.stats.get("tries") and not frozen:
            frozen.append(pids[0])
            os.kill(pids[0], signal.SIGSTOP)

    try:
        there = pyksat.estimate("schoening", FORMULA, client=client, progress=freeze, timeout=100, **options)
    finally:
        os.kill(pids[0], signal.SIGCONT)
    assert (len(frozen), counted(there.stats)) == (1, counted(pyksat.estimate("schoening", FORMULA, **options).stats))


def test_the_only_worker_with_the_formula_freezes(empty):
    first, options = [empty.add_worker()], {"tries": 10_000_000, "seed": 1}

    def replace(progress):
        if progress.stats.get("tries") and first:
            first.pop().send_signal(signal.SIGSTOP)
            empty.add_worker()

    assert pyksat.estimate(
        "schoening", FORMULA, client=empty.client, progress=replace, timeout=60, **options
    ).tries == (10_000_000)
    assert not first


def test_a_slow_set_up_is_not_taken_for_silence(empty):
    # Dask runs this text twice.
    slow = (
        "import time, pyksat._engine.worker as it; vars(it).setdefault('quick', it.run_task); "
        "it.run_task = lambda *given: time.sleep(4) or it.quick(*given)"
    )
    empty.add_worker("--preload", slow)
    empty.add_worker("--preload", slow)
    empty.client.wait_for_workers(2, timeout=60)
    with mock.patch.object(empty.client, "submit", wraps=empty.client.submit) as submit:
        assert pyksat.probsat([[1, 2, 3]], client=empty.client, timeout=60)
    assert [call.args[0] for call in submit.call_args_list].count(functools.partial) == 1


def test_a_worker_that_other_work_holds_is_passed_by(client):
    event = Event("the run is over", client)
    holder = client.submit(event.wait, workers=min(client.nthreads()), pure=False)
    try:
        assert pyksat.estimate("schoening", FORMULA, client=client, tries=10**6, timeout=25).tries == 10**6
    finally:
        event.set()
    assert holder.result()


def test_an_asynchronous_client_is_refused(client):
    async def solve():
        async with Client(client.scheduler.address, asynchronous=True, set_as_default=False) as other:
            pyksat.schoening(FORMULA, client=other)

    with pytest.raises(pyksat.OptionError, match="asynchronous"):
        asyncio.run(solve())


def test_the_only_worker_dies_five_times_on_one_task(empty):
    workers = [empty.add_worker(*DIES_AT_ITS_TASK)]

    def replace_a_dead_worker(_):
        if workers[-1].poll() is not None:
            workers.append(empty.add_worker(*DIES_AT_ITS_TASK) if len(workers) < 5 else empty.add_worker())

    result = pyksat.lookahead(hard(150), client=empty.client, progress=replace_a_dead_worker, timeout=100)
    assert ([worker.poll() for worker in workers], result.status) == ([1] * 5 + [None], Status.UNSATISFIABLE)


def test_a_task_that_keeps_killing_workers_ends_the_run(empty, monkeypatch):
    monkeypatch.setattr("pyksat._engine.cluster.MOST_DEATHS", 4)
    for _ in range(5):
        empty.add_worker(*DIES_AT_ITS_TASK)
    with pytest.raises(pyksat.ClusterError, match="workers died") as failure:
        pyksat.survey(FORMULA, client=empty.client, timeout=100)
    assert (failure.value.result.reason, failure.value.result.stats.flips) == ("cluster-failed", 0)


def test_an_estimate_that_the_cluster_ends_gives_its_report(empty, monkeypatch):
    monkeypatch.setattr("pyksat._engine.cluster.MOST_DEATHS", 4)
    for _ in range(5):
        empty.add_worker(*DIES_AT_ITS_TASK)
    with pytest.raises(pyksat.ClusterError, match="workers died") as failure:
        pyksat.estimate("schoening", FORMULA, client=empty.client, timeout=100)
    report = failure.value.result
    assert (report.reason, report.tries, report.interval) == ("cluster-failed", 0, [0, 1])


def test_losing_and_gaining_workers_changes_nothing(empty):
    workers = [empty.add_worker()]
    empty.client.wait_for_workers(1, timeout=60)

    def replace_the_only_worker(progress):
        if len(workers) < pending and (progress.stats.get("tries") or progress.stats.get("nodes")):
            workers[-1].kill()
            workers.append(empty.add_worker())

    pending, options = 2, {"tries": 20_000_000, "seed": 1, "timeout": 100}
    there = pyksat.estimate("schoening", FORMULA, client=empty.client, progress=replace_the_only_worker, **options)
    assert (len(workers), counted(there.stats)) == (2, counted(pyksat.estimate("schoening", FORMULA, **options).stats))
    pending = 3
    result = pyksat.lookahead(hard(215), client=empty.client, progress=replace_the_only_worker)
    assert (len(workers), result.status, result.stats.explored) == (3, Status.UNSATISFIABLE, 1)


def test_work_waits_for_a_worker_of_the_same_version(empty):
    phases = set()
    with pytest.warns(UserWarning, match="no workers"):
        result = pyksat.schoening(
            FORMULA, client=empty.folder / "scheduler.json", timeout=2.5, progress=lambda now: phases.add(now.phase)
        )
    assert (result.reason, "waiting" in phases) == ("timeout", True)
    empty.add_worker("--preload", "import pyksat; pyksat.__version__ = '0.0.0'")
    with pytest.raises(pyksat.ClusterError, match=r"pyksat version 0\.0\.0"):
        pyksat.schoening(FORMULA, client=empty.address)
    empty.add_worker()
    empty.client.wait_for_workers(2, timeout=60)
    with pytest.warns(UserWarning, match="gets no work"):
        assert pyksat.estimate("schoening", FORMULA, client=empty.address).tries == 1_000_000


def test_an_adaptive_cluster_grows_from_zero_to_its_maximum():
    def end_at_three_workers(_):
        if len(cluster.scheduler.workers) == 3:
            raise KeyboardInterrupt

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=0, **local) as cluster, Client(cluster, set_as_default=False) as client:
        cluster.adapt(minimum=0, maximum=3, interval="100ms", wait_count=50, target_duration="3s")
        assert satisfies(pyksat.probsat(FORMULA, client=client, timeout=100).model, FORMULA)
        with pytest.raises(pyksat.Interrupted):
            pyksat.probsat(hard(), client=client, timeout=100, progress=end_at_three_workers)
        assert is_clear(client)


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP], ids=["dies", "freezes"])
def test_a_scheduler_that_fails_costs_one_line(fate, empty):
    empty.add_worker()
    empty.client.wait_for_workers(1, timeout=60)
    hard().write(empty.folder / "f.cnf")
    command = [*COMMAND, "schoening", empty.folder / "f.cnf", "--scheduler", empty.address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        empty.scheduler.send_signal(fate)
        late = run("schoening --scheduler", empty.address, stdin=b"p cnf 2 1\n1 2 0\n")
        _, errors = process.communicate(timeout=100)
    empty.scheduler.kill()
    assert (process.returncode, len(errors.splitlines())) == (1, 1), errors
    assert (late.returncode, len(late.stderr.splitlines()), "cannot reach" in late.stderr) == (1, 1, True)


def test_an_unreachable_scheduler():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        done = run(f"schoening --scheduler 127.0.0.1:{reserved.getsockname()[1]}", stdin=b"p cnf 2 1\n1 2 0\n")
    assert (done.returncode, len(done.stderr.splitlines()), "cannot reach" in done.stderr) == (1, 1, True)


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "pyksat._engine.connection", raising=False)
    with pytest.raises(pyksat.ClusterError, match=r"pyksat\[cluster\]"):
        pyksat.schoening(FORMULA, client="127.0.0.1:1")
