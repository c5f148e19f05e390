"""PPZ and PPSZ. A call imports only the form that it runs, which shortens a small command."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat._base.checks import refuse_given
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.run import Options
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack


def ppz(
    formula: FormulaLike,
    *,
    propagate: bool = True,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The algorithm of Paturi, Pudlák and Zane: 2^((1-1/k)n) tries, which is 1.5874^n for 3-SAT.

    A try sets the variables in a random order, by a unit clause if there is one and else at random.
    With `propagate=False` a unit waits for its variable's turn, as in the paper. `tries` and `error` are as in
    `schoening`.
    """
    from pyksat._algorithms.proven.randomized import restarting_ppz

    return restarting_ppz(propagate).solve(formula, tries, error, options)


def ppsz(
    formula: FormulaLike,
    *,
    width: int | None = None,
    budget: int | None = None,
    propagate: bool = True,
    derandomize: bool = False,
    depth: int | None = None,
    precision: int | None = None,
    guesses: int | None = None,
    proof: Writable | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The algorithm of Paturi, Pudlák, Saks and Zane: `ppz` on the closure that `resolve` gives.

    `derandomize=True` is Rolf's deterministic form, which decides every formula. Its `depth` d (default 1) sets the
    width to (k-1)^d + 1, `precision` (default 8) is the bits of a variable's place, and `guesses` fixes the length of
    the guess strings. `proof` is a path or file for the DRAT proof of an UNSATISFIABLE answer.
    """
    if not derandomize:
        from pyksat._algorithms.proven.randomized import restarting_ppsz

        refuse_given("is only for derandomized PPSZ", depth=depth, precision=precision, guesses=guesses)
        return restarting_ppsz(width, budget, propagate).solve(formula, tries, error, options, proof)
    from pyksat._algorithms.proven.derandomized.derandomized import derandomized_ppsz

    refuse_given("has no meaning in derandomized PPSZ", seed=options.get("seed"), tries=tries, error=error)
    refuse_given("cannot be turned off in derandomized PPSZ", propagate=None if propagate else False)
    return derandomized_ppsz(formula, width, budget, depth, precision, guesses, proof, options)
