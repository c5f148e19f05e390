"""The algorithms whose run lengths can be measured, with their own options."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from pyksat import _core
from pyksat._algorithms.practical.fms import fms_kernel
from pyksat._algorithms.practical.probsat import probsat_kernel
from pyksat._algorithms.practical.swarm import lanes_pay, swarm_kernel
from pyksat._algorithms.practical.walksat import NOISE, walksat_kernel
from pyksat._algorithms.proven.combined.combined import VARIANTS, refuse_wide
from pyksat._algorithms.proven.resolve import check_limits, closure_of
from pyksat._algorithms.proven.schoening import MAX_STEPS
from pyksat._base.checks import MAX_COUNT, one_of, refuse_given, whole
from pyksat._base.errors import FormulaError, OptionError
from pyksat._engine.kernel import Kernel
from pyksat._lab.experiments.restart_runs import CombinedRuns, Lengths, SwarmRuns, TryRuns
from pyksat._theory.walk import default_steps

T = TypeVar("T")
# By algorithm, its own options.
WALKS = {
    "walksat": ("noise", "w1", "w2"),
    "fms": ("eta",),
    "probsat": ("cb", "eps"),
    "swarm": ("eta", "resample", "weights"),
}
COMBINED = {"hssw": (), "baumer-schuler": ("variant",), "rolf": ()}
METHODS: dict[str, tuple[str, ...]] = {
    **WALKS,
    "schoening": ("steps",),
    **COMBINED,
    "ppz": ("propagate",),
    "ppsz": ("width", "budget", "propagate"),
}
DEFAULT_FLIPS = 10_000_000


class Settings(NamedTuple):
    """The algorithms' own options. None stands for an algorithm's default."""

    noise: float | None = None
    w1: float | None = None
    w2: float | None = None
    eta: float | None = None
    cb: float | None = None
    eps: float | None = None
    resample: bool | None = None
    weights: bool | None = None
    steps: int | None = None
    variant: str | None = None
    width: int | None = None
    budget: int | None = None
    propagate: bool | None = None


class SetUp(NamedTuple):
    problem: _core.Problem
    kernel: Kernel[_core.RunSpan, Lengths]


@dataclass(frozen=True)
class Method:
    name: str
    settings: Settings

    def set_up(self, control: _core.Control, cnf: _core.Cnf) -> SetUp | None:
        """None if the formula is refuted on the way, so that every run would be cut off."""
        root, own = _core.simplify(control, cnf, []), self.settings
        if root is None:
            return None
        if self.name in COMBINED:
            # Unit propagation is a part of these algorithms. The others get the formula as it is.
            refuse_wide(self.name, root.problem)
            return SetUp(root.problem, self.kernel(root.problem))
        problem = _core.tidy(control, cnf)
        searched = (
            closure_of(control, problem, *check_limits(own.width, own.budget)) if self.name == "ppsz" else problem
        )
        return None if searched is None else SetUp(searched, self.kernel(problem))

    def kernel(self, problem: _core.Problem) -> Kernel[_core.RunSpan, Lengths]:
        """It checks the settings too."""
        own, n = self.settings, max(problem.variables, 1)
        match self.name:
            case "walksat":
                return _core.WalkRuns(walk=walksat_kernel(_or(own.noise, NOISE), _or(own.w1, 0), _or(own.w2, 0)))
            case "fms":
                return _core.WalkRuns(walk=fms_kernel(problem.width, own.eta))
            case "probsat":
                return _core.WalkRuns(walk=probsat_kernel(own.cb, own.eps))
            case "swarm":
                swarm = swarm_kernel(own.eta, _or(own.resample, True), _or(own.weights, True))
                if not lanes_pay(problem):
                    raise FormulaError(
                        "this formula is too large for the lanes of swarm; measure probsat, which stands in for it"
                    )
                return SwarmRuns(swarm)
            case "schoening":
                usual = min(default_steps(n, problem.width or 3), MAX_STEPS)
                steps = whole("steps", _or(own.steps, usual), 1, MAX_STEPS)
                return TryRuns(_core.Walk(steps=steps), steps)
            case "ppz" | "ppsz":
                check_limits(own.width, own.budget)
                return TryRuns(_core.Ppz(eager=bool(_or(own.propagate, True)), lanes=True), n)
            case "baumer-schuler":
                return CombinedRuns(_core.Combine(search=one_of("variant", _or(own.variant, "refined"), VARIANTS)))
            case _:
                return CombinedRuns(_core.Combine(search=self.name))


def algorithm_names(option: str, given: Iterable[str], known: Collection[str]) -> list[str]:
    """One name or several, which are commands' or functions'. A string may hold several."""
    words = given.replace(",", " ").split() if isinstance(given, str) else given
    if not isinstance(words, Iterable) or not (names := list(words)):
        raise OptionError(option, f"must have at least one of {', '.join(known)}")
    return list(dict.fromkeys(one_of(option, command_name(name), known) for name in names))


def choose_methods(names: Collection[str], settings: Settings) -> list[Method]:
    """Each option must suit one of the algorithms, and have a value that suits all that take it."""
    taken = {option for name in names for option in METHODS.get(name, ())}
    unused = {option: value for option, value in settings._asdict().items() if option not in taken}
    refuse_given(f"is not an option of {' or '.join(names)}", **unused)
    methods = [Method(name, settings) for name in names if name in METHODS]
    for method in methods:
        method.kernel(_core.Problem(b"", b"", b""))
    return methods


def checked_cutoff(flips: int) -> int:
    return whole("flips", flips, 1, MAX_COUNT)


def _or(value: T | None, default: T) -> T:
    return default if value is None else value


def command_name(name: str) -> str:
    """Takes the function's name as well as the command's."""
    return name.replace("_", "-") if isinstance(name, str) else name
