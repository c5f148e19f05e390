"""The progress display on stderr."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING

from pyksat import Progress
from pyksat.cli import formatting, process

if TYPE_CHECKING:
    from rich.live import Live

DELAY = 0.5
BAR = 30
# Where stderr is not a terminal, the seconds between two plain lines.
LOG_INTERVAL = 5


class Display:
    """A `progress=` callback, and a context that takes the display away again."""

    def __init__(self, wanted: bool | None, quiet: bool, hint: str | None = None) -> None:
        self.hint = hint
        self._terminal = process.is_terminal(sys.stderr)
        self._on = not quiet and (self._terminal if wanted is None else wanted)
        self._due = 0 if wanted else DELAY
        self._live: Live | None = None
        # With several files: the bar over them, and when it is next drawn.
        self._bar: list[str] = []
        self._bar_due = time.perf_counter() + self._due

    def __enter__(self) -> Display:
        process.erasers.append(self.clear)
        return self

    def __exit__(self, *_: object) -> None:
        process.erasers.remove(self.clear)
        self.clear()

    def count_files(self, done: int, total: int) -> None:
        process.check_stdout()
        self._bar = [f"files {_counted_bar(done, total)}"]
        if self._on and self._terminal and (now := time.perf_counter()) >= self._bar_due:
            self._due, self._bar_due = 0, now + 0.1
            self._draw(self._bar)

    def __call__(self, progress: Progress) -> None:
        process.check_stdout()
        if not self._on or progress.seconds < self._due:
            return
        if not self._terminal:
            self._due = progress.seconds + LOG_INTERVAL
            return process.say("progress", "; ".join(self._lines(progress)))
        self._draw(self._bar + self._lines(progress))

    def _draw(self, lines: list[str]) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            self._live = Live(
                console=Console(stderr=True, emoji=False),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        text = Text("\n".join(lines), no_wrap=True, overflow="ellipsis")
        text.stylize("bold cyan", 0, lines[0].index(" "))
        self._live.update(text, refresh=True)

    def _lines(self, progress: Progress) -> list[str]:
        return describe(progress) + ([self.hint] if self.hint and progress.phase == "searching" else [])

    def make_room(self) -> None:
        """Comes before writing to standard output."""
        if self._live is not None and (not self._bar or process.is_terminal(sys.stdout)):
            self.clear()

    def clear(self) -> None:
        """The next call shows the display again."""
        if self._live is not None:
            self._live.stop()
            self._live = None


def describe(progress: Progress) -> list[str]:
    stats, seconds = progress.stats, progress.stats.get("seconds", progress.seconds)
    parts = [
        f"{progress.phase}{' for workers' * (progress.phase == 'waiting')} {formatting.duration(progress.seconds)}"
    ]
    parts += [
        f"{formatting.short(stats[name])} {name}" for name in ("bytes", "resolvents", "models") if stats.get(name)
    ]
    if stats.get("planned"):
        parts.append(f"{_counted_bar(stats.measurements, stats.planned)} measurements")
    if stats.get("variables"):
        parts.append(f"{_counted_bar(stats.variables - stats.unsettled, stats.variables)} variables settled")
    if stats.get("fixed"):
        parts.append(f"{stats.fixed:,} variables fixed in attempt {stats.attempts}")
    if "successes" in stats:
        parts.append(f"{stats.successes} successes")
    if stats.get("explored"):
        parts.append(f"{_bar(stats.explored)} {100 * stats.explored:.3g}% of the tree")
    lines = [", ".join(parts)]
    counters = [name for name in ("tries", "sweeps", "flips", "nodes", "conflicts") if stats.get(name)]
    if counters:
        lines.append(
            ", ".join(
                f"{formatting.short(stats[name])} {name} ({formatting.short(stats[name] / seconds)}/s)"
                for name in counters
            )
        )
    has_target = (
        progress.guarantee is not None and "miss_probability" in progress.guarantee and "successes" not in stats
    )
    if has_target and progress.guarantee is not None:
        lines.append(
            f"proven chance of having missed a model: at most {formatting.at_most(progress.guarantee.miss_probability)}"
        )
    if progress.seconds_left is not None:
        lines.append(
            _time_left(progress.seconds_left, "the target" if has_target and "explored" not in stats else "the end")
        )
    return lines


def _bar(share: float) -> str:
    filled = int(BAR * share)
    return f"[{'#' * filled}{'-' * (BAR - filled)}]"


def _counted_bar(done: int, total: int) -> str:
    return f"{_bar(done / total)} {done} of {total}"


def _time_left(seconds: float, goal: str) -> str:
    if seconds < 1000 * formatting.YEAR:
        return f"about {formatting.duration(seconds)} to {goal}"
    how_far = (
        "over the age of the universe" if seconds > formatting.AGE_OF_THE_UNIVERSE else formatting.duration(seconds)
    )
    return f"{goal} is astronomically far off: {how_far}"
