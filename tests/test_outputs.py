"""No output loses data, however a run ends."""

import bz2
import gzip
import io
import lzma
import os
import signal
import subprocess
import tempfile

import pytest
from support import COMMAND, COMPLETE, DATA, ROOT, hard, proof_holds, run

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
        assert subprocess.run([*COMMAND, "solve", "-q", "--proof", name, REFUTED], stdout=log).returncode == 20
        subprocess.run([*COMMAND, "generate", "uniform", "--variables", "5", "-o", name], stdout=log)
    proof, formula = (tmp_path / "log").read_text().removeprefix("earlier\n").split("s UNSATISFIABLE\n")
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
    for solver in COMPLETE.values():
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
