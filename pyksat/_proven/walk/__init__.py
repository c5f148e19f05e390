"""Schöning's walk, and the walks that start from a better distribution."""
