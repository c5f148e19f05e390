"""No output loses data, however a run ends."""

import bz2
import csv
import gzip
import io
import lzma
import os
import random
import re
import signal
import subprocess
import tempfile

import pytest
from support import COMMAND, DATA, PROVING, ROOT, hard, proof_holds, run

import pyksat
from pyksat import _core

REFUTED = ROOT / "examples" / "unsatisfiable.cnf"
FORMULA = pyksat.Formula.from_file(REFUTED)
TEXT = b"p cnf 2 1\n1 2 0\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "contents",
    [
        TEXT,
        gzip.compress(TEXT),
        lzma.compress(TEXT)[:40],
        TEXT.decode().encode("utf-16"),
        b"c no header\n1 2 0\n",
        (DATA / "reports" / "tar-archive.tar.gz").read_bytes(),
    ],
    ids=["plain", "gzip", "damaged", "utf-16", "headerless", "archive"],
)
def test_an_output_never_replaces_a_formula(contents, tmp_path):
    path = tmp_path / "a.svg"
    path.write_bytes(contents)
    small = {"variables": [8, 10], "formulas": 1}
    for write in (
        lambda: pyksat.solve(REFUTED, proof=path),
        lambda: pyksat.scaling("ppz", csv=path, **small),
        lambda: pyksat.scaling("ppz", plot=path, **small),
        lambda: pyksat.trace("ppz", [[1, 2]], plot=path),
    ):
        with pytest.raises(pyksat.OptionError, match="holds a formula"):
            write()
    assert (path.read_bytes(), os.listdir()) == (contents, ["a.svg"])
    pyksat.generate("uniform", variables=5, output=path)
    assert pyksat.Formula.from_file(path).variables == 5


