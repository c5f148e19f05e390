"""The file that gets a plot. It is checked before a study begins, and written at its end."""

from __future__ import annotations

import contextlib
import os
import warnings
from collections.abc import Callable

from pyksat._base.errors import OptionError
from pyksat._base.figures import Figures
from pyksat._base.files import Output, Writable, open_output
from pyksat._base.paths import name_of

FORMATS = ("png", "svg", "pdf")


class Picture(contextlib.ExitStack):
    """Without a `target` it draws nothing. `beside` is another output of the same study.

    Unless its name says otherwise, an open file gets PNG, or SVG if it is text.
    """

    def __init__(self, target: Writable | None, beside: Writable | None = None) -> None:
        super().__init__()
        self._target, self._beside = target, beside
        self._output: Output | None = None

    def __enter__(self) -> Picture:
        if (target := self._target) is None:
            return self
        # Without matplotlib, this says so.
        import pyksat._lab.plot  # noqa: F401

        self._kind = os.path.splitext(name_of(target))[1][1:].lower()
        if self._kind not in FORMATS and isinstance(target, str | os.PathLike):
            raise OptionError("plot", "must end in .png, .svg or .pdf")
        if name_of(target) and os.path.realpath(name_of(target)) == os.path.realpath(name_of(self._beside)):
            raise OptionError("plot", "names the same file as the CSV")
        self._output = self.enter_context(open_output(target, "plot"))
        if self._kind not in FORMATS:
            self._kind = "svg" if self._output.takes_only_text else "png"
        if self._output.takes_only_text and self._kind != "svg":
            raise OptionError("plot", f"must be open in binary mode for {self._kind.upper()}")
        return self

    def write(self, report: Figures, draw: Callable[[str], bytes], lacking: str | None = None) -> None:
        """`draw` gets the format. `lacking` says why there is nothing to draw, if that is so.

        The report is worth more than its plot, so a failure is only warned of, and noted in the report.
        """
        if self._output is None:
            return
        if lacking is None:
            try:
                self._output.write(draw(self._kind))
                return self._output.commit()
            except Exception as error:
                lacking = report["plot_error"] = getattr(error, "strerror", None) or str(error) or type(error).__name__
        old = f"; {self._output.name} is not this run's" if os.path.isfile(self._output.name) else ""
        warnings.warn(f"no plot was drawn: {lacking}{old}", stacklevel=2)
