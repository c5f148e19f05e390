"""The bookkeeping of a search tree whose pieces run as tasks. A kernel searches one piece."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import NamedTuple

from pyksat import _core
from pyksat._base.figures import Stats
from pyksat._engine.kernel import Done, Kernel
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.run import Run
from pyksat._engine.sizes import MILLISECOND, fixed_budget


class _Join:
    """A cube that was split. Its closing lemmas are due when its last part is refuted."""

    def __init__(self, parent: _Join | None, open_parts: int, closing: bytes) -> None:
        self.parent, self.open_parts, self.closing = parent, open_parts, closing


class Part(NamedTuple):
    """A piece of the tree that is still to be searched."""

    cube: bytes
    join: _Join | None


class Tree:
    def __init__(self, run: Run, prove: Callable[[bytes], None] | None = None) -> None:
        """Its lemmas go to `prove`, or else straight to the run's proof."""
        self._run, self._write = run, prove or run.prove
        # The last is the next in depth-first order.
        self.waiting = [Part(b"", None)]
        # Pieces that wait or run.
        self.open = 1
        # Whether every leaf so far was a conflict.
        self.all_conflicts = True

    def request(self, part: Part, work: int, pieces_wanted: int, models: int = 1) -> _core.Piece:
        """A task's request. It asks for a split if the tree has fewer than `pieces_wanted` open pieces."""
        spare, prove = max(pieces_wanted - self.open, 0), self._run.proving and self.all_conflicts
        return _core.Piece(cube=part.cube, work=work, spare=spare, models=models, prove=prove)

    def absorb(self, part: Part, outcome: _core.Explored) -> None:
        self.all_conflicts &= not outcome.cut and not outcome.models
        self._prove(outcome.lemmas)
        rest, join = outcome.rest, part.join
        self.open += len(rest) - 1
        if len(rest) > 1:
            join = _Join(join, len(rest), outcome.closing)
        self.waiting += [Part(cube, join) for cube in reversed(rest)]
        while not rest and join is not None:
            join.open_parts -= 1
            if join.open_parts:
                break
            self._prove(join.closing)
            join = join.parent

    @property
    def refuted(self) -> bool:
        return not self.open and self.all_conflicts

    def _prove(self, lemmas: bytes) -> None:
        if self.all_conflicts:
            self._write(lemmas)


def count_nodes(stats: Stats, outcome: _core.Explored) -> None:
    stats.nodes += outcome.nodes
    stats.lane_nodes += outcome.lane_nodes
    stats.propagations += outcome.propagations


def search_in_order(
    run: Run, problem: _core.Problem, kernel: Kernel[_core.Piece, _core.Explored], counter: str
) -> None:
    """Searches a whole tree, up to its first model. Its pieces do not depend on the pool, and so neither does the run.

    An outcome's `nodes` are added to this statistic.
    """
    tree, tasks, pool = Tree(run), OrderedTasks(run.executor), run.pool(problem)

    def count(part: Part, done: Done[_core.Explored]) -> None:
        outcome = done.outcome
        run.work += outcome.work
        run.stats[counter] += outcome.nodes
        tree.absorb(part, outcome)
        run.stats.explored = 1.0 if tree.refuted else min(run.stats.explored + outcome.share, 1.0)
        if outcome.models:
            run.found(outcome.models[0], "search")
        elif tree.refuted:
            run.refuted("search")

    while not run.decided:
        window = tasks.window(run.work)
        while tree.waiting and len(tasks) < window:
            part = tree.waiting.pop()
            request = tree.request(part, fixed_budget(run.work, MILLISECOND), window)
            tasks.plan(pool, kernel, request, functools.partial(count, part))
        tasks.count_next()
