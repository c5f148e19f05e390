"""Formulas that are drawn until they have the wanted answer, and folders of them."""

from __future__ import annotations

import contextlib
import errno
import functools
import os
import re
from collections.abc import Callable

from pyksat._base.checks import MAX_COUNT, one_of, whole, within
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable, open_output
from pyksat._base.result import Status
from pyksat._engine.executor import Options
from pyksat._formula.formula import Formula
from pyksat._lab.csv_file import CsvFile
from pyksat._lab.formulas.planted import path_beside, write_planted
from pyksat._lab.formulas.recipe import Recipe
from pyksat._lab.formulas.tight import TIGHT
from pyksat._lab.measured_runs import Limits, MeasuredRuns
from pyksat._lab.study import Enough, Study
from pyksat._lab.study_reports import Member, SetReport
from pyksat._lab.trials import Draws, Trial, Trials
from pyksat._solve.solve import Solve

LABELS = {Status.SATISFIABLE: "sat", Status.UNSATISFIABLE: "unsat", Status.UNKNOWN: "unknown"}
TABLE = "labels.csv"
# Unless one answer is wanted, the seconds for a formula's label.
LABEL_SECONDS = 10.0
# After this many misses in a row, the wanted answer is too rare. A share of 1% gets so far once in 23,000 formulas.
MOST_MISSES = 1000
# The same for misses without any answer, each of which takes the whole limit.
MOST_UNDECIDED = 20
MOST_FORMULAS = 10**7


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
        is_judged = not recipe.has_a_model and limit != 0
        self._kernel = Trials(MeasuredRuns(Solve(), Limits(seconds=limit)) if is_judged else None, keep)
        self._study = Study("generate", options)
        self._draws = self._undecided = self._misses = self._undecided_misses = 0

    def listed(self, count: int) -> list[Formula]:
        """The first `count` formulas with the wanted answer."""
        kept: list[Formula] = []
        wanted = self._checked(count)
        self._study.conduct(lambda: self._draw(wanted, lambda formula, _: kept.append(formula)), lambda: kept)
        if len(kept) < wanted:
            raise TimeoutError(f"the time limit passed when {len(kept)} of {wanted} such formulas were drawn")
        return kept

    def _checked(self, count: int) -> int:
        if whole("count", count, 1, MOST_FORMULAS) > 1 and self._recipe.family in TIGHT:
            raise OptionError("count", f"is only for random families, and {self._recipe.family} has one formula a size")
        return int(count)

    def fill(self, folder: Writable, count: int) -> SetReport:
        """Writes `count` formulas and their labels into a folder."""
        with _Folder(folder, self._recipe.family, self._checked(count)) as files:

            def report() -> SetReport:
                found = SetReport(folder=files.path, seed=self._study.seed, reason=self._study.reason)
                return SetReport(found, draws=self._draws, undecided=self._undecided, formulas=files.members)

            return self._study.conduct(lambda: self._draw(count, files.add), report)

    def _draw(self, count: int, take: Callable[[Formula, Trial], object]) -> None:
        """Draws until `take` has had `count` formulas."""
        study = self._study

        def sift(trials: list[Trial]) -> None:
            for trial in trials:
                self._note(trial)
                if trial.formula is not None:
                    take(trial.formula, trial)
                    study.made += 1
                    if study.made == count:
                        raise Enough

        study.planned = count
        draws = functools.partial(Draws, self._recipe, str(study.seed))
        total = MAX_COUNT if self._only and not self._recipe.has_a_model else count
        study.tasks.plan_units(study.plain_pool, self._kernel, draws, total, sift)

    def _note(self, trial: Trial) -> None:
        """Counts a draw, and gives up if the wanted answer does not come."""
        is_miss, is_undecided = trial.formula is None, trial.status is Status.UNKNOWN
        self._draws, self._undecided = self._draws + 1, self._undecided + is_undecided
        self._misses = self._misses + 1 if is_miss else 0
        self._undecided_misses = self._undecided_misses + 1 if is_miss and is_undecided else 0
        kept = f"; the {found} found before are kept" if (found := self._study.made) else ""
        if self._undecided_misses == MOST_UNDECIDED:
            raise OptionError("limit", f"is too short: {MOST_UNDECIDED} formulas in a row were not decided{kept}")
        if self._misses == MOST_MISSES:
            remedy = f"{'lower' if self._only == 'sat' else 'raise'} the ratio"
            raise OptionError(
                "only", f"{self._only} is too rare: {MOST_MISSES} draws in a row gave none, so {remedy}{kept}"
            )


class _Folder(contextlib.ExitStack):
    """The folder of a set. It is made with the first formula, and each formula is whole before the table names it."""

    def __init__(self, folder: Writable, family: str, count: int) -> None:
        super().__init__()
        if not isinstance(folder, str | os.PathLike) or folder in ("", "-"):
            raise OptionError("output", "must name a folder for the formulas of --count")
        self.path, self._family, self._digits = os.fspath(folder), family, max(len(str(count)), 4)
        self.members: list[Member] = []
        names = os.listdir(self.path) if os.path.lexists(self.path) else []
        if taken := [name for name in names if name == TABLE or re.fullmatch(rf"{family}-\d+\.(cnf|planted)", name)]:
            message = "it exists already, and a set replaces no file; name another folder"
            raise FileExistsError(errno.EEXIST, message, os.path.join(self.path, min(taken)))
        self._table = self.enter_context(
            CsvFile(os.path.join(self.path, TABLE), list(Member.__annotations__), "output")
        )

    def add(self, formula: Formula, trial: Trial) -> None:
        name = f"{self._family}-{len(self.members) + 1:0{self._digits}}.cnf"
        os.makedirs(self.path, exist_ok=True)
        self._table.begin()
        formula.write(path := os.path.join(self.path, name))
        if formula._planted is not None:
            with open_output(path_beside(path), "output") as output:
                write_planted(formula, output)
        member = Member(file=name, label=LABELS[trial.status], seed=trial.seed)
        member.update(variables=formula.variables, clauses=len(formula))
        self._table.add([member.values()])
        self.members.append(member)
