"""The dictionaries in which a run reports its numbers."""

from __future__ import annotations

import enum
import math
from typing import TYPE_CHECKING, Any

# From here on, Python refuses to turn an integer into text, or back.
TOO_LONG = 10**4300


class Figures(dict[str, Any]):
    """A dictionary whose keys are attributes too: `stats.tries` is `stats["tries"]`.

    Each kind of report is a subclass that declares its keys. A report holds those that apply to its run, and the
    others raise `AttributeError`.
    """

    __module__ = "pyksat"

    # Type checkers see only the declared attributes.
    if not TYPE_CHECKING:

        def __getattr__(self, name):
            try:
                return self[name]
            except KeyError:
                raise AttributeError(f"no figure {name!r}; there are: {', '.join(self)}") from None

        def __setattr__(self, name, value):
            self[name] = value

        def __dir__(self):
            return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{key!r}: {_shortened(value)}" for key, value in self.items()) + "}"

    def as_dict(self) -> dict[str, Any]:
        """A copy in plain types, which `json.dumps` takes. An integer of over 4,300 digits becomes a string."""
        return {key: _plain(value) for key, value in self.items()}

    def __reduce__(self) -> tuple[type[Figures], tuple[dict[str, object]]]:
        """A pickle names only public classes, so that the private ones may move."""
        return type(self) if type(self).__module__ == "pyksat" else Figures, (dict(self),)


def _shortened(value: object) -> str:
    if not isinstance(value, int) or value < 10**60:
        return repr(value)
    exponent, fraction = divmod(math.log10(value), 1)
    return f"<about {10**fraction:.5f}e+{exponent:.0f}>"


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, int) and value >= TOO_LONG:
        return digits(value)
    # A numpy array or number.
    return value.tolist() if hasattr(value, "tolist") else value


def digits(number: int) -> str:
    """As `str`, which refuses more than 4,300 digits and takes quadratic time."""
    import decimal

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    def converted(part: int) -> decimal.Decimal:
        if (half := part.bit_length() // 2) < 2000:
            return decimal.Decimal(part)
        high = part >> half
        return exact.fma(converted(high), exact.power(2, half), converted(part - (high << half)))

    return format(converted(number), "f")


class AboutInput(Figures):
    """The keys of a report on one formula."""

    file: str | None
    """The name of the input, if it was a file."""
    variables: int | None
    """The formula's number of variables, unless the run ended before it was read."""
    clauses: int | None
    """Its number of clauses."""


class Stats(Figures):
    """What a run did. Each solver has the counters of its own parts."""

    __module__ = "pyksat"

    seconds: float
    """Search time, without reading."""
    answered_by: str
    """The part of the solver that found the model or the refutation."""
    time_shares: dict[str, float]
    """Once the parts of `solve` have run: each one's share of their time."""
    tries: int
    """Completed tries of a restarting algorithm."""
    early_tries: int
    """Tries that `ppsz` made on the input while it was still resolving. No guarantee counts them."""
    successes: int
    """In `estimate`, the tries that found a model."""
    flips: int
    """Flips of a walk. `swarm` counts those that satisfy a false clause, in all lanes."""
    fewest_false: int
    """With `best`: the false clauses of the best assignment, counted on the formula as given."""
    lanes: int
    """The walks that each thread of `swarm` runs: 256, or 1 if the formula went to `probsat`."""
    eta: float
    """The last chance with which `swarm` let a flip falsify one clause more than it satisfied."""
    propagations: int
    """Literals that propagation or a guess made true."""
    conflicts: int
    """Conflicts that CaDiCaL met."""
    resolvents: int
    """Clauses that resolution derived."""
    nodes: int
    """Nodes of a search tree."""
    lane_nodes: int
    """Those of them that were searched in SIMD lanes."""
    leaves: int
    """Leaves of the search of `monien-speckenmeyer` or `covering`."""
    balls: int
    """The words of its code whose balls `covering` has searched."""
    explored: float
    """The finished share of the search tree, counting the branches of a node by their chances or as halves."""
    calls: int
    """The calls of `solve` that `count` or `backbone` made."""
    variables: int
    """In their progress, while they look for the backbone: the variables that unit propagation left."""
    unsettled: int
    """Those of them that are not yet known to be in the backbone or outside it."""
    models: int
    """Models listed so far."""
    all_models: bool
    """Whether the search showed that there are no more models."""

    attempts: int
    """Attempts that `survey` began."""
    sweeps: int
    """Its updates of every survey, or the passes of `swarm` over the variables."""
    fixed: int
    """The variables that its last attempt has fixed."""
    residual_variables: int
    """The variables of the formula that this attempt left to the walk."""
    residual_clauses: int
    """The clauses of that formula."""

    descents: int
    """Leaves that a combined walk's branching search reached."""
    patterns: dict[str, int]
    """The best set of patterns so far, by type."""
    log2_path_probability: float
    """Of the descent that found that set."""
    log2_gain: float
    """That set's proven gain over a uniform start."""

    orders: int
    """Orders of the sample space that derandomized PPSZ began, without its probes."""
    probes: int
    """Further orders that it tried briefly."""
    side_tries: int
    """PPZ's tries that it made while its trees were stalled."""
    search_line: str
    """Which of its searches answered: "paper", "probe", "unlimited" or "tries"."""
    w: int
    """The independence of the sample space."""
    L: int
    """The bits of a variable's place. The share of forced variables is `stats["lambda"]`."""
    t: int
    """The limit on guesses."""
    log2_space_size: int
    """The sample space has 2 to this power members."""

    bytes: int
    """While reading: the bytes read so far."""
    measurements: int
    """In the progress of a study: the measurements made, which may be runs or formulas."""
    planned: int
    """In the progress of a study: the measurements in all."""


class OneModel(Figures):
    """What is proven only if the formula has exactly one model."""

    depth: int
    """The depth of the critical clause trees."""
    base: float
    """The c of c^n."""
    log2_guess_strings: int
    """The model is among 2 to this power strings of guesses."""


class Guarantee(Figures):
    """What is proven for one run."""

    __module__ = "pyksat"

    base: float
    """The c of the theorem's c^n."""
    variables: int
    """n: the variables that still occur after unit propagation."""
    k: int
    """The clause length that the theorem is applied with."""
    log2_success_per_try: float
    """A lower bound on the chance that one try solves a satisfiable formula."""
    miss_probability: float
    """An upper bound on the chance that all completed tries missed a model."""
    log2_leaves: float
    """For a deterministic search: an upper bound on its leaves."""
    log2_words: int
    """The code of `covering` has 2 to this power words."""
    radius: int
    """Every assignment differs from one of them in this many variables at most."""
    width: int
    """The width for which the resolution closure is complete."""
    closure_complete: bool
    """Whether that is the width asked for."""
    if_one_model: OneModel
    """For derandomized PPSZ: the bound for a formula with exactly one model."""
