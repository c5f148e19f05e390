"""Numbers and statistics as people read them."""

from __future__ import annotations

from collections.abc import Iterator

from pyksat import Guarantee, Stats, format_bound

RATED = ("tries", "flips", "descents", "propagations", "nodes", "leaves", "conflicts")
LOWER_BOUNDS = ("lambda", "log2_gain")
YEAR = 365.25 * 86400
AGE_OF_THE_UNIVERSE = 1.38e10 * YEAR


def as_json(value: object) -> str:
    """Imports `json` on first use, which keeps it out of a plain run's start-up."""
    import json

    return json.dumps(value)


def short(number: float) -> str:
    """Three digits and a metric prefix."""
    for prefix in ("", " k", " M", " G"):
        if number < 999.5:
            return f"{number:.3g}{prefix}"
        number /= 1000
    return f"{number:.3g} T"


def at_most(probability: float) -> str:
    return format_bound(probability, ".3g", upper=True)


def duration(seconds: float) -> str:
    for unit, length in (("years", YEAR), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"


def stats_lines(stats: Stats) -> Iterator[str]:
    for name, value in stats.items():
        rate = f" ({short(value / stats.seconds)}/s)" if name in RATED and value and stats.seconds else ""
        yield f"{name.replace('_', ' '):<22}{_statistic(name, value)}{rate}"


def guarantee_lines(guarantee: Guarantee) -> Iterator[str]:
    sizes = f"n = {guarantee.variables}, k = {guarantee.k}"
    if "radius" in guarantee:
        yield f"the code has 2^{guarantee.log2_words} words, and radius {guarantee.radius}"
    if "log2_leaves" in guarantee:
        leaves = format_bound(guarantee.log2_leaves, ".3f", upper=True)
        yield f"proven for {sizes}: base {_base(guarantee.base)}; at most 2^{leaves} leaves"
    elif "base" in guarantee:
        yield f"proven for {sizes}: base {_base(guarantee.base)}; {_success(guarantee.log2_success_per_try)}"
    if "width" in guarantee:
        state = "complete" if guarantee.closure_complete else "cut short, and complete only"
        yield f"the closure is {state} for width {guarantee.width}"
    if one := guarantee.get("if_one_model"):
        if one.log2_guess_strings < guarantee.variables:
            claim = f"it is among 2^{one.log2_guess_strings} guess strings"
        else:
            claim = f"no gain over 2^n at n = {guarantee.variables}"
        yield f"only with exactly one model: base {_base(one.base)}; {claim}"


def _base(base: float) -> str:
    return format_bound(base, ".6f", upper=True)


def _success(log2_success: float) -> str:
    return f"success per try >= 2^{format_bound(log2_success, '.3f', upper=False)}"


def _statistic(name: str, value: object) -> str:
    if isinstance(value, dict) and name == "time_shares":
        return ", ".join(f"{part} {share:.0%}" for part, share in value.items())
    if isinstance(value, float) and name in LOWER_BOUNDS:
        return format_bound(value, ".6g", upper=False)
    if isinstance(value, dict):
        return ", ".join(f"{count} x {name}" for name, count in value.items()) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
