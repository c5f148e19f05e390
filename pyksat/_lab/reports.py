"""What `estimate`, `trace`, `scaling` and `bounds` return."""

from __future__ import annotations

from pyksat._algorithms.proven.tracers import DescentStep, ModifyStep, TracedPattern, WalkStep
from pyksat._base.figures import AboutInput, Figures, Guarantee, Stats


class EstimateReport(AboutInput):
    """The measured chance of one try, beside the proven one."""

    __module__ = "pyksat"
    algorithm: str
    """The command's name."""
    seed: int
    """The seed of the run."""
    tries: int
    """Completed tries."""
    successes: int
    """Tries that found a model."""
    rate: float | None
    """Their share, or None without a try."""
    interval: list[float]
    """The two ends of the rate's exact confidence interval."""
    confidence: float
    """The level of that interval."""
    proven: float | None
    """The theorem's lower bound on the rate, if the formula is satisfiable."""
    ratio: float | None
    """`rate / proven`."""
    reason: str | None
    """Why the run ended: "refuted", or as in a `Result`."""
    stats: Stats
    """The solver's counters."""
    guarantee: Guarantee | None
    """The solver's guarantee."""


class TraceReport(Figures):
    """One try, step by step."""

    __module__ = "pyksat"
    algorithm: str
    """The command's name."""
    seed: int
    """The seed of the try."""
    variables: int
    """The number of variables."""
    reference: list[int] | None
    """A model that `solve` found, to which distances are measured."""
    descent: list[DescentStep]
    """For a combined walk: the steps of its search."""
    descent_model: list[int] | None
    """The model at the end of that descent, if there is one."""
    patterns: list[TracedPattern]
    """The descent's patterns, which bias the start."""
    start: list[int]
    """For a walk: its first assignment."""
    start_distance: int | None
    """The variables in which that differs from the reference."""
    steps: list[WalkStep] | list[ModifyStep]
    """The flips of a walk, or the variables of PPZ and PPSZ in their order."""
    success: bool
    """Whether the try found a model."""
    model: list[int] | None
    """That model."""
    false_clause: list[int] | None
    """The first clause that the last step's assignment leaves false."""
    plot_error: str
    """If the plot failed: why."""


class Measurement(Figures):
    """One algorithm on one formula, and one row of the CSV."""

    algorithm: str
    variables: int
    formula_seed: int
    """The seed with which `generate` makes the formula again."""
    tries: int
    successes: int
    rate: float
    low: float
    """The lower end of the rate's exact 95% interval."""
    high: float
    """Its upper end."""
    log2_proven: float | None
    """The theorem's lower bound on the rate. A walk has none, and its tries are its runs."""
    median: int | None
    """For a walk: the median run length."""
    median_is_lower_bound: bool | None
    """Whether that is the cutoff, which most runs reached."""


class Fit(Figures):
    """The curve `factor * base**n` through the tries for a success, or a walk's median. Too few points give None."""

    algorithm: str
    base: float | None
    interval: list[float] | None
    """The two ends of the base's 95% interval."""
    factor: float | None
    slope: float | None
    """For a walk: log2 of the base."""
    slope_error: float | None
    """Its standard error."""
    proven_base: float | None
    """The theorem's base for the worst case."""
    measurements: int
    """The number of points."""
    censored: int
    """Points without a success, or whose median was cut off."""


class ScalingReport(Figures):
    """How the tries for a success, or a walk's run lengths, grow with n."""

    __module__ = "pyksat"
    family: str
    """The family of formulas."""
    width: int
    """Their clause length."""
    seed: int
    """The seed of the whole study."""
    reason: str | None
    """"timeout", "interrupted" or "cluster-failed" if it ended early."""
    fits: list[Fit]
    """One for each algorithm."""
    measurements: list[Measurement]
    """In the order in which they were made."""
    plot_error: str
    """If the plot failed: why."""


class AlgorithmBound(Figures):
    """One algorithm's theorem."""

    algorithm: str
    base: float
    """The c of c^n."""
    source: str
    """Authors and year."""
    condition: str
    """The formulas for which it holds."""
    log2_tries: float | None
    """The tries that reach the error target, if the number of variables was given."""
    beats_schoening_from: int | None
    """Then, for a combined walk: the least n at which its worst case needs fewer walks than Schöning's."""


class OtherBound(Figures):
    """A published bound that no run here can claim."""

    source: str
    """Authors and year."""
    base: float
    status: str
    """One of "stated without proof", "a later analysis" (of PPSZ) and "not implemented"."""
    about: str
    """The algorithm, and the formulas for which the bound is given."""


class WidthBound(Figures):
    """PPSZ on a closure of one width, for any number of models."""

    resolution_width: int
    Q: float
    """The share of the variables that is forced."""
    base: float


class DepthBound(Figures):
    """PPSZ with full critical clause trees of one depth."""

    depth: int
    resolution_width: int
    """The width that they need."""
    Q: float
    """The share of the variables that is forced."""
    base: float


class DerandomizedBound(Figures):
    """Derandomized PPSZ. The share of the variables that is forced is `row["lambda"]`."""

    depth: int
    L: int
    """The bits of a variable's place."""
    w: int
    """The independence of the sample space."""
    base: float


class LimitBound(Figures):
    """PPSZ as the width grows."""

    k: int
    R: float
    """The share of the variables that is forced."""
    base: float
    beta: float
    """The entropy term of the 1998 paper's own bound for many models."""
    many_models_exponent: float
    """That bound is 2 to the power of n times this. For k = 3 and 4, Hertli's 1 - R is smaller."""
    circuit_exponent: float
    """Of the lower bound for depth-3 circuits of bottom fan-in k."""


class PatternBound(Figures):
    """One type of clause pattern. Its factor in the walk's chance is `row["lambda"]`."""

    type: str
    stop: str
    """For Rolf's strings: "internal" or "forced"."""
    variables: int
    mu: str
    """Its factor in a descent's probability, as a fraction where it is one."""
    base: float
    """The base if every pattern were of this type."""


class BoundsReport(Figures):
    """The figures of the theorems for one clause length."""

    __module__ = "pyksat"
    width: int
    """The clause length."""
    variables: int | None
    """The n for which tries are given."""
    error: float
    """The error target of those tries."""
    algorithms: list[AlgorithmBound]
    """Each algorithm's base."""
    other_results: list[OtherBound]
    """Published bounds for this clause length that no run claims: unproven, limits, or for other algorithms."""
    ppsz_widths: list[WidthBound]
    """PPSZ by the width of its closure."""
    ppsz_depths: list[DepthBound]
    """PPSZ by depth."""
    derandomized: list[DerandomizedBound]
    """Derandomized PPSZ by depth and precision."""
    ppsz_limits: list[LimitBound]
    """PPSZ in the limit, by clause length."""
    clause_pairs: list[PatternBound]
    """With `patterns=True`: Baumer and Schuler's types."""
    strings: list[PatternBound]
    """With `patterns=True`: Rolf's types."""
