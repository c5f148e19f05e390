"""`python -m bench [PART]...` measures these parts of docs/speed.md, or all, and writes bench/figures.json.

`page` makes docs/speed.md from that file. `check OTHER_PYKSAT` is a quick comparison with another install. `schedule`
and `work` judge how `solve` shares its work, `published` repeats two studies, and `picture` draws the README's plots.
"""

import argparse
import shutil
from pathlib import Path

import pyksat
from bench import check, page, peers, picture, published, schedule, work
from bench.tools import Missing

TOOLS = {
    "page": lambda: page.PAGE.write_text(page.text(), encoding="utf-8"),
    "schedule": schedule.schedule,
    "work": work.work,
    "published": published.published,
    "picture": picture.picture,
}


def measure(names: list[str]) -> None:
    print("peers not on PATH:", ", ".join(name for name in peers.PROGRAMS if not peers.is_present(name)) or "none")
    setting = page.setting()
    for name in names:
        print(f"\n{name}", flush=True)
        try:
            rows = []
            for row in page.PARTS[name]():
                print(page.line(row), flush=True)
                rows.append(row)
            page.record(name, setting, rows)
        except Missing as missing:
            print(f"skipped: no {missing}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="PART", help=", ".join(page.PARTS))
    words = parser.parse_args().words or list(page.PARTS)
    print(f"pyksat {pyksat.__version__} on {page.cpu()}, SIMD level {pyksat.simd_level()}")
    if words[0] == "check":
        if len(words) != 2 or not (other := shutil.which(words[1])):
            parser.error("check takes the path of another pyksat command")
        raise SystemExit(check.check(str(Path(other).absolute())))
    if len(words) == 1 and words[0] in TOOLS:
        TOOLS[words[0]]()
    elif unknown := set(words) - set(page.PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    else:
        measure(words)


if __name__ == "__main__":
    main()
