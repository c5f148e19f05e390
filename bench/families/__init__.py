"""Seeded formulas of many families, on which `solve` is compared with its parts."""
