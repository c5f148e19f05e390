"""What a formula's comments ask of a model counter: the type of count, weights, a multiplier and a projection.

The native reader takes the well-formed projection lines out of the comments. All other such lines stay among them, and
are read here. The functions take the comments as one text, with a line for each and without the `c`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from pyksat import _core
from pyksat._base.errors import FormulaError

PROJECTION = r"(?:p[ \t]+show\b.*|ind(?:[ \t,]+[-+]?\d+)+[ \t,]*|ind(?:[ \t]+\d+)*[ \t]+0[ \t].*)"
PROJECTED_TYPE = r"t[ \t]+pmc[ \t]*"
WEIGHTED = r"(?:t[ \t]+(?:wmc|pwmc|wpmc|amc\S*)[ \t]*|p[ \t]+weight[ \t].*|weights(?:[ \t]+[-+.\de]+)+[ \t]*)"
MULTIPLIER = r"must[ \t]+multiply[ \t]+by\b.*"
ANY_REQUEST = f"(?:{PROJECTION}|{PROJECTED_TYPE}|{WEIGHTED}|{MULTIPLIER})"
# How the preprocessor Arjun has written its multiplier: 32 0, 32/1 0 and 2**5.
FACTOR = r"(?:2(?:\*\*|\^)(?P<exponent>\d{1,9})|(?P<number>\d+)(?:/1)?)(?:\s+0)?"


def lines_like(pattern: str, comments: str) -> list[str]:
    return re.findall(rf"(?im)^[ \t]*({pattern})$", comments) if comments else []


def comment_text(comments: Iterable[str]) -> str:
    """Joins a user's comments into one text."""
    given = comments.splitlines() if isinstance(comments, str) else comments
    text = "".join(f"{line}\n" for comment in given for line in comment.splitlines() or [""])
    # PySAT's comments start with their `c`. A request that is given in that form is still a request.
    return re.sub(rf"(?im)^c[ \t]+(?={ANY_REQUEST}$)", "", text) if text else ""


def with_projection(cnf: _core.Cnf, comments: str) -> tuple[_core.Cnf, str]:
    """Moves the projection lines from the comments to the clauses, just as reading a file does."""
    if not ("ind" in (lower := comments.lower()) or "show" in lower):
        return cnf, comments
    text = "".join(f"c {line}\n" for line in comments.split("\n")[:-1]) + "p cnf 0 0\n"
    shown, rest, _ = _core.read_dimacs(_core.Control(), text.encode(errors="backslashreplace"), False, True)
    return (cnf, comments) if shown.shown is None else (cnf.showing(shown), rest)


def refuse_unclear_projection(cnf: _core.Cnf, comments: str) -> None:
    remedy = "mend the line, or choose the variables with --project"
    # A pickle of 0.3 may still have its well-formed lines among the comments.
    if unread := lines_like(PROJECTION, with_projection(cnf, comments)[1]):
        raise FormulaError(f'the projection "c {unread[0][:40]}" is not a list of variables; {remedy}')
    if cnf.shown is None and lines_like(PROJECTED_TYPE, comments):
        raise FormulaError(f'"c t pmc" asks for a projected count, but no "c p show" line names variables; {remedy}')


def refuse_weights(comments: str) -> None:
    if weighted := lines_like(WEIGHTED, comments):
        raise FormulaError(
            f'"c {weighted[0][:40]}" asks for a weighted count, which is not supported; '
            "remove the type and weight lines for the plain count"
        )


def multiplier(comments: str) -> int:
    """The factor by which a preprocessor has divided the count."""
    lines = lines_like(MULTIPLIER, comments)
    if not lines:
        return 1
    if len(lines) > 1:
        raise FormulaError(f'there are {len(lines)} "c MUST MULTIPLY BY" lines; give one, with the whole factor')
    factor = re.fullmatch(FACTOR, " ".join(lines[0].split()[3:]))
    if factor is None or int(factor["exponent"] or 0) > _core.MAX_VARIABLE:
        raise FormulaError(f'"c {lines[0][:60]}" must give a whole number, or 2**N for N up to 2^26')
    if factor["exponent"]:
        return 1 << int(factor["exponent"])
    import decimal

    # `int` refuses a text of over 4,300 digits.
    return int(decimal.Decimal(factor["number"]))
