"""How closely the work that each part of `solve` counts follows its time. The schedule's shares rest on that."""

from __future__ import annotations

import statistics
from unittest import mock

import pyksat
from bench.schedule import formulas
from bench.tools import SEEDS
from pyksat._solve import parts
from pyksat._solve.portfolio import Portfolio

# A part runs for at most the first, and a run shorter than the second says too little.
LIMIT, SHORTEST = 0.5, 0.05


def seconds_for_work(formula: pyksat.Formula, part: str, seed: int) -> float | None:
    """The time of one counted second."""
    with mock.patch.object(Portfolio, "run", autospec=True, side_effect=Portfolio.run) as run:
        pyksat.solve(formula, parts=[part], seed=seed, threads=1, timeout=LIMIT)
    if not run.called:
        return None
    (runner,) = run.call_args.args[0].runners
    is_measured = runner.name == part and runner.seconds >= SHORTEST
    return float(1e9 * runner.seconds / runner.work) if is_measured else None


def work() -> None:
    paths = {name: path for own in formulas().values() for name, path in own.items()}
    ratios: dict[str, list[tuple[float, str]]] = {part: [] for part in parts.available()}
    for name, path in paths.items():
        formula = pyksat.Formula.from_file(path)
        rounds = [{part: seconds_for_work(formula, part, seed) for part in ratios} for seed in SEEDS]
        for part, own in ratios.items():
            if times := [seconds for by_part in rounds if (seconds := by_part[part])]:
                own.append((statistics.median(times), name))
    # Shares depend only on how the parts compare, and not on the machine's speed.
    usual = statistics.median(ratio for own in ratios.values() for ratio, _ in own)
    print(f"  A counted second usually takes {usual:.2f} s. As multiples of that:")
    for part, own in ratios.items():
        values = [ratio / usual for ratio, _ in own]
        outside = [f"{name} ({ratio / usual:.2f})" for ratio, name in sorted(own) if not 0.5 <= ratio / usual <= 2]
        print(f"  {part:<10}{len(own)} formulas: {min(values):.2f} to {max(values):.2f},", end=" ")
        print(f"median {statistics.median(values):.2f}; beyond a factor of two: {', '.join(outside) or 'none'}")
