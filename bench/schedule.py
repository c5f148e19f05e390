"""`solve` against the best of its parts alone, as whole processes. They have one thread unless a row says otherwise."""

from __future__ import annotations

import random
import re
import shutil
import statistics
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pyksat
from bench.families import circuits, held_out, puzzles, tuning
from bench.families.encoder import Family
from bench.tools import PYKSAT, SCRATCH, SEEDS, run, spread, uniform

LIMIT, PEER_LIMIT = 180.0, 5.0
# A run shorter than the first is repeated, and one shorter than the second often, since the start of a process varies.
SHORT, VERY_SHORT = 0.5, 0.25
# Where costs are near 1, noise would hide them. There a seed's rounds fill these seconds, and are at least so many.
PRECISE_SECONDS, PRECISE_ROUNDS = 4.0, 5
# A longer run evens out the machine's drift by itself.
LONG = 20.0
WALKS = ("swarm", "probsat", "survey")
# The commands that run each part alone. Within `solve` the single walk restarts, so it counts in both forms.
ALONE = {
    "lookahead": "lookahead",
    "cadical": "solve --parts cadical",
    **{part: part for part in WALKS},
    "restarted probsat": "solve --parts probsat",
}
ONLY_MODELS = (*WALKS, "restarted probsat")
# Variables, ratio and k. The tree's first turn was tuned on the first and the sixth. Its probes and pieces were
# profiled on those that it wins. The rule by which parts yield to a rival was made for the last four.
UNIFORM = [
    *[(200, 4.26, 3), (280, 4.35, 3), (350, 4.4, 3), (420, 4.15, 3), (700, 8, 3), (2000, 60, 3), (1500, 4.1, 3)],
    *[(5000, 4.18, 3), (50_000, 3.7, 3), (50_000, 4.15, 3), (120, 10.4, 4), (400, 9.4, 4), (8000, 9.4, 4)],
    *[(75, 22.5, 5), (120, 20, 5), (5000, 16.5, 5), (5000, 19, 5), (46, 96, 7), (64, 84, 7), (1000, 60, 7)],
    *[(200_000, 3.85, 3), (300_000, 4.22, 3), (1_000_000, 4, 3), (100_000, 9.3, 4)],
]
# Here `swarm` and `survey` are about level, and either may win by far. The schedule was tuned on other such formulas.
MIDDLE = [
    (n, ratio, k)
    for k, ratios in {3: (4.12, 4.18), 4: (9.35, 9.55), 5: (18.7, 19.4), 6: (36.5,)}.items()
    for ratio in ratios
    for n in (750, 1100, 1700, 2400)
]


class Runs(NamedTuple):
    by_seed: list[float]
    """A run that was cut off counts its seconds until then."""
    answers: set[str]
    finished: int

    @property
    def seconds(self) -> float:
        return statistics.fmean(self.by_seed)


def formula_file(name: str, family: Family) -> Path:
    path = SCRATCH / (re.sub(r"\W+", "-", name) + ".cnf")
    pyksat.Formula(family(random.Random(1))).write(path)
    return path


def _run(command: str, limit: float) -> tuple[float, str]:
    """The seconds, and the answer or nothing."""
    done = run(*command.split(), timeout=limit)
    return done.seconds, done.answers[0] if done.answers and done.seconds < limit else ""


def _summary(runs: Sequence[tuple[float, str]]) -> Runs:
    answers = [answer for _, answer in runs if answer]
    return Runs([seconds for seconds, _ in runs], set(answers), len(answers))


def time_runs(command: str, limit: float, seeded: bool) -> Runs:
    """`command` has a place for the seed. If that does not change its search, it runs once."""
    return _summary([_run(command.format(seed), limit) for seed in (SEEDS if seeded else SEEDS[:1])])


def screen(command: str, limit: float, seeded: bool) -> Runs:
    """As `time_runs`, but `limit` is for the mean. So if any run is cut off, the mean is at least that."""
    seeds, runs = SEEDS if seeded else SEEDS[:1], list[tuple[float, str]]()
    for seed in seeds:
        left = limit * len(seeds) - sum(seconds for seconds, _ in runs)
        runs.append(_run(command.format(seed), left) if left > 0 else (0.0, ""))
    return _summary(runs)


def rounds_for(seconds: float, precise: bool) -> int:
    """An odd number, so that one round is the median."""
    if precise:
        return max(int(PRECISE_SECONDS / seconds) | 1, PRECISE_ROUNDS) if seconds < LONG else 1
    return 7 if seconds < VERY_SHORT else 3 if seconds < SHORT else 1


def compare(name: str, path: Path, options: str, peers: tuple[str, ...], precise: bool) -> tuple[Runs, Runs] | None:
    """Prints a row, and gives the runs of `solve` and of its best part, unless nothing finished."""

    def command(part: str) -> str:
        words = f"solve --parts {part}" if "--" in options and part in WALKS else ALONE.get(part, part)
        return f"{PYKSAT} {words} -q -n --seed {{}} {'' if '-j' in options else '-j 1'} {options} {path}"

    whole, alone = time_runs(command("solve"), LIMIT, seeded=True), dict[str, Runs]()
    for part in ALONE:
        if part not in ONLY_MODELS or not ("UNSATISFIABLE" in whole.answers or "--models 0" in options):
            # With this limit, a part that is cut off cannot seem to be the best.
            limit = min(2 * min(runs.seconds for runs in (whole, *alone.values())) + 0.1, LIMIT)
            alone[part] = screen(command(part), limit, seeded=part in ONLY_MODELS)
    others = {peer: time_runs(f"{peer} -q -n {path}", PEER_LIMIT, seeded=False) for peer in filter(shutil.which, peers)}
    if len(set[str]().union(*(runs.answers for runs in (whole, *alone.values(), *others.values())))) > 1:
        raise SystemExit(f"the solvers disagree on {name}")
    best = min(alone, key=lambda part: alone[part].seconds)
    if not (whole.finished or alone[best].finished):
        print("|", " | ".join([name, _cell(whole), "", "", "", *map(_cell, others.values())]), "|", flush=True)
        return None
    whole, part_runs = in_turn(command("solve"), command(best), rounds=rounds_for(whole.seconds, precise))
    cells = [name, _cell(whole), best, _cell(part_runs), f"{whole.seconds / part_runs.seconds:.2f}x"]
    print("|", " | ".join([*cells, *map(_cell, others.values())]), "|", flush=True)
    return whole, part_runs


