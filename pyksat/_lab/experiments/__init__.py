"""Measurements of the algorithms, and their statistics."""
