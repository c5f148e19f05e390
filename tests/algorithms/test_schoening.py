"""What a run of Schöning's walk claims."""

import json
import math

import pytest
from support import chain_success

import pyksat


def test_the_error_target_sets_the_tries():
    unsatisfiable = pyksat.generate("uniform", variables=20, ratio=10, seed=1)
    report = json.loads(json.dumps(pyksat.schoening(unsatisfiable, seed=1).as_dict()))
    assert (report["status"], report["model"], report["reason"]) == ("UNKNOWN", None, "error-bound")
    proven = chain_success(20, 3, 60)
    tries = math.ceil(20 / proven)
    assert (report["stats"]["tries"], report["stats"]["flips"]) == (tries, 60 * tries)
    assert report["guarantee"]["log2_success_per_try"] == pytest.approx(math.log2(proven))
    assert report["guarantee"]["miss_probability"] == pytest.approx(2.06e-9, rel=1e-2)
    assert pyksat.schoening(unsatisfiable, error=0.5).stats.tries == math.ceil(math.log(2) / proven)


def test_short_walks_claim_less():
    unsatisfiable = pyksat.generate("uniform", variables=20, ratio=10, seed=1)
    claims = [pyksat.schoening(unsatisfiable, steps=steps, tries=1).guarantee for steps in (0, 19, 30, 60, 600)]
    proven = [claim.log2_success_per_try for claim in claims]
    assert -20 == proven[0] < proven[1] < proven[2] < proven[3] < proven[4] < 20 * math.log2(3 / 4)
    assert [claim.base for claim in claims[1:3]] == [2, 4 / 3]


def test_the_bound_counts_what_propagation_leaves():
    guarantee = pyksat.schoening([[1], [1, 2, 3, 4, 5], [-1, 6, 7, 8, 9], [10, -10], [6, 6, 20]]).guarantee
    assert (guarantee.variables, guarantee.k) == (5, 4)
