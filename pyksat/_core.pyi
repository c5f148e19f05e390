"""The native module. Models are bytes with one bit a variable. `work` is in rough nanoseconds."""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Generic, Literal, TypeAlias, TypeVar, final, type_check_only

from typing_extensions import Self, dataclass_transform

__all__ = [
    "HAS_CADICAL",
    "LEAST_WALK_A_LITERAL",
    "MAX_LITERALS",
    "MAX_VARIABLE",
    "SWARM_LANES",
    "VERSION",
    "Attempt",
    "AttemptNumber",
    "AttemptReport",
    "BiasedSpan",
    "Blame",
    "Builder",
    "Cadical",
    "Candidates",
    "Closure",
    "Cnf",
    "Combine",
    "Control",
    "CountRequest",
    "Counted",
    "Covering",
    "Derandomized",
    "ExactChance",
    "Exhaust",
    "Exhausted",
    "Explored",
    "Findings",
    "Flight",
    "FlightEnd",
    "Fms",
    "GuidedChance",
    "Guides",
    "Incremental",
    "InputError",
    "IwamaTamaki",
    "Layer",
    "Lookahead",
    "ModelCounter",
    "Models",
    "MonienSpeckenmeyer",
    "OrderPiece",
    "Parity",
    "PatternSet",
    "Piece",
    "Portion",
    "Ppz",
    "Prepared",
    "Probe",
    "Probed",
    "Problem",
    "Probsat",
    "Recording",
    "Resolver",
    "Root",
    "RunEnds",
    "RunSpan",
    "SampleSpace",
    "Share",
    "Span",
    "Stopped",
    "Stretch",
    "StretchEnd",
    "Survey",
    "Swarm",
    "SwarmState",
    "Tally",
    "TracedDescent",
    "TracedPattern",
    "TracedStep",
    "Tractable",
    "TreeSize",
    "Walk",
    "WalkRuns",
    "Walksat",
    "Watched",
    "WatchedStretch",
    "WatchedWalk",
    "as_given",
    "cadical_call_work",
    "chain_states",
    "check_solution",
    "contents_of",
    "covering_code",
    "decide_tractable",
    "eliminate",
    "literals",
    "model_lines",
    "model_literals",
    "ppz_try_work",
    "read_assignments",
    "read_dimacs",
    "read_text",
    "rolf_constants",
    "room_for",
    "search_briefly",
    "simd_levels",
    "simplify",
    "start_distribution",
    "tidy",
    "trace_descent",
    "twinned",
    "usable_cores",
    "zstd_frame",
]

# The bytes of a file, a path, or None for standard input.
_Source: TypeAlias = bytes | str | PathLike[str] | None
# For each two neighbours in a pattern: (variables shared with the same sign, with opposite signs)
_Links: TypeAlias = Sequence[tuple[int, int]]

_Request = TypeVar("_Request", contravariant=True)
_Outcome = TypeVar("_Outcome", covariant=True)

VERSION: str
HAS_CADICAL: bool
LEAST_WALK_A_LITERAL: int
MAX_VARIABLE: int
MAX_LITERALS: int
SWARM_LANES: int

class InputError(ValueError): ...
class Stopped(Exception): ...

@final
class Control:
    def __new__(cls, seconds: float | None = None) -> Self: ...
    def stop(self) -> None: ...
    def absorb(self, other: Control) -> bool:
        """Adds the counts of `other`, unless that has stopped."""
    @property
    def stopped(self) -> bool: ...
    def counts(self) -> dict[str, int]: ...

@final
class Cnf:
    @property
    def variables(self) -> int: ...
    @property
    def width(self) -> int: ...
    def __len__(self) -> int: ...
    @property
    def literals(self) -> int: ...
    @property
    def shown(self) -> list[int] | None:
        """The variables of the file's `c p show` and `c ind` lines."""
    @property
    def unused(self) -> int: ...
    @property
    def empty_clauses(self) -> int: ...
    def false_clauses(self, lanes: bytes, count: int) -> list[int]:
        """For up to 64 assignments. `lanes` has eight bytes for each variable, with a bit for each assignment."""
    def arrays(self) -> tuple[bytes, bytes]:
        """The clauses' lengths and their literals, as little-endian integers of 32 bits."""
    def used(self) -> bytes:
        """The variables that occur, as bits."""
    def showing(self, other: Cnf) -> Cnf:
        """The same clauses, with the projections of both."""
    def joined(self, other: Cnf) -> Cnf: ...
    def with_variables(self, variables: int) -> Cnf: ...
    def clauses(self, first: int, count: int) -> list[list[int]]: ...
    def dimacs(self, first: int, count: int) -> bytes: ...

