"""The methods without a theorem, and what they share. Most of them are parts of `solve`."""
