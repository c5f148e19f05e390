"""The progress display on stderr: Rich's on a terminal, and a line now and then elsewhere."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, NamedTuple

from pyksat.cli import formatting, process

if TYPE_CHECKING:
    from rich.live import Live

    from pyksat import Progress

# A run that ends within these seconds shows nothing, unless progress was asked for.
DELAY = 0.5
# The seconds between two drawings of the bar over several files, and between two lines in a log.
REDRAW_INTERVAL, LOG_INTERVAL = 0.1, 5
# The counters that are shown as they are, and those that are shown with their rate.
TOTALS = ("bytes", "resolvents", "models", "successes")
RATED = ("tries", "sweeps", "flips", "nodes", "leaves", "conflicts")


class Row(NamedTuple):
    """One line of the display. With a finished `share`, it has a bar."""

    text: str
    share: float | None = None


class Display:
    """A `progress=` callback, and a context that takes the display away again. `hint` is shown during a search."""

    def __init__(self, wanted: bool | None, quiet: bool, hint: str | None = None) -> None:
        self.hint = hint
        self._terminal = process.is_terminal(sys.stderr)
        self._on = not quiet and (self._terminal if wanted is None else wanted)
        # The age of a run at which it is next shown.
        self._due = 0 if wanted else DELAY
        self._live: Live | None = None
        # With several files: the row that counts them, and when it is next drawn.
        self._files: list[Row] = []
        self._files_due = time.perf_counter() + self._due

    def __enter__(self) -> Display:
        process.erasers.append(self.clear)
        return self

    def __exit__(self, *_: object) -> None:
        process.erasers.remove(self.clear)
        self.clear()

    def count_files(self, done: int, total: int) -> None:
        process.check_stdout()
        self._files = [_counted(done, total, "files")]
        if self._on and self._terminal and (now := time.perf_counter()) >= self._files_due:
            self._due, self._files_due = 0, now + REDRAW_INTERVAL
            self._draw(self._files)

    def __call__(self, progress: Progress) -> None:
        process.check_stdout()
        if not self._on or progress.seconds < self._due:
            return
        rows = describe(progress) + ([Row(self.hint)] if self.hint and progress.phase == "searching" else [])
        if self._terminal:
            self._draw(self._files + rows)
        else:
            self._due = progress.seconds + LOG_INTERVAL
            process.say("progress", "; ".join(row.text for row in rows))

    def make_room(self) -> None:
        """Call this before writing to standard output. The bar over files stays, unless it would be written over."""
        if not self._files or process.is_terminal(sys.stdout):
            self.clear()

    def clear(self) -> None:
        """Takes the display away until the next report."""
        if self._live is not None:
            self._live.stop()
            self._live = None

    def _draw(self, rows: list[Row]) -> None:
        from rich.console import Console, Group
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        lines = Group()
        for text, share in rows:
            line = Table.grid(padding=1)
            bar = [] if share is None else [ProgressBar(total=1, completed=share, width=30)]
            line.add_row(*bar, Text(text, "" if lines.renderables else "cyan", no_wrap=True, overflow="ellipsis"))
            lines.renderables.append(line)
        if self._live is None:
            console = Console(stderr=True)
            self._live = Live(
                console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
            )
            self._live.start()
        self._live.update(lines, refresh=True)


def describe(progress: Progress) -> list[Row]:
    stats, guarantee = progress.stats, progress.guarantee
    phase = "waiting for workers" if progress.phase == "waiting" else progress.phase
    totals = [f"{formatting.short(stats[name])} {name}" for name in TOTALS if stats.get(name)]
    if stats.get("fixed"):
        totals.append(f"{stats.fixed:,} variables fixed in attempt {stats.attempts}")
    rows = [Row(", ".join([f"{phase} {formatting.duration(progress.seconds)}", *totals]))]
    if stats.get("planned"):
        rows.append(_counted(stats.measurements, stats.planned, "measurements"))
    if stats.get("variables"):
        rows.append(_counted(stats.variables - stats.unsettled, stats.variables, "variables settled"))
    if stats.get("explored"):
        whole = "code" if "balls" in stats else "tree"
        rows.append(Row(f"{100 * stats.explored:.3g}% of the {whole}", stats.explored))
    if rates := [
        _with_rate(name, stats[name], stats.get("seconds", progress.seconds)) for name in RATED if stats.get(name)
    ]:
        rows.append(Row(", ".join(rates)))
    miss = None if guarantee is None or "successes" in stats else guarantee.get("miss_probability")
    if miss is not None:
        rows.append(Row(f"proven chance of having missed a model: at most {formatting.at_most(miss)}"))
    if progress.seconds_left is not None:
        goal = "the end" if miss is None or "explored" in stats else "the target"
        rows.append(Row(_time_left(progress.seconds_left, goal)))
    return rows


def _counted(done: int, total: int, what: str) -> Row:
    return Row(f"{done} of {total} {what}", done / total)


def _with_rate(name: str, count: int, seconds: float) -> str:
    return f"{formatting.short(count)} {name} ({formatting.short(count / seconds)}/s)"


def _time_left(seconds: float, goal: str) -> str:
    if seconds < 1000 * formatting.YEAR:
        return f"about {formatting.duration(seconds)} to {goal}"
    is_beyond_words = seconds > formatting.AGE_OF_THE_UNIVERSE
    how_far = "over the age of the universe" if is_beyond_words else formatting.duration(seconds)
    return f"{goal} is astronomically far off: {how_far}"