@final
class Builder:
    def __new__(cls) -> Self: ...
    def add_items(self, items: Iterable[object]) -> int:
        """Takes clauses, or the numbers of a flat sequence, and returns how many."""
    def add_array(self, numbers: bytes, width: int | None) -> None:
        """Takes 64-bit integers: rows of this width, or a flat sequence."""
    def finish(self, variables: int) -> Cnf: ...

@final
class Problem:
    def __new__(
        cls,
        names: bytes,
        lengths: bytes,
        literals: bytes,
        start: Sequence[float] | None = None,
        rates: Sequence[float] | None = None,
    ) -> Self: ...
    def names(self) -> list[int]:
        """The input's number for each of its variables."""
    def with_draws(self, start: Sequence[float] | None, rates: Sequence[float] | None) -> Problem:
        """The same clauses, with each variable's chance of starting as true and its rate in an order."""
    def followed_by(self, other: Problem) -> Problem:
        """Its clauses, and then those of another on the same variables."""
    def to_cnf(self) -> Cnf:
        """Its clauses as a formula, in its own numbering."""
    @property
    def dispersions(self) -> list[float]: ...
    @property
    def variables(self) -> int: ...
    @property
    def clauses(self) -> int: ...
    @property
    def literals(self) -> int: ...
    @property
    def width(self) -> int: ...
    @property
    def sweep_size(self) -> int:
        """The sum of k (k - 1) over the clauses: the words that one sweep of a swarm loads."""

@final
class Root:
    @property
    def problem(self) -> Problem: ...
    def fixed(self) -> list[int]:
        """The literals that propagation made true."""
    def split(self, variables: bytes) -> tuple[bytes, list[int]]:
        """Sorts a set of the input's variables: those in the problem, and those neither there nor fixed."""
    def lift_any(self, assignment: bytes) -> tuple[bytes, int]:
        """For what need be no model. It also gives the number of the input's clauses that are false."""
    def lift(self, model: bytes, true_free: Sequence[int]) -> bytes: ...

@final
class Blame:
    """How the clauses of a root's problem rest on its assumptions."""

    def __new__(cls, control: Control, cnf: Cnf, assumptions: Sequence[int]) -> Self: ...
    def core(self) -> list[int]:
        """The assumptions that propagation's conflict rests on, or else those that any clause does."""

    def core_beside(self, control: Control, problem: Problem, assignment: bytes) -> list[int]:
        """The same, without the clauses that an autarky within `assignment` satisfies."""

@final
class Candidates:
    """The literals of a problem that every model so far satisfies. Models and literals are in the input's numbering."""

    def __new__(cls, problem: Problem, model: bytes) -> Self: ...
    def __len__(self) -> int: ...
    def literals(self) -> list[int]: ...
    def contested(self) -> Problem:
        """The problem, and a clause that one of these is false."""
    def agreeing_with(self, model: bytes) -> Candidates: ...
    def after_walks(self, control: Control, seed: int, work: int, price: int) -> Candidates:
        """Without those that models near the last one falsify. It goes on while each costs `price` at most."""

@final
class Resolver:
    """A closure in the making."""

    def __new__(cls, problem: Problem, width: int, budget: int) -> Self: ...
    def advance(self, control: Control, work: int) -> bool: ...
    @property
    def width(self) -> int: ...
    @property
    def literals(self) -> int: ...
    def closure(self, control: Control) -> Closure: ...
    def into_formula(self, variables: int) -> tuple[Cnf, int]:
        """The closure and its number of resolvents. This must be the last call."""

@final
class Closure:
    @property
    def problem(self) -> Problem: ...
    @property
    def refuted(self) -> bool: ...
    @property
    def resolvents(self) -> int: ...
    def lemmas(self, first: int, count: int) -> bytes: ...

@final
class SampleSpace:
    def __new__(cls, control: Control, variables: int, independence: int, precision: int) -> Self: ...
    @property
    def log2_size(self) -> int: ...
    def places(self, index: Sequence[int]) -> list[int]: ...
    def order(self, index: Sequence[int]) -> list[int]: ...

