"""All models of a formula, as an iterator."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from pyksat._algorithms.practical.listing import Listing
from pyksat._base.supervisor import DeadlinePassed
from pyksat._engine.executor import Options
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Projection
from pyksat._solve.solve import with_parts

if TYPE_CHECKING:
    from typing_extensions import Unpack


def models(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    project: Projection | None = None,
    parts: Iterable[str] | None = None,
    **options: Unpack[Options],
) -> Iterator[list[int]]:
    """Yields every model once, as `solve` finds them. The search pauses while the caller is busy.

    If `timeout` passes first, it raises `TimeoutError`, so that a short list is never taken for the whole.
    """
    algorithm = with_parts(parts, "list all models")
    run = algorithm.new_run(options)
    listing = Listing(run, 0, project)
    run.assume(assume)
    try:
        with run.executor:
            if (problem := run.read(formula)) is not None:
                with contextlib.closing(algorithm.each_model(run, listing, problem)) as found:
                    for _ in found:
                        yield run.model()
    except DeadlinePassed:
        raise TimeoutError("the time limit passed before every model was found") from None
