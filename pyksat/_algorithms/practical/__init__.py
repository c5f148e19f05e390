"""The methods without a theorem, and what they share. All but `walksat` and `fms` are parts of `solve`."""
