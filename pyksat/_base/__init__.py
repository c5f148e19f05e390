"""The ground floor: errors, files, formulas, results and the supervisor. It imports nothing above it."""
