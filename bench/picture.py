"""The README's pictures. Each is what its command there draws."""

from __future__ import annotations

import re
import shlex
from pathlib import Path

from bench.tools import PYKSAT, run

ROOT = Path(__file__).parents[1]


def picture() -> None:
    for command in re.findall(r"^\$ pyksat (scaling .*) --plot (\S+)$", (ROOT / "README.md").read_text(), re.MULTILINE):
        done = run(PYKSAT, *shlex.split(command[0]), "--plot", ROOT / "docs" / command[1])
        print(done.output, f"  {command[1]} took {done.seconds:.0f} s", flush=True)
