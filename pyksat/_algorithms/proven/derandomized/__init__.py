"""Derandomized PPSZ: its sample space, and the schedule of its trees."""
