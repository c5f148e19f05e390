"""The walk and Modify in plain Python, for `trace`. Each yields its steps one by one."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

Clause = Sequence[int]
Assignment = dict[int, bool]


def is_true(literal: int, assignment: Assignment) -> bool:
    return assignment.get(abs(literal)) == (literal > 0)


def first_false_clause(clauses: Iterable[Clause], assignment: Assignment) -> Clause | None:
    return next((clause for clause in clauses if not any(is_true(literal, assignment) for literal in clause)), None)


def draw_value(variable: int, chances: Mapping[int, float], random: Random) -> bool:
    return random.random() < chances.get(variable, 0.5)


def draw_start(variables: int, chances: Mapping[int, float], random: Random) -> Assignment:
    return {variable: draw_value(variable, chances, random) for variable in range(1, variables + 1)}


class Flip(NamedTuple):
    false_clause: Clause
    # The literal that became true.
    literal: int


def walk(
    clauses: Sequence[Clause], assignment: Assignment, steps: int, random: Random, rule: str = "first"
) -> Iterator[Flip]:
    """Schöning's inner loop, with this rule for the false clause. It changes `assignment`, and yields each flip."""
    at = -1
    for _ in range(steps):
        false = (at for at, clause in enumerate(clauses) if not any(is_true(lit, assignment) for lit in clause))
        if not (places := list(itertools.islice(false, 1 if rule == "first" else None))):
            return
        # A sweep goes on from its last clause, and round again.
        at = random.choice(places) if rule == "uniform" else next((place for place in places if place > at), places[0])
        clause = clauses[at]
        literal = random.choice(clause)
        assignment[abs(literal)] = literal > 0
        yield Flip(clause, literal)


class Setting(NamedTuple):
    # The literal that became true.
    literal: int
    # The clause that forced it, or None for a guess.
    forced_by: Clause | None


def modify(clauses: Iterable[Clause], order: Sequence[int], guess: Callable[[int], bool]) -> Iterator[Setting]:
    """Modify of Paturi, Pudlák, Saks and Zane: in its turn, a variable is forced by a unit clause or else guessed."""
    holding: dict[int, list[tuple[int, Clause]]] = {variable: [] for variable in order}
    for clause in clauses:
        for literal in clause:
            holding[abs(literal)].append((literal, clause))
    assignment: Assignment = {}
    for variable in order:
        units = (
            Setting(literal, clause)
            for literal, clause in holding[variable]
            if all(other == literal or is_true(-other, assignment) for other in clause)
        )
        setting = next(units, None) or Setting(variable if guess(variable) else -variable, None)
        assignment[variable] = setting.literal > 0
        yield setting


def modify_eagerly(clauses: Sequence[Clause], order: Sequence[int], guess: Callable[[int], bool]) -> Iterator[Setting]:
    """As `modify`, but a unit clause forces its variable at once, without waiting for that variable's turn."""
    assignment: Assignment = {}
    while unset := [variable for variable in order if variable not in assignment]:
        units = (
            Setting(literal, clause)
            for clause in clauses
            for literal in clause
            if abs(literal) not in assignment
            and all(other == literal or is_true(-other, assignment) for other in clause)
        )
        setting = next(units, None) or Setting(unset[0] if guess(unset[0]) else -unset[0], None)
        assignment[abs(setting.literal)] = setting.literal > 0
        yield setting
