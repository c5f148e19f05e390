"""The proven algorithms that decide formulas have no peer, so this is their time on a family's slowest file."""

from __future__ import annotations

import json
import statistics

from bench.tools import PYKSAT, SEEDS, files, run, spread

WALKS = ("hssw", *(f"baumer-schuler --variant {variant}" for variant in ("clauses", "pairs", "refined")), "rolf")
STRUCTURED = ("aim/*", "dubois/dubois50.cnf")
FAMILIES = {
    "ppsz": (*STRUCTURED, "jnh/jnh1.cnf", "uf150-*/*"),
    "ppsz --width 4": ("pret/*",),
    "ppsz --derandomize": (*STRUCTURED, "jnh/*", "ii/*", "parity/par8*", "flat50-*/*", "hole/hole6.cnf", "uuf150-*/*"),
    **{f"{walk} --exhaust": ("uuf50-*/*", "uuf100-*/*") for walk in WALKS},
}


def slowest_search(command: str, pattern: str, seed: int) -> float:
    seeded = () if "--derandomize" in command else ("--seed", seed)
    runs = [run(PYKSAT, *command.split(), "-n", "-j", 1, *seeded, "--json", path) for path in files(pattern)]
    results = [json.loads(done.output) for done in runs]
    if any(result["status"] == "UNKNOWN" for result in results):
        raise SystemExit(f"{command} left a file of {pattern} undecided")
    return float(max(result["stats"]["seconds"] for result in results))


def slowest() -> None:
    for command, patterns in FAMILIES.items():
        for pattern in patterns:
            seconds = [slowest_search(command, pattern, seed) for seed in SEEDS]
            name = f"{len(files(pattern))} of {pattern}"
            print(f"  {command:<46}{name:<28}{statistics.fmean(seconds):.3g} s ({spread(seconds)})", flush=True)
