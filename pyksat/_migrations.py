"""Every step that opens the pickle of an earlier release.

Results and reports need none: a field that they lack has a default in its class, and a key that they lack is absent.
"""

from __future__ import annotations

from typing import Any

from pyksat._formula import question


def formula_state(state: dict[str, Any]) -> dict[str, Any]:
    """A formula's state in today's form: its clauses as DIMACS in `_cnf`, and its comments in `_comment_text`."""
    state = dict(state)
    # Releases 0.1 and 0.2 stored the comments as a tuple.
    if "_comments" in state:
        state["_comment_text"] = question.comment_text(state.pop("_comments"))
    # Up to 0.3, a projection that was given among the comments was only a comment.
    projections = question.lines_like(question.PROJECTION, state["_comment_text"])
    state["_cnf"] = "".join(f"c {line}\n" for line in projections).encode(errors="replace") + state["_cnf"]
    return state
