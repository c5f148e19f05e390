"""One try of an algorithm, step by step."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import cast

from pyksat._algorithms.proven.proven import Proven
from pyksat._algorithms.proven.tracers import BranchStep, Curves, DescentStep, ModifyStep, TracedPattern, WalkStep
from pyksat._algorithms.specs import choose_one
from pyksat._base.checks import seed_or_fresh, whole
from pyksat._base.errors import FormulaError
from pyksat._base.figures import Figures
from pyksat._base.files import Writable
from pyksat._base.supervisor import OnProgress, Supervisor
from pyksat._formula.formula import Formula, FormulaLike, load
from pyksat._lab.picture import Picture
from pyksat._solve.solve import solve

# Plain Python takes about a minute for a walk on this many variables times literals.
LARGEST = 10**8
# How long `solve` may look for the model that distances are measured to.
REFERENCE_SECONDS = 2


class TraceReport(Figures):
    """One try, step by step."""

    __module__ = "pyksat"
    algorithm: str
    """Its label: the name, with any options that were given in it."""
    seed: int
    """The seed of the try."""
    variables: int
    """The number of variables."""
    reference: list[int] | None
    """A model that `solve` found, to which distances are measured."""
    descent: list[DescentStep]
    """For a combined walk: the steps of its search."""
    descent_model: list[int] | None
    """The model at the end of that descent, if there is one."""
    patterns: list[TracedPattern]
    """The descent's patterns, which bias the start."""
    start: list[int]
    """For a walk: its first assignment."""
    start_distance: int | None
    """The variables in which that differs from the reference."""
    modify: list[ModifyStep]
    """If a pass of PPSZ comes before the walk: its variables in their order."""
    steps: list[WalkStep] | list[ModifyStep] | list[BranchStep]
    """The flips of a walk, the variables of PPZ and PPSZ in their order, or the nodes of a path."""
    success: bool
    """Whether the try found a model."""
    model: list[int] | None
    """That model."""
    false_clause: list[int] | None
    """The first clause that the last step's assignment leaves false."""
    plot_error: str
    """If the plot failed: why."""


def trace(
    algorithm: str,
    formula: FormulaLike,
    *,
    plot: Writable | None = None,
    tries: int = 200,
    seed: int | None = None,
    relaxed: bool = False,
    progress: OnProgress | None = None,
    **settings: object,
) -> TraceReport:
    """One seeded try of an algorithm with a theorem, as its paper has it.

    The algorithm's own options are keywords, or stand in its name, as in "ppsz:width=4". With `derandomize`, the seed
    picks one member of the sample space and one string of guesses, and in another deterministic search one path. `plot`
    is a PNG, SVG or PDF file for `tries` more tries: a walk's distance from a model, or the share of forced variables,
    beside the theory's curve.
    """
    named = choose_one("algorithm", algorithm, settings, Proven)
    name, seed, tries = named.label, seed_or_fresh(seed), whole("tries", tries, 1)
    with Supervisor(None, progress) as supervisor, Picture(plot) as picture:
        cnf = load(supervisor, formula, relaxed)._cnf
        if cnf.variables * max(cnf.literals, 100) > LARGEST:
            raise FormulaError("this formula is too large to follow step by step; use one with a few hundred variables")
        read = Formula._around(cnf)
        if [] in read:
            raise FormulaError("this formula has an empty clause, so no try can succeed")
        tracer = named.algorithm.tracer(supervisor, read)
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
