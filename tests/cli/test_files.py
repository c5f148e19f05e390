"""Several files in one process, and the short forms of a command line."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import COMMAND, ROOT, hard, run


@pytest.fixture(autouse=True)
def beside_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples" / "planted.cnf", "yes.cnf")
    shutil.copy(ROOT / "examples" / "unsatisfiable.cnf", "no.cnf")
    (tmp_path / "bad.cnf").write_text("p cnf 1 1\nx\n")
    hard().write("hard.cnf")


def test_each_file_has_its_own_output_and_time_limit():
    done = run("solve -q -n -t 1 hard.cnf yes.cnf no.cnf")
    expected = "c file hard.cnf|s UNKNOWN|c file yes.cnf|s SATISFIABLE|c file no.cnf|s UNSATISFIABLE"
    assert (done.returncode, done.stdout.splitlines()) == (0, expected.split("|"))


@pytest.mark.parametrize("command", ["solve --models 2", "schoening", "ppsz --derandomize", "count", "backbone"])
def test_a_bad_file_does_not_stop_the_others(command):
    names = ["bad.cnf", "yes.cnf", "absent.cnf", "yes.cnf"]
    done = run(command, "--json", *names)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line["file"] for line in lines] == names
    assert [line.get("status") for line in lines] == [None, "SATISFIABLE"] * 2
    assert (done.returncode, done.stderr.count("error: bad.cnf"), done.stderr.count("error: absent.cnf")) == (1, 1, 1)


@pytest.mark.parametrize("option", ["--proof p", "--threads 0", "--project some"])
def test_a_usage_error_is_said_once(option):
    done = run("solve yes.cnf no.cnf", option)
    assert (done.returncode, len(done.stderr.splitlines()), os.path.exists("p")) == (2, 1, False)


@pytest.mark.parametrize("words", ["yes.cnf --seed 1 -j 1 -q", "-q -j1 --seed=1 yes.cnf"])
def test_a_file_alone_runs_solve(words):
    done = run(words)
    assert (done.returncode, done.stdout) == (10, run("solve yes.cnf --seed 1 -j 1 -q").stdout)


def test_a_mistyped_command_is_not_taken_for_a_file():
    assert (run("slove").returncode, run("absent.cnf").returncode) == (2, 1)


def test_attached_values_do_not_import_typer():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", "--seed=1", "-j1", "yes.cnf"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "seed 1\n" in done.stdout, "typer" in done.stderr) == (10, True, False)


@pytest.mark.parametrize(("words", "expected"), [("pyksat sch", "schoening"), ("pyksat solve --proj", "--project")])
def test_shell_completion(words, expected):
    asked = {"_PYKSAT_COMPLETE": "complete_bash", "COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
    assert run(env={**os.environ, **asked}).stdout.split() == [expected]


def test_a_formula_piped_in_without_arguments_is_solved():
    with open("yes.cnf", "rb") as file:
        assert subprocess.run(COMMAND, stdin=file, capture_output=True).returncode == 10
    assert run(stdin=b"p cnf 1 2\n1 0\n-1 0\n").returncode == 20
    for nothing in (run(), subprocess.run(COMMAND, stdin=subprocess.DEVNULL, capture_output=True, text=True)):
        assert (nothing.returncode, "Usage" in nothing.stdout) == (2, True)


@pytest.mark.parametrize(("name", "contents"), [("out.drat", None), ("out", ""), ("old.drat", "1 0\n0\n")])
def test_an_output_after_the_formula_is_explained_before_solving(name, contents, tmp_path):
    if contents is not None:
        (tmp_path / name).write_text(contents)
    done = run("no.cnf", name)
    assert (done.returncode, done.stdout, f"--proof {name}" in done.stderr) == (1, "", True)
    assert "--proof" not in run("schoening yes.cnf", name).stderr


def test_a_missing_second_formula_does_not_stop_the_first():
    assert "s SATISFIABLE" in run("yes.cnf absent.cnf.xz").stdout


def test_a_folder_stands_for_its_formulas(tmp_path):
    os.makedirs("set/deeper")
    for name in ("b.cnf", "no suffix", "deeper/a.dimacs", ".hidden.cnf"):
        shutil.copy("yes.cnf", f"set/{name}")
    (tmp_path / "set" / "labels.csv").write_text("file,label\n")
    (tmp_path / "set" / "b.sol").write_text("1 -2 3 0\n")
    os.symlink("..", "set/deeper/back")
    names = ["set/b.cnf", "set/deeper/a.dimacs", "set/no suffix"]
    for command in ("solve", "count", "backbone", "estimate ppz --tries 9"):
        assert [json.loads(line)["file"] for line in run(command, "set --json").stdout.splitlines()] == names
    assert [row["file"] for row in json.loads(run("runs walksat set --runs 1 --json").stdout)["files"]] == names
    assert run("trace ppz set").stdout.count("c file set/") == 3
    os.remove("set/deeper/back")
    assert [run("resolve", folder).returncode for folder in ("set", "set/deeper")] == [2, 0]
    os.mkdir("empty")
    assert "holds no formula" in run("solve empty").stderr
