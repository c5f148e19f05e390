"""Where random k-CNF turns unsatisfiable."""

import math

# Mertens, Mézard and Zecchina, 2006. The threshold for k = 2 is proven.
THRESHOLDS = {2: 1.0, 3: 4.267, 4: 9.931, 5: 21.117, 6: 43.37, 7: 87.79}


def threshold(k: int) -> float:
    """The ratio of clauses to variables at which random k-CNF turns unsatisfiable."""
    return THRESHOLDS.get(k) or math.ldexp(math.log(2), min(k, 1000)) - (1 + math.log(2)) / 2
