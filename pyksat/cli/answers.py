"""A solver's answer, in the SAT Competition format or as JSON."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable

import pyksat
from pyksat import Result, Status
from pyksat.cli import formatting, process
from pyksat.cli.progress import Display


class Text:
    def __init__(self, algorithm: str, display: Display, quiet: bool, no_model: bool) -> None:
        self._algorithm, self._display, self._quiet, self._no_model = algorithm, display, quiet, no_model
        self._begun = self._answered = False

    def name(self, file: str) -> None:
        self._write([f"c file {process.printable(file)}\n"])

    def fail(self, message: str) -> None:
        """The message is on stderr."""

    def begin(self, seed: int | None) -> None:
        """A long run shows its seed at once."""
        if not self._begun:
            self._begun = True
            randomness = "no randomness" if seed is None else f"seed {seed}"
            self._comment([f"pyksat {pyksat.__version__} {self._algorithm}, {randomness}"])

    def stream(self) -> Callable[[Result], None]:
        return self._answer

    def improvement(self, energy: int) -> None:
        """The line of the MaxSAT Evaluation."""
        self._write([f"o {energy}\n"])

    def end(self, result: Result) -> None:
        self.begin(result.seed)
        self._comment(formatting.stats_lines(result.stats))
        if result.guarantee:
            self._comment(formatting.guarantee_lines(result.guarantee))
        if result.core is not None:
            self._comment([" ".join(map(str, ["core", *result.core, 0]))])
        if result.reason:
            self._comment([f"stopped: {result.reason}"])
        if result.status is Status.UNKNOWN:
            miss = result.guarantee.get("miss_probability") if result.guarantee else None
            bound = "1, as nothing is proven for this run" if miss is None else formatting.at_most(miss)
            self._comment(filter(None, [self._display.hint]))
            self._comment([f"the chance that a model was missed is at most {bound}"])
        if not self._answered:
            self._answer(result)

    def _answer(self, result: Result) -> None:
        self.begin(result.seed)
        if not self._answered:
            self._answered = True
            self._write([f"s {result.status}\n"])
        if not self._no_model:
            self._write(result.v_lines())

    def _comment(self, lines: Iterable[str]) -> None:
        if not self._quiet:
            self._write(f"c {line}\n" for line in lines)

    def _write(self, pieces: Iterable[str]) -> None:
        self._display.make_room()
        sys.stdout.writelines(pieces)


class Json:
    """With `--models` the object opens with the list "models", which is written as it grows."""

    def __init__(self, no_model: bool) -> None:
        self._no_model = no_model
        self._listing = self._opened = False
        self._file: str | None = None

    def name(self, file: str) -> None:
        self._file = file

    def fail(self, message: str) -> None:
        self._finish("{", {"file": self._file, "error": message})

    def begin(self, seed: int | None) -> None:
        """The seed is in the object."""

    def stream(self) -> Callable[[Result], None] | None:
        self._listing = not self._no_model
        return self._add if self._listing else None

    def improvement(self, energy: int) -> None:
        """The object has only the last."""

    def end(self, result: Result) -> None:
        self._finish('{"models": [], ' if self._listing else "{", result.as_dict(model=not self._no_model))

    def _finish(self, start: str, fields: dict[str, object]) -> None:
        print(("], " if self._opened else start) + formatting.as_json(fields)[1:])

    def _add(self, result: Result) -> None:
        sys.stdout.write((", " if self._opened else '{"models": [') + formatting.as_json(result.model))
        self._opened = True
