"""The ways in which `estimate` gets the chance of one try, other than by counting a kernel's successes."""
