"""Formulas, and the ways to get one."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar, cast

from pyksat import _core, _migrations
from pyksat._base import sources
from pyksat._base.checks import whole
from pyksat._base.errors import DimacsWarning, FormulaError
from pyksat._base.files import Output, Writable, open_output
from pyksat._base.supervisor import Supervisor
from pyksat._formula import question
from pyksat._formula.values import PIECE, build_clauses, foreign_comments

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

F = TypeVar("F", bound="Formula")
Clauses = Iterable[Iterable[int]] | Iterable[int]


class Formula:
    """An immutable CNF formula. It keeps its clauses exactly as given.

    `clauses` is any iterable of iterables of non-zero integers, a 2-D numpy array, a pandas frame, or a formula of
    PySAT or CNFgen. Its clauses may all end in 0, and then they may also come as one flat sequence.
    `variables` declares variables beyond those that occur. `comments` are written with the formula. By default they
    are those of `clauses`. Lines that speak to a model counter, such as `p show 1 2 0`, count as they do in a file,
    and new comments do not remove them.
    """

    __module__ = "pyksat"

    _comment_lines: tuple[str, ...] | None = None
    # The planted model, with one bit a variable.
    _planted: bytes | None = None

    def __init__(self, clauses: Clauses = (), *, variables: int = 0, comments: Iterable[str] = ()):
        given = _build(Supervisor(), clauses, whole("variables", variables, 0, _core.MAX_VARIABLE))
        # The comments are one string, since a file may have millions of them. Each ends in a line feed.
        self._cnf: _core.Cnf = given._cnf
        self._comment_text: str = given._comment_text
        if given._planted is not None:
            self._planted = given._planted
        if type(comments) is not tuple or comments:
            self._cnf, text = question.with_projection(self._cnf, question.comment_text(comments))
            new = set(question.lines_like(question.ANY_REQUEST, text))
            kept = [line for line in question.lines_like(question.ANY_REQUEST, self._comment_text) if line not in new]
            self._comment_text = text + question.comment_text(kept)

    @staticmethod
    def from_file(path: sources.Readable, *, relaxed: bool = False) -> Formula:
        """Reads DIMACS CNF, plain or compressed, from a path or an open file. The path "-" is standard input."""
        with Supervisor() as supervisor:
            return _read(supervisor, path, relaxed, comments=True)

    @staticmethod
    def from_string(text: str | bytes, *, relaxed: bool = False) -> Formula:
        """Reads DIMACS CNF from text, or from the bytes of a file."""
        with Supervisor() as supervisor:
            return _read(supervisor, sources.as_bytes(text), relaxed, comments=True)

    @classmethod
    def _around(cls: type[F], cnf: _core.Cnf, comment_text: str = "", planted: bytes | None = None) -> F:
        formula = cls.__new__(cls)
        formula._cnf, formula._comment_text, formula._planted = cnf, comment_text, planted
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
        """A new list of the clauses. Changing it changes no formula; `formula + [clause]` gives a new one."""
        return list(self)

    @property
    def comments(self) -> tuple[str, ...]:
        """Each line of comment, without its `c`. Those that give a projection are not among them."""
        if self._comment_lines is None:
            self._comment_lines = tuple(self._comment_text.split("\n")[:-1])
        return self._comment_lines

    @property
    def projection(self) -> list[int] | None:
        """The variables of the `c p show` and `c ind` lines, ascending, or None without such a line."""
        return self._cnf.shown

    @property
    def planted(self) -> list[int] | None:
        """The model that `generate` built it around, or None. It is no part of the DIMACS text, and `+` drops it."""
        return None if self._planted is None else _core.model_literals(self._planted, self.variables)

    def to_dimacs(self) -> str:
        return b"".join(self._dimacs()).decode()

    def write(self, file: Writable) -> None:
        """Writes DIMACS to a path, whole or not at all and compressed by its suffix, or to an open file."""
        with open_output(file, "file", holds_formula=True) as output:
            self._write_to(output)

    def _write_to(self, output: Output) -> None:
        for piece in self._dimacs():
            output.write(piece)
        output.commit()

    def _dimacs(self) -> Iterator[bytes]:
        start, text = 0, self._comment_text
        while start < len(text):
            end = text.find("\n", min(start + 64 * PIECE, len(text) - 1))
            yield ("c " + text[start:end].replace("\n", "\nc ") + "\n").encode(errors="backslashreplace")
            start = end + 1
        yield from self._clause_lines()

    def _clause_lines(self) -> Iterator[bytes]:
        if (shown := self._cnf.shown) is not None:
            yield " ".join(map(str, ["c p show", *shown, "0\n"])).encode()
        yield f"p cnf {self.variables} {len(self)}\n".encode()
        for first in range(0, len(self), PIECE):
            yield self._cnf.dimacs(first, PIECE)

    def __add__(self, clauses: Clauses) -> Formula:
        """A new formula with these clauses too, and with the comments and the projections of both."""
        other = Formula(clauses)
        return Formula._around(self._cnf.joined(other._cnf), self._comment_text + other._comment_text)

    def __radd__(self, clauses: Clauses) -> Formula:
        return Formula(clauses) + self

    def __len__(self) -> int:
        return len(self._cnf)

    def __iter__(self) -> Iterator[list[int]]:
        for first in range(0, len(self), PIECE):
            yield from self._cnf.clauses(first, PIECE)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        """A row for each clause. If their lengths differ, every row ends in 0, and more zeros fill the shorter ones."""
        import numpy as np

        if copy is False:
            raise ValueError("a formula cannot be an array without a copy")
        lengths, literals = (np.frombuffer(data, "<i4") for data in self._cnf.arrays())
        columns = self.width + (len(literals) < len(self) * self.width)
        _core.room_for(9 * len(self) * columns)
        rows = np.zeros((len(self), columns), dtype or np.int64)
        rows[np.arange(columns) < lengths[:, None]] = literals
        return rows

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._cnf == other._cnf

    def __hash__(self) -> int:
        return hash((self.variables, len(self), self._cnf.dimacs(0, 64)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with {self.variables} variables and {len(self)} clauses>"

    # A pickle holds DIMACS text, so it does not depend on the layout in memory.
    def __getstate__(self) -> dict[str, object]:
        state = {name: value for name, value in vars(self).items() if name != "_comment_lines"}
        return {**state, "_cnf": b"".join(self._clause_lines())}

    def __setstate__(self, state: dict[str, object]) -> None:
        state = _migrations.formula_state(state)
        vars(self).update(state, _cnf=Formula.from_string(cast(bytes, state["_cnf"]))._cnf)


FormulaLike = Formula | Clauses | sources.Readable


def load(supervisor: Supervisor, source: FormulaLike, relaxed: bool = False, *, comments: bool = False) -> Formula:
    """Makes a formula of whatever a solver was given. Without `comments`, a file keeps only those for a counter."""
    if type(source) is Formula:
        return source
    if type(source) is not list and sources.is_readable(source):
        return _read(supervisor, cast("sources.Readable", source), relaxed, comments=comments)
    return _build(supervisor, source, 0)


def _read(supervisor: Supervisor, source: sources.Readable | bytes, relaxed: bool, *, comments: bool) -> Formula:
    if isinstance(source, str) and "p cnf" in source and not os.path.exists(source):
        raise FormulaError("this string is DIMACS text and not a path; use Formula.from_string")
    try:
        cnf, text, complaints = sources.read(
            supervisor, source, lambda control, native: _core.read_dimacs(control, native, bool(relaxed), comments)
        )
    except _core.InputError as error:
        raise FormulaError(sources.located(source, error)) from None
    for complaint in complaints:
        warnings.warn(sources.located(source, complaint), DimacsWarning, stacklevel=3)
    return Formula._around(cnf, text)


def _build(supervisor: Supervisor, clauses: object, variables: int) -> Formula:
    if isinstance(clauses, Formula):
        cnf = clauses._cnf
        return Formula._around(
            cnf if variables <= cnf.variables else cnf.with_variables(variables),
            clauses._comment_text,
            clauses._planted,
        )
    cnf = build_clauses(supervisor, clauses, variables)
    if type(clauses) is list or not (comments := foreign_comments(clauses)):
        return Formula._around(cnf)
    return Formula._around(*question.with_projection(cnf, question.comment_text(comments)))
