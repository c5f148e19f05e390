"""The name of a proof, and lemmas that are kept apart until it is known whether they are wanted."""

from __future__ import annotations

import contextlib
from typing import IO

from pyksat._base.errors import OptionError
from pyksat._base.files import Output, Writable
from pyksat._base.paths import naming, suffix_of
from pyksat._base.supervisor import Supervisor

COPIED_AT_ONCE = 1 << 20
# The checkers of these formats reject DRAT.
OTHER_FORMATS = (".lrat", ".clrat", ".lrup", ".lpr", ".frat", ".grat", ".idrup", ".lidrup", ".veripb", ".pbp")


def refuse_other_format(proof: Writable) -> None:
    if (suffix := suffix_of(proof)) in OTHER_FORMATS:
        remedy = "name it *.drat; drat-trim -L turns that into LRAT"
        raise OptionError("proof", f"is written as DRAT, which a checker of {suffix} files would reject: {remedy}")


class Spool:
    """One search's lemmas, in a nameless file beside the proof. Without a proof it keeps nothing."""

    def __init__(self, proof: Output | None, resources: contextlib.ExitStack) -> None:
        self._proof, self._resources = proof, resources
        self._file: IO[bytes] | None = None

    def write(self, lemmas: bytes) -> None:
        if self._proof is None or not lemmas:
            return
        with naming(self._proof.name):
            if self._file is None:
                import tempfile

                file = tempfile.TemporaryFile(buffering=0, dir=self._proof.folder)  # noqa: SIM115
                self._file = self._resources.enter_context(file)
            while lemmas := lemmas[self._file.write(lemmas) :]:
                pass

    def move_to_proof(self, supervisor: Supervisor) -> None:
        if self._proof is not None and self._file is not None:
            self._file.seek(0)
            # Whole lines, since the proof may share standard output with comments.
            while lines := self._file.read(COPIED_AT_ONCE) + self._file.readline():
                supervisor.tick()
                self._proof.write(lines)
