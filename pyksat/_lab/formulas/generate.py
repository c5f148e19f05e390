"""Random formulas, and tight ones."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypedDict, overload

from pyksat._base.checks import refuse_given, seed_or_fresh
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable, open_output
from pyksat._base.paths import name_of
from pyksat._base.supervisor import OnProgress, Supervisor
from pyksat._formula.formula import Formula
from pyksat._lab.formulas.planted import write_planted
from pyksat._lab.formulas.recipe import checked_recipe

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from pyksat._engine.executor import Cluster
    from pyksat._lab.formulas.sets import Sieve
    from pyksat._lab.study_reports import SetReport


class _Keywords(TypedDict, total=False):
    """For a type checker, the keywords that do not change what `generate` returns."""

    width: int
    ratio: float | None
    clauses: int | None
    hide: bool
    weights: Sequence[float] | None
    distinct: bool
    poisson: bool
    regular: bool
    only: str | None
    limit: float | None
    seed: int | None
    planted: Writable | None
    threads: int | None
    timeout: float | None
    client: Cluster | None
    progress: OnProgress | None


@overload
def generate(
    family: str, *, variables: int, count: None = None, output: Writable | None = None, **keywords: Unpack[_Keywords]
) -> Formula: ...
@overload
def generate(
    family: str, *, variables: int, count: int, output: None = None, **keywords: Unpack[_Keywords]
) -> list[Formula]: ...
@overload
def generate(
    family: str, *, variables: int, count: int, output: Writable, **keywords: Unpack[_Keywords]
) -> SetReport: ...
def generate(
    family: str,
    *,
    variables: int,
    width: int = 3,
    ratio: float | None = None,
    clauses: int | None = None,
    hide: bool = False,
    weights: Sequence[float] | None = None,
    distinct: bool = False,
    poisson: bool = False,
    regular: bool = False,
    count: int | None = None,
    only: str | None = None,
    limit: float | None = None,
    seed: int | None = None,
    output: Writable | None = None,
    planted: Writable | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    client: Cluster | None = None,
    progress: OnProgress | None = None,
) -> Formula | list[Formula] | SetReport:
    """A random k-CNF, with a comment that gives the command for it. `output` is a path or file that gets it too.

    "uniform" draws each clause independently. "planted" draws only clauses that a secret model satisfies, and with
    `hide` its literals are as often true as false. "unique" and "xor" have exactly one model; "xor" is a full-rank
    linear system. The number of clauses is `clauses`, or `ratio` times the variables; the default is the threshold.
    "ring" and "triples" are not random: they are the formulas on which Schöning's and PPZ's bounds are tight.
    With `regular`, each variable of "xor" is in three equations, and there may be a few models. Every family but
    "uniform" has its model in `Formula.planted`, and `planted` is a path or file that gets it too.

    Clauses may repeat, unless they are `distinct`. With `poisson` their number is drawn too, and literals may repeat.
    `weights` are those of a planted clause with 1 to k true literals. `only` draws until a formula is "sat" or "unsat".
    With `count`, it gives a list of so many formulas. If `output` names a folder, it writes them there with a table of
    their labels, and gives a report. `limit` is the seconds for deciding one formula, and 0 leaves the labels unknown.
    """
    recipe = checked_recipe(family, variables, width, ratio, clauses, hide, weights, distinct, poisson, regular)
    seed = seed_or_fresh(seed)
    if not recipe.has_a_model:
        refuse_given(f"is not for {family} formulas, which are built around no model", planted=planted)
    if name_of(planted) and os.path.realpath(name_of(planted)) == os.path.realpath(name_of(output)):
        raise OptionError("planted", "names the same file as the formula")

    if count is not None and output is None and only is None:
        refuse_given("is for labels, which only a folder has", limit=limit)
        limit = 0

    def sieve() -> Sieve:
        # A single formula should not wait for the solvers' imports.
        from pyksat._lab.formulas.sets import Sieve

        return Sieve(
            recipe,
            only,
            limit,
            {"seed": seed, "threads": threads, "timeout": timeout, "client": client, "progress": progress},
        )

    if count is not None:
        refuse_given("is not for --count, which writes the model beside each formula", planted=planted)
        return sieve().listed(count) if output is None else sieve().fill(output, count)
    if only is None:
        refuse_given("is only for --count or --only", limit=limit, timeout=timeout, client=client)
    with (
        Supervisor(None, progress) as supervisor,
        contextlib.nullcontext() if output is None else open_output(output, "output", holds_formula=True) as file,
        contextlib.nullcontext() if planted is None else open_output(planted, "planted") as model_file,
    ):
        supervisor.phase = "generating"
        formula = recipe.draw(seed, supervisor) if only is None else sieve().listed(1)[0]
        if file is not None:
            formula._write_to(file)
        if model_file is not None:
            write_planted(formula, model_file)
    return formula
