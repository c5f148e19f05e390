"""The outside solvers: how to run each, and how to learn its version."""

from __future__ import annotations

import importlib.metadata
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from bench.tools import Finished, Missing, run, uniform


class Program(NamedTuple):
    command: str
    # It finds the version in what the program prints with these arguments.
    version_arguments: str = "--version"
    version_pattern: str = r"(\S+)"


PROGRAMS = {
    "CaDiCaL": Program("cadical -q -n {file}"),
    "Kissat": Program("kissat -q -n {file}"),
    "YalSAT": Program("yalsat -n {file} {seed}"),
    "probSAT": Program("probSAT {file} {seed}", "--help", r"version (\S+)"),
    "CSCCSat": Program("CSCCSat {file} {seed}", "", r"Version: (\w+)"),
    "UBCSAT": Program("ubcsat -i {file}", "", r"version (\S+)"),
    "dimetheus": Program("dimetheus -formula {file} -classifyInputDomain 10", "-formula {file}", r"Version: (\S+)"),
    "tawSolver": Program("tawSolver {file}", "-v", r"Version: (\S+)"),
    # These three print no version.
    "march_nh": Program("march_nh {file}", "", ""),
    "march_cu": Program("march_cu {file} -p", "", ""),
    "MiniSat": Program("minisat {file}", "", ""),
}
PACKAGES = {"PySAT": "python-sat", "Ganak": "pyganak", "UniGen": "pyunigen"}


def is_present(name: str) -> bool:
    return shutil.which(PROGRAMS[name].command.split()[0]) is not None


def present(names: Iterable[str]) -> list[str]:
    """Those of some peers that are on PATH. There must be one."""
    wanted = list(names)
    if not (found := list(filter(is_present, wanted))):
        raise Missing(" or ".join(wanted) + " on PATH")
    return found


def run_peer(name: str, path: Path, *options: object, seed: int = 1, timeout: float = 600) -> Finished:
    return run(
        *(word.format(file=path, seed=seed) for word in PROGRAMS[name].command.split()), *options, timeout=timeout
    )


def seconds_to(answer: str, name: str, path: Path, limit: float, seed: int = 1) -> float:
    """The time of its whole process, or `limit` if it is cut off. A peer that crashes has no time."""
    done = run_peer(name, path, seed=seed, timeout=limit)
    if done.seconds < limit and done.answers != [answer]:
        raise SystemExit(f"{name} did not say {answer} on {path.name}:\n{done.output[-500:]}")
    return min(done.seconds, limit)


def versions() -> dict[str, str | None]:
    """Of each peer that is there. A Python peer has that of its package."""
    found: dict[str, str | None] = {}
    for name, (command, arguments, pattern) in PROGRAMS.items():
        if is_present(name) and pattern:
            words = (word.format(file=uniform(20, 2)) for word in arguments.split())
            found[name] = re.findall(pattern, run(command.split()[0], *words, timeout=10).output)[0]
        elif is_present(name):
            found[name] = None
    installed = {package.name: package.version for package in importlib.metadata.distributions()}
    return found | {name: installed[package] for name, package in PACKAGES.items() if package in installed}
