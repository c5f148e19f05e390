"""Extreme input under a memory cap of 1 GB, and a full disk."""

import gzip
import resource
import signal
import subprocess
import sys

import pytest
from support import SOLVERS, hard, run

import pyksat
from pyksat import _core


def capped(*arguments, megabytes=1024, **options):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    return run(*arguments, preexec_fn=cap, **options)


@pytest.mark.parametrize("command", SOLVERS)
def test_memory_follows_the_clauses_and_not_the_header(command):
    done = capped(command, "-q -n -j 2", stdin=b"p cnf 67108864 2\n67108864 -1 5 0\n-67108864 1 0\n")
    assert (done.returncode, done.stdout) == (10, "s SATISFIABLE\n")


def test_a_header_that_claims_a_billion_clauses():
    assert capped("solve --relaxed", stdin=b"p cnf 2 1073741824\n1 2 0\n").returncode == 10


def test_gigabytes_of_comment():
    data = gzip.compress(b"c ") + gzip.compress(b"x" * (1 << 26)) * 32 + gzip.compress(b"\np cnf 1 1\n1 0\n")
    assert capped("solve", stdin=data).returncode == 10


@pytest.mark.parametrize("filler", [b"1", b"1 "])
def test_more_than_fits(filler):
    data = gzip.compress(b"p cnf 1 1\n") + gzip.compress(filler * (1 << 24)) * 32
    done = capped("solve", stdin=data, megabytes=512)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)


@pytest.mark.parametrize(
    "command",
    ["schoening", "ppz", "ppsz", "ppsz --derandomize", "swarm", "probsat", "survey", "lookahead", "solve", "resolve"],
)
def test_a_clause_of_a_million_literals(command):
    text = pyksat.Formula([range(1, 10**6 + 1), [-1, -2], [1, 2]]).to_dimacs().encode()
    done = capped(command, "-q", "" if command == "resolve" else "-n -j 2", stdin=text)
    assert (done.returncode, done.stderr) == (0 if command == "resolve" else 10, "")


@pytest.mark.parametrize(
    "command",
    ["solve --proof p.drat -j 1", "solve -j 2", "ppsz --derandomize --proof p.drat -j 2", "survey -j 2", "swarm -j 2"],
)
def test_any_cap_gives_an_answer_or_one_line(command, tmp_path):
    text, codes = hard(2000).to_dimacs().encode(), set()
    for megabytes in (*range(32, 100, 7), 130, 400):
        done = capped(command, "-q -t 0.3", stdin=text, megabytes=megabytes, cwd=tmp_path)
        codes.add(done.returncode)
        if done.returncode:
            assert (done.returncode, done.stderr.count("\n"), "not enough memory" in done.stderr) == (1, 1, True)
        assert list(tmp_path.iterdir()) == []
    assert codes == {0, 1}


@pytest.mark.parametrize(
    ("failure", "is_memory"),
    [
        ("MemoryError()", True),
        ("ImportError('_core.so: failed to map segment from shared object')", True),
        ("OSError(12, 'Cannot allocate memory')", True),
        ("ImportError('a broken install')", False),
    ],
)
def test_an_import_without_memory_is_one_line(failure, is_memory):
    program = f"""
import sys
from pyksat.cli import main
class Failing:
    def find_spec(self, *_):
        raise {failure}
sys.meta_path.insert(0, Failing())
main()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert done.stderr.endswith("not enough memory to start\n") == is_memory
    assert ("Traceback" in done.stderr) != is_memory


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
def test_a_limit_that_is_set_between_two_calls_is_seen():
    script = """
import resource, pyksat
formula = pyksat.Formula([[1, 2, 3], [-1, -2, -3]])
pyksat.solve(formula)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (1 << 20),) * 2)
try:
    pyksat.solve(formula)
except MemoryError:
    print("refused")
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=100).stdout == b"refused\n"


def test_solve_goes_on_when_cadical_does_not_fit():
    # The walk needs a while for the random part, and CaDiCaL reserves memory for each of the other variables.
    hard_part = pyksat.generate("uniform", variables=100_000, ratio=4.0, seed=1)
    formula = hard_part + [[first, first + 1] for first in range(100_001, 900_000, 2)]
    done = capped("solve -n -j 1 --seed 1", stdin=formula.to_dimacs().encode(), megabytes=500)
    assert (done.returncode, "not enough memory for cadical" in done.stderr) == (10, True)


def test_a_width_that_would_explode():
    done = capped("resolve --width 12", stdin=hard(50).to_dimacs().encode())
    assert (done.returncode, "cut short" in done.stderr) == (0, True)


@pytest.mark.parametrize("command", ["solve", "ppsz --derandomize"])
def test_a_disk_that_fills_up(command, tmp_path):
    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    done = run(command, "--proof", tmp_path / "proof", stdin=hard(50).to_dimacs().encode(), preexec_fn=small_disk)
    assert (done.returncode, "proof: " in done.stderr, "s UNSAT" in done.stdout) == (1, True, False)
    assert not list(tmp_path.iterdir())


def test_a_zstd_window_that_does_not_fit():
    line_feeds = (1 << 17 << 3 | 2).to_bytes(3, "little") + b"\n"
    done = capped("solve", stdin=b"\x28\xb5\x2f\xfd\x00\xa8" + line_feeds * 4000, megabytes=200)
    assert (done.returncode, len(done.stderr.splitlines()), "window above" in done.stderr) == (1, 1, True)


@pytest.mark.parametrize(
    "kernel",
    [
        _core.Walk(steps=10, clause="sweep"),
        _core.Combine(search="rolf"),
        _core.Exhaust(search="rolf"),
        _core.Ppz(eager=True, lanes=False),
        _core.Derandomized(independence=3, precision=8, lanes=True),
        _core.Probsat(cb=None, eps=None),
        _core.Swarm(eta=None, resample=True, weights=True, minimizes=False),
        _core.Lookahead(listed=None),
        _core.TreeSize(listed=None, prove=False),
    ],
    ids=lambda kernel: type(kernel).__name__,
)
def test_no_kernel_builds_its_tables_after_a_stop(kernel):
    cnf, control = pyksat.generate("uniform", variables=10_000, seed=1)._cnf, _core.Control()
    problem = _core.tidy(control, cnf)
    control.stop()
    for set_up in (lambda: _core.simplify(control, cnf, []), lambda: kernel.prepare(control, problem, "portable")):
        with pytest.raises(_core.Stopped):
            set_up()
