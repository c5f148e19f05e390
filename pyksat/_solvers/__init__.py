"""One function for each solver: it checks its options, and hands a search to the engine."""
