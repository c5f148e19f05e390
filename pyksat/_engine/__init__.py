"""Threads, clusters, clocks and limits: everything that the algorithms leave to a driver."""
