"""Results, reports and exceptions as values."""

import dataclasses
import json
import pickle

import pandas as pd
import pytest
from support import hard

import pyksat

CLAUSES = [[1, -2], [2, 3], [-3, -1]]


def test_reports_keep_their_classes_and_name_no_private_one():
    report = pyksat.estimate("ppsz", CLAUSES, tries=9)
    copy = pickle.loads(stored := pickle.dumps(report))
    assert (copy, type(copy), type(copy.stats)) == (report, pyksat.EstimateReport, pyksat.Stats)
    assert (copy.guarantee.base, b"pyksat._" in stored) == (report.guarantee["base"], False)


def test_results_behave_as_frozen_dataclasses():
    result = pyksat.solve([[1], [-2]], seed=1)
    changed = dataclasses.replace(result, reason="why")
    assert (changed.reason, changed.model) == ("why", [1, -2])
    assert changed != result == dataclasses.replace(changed, reason=None)
    assert "_bits" not in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.seed = 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        del result.seed


@pytest.mark.parametrize("name", [name for name in pyksat.__all__ if name.endswith(("Error", "Warning", "rupted"))])
def test_every_exception_pickles(name):
    result = pyksat.solve([[1]])
    error = getattr(pyksat, name)(*{"Interrupted": [result], "OptionError": ["seed", "is wrong"]}.get(name, ["why"]))
    if name == "ClusterError":
        error.result = result
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_a_frame_of_results_has_the_public_fields():
    frame = pd.DataFrame([pyksat.solve([[1], [-2]]), pyksat.solve([[1], [-1]])])
    assert set(frame.columns) == set(pyksat.solve([]).as_dict())
    assert (list(frame.model), list(frame.variables), list(frame.clauses)) == ([[1, -2], None], [2, 1], [2, 2])
    assert "".join(dataclasses.replace(pyksat.solve([[1], [-2]]), seed=1).v_lines()) == "v 1 -2 0\n"


def test_every_report_has_a_form_for_json(tmp_path):
    reports = [
        *(ask(CLAUSES) for ask in (pyksat.count, pyksat.backbone)),
        *(measure("ppz", CLAUSES) for measure in (pyksat.estimate, pyksat.trace, pyksat.runs)),
        pyksat.scaling("ppz,fms", variables=[8, 9], formulas=2),
        pyksat.transition(variables=8, formulas=2),
        pyksat.generate("uniform", variables=8, count=2, output=tmp_path),
        pyksat.bounds(variables=9, patterns=True),
    ]
    for report in reports:
        assert list(json.loads(json.dumps(report.as_dict(), allow_nan=False))) == list(report)


def test_only_a_satisfiable_result_is_true():
    results = [pyksat.solve([[1]]), pyksat.solve([[1], [-1]]), pyksat.schoening(hard(), tries=1)]
    assert list(map(bool, results)) == [True, False, False]
