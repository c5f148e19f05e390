"""`python -m bench [PART]...` runs the named parts, or all of them.

`python -m bench check OTHER_PYKSAT` is a quick comparison with another install.
"""

import argparse
import platform
import shutil
from pathlib import Path

import pyksat
from bench import (
    check,
    combinatorial,
    counting,
    growth,
    lab,
    loops,
    picture,
    portfolio,
    ppsz,
    race,
    ratios,
    schedule,
    slowest,
    swarm,
    threshold,
    variants,
    work,
)
from bench.tools import PEERS, Missing

PARTS = {
    **ratios.PARTS,
    **ppsz.PARTS,
    "slowest": slowest.slowest,
    **threshold.PARTS,
    "combinatorial": combinatorial.combinatorial,
    **swarm.PARTS,
    **lab.PARTS,
    **counting.PARTS,
    **portfolio.PARTS,
    **schedule.PARTS,
    "loops": loops.loops,
    "variants": variants.variants,
    "work": work.work,
    "race": race.all_files,
    "families": race.structured_files,
    **growth.PARTS,
    "picture": picture.picture,
}


def cpu() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    return f"{names[0].partition(': ')[2]}, {len(names)} cores" if names else platform.processor()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or list(PARTS)
    if parts[0] == "check":
        if len(parts) != 2 or not (other := shutil.which(parts[1])):
            parser.error("check takes the path of another pyksat command")
        print(f"pyksat {pyksat.__version__} on {cpu()}, SIMD level {pyksat.simd_level()}")
        raise SystemExit(check.check(str(Path(other).absolute())))
    for unknown in set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown}")
    print(f"pyksat {pyksat.__version__} on {cpu()}, SIMD level {pyksat.simd_level()}")
    print("peers not on PATH:", ", ".join(peer for peer in PEERS if not shutil.which(peer)) or "none")
    for part in parts:
        print(f"\n{part}", flush=True)
        try:
            PARTS[part]()
        except Missing as missing:
            print(f"  skipped: no {missing}")


if __name__ == "__main__":
    main()
