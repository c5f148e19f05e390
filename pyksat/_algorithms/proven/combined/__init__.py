"""What the walks with a biased start share. They combine a branching search with Schöning's walk."""
