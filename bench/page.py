"""The data file of the figures, and `docs/speed.md`, which is made from it."""

from __future__ import annotations

import inspect
import json
import platform
import subprocess
import textwrap
from pathlib import Path
from typing import Any

import pyksat
from bench import counting, peers, proven, python, solve, specialists, walks
from bench.rows import Part, Row, gain

ROOT = Path(__file__).parents[1]
DATA, PAGE = ROOT / "bench" / "figures.json", ROOT / "docs" / "speed.md"
PARTS: dict[str, Part] = {
    part.__name__: part
    for part in (
        *(proven.proven, solve.solve, specialists.specialists, walks.walks, walks.chip),
        *(counting.counting, python.python, proven.threads),
    )
}
OPENING = """# Speed

<!-- `python -m bench page` makes this page from bench/figures.json and the docstrings of the parts. -->

Each row is one task on one thread, with pyksat and a peer run in turn. A *gain* above 1 means that pyksat is better. A
figure is the median of three or more rounds, unless the text says otherwise. The brackets have the range of the gain,
or its middle half over many rounds. `>` marks a peer that was cut off. Gains depend on the CPU, and on a
shared machine they drift by about 15%.

To measure again, install the extra `test`, `pyganak` and `pyunigen`, put the other peers on PATH, set
[`PYKSAT_CORPUS`](architecture.md#checks), and run `python -m bench`. That takes about half an hour.
"""


def cpu() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    return f"{names[0].partition(': ')[2]}, {len(names)} cores" if names else platform.processor()


def setting() -> dict[str, object]:
    """What the figures of this run depend on."""
    commit = subprocess.run(["git", "describe", "--always", "--exclude=*"], cwd=ROOT, capture_output=True, text=True)
    return {
        "version": pyksat.__version__,
        "commit": commit.stdout.strip(),
        "cpu": cpu(),
        "simd": pyksat.simd_level(),
        "python": platform.python_version(),
        "peers": peers.versions(),
    }


def _data() -> dict[str, Any]:
    return dict(json.loads(DATA.read_text(encoding="utf-8"))) if DATA.exists() else {}


def record(name: str, measured_with: dict[str, object], rows: list[Row]) -> None:
    """Replaces one part's figures in the data file."""
    data = _data() | {name: {"setting": measured_with, "rows": [row._asdict() for row in rows]}}
    DATA.write_text(json.dumps({name: data[name] for name in PARTS if name in data}, indent=1) + "\n", encoding="utf-8")


def line(row: Row) -> str:
    above = ">" * row.is_bound
    gains = [_digits(value, 2) for value in (gain(row.unit, row.ours, row.theirs), row.low, row.high)]
    theirs = f"{row.peer}, {above}{_figure(row.theirs, row.unit)}"
    ours = _figure(row.ours, row.unit) + ("" if row.unit == "s" else f" {row.unit}")
    return f"| {row.work} | {ours} | {theirs} | {above}{gains[0]} ({gains[1]}\N{EN DASH}{gains[2]}) |"


def _digits(value: float, count: int) -> str:
    return f"{float(f'{value:.{count}g}'):,g}"


def _figure(value: float, unit: str) -> str:
    """A time gets its unit. A rate is in millions."""
    if unit == "s":
        scale, name = next(own for own in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")) if value >= own[0] or own[1] == "µs")
        return f"{_digits(value / scale, 3)} {name}"
    return f"{_digits(value / 1e6, 3)}M" if unit.endswith("/s") else _digits(value, 3)


def text() -> str:
    data, paragraphs = _data(), [OPENING.strip()]
    settings = {name: _about(own["setting"]) for name, own in data.items()}
    is_one_run = len(set(settings.values())) == 1
    paragraphs += set(settings.values()) if is_one_run else []
    for name, own in data.items():
        title, method = (inspect.getdoc(PARTS[name]) or "").split("\n\n")
        table = ["| Task | pyksat | Peer | Gain |", "|---|---|---|---|", *(line(Row(**row)) for row in own["rows"])]
        paragraphs += [f"## {title}", method, *([] if is_one_run else [settings[name]]), "\n".join(table)]
    return "\n\n".join(paragraphs) + "\n"


def _about(own: dict[str, Any]) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in own["peers"].items() if version)
    machine = f"{own['cpu']}, with {own['simd']} and Python {own['python']}"
    source = f"pyksat {own['version']}, commit {own['commit']}"
    return textwrap.fill(f"The figures are of {source}, on this CPU: {machine}. Peers: {versions}.", 120)
