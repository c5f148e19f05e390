"""Tables that are written row by row, as CSV."""

from __future__ import annotations

import contextlib
import csv
import io
import os
import re
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from pyksat._base.errors import Interrupted
from pyksat._base.files import Output, Writable, open_output
from pyksat._base.paths import name_of


class CsvFile(contextlib.ExitStack):
    """Without a `target` it writes nothing. An old file stays as it is until `begin`."""

    def __init__(self, target: Writable | None, columns: Sequence[str], option: str = "csv") -> None:
        super().__init__()
        self._target, self._columns, self._option = target, columns, option
        self._output: Output | None = None

    def __exit__(self, kind: type[BaseException] | None, *details: Any) -> None:
        try:
            if self._output is not None:
                self._output.commit()
            elif kind in (None, Interrupted) and os.path.isfile(name := name_of(self._target)):
                warnings.warn(f"the study ended before its first row, so {name} is not this run's", stacklevel=2)
        finally:
            super().__exit__(kind, *details)

    @property
    def is_open(self) -> bool:
        return self._output is not None

    @property
    def width(self) -> int:
        return len(self._columns)

    def begin(self) -> None:
        if self._target is not None and self._output is None:
            self._output = self.enter_context(open_output(self._target, self._option, growing=True))
            self.add([self._columns])

    def add(self, rows: Iterable[Iterable[object]]) -> None:
        if self._output is None:
            return
        text = io.StringIO()
        plain = csv.writer(text, lineterminator="\n")
        quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        for row in map(list, rows):
            # Some spreadsheets split a cell at a semicolon, a tab or a space too.
            may_be_split = any(isinstance(cell, str) and re.search(r"[\s;]", cell) for cell in row)
            (quoted if may_be_split else plain).writerow(row)
        self._output.write(text.getvalue().encode(errors="backslashreplace"))


def file_cell(name: str) -> str:
    """The same path, in a form that a spreadsheet takes for no formula, number or date."""
    is_text = os.path.isabs(name) or name.startswith(("./", "../")) or re.match(r"[A-Za-z_].*[./][A-Za-z]", name)
    return name if is_text else f"./{name}"
