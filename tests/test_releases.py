"""A program that was written for a release keeps working, and what it stored keeps opening."""

import re
import subprocess
import sys

import pytest
from support import ROOT

RELEASES = re.findall(r"^## (\d+)\.(\d+)\.0$", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.M)


@pytest.mark.parametrize("release", ["_".join(numbers) for numbers in RELEASES])
def test_the_program_of_each_release(release, tmp_path):
    program = ROOT / "tests" / "releases" / f"program_{release}.py"
    done = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
