"""Formulas that are drawn until they have the wanted answer, and folders of them."""

from __future__ import annotations

import contextlib
import errno
import os
import re
from collections.abc import Callable

from pyksat import _core
from pyksat._base.checks import MAX_COUNT, one_of, whole, within
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable
from pyksat._base.result import Result, Status
from pyksat._engine.run import Job, Options
from pyksat._formula.formula import Formula
from pyksat._lab.csv_file import CsvFile
from pyksat._lab.formulas.recipe import Recipe
from pyksat._lab.formulas.tight import TIGHT
from pyksat._lab.study import Study
from pyksat._lab.study_reports import Member, SetReport
from pyksat._lab.trials import Draws, Trial, Trials

LABELS = {Status.SATISFIABLE: "sat", Status.UNSATISFIABLE: "unsat", Status.UNKNOWN: "unknown"}
TABLE = "labels.csv"
# Unless one answer is wanted, the seconds for a formula's label.
LABEL_SECONDS = 10.0
# After this many misses in a row, the wanted answer is too rare. A share of 1% gets so far once in 23,000 formulas.
MOST_MISSES = 1000
# The same for misses without any answer, each of which takes the whole limit.
MOST_UNDECIDED = 20
MOST_FORMULAS = 10**7


class _Enough(Exception):
    """Ends the draws."""


class Sieve:
    """Draws formulas, and keeps those with the answer `only`, or all."""

    def __init__(self, recipe: Recipe, only: str | None, limit: float | None, options: Options) -> None:
        self._recipe, self._only = recipe, None if only is None else one_of("only", only, ("sat", "unsat"))
        if only == "unsat" and recipe.has_a_model:
            raise OptionError("only", f"cannot be unsat, since every {recipe.family} formula has a model")
        limit = (None if only else LABEL_SECONDS) if limit is None else within("limit", limit, 0, 1e9)
        if only and limit == 0 and not recipe.has_a_model:
            raise OptionError("limit", "must be above 0 with --only")
        keep = tuple(status for status, label in LABELS.items() if only in (None, label))
        self._kernel = Trials(None if recipe.has_a_model or limit == 0 else "solve", limit, keep=keep)
        self.job = Job("generate", options, counters=["measurements", "planned"])
        self._draws = self._undecided = self._misses = self._undecided_misses = 0

    def first(self) -> Formula:
        kept: list[Formula] = []
        self.job.solve([], lambda nothing: self._draw(nothing, 1, lambda formula, _: kept.append(formula)))
        if not kept:
            raise TimeoutError("the time limit passed before such a formula was drawn")
        return kept[0]

    def fill(self, folder: Writable | None, count: int) -> SetReport:
        if self._recipe.family in TIGHT:
            raise OptionError("count", f"is only for random families, and {self._recipe.family} has one formula a size")
        with _Folder(folder, self._recipe.family, whole("count", count, 1, MOST_FORMULAS)) as files:

            def report(result: Result) -> SetReport:
                found = SetReport(folder=files.path, seed=self.job.seed, reason=result.reason)
                found.update(draws=self._draws, undecided=self._undecided, formulas=files.members)
                return found

            return self.job.report([], lambda nothing: self._draw(nothing, count, files.add), report)

    def _draw(self, nothing: _core.Problem, count: int, take: Callable[[Formula, Trial], object]) -> None:
        job = self.job

        def sift(trials: list[Trial], _: float) -> None:
            for trial in trials:
                self._note(trial)
                if trial.formula is not None:
                    take(trial.formula, trial)
                    job.stats.measurements += 1
                    if job.stats.measurements == count:
                        raise _Enough

        study, pool, first = Study(job), job.pool(nothing), 0
        job.stats.planned, end = count, MAX_COUNT if self._only and not self._recipe.has_a_model else count
        with contextlib.suppress(_Enough):
            while first < end:
                numbers = range(first, first := first + study.task_size(pool, None, end - first))
                study.plan(pool, None, self._kernel, Draws(self._recipe, str(job.seed), numbers), sift)
            study.finish()

    def _note(self, trial: Trial) -> None:
        is_miss, is_undecided = trial.formula is None, trial.status is Status.UNKNOWN
        self._draws, self._undecided = self._draws + 1, self._undecided + is_undecided
        self._misses = self._misses + 1 if is_miss else 0
        self._undecided_misses = self._undecided_misses + 1 if is_miss and is_undecided else 0
        kept = f"; the {found} found before are kept" if (found := self.job.stats.measurements) else ""
        if self._undecided_misses == MOST_UNDECIDED:
            raise OptionError("limit", f"is too short: {MOST_UNDECIDED} formulas in a row were not decided{kept}")
        if self._misses == MOST_MISSES:
            remedy = f"{'lower' if self._only == 'sat' else 'raise'} the ratio"
            raise OptionError(
                "only", f"{self._only} is too rare: {MOST_MISSES} draws in a row gave none, so {remedy}{kept}"
            )


class _Folder(contextlib.ExitStack):
    """It is made with its first formula. Each formula is whole before the table names it."""

    def __init__(self, folder: Writable | None, family: str, count: int) -> None:
        super().__init__()
        if not isinstance(folder, str | os.PathLike) or folder in ("", "-"):
            raise OptionError("output", "must name a folder for the formulas of --count")
        self.path, self._family, self._digits = os.fspath(folder), family, max(len(str(count)), 4)
        self.members: list[Member] = []
        names = os.listdir(self.path) if os.path.lexists(self.path) else []
        if taken := [name for name in names if name == TABLE or re.fullmatch(rf"{family}-\d+\.cnf", name)]:
            message = "it exists already, and a set replaces no file; name another folder"
            raise FileExistsError(errno.EEXIST, message, os.path.join(self.path, min(taken)))
        self._table = self.enter_context(
            CsvFile(os.path.join(self.path, TABLE), list(Member.__annotations__), "output")
        )

    def add(self, formula: Formula, trial: Trial) -> None:
        name = f"{self._family}-{len(self.members) + 1:0{self._digits}}.cnf"
        os.makedirs(self.path, exist_ok=True)
        self._table.begin()
        formula.write(os.path.join(self.path, name))
        member = Member(file=name, label=LABELS[trial.status], seed=trial.seed)
        member.update(variables=formula.variables, clauses=len(formula))
        self._table.add([member.values()])
        self.members.append(member)