def test_a_proof_replaces_a_proof(tmp_path):
    assert [run("solve --proof p", REFUTED).returncode for _ in range(2)] == [20, 20]
    assert proof_holds(FORMULA, (tmp_path / "p").read_text())


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "log"])
def test_an_open_descriptor_is_written_to(name, tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with open("log", "a") as log:
        done = subprocess.run([*COMMAND, "solve", "-q", "--proof", name, REFUTED], stdout=log, stderr=subprocess.PIPE)
        assert (done.returncode, done.stderr) == (20, b"s UNSATISFIABLE\n")
        subprocess.run([*COMMAND, "generate", "uniform", "--variables", "5", "-o", name], stdout=log)
    proof, formula = re.split("(?=c pyksat generate)", (tmp_path / "log").read_text().removeprefix("earlier\n"))
    assert (tmp_path / "log").read_text().startswith("earlier\n")
    assert (proof_holds(FORMULA, proof), pyksat.Formula.from_string(formula).variables) == (True, 5)
    assert os.listdir() == ["log"]


@pytest.mark.parametrize(
    ("suffix", "unpack"),
    [
        ("gz", gzip.decompress),
        ("bz2", bz2.decompress),
        ("xz", lzma.decompress),
        ("lzma", lzma.decompress),
        ("zst", lambda data: _core.read_text(_core.Control(), data)),
    ],
)
def test_an_output_is_compressed_by_its_suffix(suffix, unpack, tmp_path):
    pyksat.solve(REFUTED, proof=f"p.{suffix}")
    data = (tmp_path / f"p.{suffix}").read_bytes()
    assert (unpack(data) != data, proof_holds(FORMULA, unpack(data).decode())) == (True, True)
    FORMULA.write(f"f.{suffix}")
    assert pyksat.Formula.from_file(f"f.{suffix}") == FORMULA


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR1"])
def test_a_signal_ends_a_run_in_order(name):
    hard().write("f.cnf")
    number = getattr(signal, name)
    with subprocess.Popen(
        [*COMMAND, "solve", "f.cnf", "--proof", "p"],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        process.send_signal(number)
        assert (process.stdout.readlines()[-1], process.wait()) == (b"s UNKNOWN\n", 128 + number)
    assert os.listdir() == ["f.cnf"]


def test_nohup_keeps_its_meaning():
    hard().write("f.cnf")
    with subprocess.Popen(["nohup", *COMMAND, "solve", "f.cnf", "-t", "2"], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGHUP)
        assert (b"stopped: timeout" in process.stdout.read(), process.wait()) == (True, 0)


OPEN_FILES = {
    "bytes": io.BytesIO,
    "string": io.StringIO,
    "text wrapper": lambda: tempfile.NamedTemporaryFile("w+"),  # noqa: SIM115
    "unbuffered": lambda: tempfile.TemporaryFile(buffering=0),  # noqa: SIM115
}


@pytest.mark.parametrize("make", OPEN_FILES.values(), ids=list(OPEN_FILES))
def test_an_open_file_serves_wherever_a_path_does(make):
    def written(write):
        with make() as file:
            write(file)
            file.seek(0)
            return file.read()

    def text(write):
        return data.decode() if isinstance(data := written(write), bytes) else data

    assert text(FORMULA.write) == FORMULA.to_dimacs()
    made = text(lambda file: pyksat.generate("uniform", variables=5, seed=1, output=file))
    assert made == pyksat.generate("uniform", variables=5, seed=1).to_dimacs()
    for solver in PROVING.values():
        assert proof_holds(FORMULA, text(lambda file, solver=solver: solver(FORMULA, proof=file)))
    table = text(lambda file: pyksat.scaling("ppz", variables=[8, 10], formulas=1, csv=file))
    assert [line.split(",")[1] for line in table.splitlines()] == ["variables", "8", "10"]
    assert written(lambda file: pyksat.trace("ppz", [[1, 2]], plot=file, tries=2))[:4] in (b"\x89PNG", "<?xm")


def test_a_file_that_cannot_take_the_output_is_refused():
    FORMULA.write("f.cnf")
    with open("f.cnf") as reading, open("f.cnf", "a") as appending, open("closed", "w") as closed:
        closed.close()
        for proof, message in [(reading, "for writing"), (closed, "for writing"), (7, "a path or an open file")]:
            with pytest.raises(pyksat.OptionError, match=message):
                pyksat.solve(FORMULA, proof=proof)
        with pytest.raises(pyksat.OptionError, match="names the input"):
            pyksat.solve("f.cnf", proof=appending)


@pytest.mark.parametrize("name", ["p.lrat", "P.LRAT.xz", "p.frat"])
def test_drat_is_not_written_under_another_format_s_name(name):
    done = run("solve --proof", name, REFUTED)
    assert (done.returncode, "drat-trim -L" in done.stderr, os.listdir()) == (2, True, [])


@pytest.mark.parametrize(
    "contents",
    ["d = 3 in all runs\ncheck again\n", "0 1 1 0 0\n", "0\n", "0\n0\n", "1\n0\n", "c a note\n0\n", "d 1 0\nmy note\n"],
)
def test_only_a_proof_is_removed(contents, tmp_path):
    (tmp_path / "notes").write_text(contents)
    done = run("solve --proof notes", stdin=TEXT)
    assert (done.returncode, "not this run's" in done.stderr, (tmp_path / "notes").read_text()) == (10, True, contents)


@pytest.mark.parametrize("contents", ["0\n", "1 -2 0\n0\n", "1 2 0\nd 1 2 0\n-1 0\n"])
def test_an_earlier_proof_is_removed(contents, tmp_path):
    (tmp_path / "p.drat").write_text(contents)
    assert (run("solve --proof p.drat", stdin=TEXT).stderr, os.listdir()) == ("", [])


def test_binary_outputs_are_replaced(tmp_path):
    source = random.Random(1)
    for start in [b"a", b"d", b"\x89PNG\r\n\x1a\n"] * 50:
        (tmp_path / "p").write_bytes(start + source.randbytes(20_000))
        assert pyksat.solve([[1], [-1]], proof="p").status == "UNSATISFIABLE"
    for name in ["p.pdf", "p.svg", "p.png"] * 2:
        assert "plot_error" not in pyksat.runs("walksat", [[1, 2]], plot=name)


@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_replaced_file_keeps_its_mode(mode, tmp_path):
    for name, write in {"f.cnf": FORMULA.write, "p.drat": lambda name: pyksat.solve(FORMULA, proof=name)}.items():
        (tmp_path / name).touch()
        os.chmod(name, mode)
        write(name)
        assert (os.stat(name).st_mode & 0o777, os.path.getsize(name) > 0) == (mode, True)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
@pytest.mark.parametrize(
    "command", ["runs walksat --runs 2", "scaling ppz --variables 8,9 --json", "transition --variables 8 --formulas 2"]
)
def test_a_table_has_standard_output_to_itself(command, name):
    done = run(command, "--csv", name, stdin=TEXT)
    rows = list(csv.reader(done.stdout.splitlines()))
    assert (len(rows) > 2, len(set(map(len, rows))), "seed" in done.stderr) == (True, 1, True)


@pytest.mark.parametrize(
    "study",
    [
        lambda **outputs: pyksat.runs("walksat", hard(), flips=10**12, timeout=0.2, **outputs),
        lambda **outputs: pyksat.transition(variables=900, ratios=4.5, timeout=0.2, **outputs),
        lambda **outputs: pyksat.scaling("ppz", family="uniform", variables=[900, 901], timeout=0.2, **outputs),
        lambda **outputs: pyksat.trace("ppz", FORMULA, **outputs),
    ],
    ids=["runs", "transition", "scaling", "trace"],
)
def test_a_plot_that_is_not_drawn_is_said(study, tmp_path):
    (tmp_path / "p.png").write_text("old")
    with pytest.warns(UserWarning, match=r"no plot was drawn.*p\.png is not this run's"):
        study(plot="p.png")


def test_a_plot_that_fails_does_not_lose_the_table():
    os.symlink("/dev/full", "p.png")
    done = run("runs walksat --plot p.png", stdin=TEXT)
    assert (done.returncode, "ITS99" in done.stdout, "no plot was drawn: No space" in done.stderr) == (1, True, True)
