"""The command line. It calls only the public API."""

from __future__ import annotations

import gc
import sys
from typing import NoReturn

from pyksat.cli import process

# The new objects between two searches for garbage. Python's 700 would search many times during the imports.
OBJECTS_A_COLLECTION = 100_000


def main() -> NoReturn:
    # Signals are caught before the slower imports, so that an early Ctrl-C shows no traceback.
    process.catch_signals()
    gc.set_threshold(OBJECTS_A_COLLECTION)
    try:
        process.share_one_arena_if_limited()
        from pyksat.cli.app import run

        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = process.signal_exit_code()
    except (MemoryError, ImportError, SystemError, OSError) as error:
        if not process.is_lack_of_memory(error):
            raise
        process.say("error", "not enough memory to start")
        code = process.BAD_INPUT
    process.leave(process.signal_exit_code() if process.was_signalled() else code)
