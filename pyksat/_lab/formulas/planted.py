"""A planted model as a file, in a solver's format. A set keeps one beside each formula."""

from __future__ import annotations

import os
import warnings

from pyksat import _core
from pyksat._base.errors import SolutionError
from pyksat._base.files import Output
from pyksat._base.paths import name_of, stem_of
from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._formula.projection import as_bytes, as_set
from pyksat._formula.solutions import checked_models

LINES_A_PIECE = 4096


def path_beside(formula_path: str) -> str:
    return f"{stem_of(formula_path)}.planted"


def write_planted(formula: Formula, output: Output) -> None:
    assert formula._planted is not None
    output.write(b"s SATISFIABLE\n")
    variable = 0
    while variable <= formula.variables:
        text, variable = _core.model_lines(formula._planted, formula.variables, variable, LINES_A_PIECE)
        output.write(text.encode())
    output.commit()


def with_planted(supervisor: Supervisor, formula: Formula, source: FormulaLike) -> Formula:
    """The formula that was read from `source`, with the model of the file beside that, if there is one."""
    if not (name := name_of(source)) or not os.path.isfile(path := path_beside(name)):
        return formula
    try:
        model = checked_models(supervisor, formula._cnf, path)[0]
    except SolutionError as error:
        warnings.warn(f"{error}; so that file is not used", stacklevel=2)
        return formula
    return Formula._around(formula._cnf, formula._comment_text, as_bytes(as_set(lit for lit in model if lit > 0)))
