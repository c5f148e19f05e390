"""`solve`: every part that pyksat has, side by side."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.options import option
from pyksat._algorithms.practical.listing import Lister, Listing, OnModel
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Projection
from pyksat._solve import parity

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The nanoseconds of the brief search. It also gets a few passes over the formula.
BRIEF_WORK = 300_000
# On more literals it would take milliseconds, in which nothing watches the time.
BRIEF_LITERALS = 100_000


def _checked_parts(name: str, parts: Iterable[str]) -> tuple[str, ...]:
    # A call that the brief search answers should not wait for the imports of the parts.
    from pyksat._solve.parts import choose

    return choose(parts)


@dataclass(frozen=True)
class Solve(Lister):
    """`solve` with its choice of parts."""

    name = "solve"
    summary = "Decide any formula quickly. pyksat FILE does the same."
    example = "f.cnf --timeout 60"
    group = "answer"
    counters = ("resolvents", "flips", "nodes", "lane_nodes", "propagations", "explored", "conflicts")
    unit = "work"

    parts: Iterable[str] | None = option(
        list[str],
        "NAMES",
        "Run only these, as in a,b: swarm, probsat, lookahead, cadical, survey.",
        None,
        _checked_parts,
    )
    # Whether parity equations go to elimination. An experiment measures the searches, and so leaves this off.
    eliminates: bool = False

    def ends_by_itself(self) -> bool:
        if self.parts is None:
            return True
        from pyksat._solve.parts import PARTS

        return any(PARTS[name].complete for name in self.parts)

    def search_models(self, run: Run, listing: Listing, problem: _core.Problem) -> None:
        if self.eliminates and parity.settles(run, listing, problem):
            return
        if self.parts is None:
            if listing.wanted == 1 and problem.literals <= BRIEF_LITERALS and _search_briefly(run, listing, problem):
                return
            if not _core.HAS_CADICAL:
                warnings.warn(
                    "this build has no CaDiCaL, so solve is slow on most formulas that are not random", stacklevel=2
                )
        from pyksat._solve.portfolio import run_portfolio

        run_portfolio(run, listing, problem, None if self.parts is None else list(self.parts))

    def cost(self, run: Run) -> int:
        """The work of all its parts. With one thread, a seed repeats that."""
        return run.work


# Making this anew would be a twentieth of a small call.
ALL_PARTS = Solve(eliminates=True)


def solve(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    models: int = 1,
    project: Projection | None = None,
    on_model: OnModel | None = None,
    proof: Writable | None = None,
    parts: Iterable[str] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Decides any formula: a brief search, then `swarm`, `probsat`, `survey`, `lookahead` and CaDiCaL side by side.

    The literals of `assume` are taken as true; it may also map variables to values. The search ends after `models`
    distinct models, or with 0 after all. `on_model` gets each as a `Result`, and the returned one holds the last.
    The models differ on the variables of `project`: a list of variables and ranges, "used" for those in a clause,
    "all", or "file" for the formula's own projection, which is the default if it has one. `proof` is a path or file
    for the DRAT proof of an UNSATISFIABLE answer. `parts` runs only these of "swarm", "probsat", "lookahead",
    "cadical" and "survey", and no brief search.
    """
    algorithm = ALL_PARTS if parts is None else Solve(parts)
    if (proof is not None or models == 0) and not algorithm.ends_by_itself():
        task = "list all models" if proof is None else "write a proof"
        complete = "lookahead or cadical" if _core.HAS_CADICAL else "lookahead"
        raise OptionError("parts", f"needs {complete} to {task}, since the others cannot refute a formula")
    return algorithm.list_models(formula, options, assume, models, project, on_model, proof)


def has_cadical() -> bool:
    """Whether CaDiCaL is among the parts of `solve` in this build."""
    return _core.HAS_CADICAL


def _search_briefly(run: Run, listing: Listing, problem: _core.Problem) -> bool:
    """Backtracks for a fraction of a millisecond, which decides most small formulas. True if it did."""
    outcome = _core.search_briefly(run.executor.control, problem, run.seed, BRIEF_WORK, run.proving)
    run.stats.update(nodes=outcome.nodes, propagations=outcome.propagations)
    run.work += outcome.work
    if models := outcome.models:
        listing.take(models[0], "dpll")
    elif not outcome.rest:
        run.prove(outcome.lemmas)
        run.refuted("dpll")
    return run.decided
