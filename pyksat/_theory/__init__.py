"""The proven bounds, as functions of their parameters, and the thresholds of random formulas.

`docs/derivations.md` derives them.
"""
