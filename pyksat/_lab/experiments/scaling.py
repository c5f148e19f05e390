"""How an algorithm's tries, or a walk's median run length, grow with n."""

from __future__ import annotations

import functools
import itertools
import math
import random
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyksat._base.checks import refuse_given, seed_or_fresh, whole
from pyksat._base.errors import ClusterError, Interrupted, OptionError
from pyksat._base.figures import Stats
from pyksat._base.files import Writable
from pyksat._base.result import Progress, Status
from pyksat._base.supervisor import DeadlinePassed, Supervisor
from pyksat._engine.run import Options
from pyksat._formula.formula import Formula
from pyksat._lab.csv_file import CsvFile
from pyksat._lab.experiments import methods
from pyksat._lab.experiments.estimate import estimate
from pyksat._lab.experiments.run_lengths import Figure, fit_median_growth
from pyksat._lab.experiments.runs import MOST_RUNS, median_length
from pyksat._lab.experiments.statistics import binomial_interval, fit_growth
from pyksat._lab.formulas.recipe import Recipe, checked_recipe
from pyksat._lab.picture import Picture
from pyksat._lab.reports import EstimateReport, Fit, Measurement, ScalingReport
from pyksat._solve.solve import solve

if TYPE_CHECKING:
    from typing_extensions import Unpack

COLUMNS = ("algorithm", "variables", "formula_seed", "tries", "successes", "rate", "low", "high", "log2_proven")
# A study with a walk has these too.
WALK_COLUMNS = ("median", "median_is_lower_bound")
DEFAULT_SIZES = range(20, 61, 10)
DEFAULT_RUNS = 21
# Pilot runs size the real one, for about this many successes. They are not counted, so its interval stays exact.
SUCCESSES, PILOT_SUCCESSES, FIRST_PILOT = 100, 5, 1024
# How many unsatisfiable uniform formulas in a row show that the ratio is too high.
MAX_DRAWS = 200
MOST_SIZES, MOST_FORMULAS = 1000, 100_000


def scaling(
    algorithms: Iterable[str] = ("schoening", "ppz", "ppsz"),
    *,
    family: str = "unique",
    variables: Iterable[int] = DEFAULT_SIZES,
    width: int = 3,
    ratio: float | None = None,
    hide: bool = False,
    weights: Sequence[float] | None = None,
    distinct: bool = False,
    poisson: bool = False,
    formulas: int = 8,
    tries: int = 10_000_000,
    runs: int | None = None,
    flips: int | None = None,
    noise: float | None = None,
    w1: float | None = None,
    w2: float | None = None,
    eta: float | None = None,
    cb: float | None = None,
    eps: float | None = None,
    csv: Writable | None = None,
    plot: Writable | None = None,
    **options: Unpack[Options],
) -> ScalingReport:
    """Measures `estimate` on `formulas` satisfiable formulas of each size, and fits the base c of c^n tries.

    `tries` is the most for one measurement; one without a success counts as censored. `csv` gets each measurement as
    it arrives, and `plot` is a PNG, SVG or PDF file. At `timeout` the report covers what was measured by then.
    The families "ring" and "triples" have smaller default sizes.

    For "walksat", "fms", "probsat" and "swarm" it fits the median run length. Each makes `runs` runs (default 21) of
    at most `flips` steps on a formula, with the keywords from `noise` to `eps`.
    """
    names = methods.algorithm_names("algorithms", algorithms, methods.METHODS)
    chosen = methods.choose_methods(names, methods.Settings(noise, w1, w2, eta, cb, eps))
    if not (walks := {method.name: method for method in chosen if method.name in methods.WALKS}):
        refuse_given(f"is only for {', '.join(methods.WALKS)}", runs=runs, flips=flips)
    effort = _Effort(
        whole("tries", tries, 1),
        DEFAULT_RUNS if runs is None else whole("runs", runs, 1, MOST_RUNS),
        methods.checked_cutoff(methods.DEFAULT_FLIPS if flips is None else flips),
    )
    if variables is DEFAULT_SIZES:
        variables = _default_sizes(family, whole("width", width, 2))
    if not isinstance(variables, Iterable):
        raise OptionError("variables", f"must be several sizes, not {variables!r}")
    if len(variables := list(itertools.islice(variables, MOST_SIZES + 1))) > MOST_SIZES:
        raise OptionError("variables", f"must have at most {MOST_SIZES:,} sizes")
    given = (checked_recipe(family, n, width, ratio, None, hide, weights, distinct, poisson) for n in variables)
    if len(recipes := sorted(set(given), key=lambda recipe: recipe.variables)) < 2:
        raise OptionError("variables", "must have at least two sizes")
    if width > 3 and (narrow := [name for name in names if name in methods.COMBINED]):
        raise OptionError("width", f"must be 3 for {narrow[0]}")
    each = whole("formulas", formulas, 1, MOST_FORMULAS)
    draws = (recipe for recipe in recipes for _ in range(each))
    study = _Study(names, walks, len(recipes) * each, effort, options)
    with Picture(plot, beside=csv) as picture, CsvFile(csv, study.columns) as table:
        reason = study.run(draws, table)
        report = ScalingReport(family=family, width=width, seed=study.seed, reason=reason, fits=study.fits())
        report.measurements = study.rows
        if plot is not None:
            from pyksat._lab.plot import draw

            picture.write(report, functools.partial(draw, report), None if study.rows else "nothing was measured")
    if reason == "interrupted":
        raise Interrupted(report)
    if study.failure is not None:
        study.failure.result = report if study.rows else None
        raise study.failure
    return report


def _default_sizes(family: str, k: int) -> range:
    """The tight families are far harder than the random ones, so their sizes are smaller."""
    if family == "triples":
        return range(k, max(27, 2 * k) + 1, k)
    return range(k * k + 7, k * k + 32, 6) if family == "ring" else DEFAULT_SIZES


