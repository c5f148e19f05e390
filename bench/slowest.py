"""The proven algorithms that decide formulas have no peer, so this is their time on a family's slowest file."""

from __future__ import annotations

import json

from bench.tools import PYKSAT, files, run

WALKS = ("hssw", *(f"baumer-schuler --variant {variant}" for variant in ("clauses", "pairs", "refined")), "rolf")
STRUCTURED = ("aim/*", "dubois/dubois50.cnf")
FAMILIES = {
    "ppsz": (*STRUCTURED, "jnh/jnh1.cnf", "uf150-*/*"),
    "ppsz --width 4": ("pret/*",),
    "ppsz --derandomize": (*STRUCTURED, "jnh/*", "ii/*", "parity/par8*", "flat50-*/*", "hole/hole6.cnf", "uuf150-*/*"),
    **{f"{walk} --exhaust": ("uuf50-*/*", "uuf100-*/*") for walk in WALKS},
}


def slowest() -> None:
    for command, patterns in FAMILIES.items():
        for pattern in patterns:
            runs = [run(PYKSAT, *command.split(), "-n", "-j", 1, "--json", path) for path in files(pattern)]
            results = [json.loads(done.output) for done in runs]
            decided = f"{sum(result['status'] != 'UNKNOWN' for result in results)} of {len(runs)} decided"
            process, search = max(done.seconds for done in runs), max(each["stats"]["seconds"] for each in results)
            print(f"  {command:<46}{pattern:<22}{decided}, process {process:.2f} s, search {search:.3f} s", flush=True)
