"""Tasks for work that comes in numbered units, such as runs or formulas. The clock decides how many a task has."""

from __future__ import annotations

import functools
from collections.abc import Callable

from pyksat._base.supervisor import Supervisor
from pyksat._engine.kernel import Done, Kernel, Outcome, Request
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.pool import Pool
from pyksat._engine.sizes import Pace

# The tasks to keep planned for each thread. Their times vary widely, and the others go on while the oldest runs.
AHEAD = 8


class PacedTasks(OrderedTasks):
    def __init__(self, supervisor: Supervisor) -> None:
        super().__init__(supervisor)
        self._paces: dict[object, Pace] = {}

    def plan_units(
        self,
        pool: Pool,
        kernel: Kernel[Request, Outcome],
        request: Callable[[range], Request],
        total: int,
        count: Callable[[Outcome], object],
        kind: object = None,
    ) -> None:
        """Plans the units with the numbers up to `total`. Earlier ones may be counted during this call.

        A task gets the `request` for a range of them, and `count` gets its outcome. The ranges are sized by the time
        that units of this `kind` have taken, so no result may depend on them.
        """
        pace, first = self._paces.setdefault(kind, Pace(self._supervisor)), 0

        def arrive(size: int, done: Done[Outcome]) -> None:
            pace.note(size, done.seconds)
            count(done.outcome)

        while first < total:
            size = pace.units(pool, total - first)
            self.plan(pool, kernel, request(range(first, first + size)), functools.partial(arrive, size))
            first += size
            while len(self) >= AHEAD * pool.size:
                self.count_next()

    def finish(self) -> None:
        """Waits until all that is planned has been counted."""
        while self:
            self.count_next()
