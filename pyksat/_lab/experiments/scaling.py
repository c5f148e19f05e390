"""How the measured number of tries grows with n, beside the proven base."""

from __future__ import annotations

import contextlib
import functools
import math
import random
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pyksat._base.checks import seed_or_fresh, whole
from pyksat._base.errors import ClusterError, Interrupted, OptionError
from pyksat._base.figures import Stats
from pyksat._base.files import Output, Writable, open_output
from pyksat._base.formula import Formula
from pyksat._base.result import Progress, Status
from pyksat._base.supervisor import DeadlinePassed, Supervisor
from pyksat._engine.job import Options
from pyksat._lab.experiments.estimate import algorithm_name, estimate
from pyksat._lab.experiments.statistics import fit_growth
from pyksat._lab.formulas.generate import check_shape, generate
from pyksat._lab.reports import EstimateReport, Fit, Measurement, ScalingReport
from pyksat._solve.solve import solve

if TYPE_CHECKING:
    from typing_extensions import Unpack

COLUMNS = ("algorithm", "variables", "formula_seed", "tries", "successes", "rate", "low", "high", "log2_proven")
DEFAULT_SIZES = range(20, 61, 10)
THREE_CNF_ONLY = ("hssw", "baumer-schuler", "rolf")
# Pilot runs size the real one, for about this many successes. They are not counted, so its interval stays exact.
SUCCESSES, PILOT_SUCCESSES, FIRST_PILOT = 100, 5, 1024
# How many unsatisfiable uniform formulas in a row show that the ratio is too high.
MAX_DRAWS = 200


def scaling(
    algorithms: Iterable[str] = ("schoening", "ppz", "ppsz"),
    *,
    family: str = "unique",
    variables: Iterable[int] = DEFAULT_SIZES,
    width: int = 3,
    ratio: float | None = None,
    hide: bool = False,
    formulas: int = 8,
    tries: int = 10_000_000,
    csv: Writable | None = None,
    plot: Writable | None = None,
    **options: Unpack[Options],
) -> ScalingReport:
    """Measures `estimate` on `formulas` satisfiable formulas of each size, and fits the base c of c^n tries.

    `tries` is the most for one measurement; one without a success counts as censored. `csv` gets each measurement as
    it arrives, and `plot` is a PNG, SVG or PDF file. At `timeout` the report covers what was measured by then.
    The families "ring" and "triples" have smaller default sizes.
    """
    given = [algorithms] if isinstance(algorithms, str) else algorithms
    names = list(dict.fromkeys(algorithm_name("algorithms", name) for name in given))
    if variables is DEFAULT_SIZES:
        variables = _default_sizes(family, whole("width", width, 2))
    if not isinstance(variables, Iterable):
        raise OptionError("variables", f"must be several sizes, not {variables!r}")
    sizes = sorted({check_shape(family, n, width, ratio, None, hide)[0] for n in variables})
    if len(sizes) < 2 or not names:
        raise OptionError(
            "variables" if names else "algorithms", "must have at least " + ("two sizes" if names else "one")
        )
    if width > 3 and (narrow := [name for name in names if name in THREE_CNF_ONLY]):
        raise OptionError("width", f"must be 3 for {narrow[0]}")
    draws = [n for n in sizes for _ in range(whole("formulas", formulas, 1, 100_000))]
    study = _Study(names, len(draws), whole("tries", tries, 1), options)
    make = functools.partial(generate, family, width=width, ratio=ratio, hide=hide)
    with contextlib.ExitStack() as resources:
        if plot is not None:
            from pyksat._lab.plot import draw, open_picture

            picture, kind = resources.enter_context(open_picture(plot))
        reason = study.run(draws, make, family == "uniform", csv, resources)
        report = ScalingReport(family=family, width=width, seed=study.seed, reason=reason, fits=study.fits())
        report.measurements = study.rows
        if plot is not None and study.rows:
            picture.write(draw(report, kind))
            picture.commit()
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


