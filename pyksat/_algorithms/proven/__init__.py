"""The algorithms with a theorem. Each function checks its options, and hands a search to the engine."""