class _Effort(NamedTuple):
    """For one measurement."""

    most_tries: int
    runs: int
    cutoff: int


class _Study:
    def __init__(
        self, names: list[str], walks: dict[str, methods.Method], formulas: int, effort: _Effort, options: Options
    ) -> None:
        self.columns = COLUMNS + WALK_COLUMNS * bool(walks)
        self.seed = seed_or_fresh(options.get("seed"))
        self.rows: list[Measurement] = []
        self.failure: ClusterError | None = None
        self._names, self._walks, self._effort, self._planned = names, walks, effort, formulas * len(names)
        self._supervisor = Supervisor(options.get("timeout"), options.get("progress"), self._describe)
        # The runs inside report to this supervisor, whose deadline then ends them.
        self._options: Options = {**options, "timeout": None, "progress": lambda _: self._supervisor.tick()}
        self._proven_bases = dict.fromkeys(names, 0.0)

    def run(self, draws: Iterable[Recipe], table: CsvFile) -> str | None:
        """Returns why it ended early, if it did."""
        try:
            if self._options.get("client") is not None:
                from pyksat._engine.connection import connect

                self._options["client"] = table.enter_context(connect(self._options["client"], self._supervisor))
            # One run before the table is opened, so that a bad option cannot empty an old one.
            estimate("ppz", [], tries=1, **self._locally(0))
            table.begin()
            for number, recipe in enumerate(draws):
                formula, formula_seed = self._satisfiable(recipe, random.Random(f"{self.seed} {number}"))
                for name in self._names:
                    found = (self._measure_walk if name in self._walks else self._measure)(name, formula, formula_seed)
                    values = (name, recipe.variables, formula_seed, *found)
                    self.rows.append(Measurement(itertools.zip_longest(self.columns, values)))
                    table.add([self.rows[-1].values()])
        except DeadlinePassed:
            return "timeout"
        except KeyboardInterrupt:
            return "interrupted"
        except ClusterError as error:
            self.failure = error
            return "cluster-failed"
        return None

    def _locally(self, seed: int) -> Options:
        return {**self._options, "seed": seed, "client": None}

    def _satisfiable(self, recipe: Recipe, seeds: random.Random) -> tuple[Formula, int]:
        for _ in range(MAX_DRAWS):
            seed = seeds.getrandbits(32)
            formula = recipe.draw(seed, self._supervisor)
            status = Status.SATISFIABLE if recipe.has_a_model else solve(formula, **self._locally(seed)).status
            self._supervisor.tick()
            if status is Status.SATISFIABLE:
                return formula, seed
        raise OptionError("ratio", f"is too high: {MAX_DRAWS} uniform formulas in a row were unsatisfiable")

    def _measure(self, name: str, formula: Formula, seed: int) -> tuple[object, ...]:
        def run(tries: int, stream: int) -> EstimateReport:
            options: Options = {**self._options, "seed": seed + (stream << 32)}
            report = estimate(name, formula, tries=tries, **options)
            if report.reason == "timeout":
                raise DeadlinePassed
            return report

        tries, pilot = self._effort.most_tries, FIRST_PILOT
        while 8 * pilot <= self._effort.most_tries:
            if (successes := run(pilot, pilot.bit_length()).successes) >= PILOT_SUCCESSES:
                tries = min(tries, max(SUCCESSES * pilot // successes, FIRST_PILOT))
                break
            pilot *= 8
        report = run(tries, 0)
        assert report.guarantee is not None, "the formula is satisfiable"
        self._proven_bases[name] = max(self._proven_bases[name], report.guarantee.base)
        return tries, report.successes, report.rate, *report.interval, report.guarantee.log2_success_per_try

    def _measure_walk(self, name: str, formula: Formula, seed: int) -> tuple[object, ...]:
        _, runs, cutoff = self._effort
        found = median_length(self._walks[name], formula, runs, cutoff, {**self._options, "seed": seed})
        if found is None:
            raise DeadlinePassed
        successes, median = found
        return runs, successes, successes / runs, *binomial_interval(successes, runs), None, *median

    def fits(self) -> list[Fit]:
        fits = []
        for name in self._names:
            rows = [row for row in self.rows if row.algorithm == name]
            fit, censored = self._fit_medians(rows) if name in self._walks else self._fit_tries(rows)
            counts = {"measurements": len(rows), "censored": censored}
            fits.append(Fit(algorithm=name, **fit, proven_base=self._proven_bases[name] or None, **counts))
        return fits

    def _fit_tries(self, rows: list[Measurement]) -> tuple[dict[str, object], int]:
        sizes = np.array([row.variables for row in rows], float)
        costs = np.array([math.log(row.tries / max(row.successes, 1)) for row in rows])
        censored = np.array([not row.successes for row in rows], bool)
        fit = fit_growth(sizes, costs, censored, self.seed) or dict.fromkeys(["base", "interval", "factor"])
        return fit, int(censored.sum())

    def _fit_medians(self, rows: list[Measurement]) -> tuple[dict[str, object], int]:
        by_size: dict[int, list[Figure]] = {}
        for row in rows:
            by_size.setdefault(row.variables, []).append(Figure(row.median or 0, bool(row.median_is_lower_bound)))
        fit = fit_median_growth(by_size, self.seed)
        censored = sum(bool(row.median_is_lower_bound) for row in rows)
        return fit or dict.fromkeys(["base", "interval", "factor", "slope", "slope_error"]), censored

    def _describe(self) -> Progress:
        stats = Stats(measurements=len(self.rows), planned=self._planned)
        return Progress("measuring", self._supervisor.seconds, stats, self.seed)
