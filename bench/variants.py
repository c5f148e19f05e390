"""The variants of a try, and the calculations of its chance."""

from __future__ import annotations

import random
import statistics
from typing import Any

import pyksat
from bench.tools import SEEDS, compare

# By algorithm, the half-width in bits that its guided estimate is timed to.
TOLERANCES = {
    "ppz:propagate=false": 0.2,
    "ppz": 0.2,
    "ppsz:width=4:propagate=false": 0.3,
    "ppsz:width=4": 0.3,
    "schoening": 1,
}


def variants() -> None:
    formula, source = pyksat.generate("uniform", variables=100, ratio=4.6, seed=1), random.Random(1)
    numbers = [source.uniform(0.1, 0.9) for _ in range(formula.variables)]

    def rate(name: str, **options: Any) -> float:
        stats = pyksat.estimate(name, formula, timeout=0.2, threads=1, **options).stats
        return stats.tries / stats.seconds

    def show(name: str, option: str) -> None:
        varied = {option: numbers}
        compare(f"{name} with {option}", "tries/s", lambda: rate(name, **varied), "without", lambda: rate(name), 9)

    for name, option in (("schoening", "start"), ("ppz", "start"), ("ppz", "order")):
        show(name, option)
    for name, n in (("ppz", 20), ("ppz", 26), ("schoening", 16)):
        report = pyksat.estimate(name, pyksat.generate("unique", variables=n, seed=1), exact=True, threads=1)
        print(f"  exact: {name} on unique {n}: {report.stats.seconds:.2f} s", flush=True)
    xor = pyksat.generate("xor", variables=300, seed=1)
    for name, bits in TOLERANCES.items():
        reports = [pyksat.estimate(name, xor, guided=True, tolerance=bits, seed=seed, threads=1) for seed in SEEDS]
        seconds, values = statistics.fmean(own.stats.seconds for own in reports), [own["log2_rate"] for own in reports]
        print(f"  guided: {name} on xor 300 to {bits} bits: {seconds:.2f} s, {min(values):.2f} to {max(values):.2f}")
