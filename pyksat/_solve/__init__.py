"""`solve`, its schedule, and the questions that are built on it."""
