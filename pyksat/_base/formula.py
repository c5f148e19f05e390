"""Formulas, and the ways to get one."""

from __future__ import annotations

import itertools
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING, TypeGuard, TypeVar, cast

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.errors import DimacsWarning, FormulaError, SolutionError
from pyksat._base.files import OutputFile, Path, naming
from pyksat._base.supervisor import Supervisor

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# Clauses are converted in pieces, so that Ctrl-C and the deadline are seen between them.
PIECE = 1 << 14
F = TypeVar("F", bound="Formula")


class Formula:
    """An immutable CNF formula. It keeps its clauses exactly as given.

    `clauses` is any iterable of iterables of non-zero integers, a 2-D numpy array or a PySAT `CNF`.
    `variables` declares variables beyond those that occur. `comments` are written with the formula.
    """

    def __init__(self, clauses: Iterable[Iterable[int]] = (), *, variables: int = 0, comments: Iterable[str] = ()):
        self._cnf = _build(Supervisor(), clauses, whole("variables", variables, 0, _core.MAX_VARIABLE))
        lines = [comments] if isinstance(comments, str) else comments
        self._comments = tuple(line for comment in lines for line in comment.splitlines())

    @staticmethod
    def from_file(path: Path, *, relaxed: bool = False) -> Formula:
        """Reads DIMACS CNF, plain or compressed. The path "-" is standard input."""
        with Supervisor() as supervisor:
            return Formula._around(_read(supervisor, path, relaxed))

    @staticmethod
    def from_string(text: str | bytes, *, relaxed: bool = False) -> Formula:
        """Reads DIMACS CNF from text, or from the bytes of a file."""
        with Supervisor() as supervisor:
            return Formula._around(_read(supervisor, _as_bytes(text), relaxed))

    @classmethod
    def _around(cls: type[F], cnf: _core.Cnf, comments: Iterable[str] = ()) -> F:
        formula = cls(comments=comments)
        formula._cnf = cnf
        return formula

    @property
    def variables(self) -> int:
        """The number of variables: the declared one, or the highest that occurs if that is more."""
        return self._cnf.variables

    @property
    def width(self) -> int:
        """The length of the longest clause."""
        return self._cnf.width

    @property
    def clauses(self) -> list[list[int]]:
        """A new list of the clauses."""
        return list(self)

    @property
    def comments(self) -> tuple[str, ...]:
        return self._comments

    def to_dimacs(self) -> str:
        return b"".join(self._dimacs()).decode()

    def write(self, file: Path | IO[bytes]) -> None:
        """Writes DIMACS to a path, whole or not at all, or to an open binary file."""
        if isinstance(file, str | os.PathLike):
            with OutputFile(file) as output:
                self._write_to(output)
        else:
            file.writelines(self._dimacs())

    def _write_to(self, output: OutputFile) -> None:
        for piece in self._dimacs():
            output.write(piece)
        output.commit()

    def _dimacs(self) -> Iterator[bytes]:
        yield "".join(f"c {line}\n" for line in self._comments).encode(errors="backslashreplace")
        yield f"p cnf {self.variables} {len(self)}\n".encode()
        for first in range(0, len(self), PIECE):
            yield self._cnf.dimacs(first, PIECE)

    def __len__(self) -> int:
        return len(self._cnf)

    def __iter__(self) -> Iterator[list[int]]:
        for first in range(0, len(self), PIECE):
            yield from self._cnf.clauses(first, PIECE)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._cnf == other._cnf

    def __hash__(self) -> int:
        return hash((self.variables, len(self), self._cnf.dimacs(0, 64)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with {self.variables} variables and {len(self)} clauses>"

    # A pickle holds DIMACS text, so it does not depend on the layout in memory.
    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_cnf": b"".join(self._dimacs())}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state, _cnf=Formula.from_string(cast(bytes, state["_cnf"]))._cnf)


FormulaLike = Formula | Iterable[Iterable[int]] | Path


def load(supervisor: Supervisor, source: FormulaLike, relaxed: bool = False) -> _core.Cnf:
    """The clauses of whatever a solver was given."""
    if isinstance(source, str | os.PathLike):
        return _read(supervisor, source, relaxed)
    return _build(supervisor, source, 0)


def verify(formula: FormulaLike, solution: Path | bytes | Iterable[int], *, relaxed: bool = False) -> int:
    """Checks a model, or a solver's output given as a path or as bytes, and returns the number of models.

    Raises `SolutionError`, saying why, unless there is a model and every model satisfies every clause.
    """
    if solution is None:
        raise SolutionError("there is no model to check")
    if not isinstance(solution, str | os.PathLike | bytes):
        solution = f"SAT {' '.join(map(str, solution))} 0".encode()
    with Supervisor() as supervisor:
        cnf = load(supervisor, formula, relaxed)
        try:
            with naming(_name(solution)):
                return supervisor.call(lambda: _core.check_solution(supervisor.control, cnf, _source(solution)))
        except _core.InputError as error:
            raise SolutionError(_located(solution, error)) from None


def _as_bytes(text: str | bytes) -> bytes:
    return text.encode(errors="replace") if isinstance(text, str) else bytes(text)


def _source(source: Path | bytes) -> Path | bytes | None:
    return None if source == "-" else source


def _name(source: Path | bytes) -> str:
    return "" if isinstance(source, bytes) else "<stdin>" if source == "-" else os.fspath(source)


def _located(source: Path | bytes, message: object) -> str:
    return str(message) if isinstance(source, bytes) else f"{_name(source)}: {message}"


def _read(supervisor: Supervisor, source: Path | bytes, relaxed: bool) -> _core.Cnf:
    if isinstance(source, str) and "p cnf" in source and not os.path.exists(source):
        raise FormulaError("this string is DIMACS text and not a path; use Formula.from_string")
    try:
        with naming(_name(source)):
            cnf, complaints = supervisor.call(
                lambda: _core.read_dimacs(supervisor.control, _source(source), bool(relaxed))
            )
    except _core.InputError as error:
        raise FormulaError(_located(source, error)) from None
    for complaint in complaints:
        warnings.warn(_located(source, complaint), DimacsWarning, stacklevel=3)
    return cnf


def _build(supervisor: Supervisor, clauses: object, variables: int) -> _core.Cnf:
    if isinstance(clauses, Formula):
        cnf = clauses._cnf
        return cnf if variables <= cnf.variables else cnf.with_variables(variables)
    if hasattr(clauses, "nv") and hasattr(clauses, "clauses"):
        if getattr(clauses, "atmosts", None):
            raise FormulaError("cardinality constraints are not supported; encode them as CNF")
        variables, clauses = max(variables, clauses.nv), clauses.clauses
        if variables > _core.MAX_VARIABLE:
            raise FormulaError(f"{variables} variables are above the variable limit of 2^26 = {_core.MAX_VARIABLE}")
    if isinstance(clauses, str | bytes) or not hasattr(clauses, "__iter__"):
        hint = "; Formula.from_file and Formula.from_string read DIMACS" if isinstance(clauses, str | bytes) else ""
        raise FormulaError(f"a formula is an iterable of clauses, not {type(clauses).__name__}{hint}")
    builder = _core.Builder()
    try:
        if _is_integer_matrix(clauses):
            for first in range(0, len(clauses), PIECE):
                supervisor.tick()
                builder.add_rows(clauses[first : first + PIECE].astype("=i8").tobytes(), clauses.shape[1])
        else:
            rest = iter(cast("Iterable[object]", clauses))
            while builder.add_clauses(itertools.islice(rest, PIECE)) == PIECE:
                supervisor.tick()
    except _core.InputError as error:
        raise FormulaError(str(error)) from None
    return builder.finish(variables)


def _is_integer_matrix(clauses: object) -> TypeGuard[NDArray[np.int64]]:
    numpy = sys.modules.get("numpy")
    if numpy is None or type(clauses) is not numpy.ndarray:
        return False
    array = cast("NDArray[np.generic]", clauses)
    return array.ndim == 2 and array.dtype.kind == "i" and array.shape[1] > 0