@final
class Prepared(Generic[_Request, _Outcome]):
    """A kernel with its tables for one problem. Any number of threads may run it at once."""

    def run(self, control: Control, request: _Request) -> _Outcome: ...

@type_check_only
@dataclass_transform(kw_only_default=True, frozen_default=True)
class _Record:
    """An immutable class that is built from its fields, and pickles."""

@type_check_only
class _Kernel(_Record, Generic[_Request, _Outcome]):
    def prepare(self, control: Control, problem: Problem, simd: str) -> Prepared[_Request, _Outcome]: ...

@type_check_only
class _RestartingKernel(_Kernel[_Request, _Outcome]):
    def batch_tries(self, problem: Problem) -> int: ...

# Restarts.

@final
class Span(_Record):
    """The batches from `first` up to `end`."""

    seed: int
    first: int
    end: int
    tries: int  # Of the whole run. They shorten its last batch.
    count_all: bool  # Count models in place of stopping at the first.

@final
class Tally(_Record):
    """What the completed batches of a span did."""

    batches: int
    tries: int
    successes: int
    flips: int
    propagations: int
    descents: int
    model: bytes | None  # The first that was found.
    model_flips: int  # Those of the walk's try that found it.

@final
class Walk(_RestartingKernel[Span, Tally]):
    steps: int
    clause: str  # "sweep", "first" or "uniform".

@final
class Ppz(_RestartingKernel[Span, Tally]):
    eager: bool  # Propagate a unit as soon as it appears.
    lanes: bool  # Whether the cost model may choose one try a lane.

@final
class IwamaTamaki(_RestartingKernel[Span, Tally]):
    """A tally's `model_flips` are 0 if Modify has found its model."""

    modify: Ppz
    walk: Walk
    walked: int  # The problem has this many clauses for the walk, and then their closure.

@final
class Covering(_RestartingKernel[Span, Tally]):
    """A try is the search of one ball, and a tally's `descents` are leaves."""

    rows: list[list[int]]  # The code's words are the sums of any of these. Each lists its true variables, from 0.
    radius: int

def covering_code(control: Control, variables: int, k: int) -> Covering: ...

@final
class BiasedSpan(_Record):
    span: Span
    given: bytes  # The clauses of the best set of patterns known before it.
    descents: str  # Beside a batch's walks: "none", as many as take the "same time", or one "paired" with each.

@final
class PatternSet(_Record):
    """The patterns of one descent."""

    log2_gain: float
    log2_probability: float
    clauses: bytes
    shapes: Sequence[tuple[_Links, int]]  # Each shape, and how often it occurs.

@final
class Findings(_Record):
    tally: Tally
    by_search: bool  # Whether a descent, and not a walk, found the tally's model.
    best: PatternSet
    log2_least_probability: float  # Of the least likely descent.

@final
class Combine(_RestartingKernel[BiasedSpan, Findings]):
    search: str  # "hssw", "clauses", "pairs", "refined" or "rolf".

@final
class TracedStep(_Record):
    """The way from one node of a descent to the next. Literals are in the input's numbering."""

    branches: list[str]
    probability: float
    fixed: list[int]
    clauses: list[list[int]]  # Those that it added to the patterns.

@final
class TracedPattern(_Record):
    links: _Links
    clauses: list[list[int]]
    literals: list[int]  # In the order of the bits of `start_distribution`.

@final
class TracedDescent(_Record):
    steps: list[TracedStep]
    patterns: list[TracedPattern]
    model: bytes | None

# The chance of one try.

@final
class Models(_Record):
    models: list[bytes]

@final
class ExactChance(_Kernel[Models, list[float]]):
    """For PPZ, the chance of ending in each model. For the walk, which needs no models, the whole chance."""

    tries: Walk | Ppz

@final
class Guides(_Record):
    models: list[bytes]
    seed: int
    first_stream: int  # Each model takes one random stream.
    effort: int  # Sweeps over PPZ's order, or the tries of the walk's population.

@final
class GuidedChance(_Kernel[Guides, list[tuple[float, int]]]):
    """For each model, the natural logarithm of an unbiased estimate of the chance of ending there, and its work."""

    tries: Walk | Ppz

# Trees.

