"""The driver of the searches that go on where their last task ended. It shares the pool among them.

Tasks are sized in work, not time, and one thread runs one task at a time. So one thread always gives the same run.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic

from pyksat import _core
from pyksat._engine.kernel import Done, Kernel, Outcome, Prepared, Request
from pyksat._engine.pool import Pool
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Runner, window
from pyksat._engine.turns import Claim, Turns

# The driver's own work for one task.
OVERHEAD = 50_000


class Race:
    """Runners that take turns on one pool. A subclass may give them unequal shares.

    Iteration yields each model with its finder, and ends when a runner, the `winner`, has shown that there are no more.
    """

    winner: Runner

    def __init__(self, run: Run, problem: _core.Problem, runners: Sequence[Runner]) -> None:
        self.runners = runners
        self._run, self._pool = run, run.pool(problem)
        self._local_pool = run.executor.local_pool(problem) if run.executor.on_cluster else self._pool
        self._turns: Turns[Runner] = Turns()
        self._running: list[_Turn] = []
        self._found: list[tuple[Runner, bytes]] = []

    @property
    def active(self) -> list[Runner]:
        return [runner for runner in self.runners if not runner.retired]

    def shares(self, active: Sequence[Runner]) -> Sequence[float]:
        """Each runner's present part of the work."""
        return [1 / len(active)] * len(active)

    def lacked_memory(self, runner: Runner) -> None:
        """Is called when `runner` has retired for lack of memory. If it returns, the others go on."""
        raise MemoryError("not enough memory for this formula")

    def seconds(self, runner: Runner) -> float:
        """The time of its finished tasks, and of a step that is under way."""
        now = time.perf_counter()
        return runner.seconds + sum(
            now - turn.began for turn in self._running if turn.runner is runner and turn.began is not None
        )

    def __iter__(self) -> Iterator[tuple[Runner, bytes]]:
        while True:
            self.start_tasks()
            self._run.executor.wait()
            yield from self._found
            self._found.clear()
            for runner in self.runners:
                if runner.exhausted and not runner.retired:
                    self.winner = runner
                    return

    def take_first_model(self) -> None:
        """Races until there is a model, and gives it to the run. No runner may be one that can be exhausted."""
        finder, model = next(iter(self))
        self._run.found(model, finder.name)

    def start_tasks(self) -> None:
        """Starts the tasks that are due, as far as there are threads for them."""
        active = self.active
        shares = zip(active, self.shares(active), strict=True)
        claims = {runner: Claim(share, self._next_work(runner)) for runner, share in shares}
        while (runner := self._next_runner(claims)) is not None:
            self._turns.give(runner, self._earners(runner, claims))
            self._running.append(_Turn(self._run, self._pool, runner, claims[runner].task, self._finish))
            runner.running += 1
            runner.start(self._pool_of(runner), self._running[-1])
            claims[runner] = Claim(claims[runner].share, self._next_work(runner))

    def _earners(self, runner: Runner, claims: Mapping[Runner, Claim]) -> Mapping[Runner, Claim]:
        """A task that only fills an idle cluster earns no turn in this process, where that would delay the leader."""
        if not self._run.executor.on_cluster or runner is self._turns.queue(claims)[0]:
            return claims
        return {other: claim for other, claim in claims.items() if other.local == runner.local}

    def _pool_of(self, runner: Runner) -> Pool:
        return self._local_pool if runner.local else self._pool

    def _next_work(self, runner: Runner) -> int:
        return runner.budget(self._pool_of(runner)) + (0 if runner.work or runner.running else runner.setup)

    def _next_runner(self, claims: Mapping[Runner, Claim]) -> Runner | None:
        if any(turn.runner.exclusive for turn in self._running):
            return None
        for place, runner in enumerate(self._turns.queue(claims)):
            pool = self._pool_of(runner)
            busy = sum(self._pool_of(turn.runner) is pool for turn in self._running)
            # Only an idle thread lets a task jump the queue. Beside a cluster, this process is idle for a favourite.
            may_jump = busy < pool.size and (pool is self._pool or self._is_favourite(runner, claims[runner]))
            if (may_jump or (place == 0 and busy < window(pool))) and runner.ready(pool):
                return runner
        return None

    def _is_favourite(self, runner: Runner, claim: Claim) -> bool:
        """It leads, or has led for much of the run. Pausing it then would give the workers nothing."""
        return claim.share > 1 / 2 or runner.work > sum(other.work for other in self.runners) / 4

    def _finish(self, turn: _Turn, gain: Gain | None, seconds: float) -> None:
        runner = turn.runner
        self._running.remove(turn)
        runner.seconds += seconds
        runner.running -= 1
        if gain is not None:
            work = gain.work + OVERHEAD + (0 if runner.work else runner.setup)
            runner.work += work
            self._run.work += work
            runner.found += len(gain.models)
            self._turns.charge(runner, work - turn.paid)
            self._found += [(runner, model) for model in gain.models]
        elif not runner.retired:
            runner.retire()
            self.lacked_memory(runner)


class _Turn:
    """One task in flight. `finish` gets no gain if memory ran out."""

    def __init__(
        self, run: Run, pool: Pool, runner: Runner, paid: int, finish: Callable[[_Turn, Gain | None, float], None]
    ) -> None:
        self.runner, self.paid = runner, paid
        self.began: float | None = None
        self._run, self._pool, self._finish = run, pool, finish

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, absorb: Callable[[Outcome], Gain]) -> None:
        self._pool.submit(_IfItFits(kernel), request, lambda done: self._end(done, absorb))

    def step(self, step: Callable[[], Outcome], absorb: Callable[[Outcome], Gain]) -> None:
        def timed() -> Done[Outcome | None]:
            began = self.began = time.perf_counter()
            try:
                outcome = step()
            except MemoryError:
                outcome = None
            return Done(outcome, time.perf_counter() - began)

        self._run.executor.threads.submit_step(timed, lambda done: self._end(done, absorb), self.paid)

    def _end(self, done: Done[Outcome | None], absorb: Callable[[Outcome], Gain]) -> None:
        self._finish(self, None if done.outcome is None else absorb(done.outcome), done.setup_seconds + done.seconds)


@dataclass(frozen=True)
class _IfItFits(Generic[Request, Outcome]):
    """`kernel`, with the outcome None from the moment that it lacks memory."""

    kernel: Kernel[Request, Outcome]

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Prepared[Request, Outcome | None]:
        try:
            return _WhileItFits(self.kernel.prepare(control, problem, simd))
        except MemoryError:
            return _WhileItFits(None)


class _WhileItFits(Generic[Request, Outcome]):
    def __init__(self, prepared: Prepared[Request, Outcome] | None) -> None:
        self.prepared = prepared

    def run(self, control: _core.Control, request: Request) -> Outcome | None:
        try:
            return None if (prepared := self.prepared) is None else prepared.run(control, request)
        except MemoryError:
            self.prepared = None
            return None
