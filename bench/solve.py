"""`solve` against whole solvers, by whole-process time. PAR-2 charges an unsolved run twice the limit."""

from __future__ import annotations

import os
import shutil
import statistics
from pathlib import Path

from bench.schedule import in_turn
from bench.tools import PYKSAT, SEEDS, files, run, spread

LIMIT = float(os.environ.get("PYKSAT_BENCH_LIMIT", 5))
PLOT = Path(__file__).parents[1] / "docs" / "cactus.png"
RANDOM = {
    "uf250": "uf250-*/*",
    "uuf250": "uuf250-*/*",
    "lran": "lran/*",
    **{f"sat09 k={k}": f"sat09-unif-k{k}-*/*" for k in (3, 5, 7)},
}
STRUCTURED = {
    **{name: f"{name}/*" for name in ("aim", "ais", "beijing", "bf", "blocksworld", "bmc", "hole", "ii")},
    **{name: f"{name}/*" for name in ("jnh", "parity", "pret", "quasigroup", "ssa")},
    # dubois100 lacks the zeros that end its clauses.
    "dubois": "dubois/dubois??.cnf",
}
COMMANDS = {
    "pyksat -j 1": f"{PYKSAT} solve -n -j 1 --seed {{seed}} {{file}}",
    "pyksat -j 2": f"{PYKSAT} solve -n -j 2 --seed {{seed}} {{file}}",
    "probSAT": "probSAT {file} {seed}",
    "YalSAT": "yalsat -n {file} {seed}",
    "march_cu": "march_cu {file} -p",
    "march_nh": "march_nh {file}",
    "Kissat": "kissat -q -n {file}",
    "CaDiCaL": "cadical -q -n {file}",
}
# These cannot refute, so they are not run on a file that another solver has refuted.
ONLY_MODELS = ("probSAT", "YalSAT")
Times = dict[str, dict[str, list[float]]]


def race(families: dict[str, str], solvers: list[str]) -> Times:
    """The solvers take turns on each file. One without a seed is deterministic, and its run counts for every seed."""
    present = [solver for solver in solvers if shutil.which(COMMANDS[solver].split()[0])]
    times: Times = {solver: {family: [] for family in families} for solver in present}
    for family, pattern in families.items():
        for path in files(pattern):
            answers: set[str] = set()
            for solver in present:
                seeds = SEEDS if "{seed}" in COMMANDS[solver] else SEEDS[:1]
                if solver in ONLY_MODELS and "UNSATISFIABLE" in answers:
                    times[solver][family] += [2 * LIMIT] * len(SEEDS)
                    continue
                for seed in seeds:
                    done = run(*(word.format(file=path, seed=seed) for word in COMMANDS[solver].split()), timeout=LIMIT)
                    answer = done.answers
                    answers.update(answer)
                    if not answer and done.seconds < LIMIT:
                        print(f"  {solver} ended without an answer on {path.name}: {done.output[-100:]!r}", flush=True)
                    times[solver][family] += [done.seconds if answer else 2 * LIMIT] * (len(SEEDS) // len(seeds))
            if len(answers) > 1:
                raise SystemExit(f"the solvers disagree on {path.name}")
    print_table(times, list(families))
    return times


def print_table(times: Times, families: list[str]) -> None:
    print(f"Files solved within {LIMIT:g} s (the mean over {len(SEEDS)} seeds), and PAR-2 in seconds\n")
    print("| Family | Files |", " | ".join(times), "|")
    print("|---" * (len(times) + 2) + "|")
    for family in [*families, "all"]:
        columns = [[t for name in own if family in (name, "all") for t in own[name]] for own in times.values()]
        cells = [f"{sum(t <= LIMIT for t in runs) / len(SEEDS):.3g} / {statistics.mean(runs):.2f}" for runs in columns]
        print(f"| {family} | {len(columns[0]) // len(SEEDS)} |", " | ".join(cells), "|", flush=True)
    for solver, own in times.items():
        runs = [seconds for family in own.values() for seconds in family]
        by_seed = [runs[at :: len(SEEDS)] for at in range(len(SEEDS))]
        solved = spread([sum(seconds <= LIMIT for seconds in each) for each in by_seed])
        print(f"  {solver}, by seed: {solved} files, PAR-2 {spread(list(map(statistics.fmean, by_seed)))}", flush=True)


def all_files() -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for solver, own in race(RANDOM | STRUCTURED, list(COMMANDS)).items():
        solved = sorted(seconds for runs in own.values() for seconds in runs if seconds <= LIMIT)
        counts = [(rank + 1) / len(SEEDS) for rank in range(len(solved))]
        axes.plot(counts, solved, label=solver, linewidth=2.5 if solver.startswith("pyksat") else 1.2)
    axes.set(
        xlabel="files solved", ylabel="seconds for one file, whole process", xlim=0, yscale="log", ylim=(0.005, LIMIT)
    )
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(PLOT, dpi=130)


def structured_files() -> None:
    """Also names the files that take more than 1.5 times CaDiCaL's time plus 0.2 s."""
    times = race(STRUCTURED, ["pyksat -j 1", "CaDiCaL", "Kissat"])
    if "CaDiCaL" not in times:
        return
    paths = [path for pattern in STRUCTURED.values() for path in files(pattern) for _ in SEEDS]
    ours, theirs = ([t for runs in times[solver].values() for t in runs] for solver in ("pyksat -j 1", "CaDiCaL"))
    decided = [(path, own) for path, own, other in zip(paths, ours, theirs, strict=True) if other <= LIMIT]
    late = []
    # A file that always took less than 0.2 s cannot be late. The others are timed again, more carefully.
    for path in dict.fromkeys(path for path, own in decided if own > 0.2):
        commands = (COMMANDS[solver].format(seed="{}", file=path) for solver in ("pyksat -j 1", "CaDiCaL"))
        own, other = (runs.seconds for runs in in_turn(*commands, rounds=3))
        print(f"  {path.stem:<20}{own:6.2f} s against {other:.2f} s")
        late += [path.stem] * (own > 1.5 * other + 0.2)
    print(f"  late on {len(late)} of the {len(decided) // len(SEEDS)} files that CaDiCaL decides:", *late or ["none"])