@final
class Piece(_Record):
    """A part of a tree to search for some work."""

    cube: bytes  # Empty for the whole tree.
    work: int
    spare: int  # How many branches to split off, if the cube is not finished.
    models: int  # The piece ends with this many.
    prove: bool

@final
class Explored(_Record):
    nodes: int
    lane_nodes: int  # Those of them that were searched in lanes.
    propagations: int
    work: int
    share: float  # The part of the whole tree that was finished.
    models: list[bytes]
    cut: bool  # Whether a node was given up without being refuted.
    lemmas: bytes  # DRAT text.
    rest: list[bytes]  # The cubes that are left, in the order of the search.
    closing: bytes  # The lemmas that finish the cube once all of `rest` is refuted.

@final
class Lookahead(_Kernel[Piece, Explored]):
    listed: bytes | None  # To list models: the variables on which they must differ, as bits.

@final
class Probe(_Record):
    """One random probe of a tree."""

    seed: int
    number: int
    work: int

@final
class Probed(_Record):
    size: float  # The work that the whole tree would take, by this probe. It may be infinite.
    work: int
    model: bytes | None  # Never set when models are listed.

@final
class TreeSize(_Kernel[Probe, Probed]):
    listed: bytes | None  # As for Lookahead.
    prove: bool

@final
class Exhausted(_Record):
    explored: Explored  # Its nodes are leaves, and its share is their probability.
    best: PatternSet

@final
class Exhaust(_Kernel[Piece, Exhausted]):
    search: str  # As for Combine.

@final
class OrderPiece(_Record):
    piece: Piece
    order: Sequence[int]  # The number of a member of the sample space, in 64-bit digits.
    guesses: int
    descend: bool  # Whether a branch that is out of guesses makes one attempt to finish.

@final
class Derandomized(_Kernel[OrderPiece, Explored]):
    independence: int
    precision: int
    lanes: bool  # Whether subtrees may be finished in lanes.

@final
class MonienSpeckenmeyer(_Kernel[Piece, Explored]):
    """An outcome's `nodes` are leaves."""

# Counting. Numbers are bytes, the least significant first.

@final
class Share(_Record):
    """The models of some variables' clauses, once some literals are true."""

    cube: list[int]  # Those literals, in the input's numbering.
    variables: bytes  # The problem's, as bits.
    projected: int  # The count is at most 2 to this power.

@final
class CountRequest(_Record):
    share: Share
    work: int

@final
class Layer(_Record):
    """The number `done + other_branch + factor * waiting * below`, in which `below` is the next layer."""

    done: bytes
    other_branch: Share | None  # None counts as 0.
    factor: bytes
    waiting: Share | None  # None counts as 1.

@final
class Counted(_Record):
    """A share's count is that of its first layer."""

    layers: list[Layer]
    innermost: Share | None  # Below the last layer. None counts as 1. With nothing projected, it is hard to decide.
    nodes: int
    work: int

@final
class ModelCounter(_Kernel[CountRequest, Counted]):
    """Its cache makes the work of a request depend on earlier ones, but never a count."""

    projected: bytes  # The problem's variables, as bits.
    kept: bytes  # Those that it must not drop, even if they are gates that nothing constrains.
    by_number: bool  # Whether it sets the variables in the order of their numbers.

@final
class Recording:
    """A count that keeps its graph. It raises MemoryError when that grows past `most_bytes`."""

    def __new__(
        cls, control: Control, problem: Problem, kernel: ModelCounter, cube: Sequence[int], most_bytes: int
    ) -> Recording: ...
    def grow(self, control: Control, work: int) -> Counted:
        """Goes on, and tells all that it has found since it began. It is finished if there is no `innermost`."""
    def undecided(self) -> Cnf | None:
        """The hard clauses without a projected variable before which it has paused. `settle` takes their answer."""
    def settle(self, has_model: bool) -> None: ...
    def recorded(self) -> bytes:
        """The problem's variables that the graph has values for, as bits. They determine the projected ones."""
    def marginals(self, control: Control) -> list[float]: ...
    def draw(self, control: Control, seeds: Sequence[int]) -> bytes:
        """For each seed a uniform model, with a byte for each of the problem's variables."""

def twinned(problem: Problem, shared: bytes) -> Cnf:
    """The problem's clauses, and a copy in which each variable v that is not `shared` is v + `problem.variables`."""

# Other searches.

@final
class Stretch(_Record):
    """A part of one long walk."""

    seed: int
    stream: int
    start: bytes | None  # None is a random assignment.
    work: int

