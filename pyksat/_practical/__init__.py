"""The methods without a theorem, one a file. Each can be a part of `solve`."""
