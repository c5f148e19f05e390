"""`trace`: one try of an algorithm, step by step."""
