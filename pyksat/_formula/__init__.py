"""Formulas: reading, writing and checking them, and what their comments ask."""
