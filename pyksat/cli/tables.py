"""Tables on standard output."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping

from pyksat.cli import process

ENDLESS = 10**6


def print_table(title: str, rows: Iterable[Mapping[str, object]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    # Only a terminal has a width. Elsewhere each row stays on one line, for grep and for scripts.
    width = None if process.is_terminal(sys.stdout) else ENDLESS
    console = Console(markup=False, emoji=False, highlight=False, width=width)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for row in rows:
        for name in [] if table.columns else row:
            table.add_column(name.replace("_", " "), overflow="fold")
        table.add_row(*("-" if cell is None else str(cell) for cell in row.values()))
    with console.capture() as captured:
        console.print(title, style="bold")
        console.print(table)
    sys.stdout.write(captured.get())
