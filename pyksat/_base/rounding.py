"""Bounds as text."""

from __future__ import annotations

import math
import re

from pyksat._base.errors import OptionError


def format_bound(value: float, spec: str, *, upper: bool) -> str:
    """As `format`, for a `spec` such as ".3f" or ".6g", but an `upper` bound is rounded up and a lower one down.

    So what is printed is still a bound.
    """
    if not isinstance(spec, str) or not re.fullmatch(r"\.(\d+f|[1-9]\d*g)", spec):
        raise OptionError("spec", f'must be like ".3f" or ".6g", not {spec!r}')
    text = format(value, spec)
    if not (float(text) < value if upper else float(text) > value):
        return text
    digits = int(spec[1:-1])
    last_place = -digits if spec.endswith("f") else int(format(value, ".17e").partition("e")[2]) + 1 - digits
    step = max(10.0**last_place, math.ulp(value))
    return format(float(text) + (step if upper else -step), spec)