def in_turn(*commands: str, rounds: int) -> list[Runs]:
    """A machine's speed drifts, so the sides of a ratio take turns. A seed counts with its median round."""
    by_seed = []
    for seed in SEEDS:
        runs = [[_run(command.format(seed), LIMIT) for command in commands] for _ in range(rounds)]
        by_seed.append([sorted(own)[rounds // 2] for own in zip(*runs, strict=True)])
    return [_summary(own) for own in zip(*by_seed, strict=True)]


def _cell(runs: Runs) -> str:
    return f"{'' if runs.finished == len(runs.by_seed) else '> '}{runs.seconds:.2f}"


def table(rows: Mapping[str, tuple[Path, str]], peers: tuple[str, ...] = (), precise: bool = False) -> None:
    titles = ["Formula", "solve", "Best part", "Its time", "Cost", *filter(shutil.which, peers)]
    print(f"Seconds, as a mean over {len(SEEDS)} seeds\n\n|", " | ".join(titles), "|\n" + "|---" * len(titles) + "|")
    compared = [compare(name, path, options, peers, precise) for name, (path, options) in rows.items()]
    pairs = [pair for pair in compared if pair]
    costs = [whole.seconds / part.seconds for whole, part in pairs]
    late = sum(whole.seconds > 8 * part.seconds + 0.3 for whole, part in pairs)
    mean = statistics.geometric_mean
    by_seed = [mean(whole.by_seed[at] / part.by_seed[at] for whole, part in pairs) for at in range(len(SEEDS))]
    print(f"\n  geometric mean {mean(costs):.2f}x ({spread(by_seed)} by seed), worst {max(costs):.2f}x;", end=" ")
    print(f"{late} of {len(pairs)} take more than 8 times the best part's time plus 0.3 s")


def families(named: Mapping[str, Family]) -> None:
    table({name: (formula_file(name, family), "") for name, family in named.items()}, ("cadical", "kissat"))


def uniform_formulas(shapes: Sequence[tuple[int, float, int]]) -> None:
    rows = {f"k = {k}, n = {n:,}, ratio {ratio}": (uniform(n, ratio, k), "") for n, ratio, k in shapes}
    table(rows, precise=True)


def listing() -> None:
    def of(family: Callable[..., list[list[int]]], *sizes: float) -> Path:
        return formula_file(f"{family.__name__} {sizes}", lambda source: family(source, *sizes))

    table(
        {
            "12 queens, all": (of(puzzles.queens, 12), "--models 0"),
            "Costas array, n = 9, all": (of(puzzles.costas_array, 9), "--models 0 --project 1-81"),
            "k = 3, n = 200, ratio 4, 50,000": (uniform(200, 4, seed=2), "--models 50000"),
            "k = 5, n = 60, ratio 19.5, all": (uniform(60, 19.5, 5), "--models 0"),
            "k = 3, n = 150, ratio 3.5, all on 11": (uniform(150, 3.5), "--models 0 --project 1-11"),
            "k = 3, n = 3,000, ratio 3.8, 300": (uniform(3000, 3.8), "--models 300"),
            "40 queens, 300": (of(puzzles.queens, 40), "--models 300"),
            "sudoku, 16 by 16, 5,000": (of(puzzles.sudoku, 4, 0.3), "--models 5000"),
            "factoring, 26 bits, all": (of(circuits.factoring, 6007 * 8111), "--models 0"),
        },
        precise=True,
    )


def other_options() -> None:
    named = tuning.FAMILIES
    paths = {name: formula_file(name, named[name]) for name in ("van der Waerden 3, 11, 114", "Golomb ruler, 8 marks")}
    paths["k = 3, n = 300, ratio 4.4"] = uniform(300, 4.4)
    rows = {f"{name}, with a proof": (path, "--proof proof.drat") for name, path in paths.items()}
    paths |= {name: formula_file(name, named[name]) for name in ("40 queens", "factoring, 30 bits")}
    paths["k = 3, n = 50,000, ratio 4.15"] = uniform(50_000, 4.15)
    rows |= {f"{name}, assuming -1": (path, "--assume=-1") for name, path in paths.items()}
    table(rows | {f"{name}, two threads": (path, "-j 2") for name, path in paths.items()})


PARTS: dict[str, Callable[[], None]] = {
    "tuning-families": lambda: families(tuning.FAMILIES),
    "held-out": lambda: families(held_out.FAMILIES),
    "uniform": lambda: uniform_formulas(UNIFORM),
    "middle-sizes": lambda: uniform_formulas(MIDDLE),
    "listing": listing,
    "options": other_options,
}
