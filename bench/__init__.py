"""Benchmarks: pyksat beside the peers that are on PATH. `docs/speed.md` has the method and the figures."""
