"""The examples of the README and the docs.

In a `console` block, each command must exit with an answer's code and print the lines below it, in order.
"..." in a line stands for any text. A `pycon` block is a doctest.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pages_with("console")
def test_commands(page):
    for example in ("\n" + "".join(blocks(page, "console"))).split("\n$ ")[1:]:
        command, *expected = example.strip().split("\n")
        command += " --timeout 3" * ("scaling" in command and "--plot" in command)
        done = subprocess.run(["bash", "-c", command], capture_output=True, text=True, stdin=subprocess.DEVNULL)
        assert (done.returncode in (0, 10, 20), done.stderr) == (True, ""), command
        printed = iter(done.stdout.splitlines())
        for line in expected:
            pattern = re.escape(line.strip()).replace(re.escape("..."), ".*")
            assert line == "..." or any(re.fullmatch(pattern, other.strip()) for other in printed), (command, line)


@pages_with("pycon")
def test_python(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (failed, attempted > 0) == (0, True)


def test_links_lead_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            assert not anchor or anchor in anchors(target), (page.name, name, anchor)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def test_the_code_names_only_pages_that_exist():
    sources = [*(ROOT / "pyksat").rglob("*.py"), *(ROOT / "bench").rglob("*.py"), *(ROOT / "rust").rglob("*.rs")]
    named = {name for source in sources for name in re.findall(r"docs/\w+\.md", source.read_text(encoding="utf-8"))}
    assert "docs/derivations.md" in named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_page_of_figures_is_made_from_their_file():
    made = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", "from bench import page; print(page.text(), end='')"],
        cwd=ROOT,
        capture_output=True,
    )
    assert made.stdout.decode() == (ROOT / "docs" / "speed.md").read_text(encoding="utf-8")
