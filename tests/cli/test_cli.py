"""The command as a process: output, exit codes, signals, pipes and terminals."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import cnfgen
import pytest
from support import COMMAND, SOLVERS, hard, printed_literals, run, satisfies

import pyksat
from pyksat.cli.commands import NAMES
from pyksat.cli.formatting import at_most

EASY = pyksat.generate("planted", variables=40, ratio=3, seed=1)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    EASY.write("easy.cnf")
    hard().write("hard.cnf")
    hard(10).write("unsat.cnf")
    return tmp_path


pytestmark = pytest.mark.usefixtures("files")


@pytest.mark.parametrize("command", SOLVERS)
def test_competition_format_and_json(command):
    done = run(command, "easy.cnf")
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr, done.stdout.isascii()) == (10, "", True)
    assert [line for line in lines if line[:2] not in ("c ", "v ")] == ["s SATISFIABLE"]
    assert all(len(line) <= 78 for line in lines if line[0] == "v")
    assert satisfies(printed_literals(done.stdout)[:-1], EASY)
    assert run("verify easy.cnf", stdin=done.stdout.encode()).returncode == 0
    report = json.loads(run(command, "--json -", stdin=EASY.to_dimacs().encode()).stdout)
    about = {"file": "-", "variables": 40, "clauses": 120}
    answer = ["status", "model", "best", "core", "reason"]
    assert list(report) == [*answer, "algorithm", "seed", "stats", "guarantee", *about]
    assert {key: report[key] for key in about} == about
    assert (report["algorithm"], satisfies(report["model"], EASY)) == (command.split()[0], True)


def test_the_printed_seed_repeats_the_run():
    first = run("schoening easy.cnf").stdout
    seed = re.search(r"seed (\d+)", first)[1]
    assert printed_literals(run("schoening easy.cnf -j 3 --seed", seed).stdout) == printed_literals(first)


def test_quiet_and_no_model():
    assert run("solve -q -n easy.cnf").stdout == "s SATISFIABLE\n"
    assert json.loads(run("solve -n --json easy.cnf").stdout)["model"] is None
    done = run("solve -q unsat.cnf")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")


def test_unknown_gives_the_chance_of_a_miss():
    done = run("schoening unsat.cnf")
    assert done.returncode == 0
    assert done.stdout.endswith("error-bound\nc the chance that a model was missed is at most 2.06e-09\ns UNKNOWN\n")


@pytest.mark.parametrize(("value", "text"), [(1.0, "1"), (0.99999, "1"), (0.12301, "0.124"), (2.061e-9, "2.07e-09")])
def test_printed_bounds_round_up(value, text):
    assert at_most(value) == text


def test_verify_refuses_a_wrong_model():
    wrong = " ".join(str(-literal) for literal in EASY.clauses[0])
    done = run("verify easy.cnf", stdin=f"s SATISFIABLE\nv {wrong} 0\n".encode())
    assert (done.returncode, "clause 1 is not satisfied" in done.stderr) == (1, True)


def test_models_and_assumptions():
    text = b"p cnf 3 1\n1 2 0\n"
    done = run("solve --models 0 --assume -1", stdin=text)
    assert sorted(line for line in done.stdout.splitlines() if line[0] != "c") == [
        "s SATISFIABLE",
        "v -1 2 -3 0",
        "v -1 2 3 0",
    ]
    report = json.loads(run("lookahead --models 0 --json", stdin=text).stdout)
    assert (len(report["models"]), report["stats"]["models"], report["stats"]["all_models"]) == (6, 6, True)
    refuted = run("solve --models 2 --json --assume -1,-2", stdin=text)
    assert (refuted.returncode, json.loads(refuted.stdout)["models"]) == (20, [])


@pytest.mark.parametrize(
    "arguments",
    [
        "nonsense",
        "solve easy.cnf --nonsense",
        "solve easy.cnf easy.cnf --proof p.drat",
        "solve easy.cnf --threads 0",
        "solve easy.cnf --timeout nan",
        "solve easy.cnf --seed -1",
        "solve easy.cnf --models -1",
        "solve easy.cnf --assume x",
        "solve easy.cnf --assume 0",
        "solve easy.cnf --assume 1 --proof p.drat",
        "solve easy.cnf --proof easy.cnf",
        "schoening easy.cnf --error 2",
        "schoening easy.cnf --tries many",
        "schoening easy.cnf --steps 99999999999999999999",
        "baumer-schuler easy.cnf --variant best",
        "ppsz easy.cnf --derandomize --seed 1",
        "ppsz easy.cnf --depth 2",
        "ppsz easy.cnf --derandomize --precision 99",
        "ppsz easy.cnf --width 0",
        "probsat easy.cnf --cb -1",
        "verify - -",
        "generate uniform",
        "generate uniform --variables 2",
        "estimate probsat easy.cnf",
        "estimate ppz easy.cnf --steps 5",
        "scaling --variables 10:x",
        "scaling --plot p.gif",
        "bounds --width 1",
        "rolf easy.cnf --proof p.drat",
    ],
)
def test_usage_errors(arguments):
    done = run(arguments)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert pyksat.Formula.from_file("easy.cnf") == EASY


@pytest.mark.parametrize(
    "arguments",
    [
        "solve absent.cnf",
        "solve hard.cnf --proof absent/p",
        "solve hard.cnf --proof .",
        "generate xor --variables 9 -o absent/f",
        "scaling --csv absent/f",
    ],
)
def test_file_errors(arguments):
    done = run(arguments)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (1, "", 1)


def test_a_bad_simd_level_is_a_usage_error():
    done = run("schoening easy.cnf", env={**os.environ, "PYKSAT_SIMD": "mmx"})
    assert (done.returncode, "portable" in done.stderr) == (2, True)


def test_names_and_tokens_cannot_act_on_the_terminal():
    path = Path("[red]\x1b[2J.cnf")
    path.write_bytes(b"p cnf 1 1\n[/b]\x1b[31m 0\n")
    error = run("solve", path).stderr
    assert ("\x1b" in error, "[red]" in error, "[/b]" in error) == (False, True, True)


@pytest.mark.parametrize("command", ["", *NAMES])
def test_every_help_has_an_example(command):
    done = run(command, "--help")
    assert (done.returncode, f"Example: pyksat {command}" in done.stdout) == (0, True)


def test_the_help_and_the_readme_list_every_command():
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|.*\|(.*)\|$", readme.split("## Which command")[1].split("\n## ")[0], re.M)
    named = dict.fromkeys(re.findall(r"`([\w-]+)", "".join(rows)))
    assert set(re.findall(r"^[│|] ([a-z][\w-]*)  ", run("--help").stdout, re.M)) == set(named) == set(NAMES)


def test_version():
    assert run("--version").stdout == f"pyksat {pyksat.__version__}\n"


def start(*arguments, **streams):
    return subprocess.Popen([*COMMAND, *arguments], **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams})


@pytest.mark.parametrize("command", ["schoening", "solve"])
@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_signals(command, number, code):
    process = start(command, "hard.cnf", bufsize=0)
    assert b"seed" in process.stdout.readline()
    process.send_signal(number)
    output, error = process.communicate(timeout=30)
    assert (process.returncode, error) == (code, b"")
    assert (output.endswith(b"s UNKNOWN\n"), b"c flips" in output) == (True, True)


def test_timeout_while_a_pipe_is_silent():
    with start("solve", "--timeout", "0.3", "--json", stdin=subprocess.PIPE) as process:
        assert process.wait(timeout=30) == 0
        assert json.load(process.stdout)["reason"] == "timeout"


@pytest.mark.parametrize(
    "arguments", ["schoening hard.cnf", "solve easy.cnf --models 0", "generate uniform --variables 99999"]
)
def test_a_closed_pipe_ends_quietly(arguments):
    with start(*arguments.split()) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(timeout=30), process.stderr.read()) == (141, b"")


def test_a_terminal_is_not_waited_on():
    ours, theirs = pty.openpty()
    with start("solve", stdin=theirs) as process:
        assert (process.wait(timeout=30), b"Usage" in process.stderr.read()) == (2, True)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize("colour", [True, False])
def test_progress_on_a_terminal(colour):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "80", "NO_COLOR": "" if colour else "1"}
    with start("schoening", "hard.cnf", stderr=theirs, env=environment) as process:
        shown = b""
        while b"astronomically far" not in shown:
            shown += os.read(ours, 4096)
        process.terminate()
        assert b"\x1b" not in process.stdout.read()
    os.close(ours)
    os.close(theirs)
    assert re.search(rb"tries \([\d.]+ ?[kM]?/s\).*having missed a model", shown, re.S)
    assert (b"36m" in shown) == colour


def test_progress_in_a_log():
    assert run("schoening hard.cnf -t 0.7").stderr == ""
    logged = run("schoening hard.cnf -t 0.7 --progress").stderr
    assert (logged.startswith("pyksat: progress: "), "\x1b" in logged) == (True, False)


def test_cnfgen_can_drive_it(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    formula = cnfgen.PigeonholePrinciple(4, 4)
    satisfiable, model = formula.solve(cmd="pyksat schoening", sameas="kissat")
    assert (satisfiable, satisfies(model, formula.clauses())) == (True, True)


@pytest.mark.parametrize(
    "arguments",
    [
        *(f"{command} hard.cnf" for command in ("count", "backbone", "runs walksat", "estimate ppz -t 999")),
        "resolve hard.cnf --width 30 --budget 1000000000",
        "trace ppz easy.cnf --tries 1000000000 --plot p.png",
        "transition --variables 800",
        "scaling walksat --variables 800,900 --family uniform",
        "generate uniform --variables 800 --only unsat",
        "bounds",
        "--help",
    ],
)
def test_no_command_works_for_a_reader_that_has_gone(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with start(*arguments.split(), stdout=writing) as process:
        os.close(writing)
        try:
            assert (process.wait(timeout=60), process.stderr.read()) == (141, b"")
        finally:
            process.kill()


@pytest.mark.parametrize("command", ["solve", "count", "runs walksat"])
def test_names_stay_text_in_any_encoding(command):
    for name in ("n:100:[b].cnf", "公式.cnf"):
        EASY.write(name)
    done = run(command, "n:100:[b].cnf 公式.cnf", env={**os.environ, "PYTHONIOENCODING": "ascii", "COLUMNS": "200"})
    assert (done.returncode, "n:100:[b].cnf" in done.stdout, "\\u516c\\u5f0f.cnf" in done.stdout) == (0, True, True)