class _Study:
    def __init__(self, names: list[str], formulas: int, most_tries: int, options: Options) -> None:
        self.seed = seed_or_fresh(options.get("seed"))
        self.rows: list[Measurement] = []
        self.failure: ClusterError | None = None
        self._names, self._most_tries, self._planned = names, most_tries, formulas * len(names)
        self._supervisor = Supervisor(options.get("timeout"), options.get("progress"), self._describe)
        # The runs inside report to this supervisor, whose deadline then ends them.
        self._options: Options = {**options, "timeout": None, "progress": lambda _: self._supervisor.tick()}
        self._proven_bases = dict.fromkeys(names, 0.0)

    def run(
        self,
        draws: list[int],
        make: functools.partial[Formula],
        may_fail: bool,
        csv: Writable | None,
        resources: contextlib.ExitStack,
    ) -> str | None:
        """Returns why it ended early, if it did."""
        try:
            if self._options.get("client") is not None:
                from pyksat._engine.connection import connect

                self._options["client"] = resources.enter_context(connect(self._options["client"], self._supervisor))
            # One run before the table is opened, so that a bad option cannot empty an old one.
            estimate("ppz", [], tries=1, **self._locally(0))
            table = None if csv is None else resources.enter_context(open_output(csv, "csv", growing=True))
            _write_row(table, COLUMNS)
            for number, n in enumerate(draws):
                seeds = random.Random(f"{self.seed} {number}")
                formula, formula_seed = self._satisfiable(functools.partial(make, variables=n), may_fail, seeds)
                for name in self._names:
                    found = self._measure(name, formula, formula_seed)
                    values = (name, n, formula_seed, *found)
                    self.rows.append(Measurement(zip(COLUMNS, values, strict=True)))
                    _write_row(table, values)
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

    def _satisfiable(
        self, make: functools.partial[Formula], may_fail: bool, seeds: random.Random
    ) -> tuple[Formula, int]:
        for _ in range(MAX_DRAWS):
            seed = seeds.getrandbits(32)
            formula = make(seed=seed, progress=self._options["progress"])
            status = solve(formula, **self._locally(seed)).status if may_fail else Status.SATISFIABLE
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

        tries, pilot = self._most_tries, FIRST_PILOT
        while 8 * pilot <= self._most_tries:
            if (successes := run(pilot, pilot.bit_length()).successes) >= PILOT_SUCCESSES:
                tries = min(tries, max(SUCCESSES * pilot // successes, FIRST_PILOT))
                break
            pilot *= 8
        report = run(tries, 0)
        assert report.guarantee is not None, "the formula is satisfiable"
        self._proven_bases[name] = max(self._proven_bases[name], report.guarantee.base)
        return tries, report.successes, report.rate, *report.interval, report.guarantee.log2_success_per_try

    def fits(self) -> list[Fit]:
        fits = []
        for name in self._names:
            rows = [row for row in self.rows if row.algorithm == name]
            sizes = np.array([row.variables for row in rows], float)
            costs = np.array([math.log(row.tries / max(row.successes, 1)) for row in rows])
            censored = np.array([not row.successes for row in rows], bool)
            fit = fit_growth(sizes, costs, censored, self.seed) or dict.fromkeys(["base", "interval", "factor"])
            counts = {"measurements": len(rows), "censored": int(censored.sum())}
            fits.append(Fit(algorithm=name, **fit, proven_base=self._proven_bases[name] or None, **counts))
        return fits

    def _describe(self) -> Progress:
        stats = Stats(measurements=len(self.rows), planned=self._planned)
        return Progress("measuring", self._supervisor.seconds, stats, self.seed)


def _write_row(table: Output | None, values: Iterable[object]) -> None:
    """No value holds a comma or a quote."""
    if table is not None:
        table.write(f"{','.join(map(str, values))}\n".encode())