@final
class StretchEnd(_Record):
    assignment: bytes
    solved: bool
    fewest: int
    flips: int
    work: int

@final
class Probsat(_Kernel[Stretch, StretchEnd]):
    cb: float | None
    eps: float | None

@final
class Walksat(_Kernel[Stretch, StretchEnd]):
    noise: float
    w1: float
    w2: float

@final
class Fms(_Kernel[Stretch, StretchEnd]):
    eta: float

@final
class RunSpan(_Record):
    """The runs from `first` up to `end`. Each starts afresh, and may take `cutoff` steps."""

    seed: int
    first: int
    end: int
    cutoff: int
    target: int  # A run succeeds with this many false clauses or fewer.

@final
class RunEnds(_Record):
    lengths: list[int | None]  # None for a run that was cut off.
    energies: list[int]  # Each run's fewest false clauses. It is empty for an algorithm that does not count them.
    falls: list[int]  # By how much their sum fell. Entry i is for the steps up to 2^(i/4) that no earlier one has.

@final
class WalkRuns(_Kernel[RunSpan, RunEnds]):
    walk: Probsat | Walksat | Fms

@final
class WatchedStretch(_Record):
    stretch: Stretch
    flips: int  # The most that it may make.
    fewest: int  # Only fewer false clauses are an improvement.

@final
class Watched(_Record):
    assignment: bytes
    improvements: list[int]  # Each number of false clauses that was below all before it.
    best: bytes | None  # The assignment with the last of those.
    flips: int
    work: int

@final
class WatchedWalk(_Kernel[WatchedStretch, Watched]):
    walk: Probsat | Walksat | Fms

@final
class SwarmState(_Record):
    values: list[list[int]]
    blanks: list[list[int]]
    blames: list[int]
    false_clauses: list[int]  # For each lane, at the end of the last round, if any.
    level: float
    fewest: int
    cycles: bool
    debts: list[int]
    eta: float
    sweeps: int

@final
class Flight(_Record):
    """Some sweeps of one swarm."""

    seed: int
    stream: int
    start: SwarmState | None  # None is a random assignment in each lane.
    work: int
    flips: int | None  # It ends with the sweep that reaches these. With a number, its first and last lanes are counted.
    target: int  # It ends at a count that finds no more false clauses than these.

@final
class FlightEnd(_Record):
    state: SwarmState
    models: list[bytes]
    sweeps: int
    flips: int
    work: int
    improvements: list[tuple[int, int]]  # The flips until each count of false clauses that was below all before it.
    best: bytes | None  # The assignment with the last of those.

@final
class Swarm(_Kernel[Flight, FlightEnd]):
    eta: float | None
    resample: bool
    weights: bool
    minimizes: bool

@final
class AttemptNumber(_Record):
    """Names one attempt of survey-guided decimation."""

    seed: int
    number: int
    round: int  # Each round is twice as careful as the last.

@final
class AttemptReport(_Record):
    """What an attempt has done since it began."""

    sweeps: int
    fixed: int
    residual_variables: int
    residual_clauses: int
    flips: int
    work: int
    informed: bool  # Whether the surveys have said anything.
    ended: bool
    model: bytes | None

@final
class Survey(_Kernel[AttemptNumber, AttemptReport]):
    """Runs a whole attempt on one thread."""

@final
class Attempt:
    """An attempt that goes on in portions, on threads of its own."""

    def __new__(cls, problem: Problem, simd: str, number: AttemptNumber, threads: int) -> Self: ...
    def advance(self, control: Control, work: int) -> AttemptReport: ...

@final
class Portion(_Record):
    """What CaDiCaL did between two pauses."""

    work: int
    conflicts: int
    learnt_length: float  # The mean length of the clauses that it learnt, or 0.
    models: list[bytes]
    exhausted: bool  # Whether there are no more models.
    lemmas: bytes
    core: list[int] | None  # If it has refuted a problem that rests on assumptions: those that it used.

@final
class Cadical:
    def __new__(
        cls,
        control: Control,
        problem: Problem,
        listed: bytes | None,
        prove: bool,
        blame: Blame | None,
    ) -> Self: ...
    def advance(self, work: int) -> Portion: ...

