"""Experiments: formulas to run on, and measurements beside the theorems."""
