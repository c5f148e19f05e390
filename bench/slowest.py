"""PPSZ has no peer, so this is its whole-process time on the slowest file of a family."""

from __future__ import annotations

import json

from bench.tools import PYKSAT, files, run

STRUCTURED = ("aim/*", "dubois/dubois50.cnf")
FAMILIES = {
    "ppsz": (*STRUCTURED, "uf150-*/*"),
    "ppsz --width 4": ("pret/*",),
    "ppsz --derandomize": (*STRUCTURED, "uf100-*/*", "uuf100-*/*"),
}


def ppsz() -> None:
    for command, patterns in FAMILIES.items():
        for pattern in patterns:
            runs = [run(PYKSAT, *command.split(), "-n", "-j", 1, "--json", path) for path in files(pattern)]
            decided = sum(json.loads(done.output)["status"] != "UNKNOWN" for done in runs)
            slowest = max(done.seconds for done in runs)
            print(f"  {command:<22}{pattern:<22}{decided} of {len(runs)} decided, slowest {slowest:.2f} s", flush=True)