@final
class Incremental:
    """A formula that grows, with a CaDiCaL that keeps what it learns. Literals and models are the formula's own.

    A query asks for a model with all the `assumptions`, and with `one_of` some literals unless that list is empty.
    Without CaDiCaL, `answer` and `resume` must not be called, and the methods after them do nothing.
    """

    def __new__(cls, simplifies: bool) -> Self:
        """Unless CaDiCaL `simplifies` the formula, it only learns clauses. That suits very many easy queries."""
    def add_clause(self, clause: object) -> None: ...
    def add_formula(self, cnf: Cnf) -> None: ...
    def declare(self, variables: int) -> None: ...
    def sizes(self) -> tuple[int, int, int]:
        """The variables, the clauses and the literals."""
    def to_cnf(self) -> Cnf: ...
    def answer(self, control: Control, assumptions: Sequence[int], one_of: Sequence[int], work: int) -> Portion | None:
        """None if the work runs out, or the control stops. A model has been checked."""
    def resume(self, control: Control, assumptions: Sequence[int], one_of: Sequence[int], problem: Problem) -> Cadical:
        """The same search in portions. Its model is one of `problem`, which the query must have been simplified to."""
    def learn(self, clause: Sequence[int]) -> None:
        """Tells CaDiCaL a clause that follows from the formula."""
    def prefer(self, literals: Sequence[int]) -> None: ...
    def move_to(self, control: Control, model: bytes) -> None:
        """Makes CaDiCaL's next search begin at this model."""
    def implied_among(self, literals: Sequence[int]) -> list[int]:
        """Those that CaDiCaL has shown every model to have."""

@final
class Tractable(_Record):
    """Neither is set if the problem needs a search."""

    model: bytes | None
    lemma: bytes | None  # With it, unit propagation refutes the problem.

@final
class Parity:
    """Parity equations after elimination. Only `freedom` may be asked of those without a solution."""

    @property
    def freedom(self) -> int | None:
        """There are 2 to this power solutions, or none."""
    def freedom_of(self, control: Control, variables: bytes) -> int:
        """The same for the solutions that differ on these variables."""
    def solution(self, seed: int, number: int) -> bytes: ...
    def varying(self, control: Control) -> bytes:
        """The variables that have both values in solutions."""

def eliminate(control: Control, problem: Problem) -> Parity | None:
    """None unless every clause belongs to a whole parity equation."""

def read_dimacs(control: Control, source: _Source, relaxed: bool, comments: bool) -> tuple[Cnf, str, list[str]]:
    """The clauses, the comments as lines (all, or only those for a model counter), and the warnings."""

def check_solution(control: Control, cnf: Cnf, text: bytes) -> int: ...
def read_assignments(control: Control, text: bytes, variables: int) -> list[list[int]]: ...
def read_text(control: Control, source: _Source) -> bytes: ...
def contents_of(control: Control, path: str) -> Literal["formula", "maybe formula", "proof", "zero", "other"]: ...
def zstd_frame(data: bytes) -> bytes: ...
def literals(value: object) -> list[int]: ...
def search_briefly(control: Control, problem: Problem, seed: int, work: int, prove: bool, models: int) -> Explored: ...
def cadical_call_work(problem: Problem) -> int: ...
def model_literals(model: bytes, variables: int) -> list[int]: ...
def model_lines(model: bytes, variables: int, first: int, lines: int) -> tuple[str, int]: ...
def simplify(control: Control, cnf: Cnf, assumptions: Sequence[int]) -> Root | None: ...
def as_given(control: Control, cnf: Cnf) -> Root:
    """A root whose problem still has its unit clauses. Only empty clauses and tautologies are left out."""

def chain_states(control: Control, walk: Walk, problem: Problem) -> int:
    """The states of the walk's Markov chain for each assignment."""

def tidy(control: Control, cnf: Cnf) -> Problem: ...
def decide_tractable(control: Control, problem: Problem) -> Tractable: ...
def ppz_try_work(kernel: Ppz, problem: Problem) -> int: ...
def start_distribution(links: _Links) -> tuple[list[float], float]: ...
def trace_descent(control: Control, problem: Problem, name: str, seed: int) -> TracedDescent: ...
def rolf_constants() -> tuple[list[_Links], float, float]: ...
def room_for(size: int) -> None:
    """Raises `MemoryError` unless this many bytes are free, and a margin."""

def simd_levels() -> list[str]: ...
def usable_cores() -> int: ...
