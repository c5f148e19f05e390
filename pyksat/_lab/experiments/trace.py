"""One try of an algorithm, step by step."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import cast

from pyksat._algorithms.proven.combined.combined import VARIANTS
from pyksat._algorithms.proven.tracers import CombinedTracer, Curves, ModifyTracer, Tracer, WalkTracer
from pyksat._base.checks import one_of, refuse_given, seed_or_fresh, whole
from pyksat._base.errors import FormulaError
from pyksat._base.files import Writable
from pyksat._base.supervisor import OnProgress, Supervisor
from pyksat._formula.formula import Formula, FormulaLike, load
from pyksat._lab.experiments.estimate import algorithm_name
from pyksat._lab.picture import Picture
from pyksat._lab.reports import TraceReport
from pyksat._solve.solve import solve

# Plain Python takes about a minute for a walk on this many variables times literals.
LARGEST = 10**8
# How long `solve` may look for the model that distances are measured to.
REFERENCE_SECONDS = 2


def trace(
    algorithm: str,
    formula: FormulaLike,
    *,
    steps: int | None = None,
    variant: str | None = None,
    width: int | None = None,
    derandomize: bool = False,
    plot: Writable | None = None,
    tries: int = 200,
    seed: int | None = None,
    relaxed: bool = False,
    progress: OnProgress | None = None,
) -> TraceReport:
    """One seeded try of an algorithm with a theorem, as its paper has it.

    `steps`, `variant`, `width` and `derandomize` go to the algorithms that have them. With `derandomize`, the seed
    picks one member of the sample space and one string of guesses. `plot` is a PNG, SVG or PDF file for `tries` more
    tries: a walk's distance from a model, or the share of forced variables, beside the theory's curve.
    """
    name, seed, tries = algorithm_name("algorithm", algorithm), seed_or_fresh(seed), whole("tries", tries, 1)
    given = {"steps": steps, "variant": variant, "width": width, "derandomize": derandomize or None}
    own = {"schoening": ["steps"], "baumer-schuler": ["variant"], "ppsz": ["width", "derandomize"]}.get(name, [])
    refuse_given(f"is not an option of {algorithm}", **{key: given[key] for key in given if key not in own})
    with Supervisor(None, progress) as supervisor, Picture(plot) as picture:
        cnf = load(supervisor, formula, relaxed)._cnf
        if cnf.variables * max(cnf.literals, 100) > LARGEST:
            raise FormulaError("this formula is too large to follow step by step; use one with a few hundred variables")
        read = Formula._around(cnf)
        if [] in read:
            raise FormulaError("this formula has an empty clause, so no try can succeed")
        tracer: Tracer
        if name in ("ppz", "ppsz"):
            tracer = ModifyTracer(read, name == "ppsz", width, derandomize)
        elif name == "schoening":
            tracer = WalkTracer(read, None if steps is None else whole("steps", steps, 0))
        else:
            search = one_of("variant", variant or "refined", VARIANTS) if name == "baumer-schuler" else name
            tracer = CombinedTracer(supervisor, read, search)
        known = solve(read, seed=seed, threads=1, timeout=REFERENCE_SECONDS).model
        report = TraceReport(algorithm=name, seed=seed, variables=read.variables, **tracer.one_try(Random(seed), known))
        if plot is not None:
            from pyksat._lab.plot import draw_curves

            def counted() -> Iterator[int]:
                supervisor.phase = "measuring"
                for number in range(tries):
                    supervisor.tick()
                    yield number

            curves = None if known is None else tracer.curves(Random(f"{seed} plot"), known, counted())
            lacking = "no model was found to measure against" if curves is None else None
            picture.write(report, lambda kind: draw_curves(name, cast("Curves", curves), kind), lacking)
    return report
