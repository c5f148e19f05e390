"""The two ways to run the counter: in shares on all threads or workers, or on one thread that keeps its graph."""

from __future__ import annotations

import abc
import functools
from collections.abc import Callable

from pyksat import _core
from pyksat._engine import sizes
from pyksat._engine.pool import Pool
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Runner, Turn
from pyksat._engine.sizes import WORK_A_SECOND
from pyksat._formula.formula import Formula
from pyksat._solve.solve import solve
from pyksat._solve.terms import Term

# A task has at least this work, and this much for each literal, since it begins with a pass over the formula.
LEAST_WORK, WORK_A_LITERAL = WORK_A_SECOND // 100, 1000
GRAPH_BYTES = 2 * 10**9

# Whether the run's formula has a model with some literals.
HasModel = Callable[[list[int]], bool]


class Counter(Runner):
    """One attempt to count the problem's models that have the literals of `cube`."""

    name = "count"

    def __init__(self, run: Run, problem: _core.Problem, kernel: _core.ModelCounter, cube: list[int]) -> None:
        self._run, self._problem, self.kernel = run, problem, kernel
        everything = ((1 << problem.variables) - 1).to_bytes(problem.variables // 8 + 1, "little")
        projected = int.from_bytes(kernel.projected, "little").bit_count()
        # What is known of the count.
        self.whole = Term(_core.Share(cube=cube, variables=everything, projected=projected))
        self._least_work = LEAST_WORK + WORK_A_LITERAL * problem.literals

    @property
    @abc.abstractmethod
    def is_finished(self) -> bool: ...

    @abc.abstractmethod
    def decide(self, has_model: HasModel) -> bool:
        """Lets a solver settle a hard component that has no projected variable. False if none is waiting."""


class Shares(Counter):
    """Hands out the terms of a count as tasks. A task that does not finish its term splits it into smaller ones."""

    def __init__(self, run: Run, problem: _core.Problem, kernel: _core.ModelCounter, cube: list[int]) -> None:
        super().__init__(run, problem, kernel, cube)
        # The terms to count, the last first, and those that only need a model.
        self._waiting = [self.whole]
        self._undecided: list[Term] = []

    @property
    def is_finished(self) -> bool:
        return not self.whole.matters

    def ready(self, pool: Pool) -> bool:
        while self._waiting and not self._waiting[-1].matters:
            self._waiting.pop()
        return bool(self._waiting) and self.running < pool.size

    def budget(self, pool: Pool) -> int:
        # Long tasks split less. Their price is that a time limit leaves older bounds.
        return max(self._least_work, sizes.budget(pool, self.work, capped=False))

    def start(self, pool: Pool, turn: Turn) -> None:
        term = self._waiting.pop()
        request = _core.CountRequest(share=term.share, work=self.budget(pool))
        turn.submit(self.kernel, request, functools.partial(self._absorb, term))

    def _absorb(self, term: Term, counted: _core.Counted) -> Gain:
        self._run.stats.nodes += counted.nodes
        if term.matters:
            self._waiting += term.expand(counted)
            if term.innermost is not None and not term.innermost.share.projected:
                self._undecided.append(self._waiting.pop())
        return Gain(counted.work)

    def decide(self, has_model: HasModel) -> bool:
        """If another component is to blame for a refutation, their product is 0 all the same."""
        if not self._undecided:
            return False
        if (term := self._undecided.pop()).matters:
            term.settle(int(has_model(term.share.cube)))
        return True


class Recorder(Counter):
    """Keeps the graph of its count. One step runs at a time, so the graph is the same on any threads."""

    local = exclusive = True
    # Set by the first step.
    recording: _core.Recording
    _is_finished, _nodes = False, 0
    _undecided: _core.Cnf | None = None

    @property
    def is_finished(self) -> bool:
        return self._is_finished

    def ready(self, pool: Pool) -> bool:
        return not self._is_finished and self._undecided is None

    def budget(self, pool: Pool) -> int:
        return sizes.fixed_budget(self.work, self._least_work)

    def start(self, pool: Pool, turn: Turn) -> None:
        turn.step(functools.partial(self._grow, self.budget(pool)), self._absorb)

    def _grow(self, work: int) -> _core.Counted:
        control = self._run.executor.control
        if "recording" not in vars(self):
            self.recording = _core.Recording(control, self._problem, self.kernel, self.whole.share.cube, GRAPH_BYTES)
        return self.recording.grow(control, work)

    def _absorb(self, counted: _core.Counted) -> Gain:
        self._run.stats.nodes += counted.nodes - self._nodes
        self.whole, self._nodes = Term(self.whole.share), counted.nodes
        self.whole.expand(counted)
        self._is_finished, self._undecided = counted.innermost is None, self.recording.undecided()
        return Gain(max(counted.work - self.work, 0))

    def decide(self, has_model: HasModel) -> bool:
        """The graph keeps the answer for wherever the component recurs, so it must be about the component alone."""
        if self._undecided is None:
            return False
        self._run.stats.calls += 1
        self.recording.settle(bool(solve(Formula._around(self._undecided), **self._run.executor.inner_options())))
        self._undecided = None
        return True

    def retire(self) -> None:
        super().retire()
        vars(self).pop("recording", None)
