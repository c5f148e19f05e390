"""The algorithms with a theorem, and what they share."""
