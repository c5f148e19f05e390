"""Shows an adaptive cluster the work that a run has yet to do.

Dask sizes a cluster by the tasks that wait, and a run sends only a few at a time. So *placeholders* stand for the
rest. They ask for a resource that no worker has, and therefore wait on the scheduler and never run.
"""

from __future__ import annotations

import functools
import uuid
from typing import TYPE_CHECKING

from pyksat._engine.connection import remote

if TYPE_CHECKING:
    from distributed import Client

# The time that Dask expects of a task whose kind has never run.
SECONDS_A_TASK = 0.5
# Dask asks for a thread for every 5 s of work, or whatever `target_duration` says. These allow for minutes.
MOST_A_THREAD, MOST = 500, 20_000


class Demand:
    """A run is expected to need as much work again as it has had, so a short one asks for nothing."""

    def __init__(self, client: Client) -> None:
        self._client, self._seconds = client, 0.0
        # Dask forgets a task when its future goes.
        self._placeholders: list[object] = []

    def add_work(self, seconds: float, threads: int) -> None:
        self._seconds += seconds
        wanted = min(int(self._seconds / SECONDS_A_TASK), MOST_A_THREAD * threads, MOST)
        # They are sent in a few lots of growing size.
        if (missing := wanted - len(self._placeholders)) > 2 + len(self._placeholders) // 4:
            keys = [f"pyksat-demand-{uuid.uuid4().hex}" for _ in range(missing)]
            submit = functools.partial(self._client.map, int, keys, key=keys, resources={"pyksat-demand": 1})
            self._placeholders += remote("submit a task", submit)

    def close(self) -> None:
        self._placeholders.clear()
