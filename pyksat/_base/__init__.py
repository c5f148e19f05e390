"""The ground floor: errors, files, results and the supervisor. It imports nothing above it."""
