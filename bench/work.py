"""How closely the work that each part of `solve` counts follows its time. The schedule's shares rest on that."""

from __future__ import annotations

import statistics
from unittest import mock

import pyksat
from bench.families import held_out, tuning
from bench.schedule import UNIFORM, formula_file
from bench.tools import files, uniform
from pyksat._solve import parts
from pyksat._solve.portfolio import Portfolio

# A part runs for at most the first, and a run shorter than the second says too little.
LIMIT, SHORTEST = 0.6, 0.05


def seconds_for_work(formula: pyksat.Formula, part: str) -> float | None:
    """The time of one counted second."""
    with mock.patch.object(Portfolio, "run", autospec=True, side_effect=Portfolio.run) as run:
        pyksat.solve(formula, parts=[part], seed=1, threads=1, timeout=LIMIT)
    if not run.called:
        return None
    (runner,) = run.call_args.args[0].runners
    return float(1e9 * runner.seconds / runner.work) if runner.seconds >= SHORTEST else None


def work() -> None:
    paths = {name: formula_file(name, family) for name, family in (tuning.FAMILIES | held_out.FAMILIES).items()}
    paths |= {path.stem: path for path in (*files("bmc/*"), *files("quasigroup/*"), *files("beijing/*"))}
    paths |= {path.stem: path for path in (uniform(*shape) for shape in UNIFORM)}
    ratios: dict[str, list[tuple[float, str]]] = {part: [] for part in parts.available()}
    for name, path in paths.items():
        formula = pyksat.Formula.from_file(path)
        for part, own in ratios.items():
            if ratio := seconds_for_work(formula, part):
                own.append((ratio, name))
    for part, own in ratios.items():
        values = [ratio for ratio, _ in own]
        outside = ", ".join(f"{name} ({ratio:.2f})" for ratio, name in sorted(own) if not 0.5 <= ratio <= 2)
        print(f"  {part:<10}{len(own)} formulas: {min(values):.2f} to {max(values):.2f} s,", end=" ")
        print(f"median {statistics.median(values):.2f} s; beyond a factor of two: {outside or 'none'}")
