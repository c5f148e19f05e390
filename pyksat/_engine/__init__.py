"""Threads, clocks, limits and files: everything that the algorithms leave to a driver."""
