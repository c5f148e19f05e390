"""The table of the algorithms. It feeds the package's functions, the commands, the experiments and `bounds`."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyksat._algorithms.algorithm import Algorithm

# By name, the module that has the algorithm's class and its function. For "a-b" those are `AB` and `a_b`.
MODULES = {
    "solve": "_solve.solve",
    "schoening": "_algorithms.proven.schoening",
    "hssw": "_algorithms.proven.hssw",
    "baumer-schuler": "_algorithms.proven.baumer_schuler",
    "rolf": "_algorithms.proven.rolf",
    "ppz": "_algorithms.proven.ppz",
    "ppsz": "_algorithms.proven.ppsz",
    "iwama-tamaki": "_algorithms.proven.iwama_tamaki",
    "monien-speckenmeyer": "_algorithms.proven.monien_speckenmeyer",
    "covering": "_algorithms.proven.covering",
    "swarm": "_algorithms.practical.swarm",
    "probsat": "_algorithms.practical.probsat",
    "walksat": "_algorithms.practical.walksat",
    "fms": "_algorithms.practical.fms",
    "survey": "_algorithms.practical.survey",
    "lookahead": "_algorithms.practical.lookahead",
    "dpll": "_algorithms.practical.dpll",
}


class _Table(Mapping[str, "type[Algorithm]"]):
    """Each algorithm's class by its name. A class is imported on first use, so a command loads only what it runs."""

    def __getitem__(self, name: str) -> type[Algorithm]:
        module = importlib.import_module(f"pyksat.{MODULES[name]}")
        kind: type[Algorithm] = getattr(module, name.title().replace("-", ""))
        return kind

    def __contains__(self, name: object) -> bool:
        return name in MODULES

    def __iter__(self) -> Iterator[str]:
        return iter(MODULES)

    def __len__(self) -> int:
        return len(MODULES)

    def __repr__(self) -> str:
        return f"<the algorithms {', '.join(self)}>"


ALGORITHMS: Mapping[str, type[Algorithm]] = _Table()
