"""The proven bounds, as functions of their parameters, and the thresholds of random formulas.

The pages `guarantees.md`, `combined.md` and `ppsz.md` in `docs/` derive the bounds.
"""
