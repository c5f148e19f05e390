"""`solve`: every part that pyksat has, side by side."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.options import option
from pyksat._algorithms.practical.listing import Lister, Listing, Models, OnModel
from pyksat._base.checks import MAX_COUNT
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

    from pyksat._algorithms.practical.cadical import Resume

# The nanoseconds of the brief search, for one model and for a list. It also gets a few passes over the formula.
BRIEF_WORK, BRIEF_LISTING_WORK = 300_000, 1_000_000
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
    # Gives a CaDiCaL that knows the formula already, to stand in for a new one.
    resume: Resume | None = None

    def ends_by_itself(self) -> bool:
        if self.parts is None:
            return True
        from pyksat._solve.parts import PARTS

        return any(PARTS[name].complete for name in self.parts)

    def search_models(self, run: Run, listing: Listing, problem: _core.Problem) -> Models:
        if self.eliminates and (solutions := parity.models(run, listing, problem)) is not None:
            return solutions
        if self.parts is None:
            if (few := _search_briefly(run, listing, problem)) is not None:
                return listing.these(few, "dpll")
            if not _core.HAS_CADICAL:
                warnings.warn(
                    "this build has no CaDiCaL, so solve is slow on most formulas that are not random", stacklevel=2
                )
        from pyksat._solve.portfolio import race_models

        return race_models(run, listing, problem, None if self.parts is None else list(self.parts), self.resume)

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
    algorithm = with_parts(parts, "write a proof" if proof is not None else "list all models" if models == 0 else None)
    return algorithm.list_models(formula, options, assume, models, project, on_model, proof)


def with_parts(parts: Iterable[str] | None, task: str | None) -> Solve:
    """Checks a user's choice of parts. `task` names what they must do, if that takes a refutation."""
    algorithm = ALL_PARTS if parts is None else Solve(parts)
    if task is not None and not algorithm.ends_by_itself():
        complete = "lookahead or cadical" if _core.HAS_CADICAL else "lookahead"
        raise OptionError("parts", f"needs {complete} to {task}, since the others cannot refute a formula")
    return algorithm


def has_cadical() -> bool:
    """Whether CaDiCaL is among the parts of `solve` in this build."""
    return _core.HAS_CADICAL


def _search_briefly(run: Run, listing: Listing, problem: _core.Problem) -> list[bytes] | None:
    """Backtracks for a moment, which decides most small formulas. It gives all the wanted models, or else None."""
    if problem.literals > BRIEF_LITERALS:
        return None
    # Under a projection, many models may count as one.
    most = MAX_COUNT if listing.is_projected else listing.wanted or MAX_COUNT
    work = BRIEF_WORK if listing.wanted == 1 else BRIEF_LISTING_WORK
    outcome = _core.search_briefly(run.executor.control, problem, run.seed, work, run.proving, most)
    run.stats.update(nodes=outcome.nodes, propagations=outcome.propagations)
    run.work += outcome.work
    models = outcome.models
    if len(models) < most and outcome.rest:
        return None
    if not models:
        run.prove(outcome.lemmas)
    return list(filter(listing.is_new, models)) if listing.is_projected else models
