"""The options of every solver, and its threads."""

import threading

import pytest
from support import hard

import pyksat

CLAUSES = [[1, -2], [2, 3], [-3, -1]]


@pytest.mark.parametrize(
    "options",
    [
        *({"seed": bad} for bad in (-1, 2**64, 1.5, "1", True)),
        *({"threads": bad} for bad in (0, -2, 10**6)),
        *({"timeout": bad} for bad in (0, -1, float("nan"), float("inf"), "5")),
        *({"error": bad} for bad in (0, 1, float("nan"))),
        {"tries": 0},
        {"steps": -1},
        {"progress": True},
        {"client": 5},
    ],
    ids=str,
)
def test_nonsense_options(options):
    with pytest.raises(pyksat.OptionError, match=next(iter(options))):
        pyksat.schoening(CLAUSES, **options)


def test_unknown_keyword():
    with pytest.raises(TypeError, match="sede"):
        pyksat.schoening(CLAUSES, sede=1)


def test_other_threads_run_while_solving():
    reports, beats, done = [], [], threading.Event()

    def beat():
        while not done.wait(0.005):
            beats.append(len(reports))

    threading.Thread(target=beat).start()
    try:
        pyksat.schoening(hard(), timeout=0.5, threads=1, progress=reports.append)
    finally:
        done.set()
    assert len(beats) > 2 * len(reports) > 0
    assert (reports[-1].phase, reports[-1].guarantee.miss_probability) == ("searching", 1)
    assert reports[-1].seconds_left > 1e30
