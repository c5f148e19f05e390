"""Reads a function's parameters without `inspect`, whose import would take a sixth of a small command's time."""

from __future__ import annotations

from collections.abc import Callable

from pyksat.cli.options import REQUIRED

# What a function takes as `**options`.
RUN_OPTIONS = ("seed", "threads", "timeout", "client", "relaxed", "progress")
# `inspect.CO_VARKEYWORDS`
TAKES_ANY_KEYWORD = 8


def parameters(function: Callable[..., object]) -> dict[str, object]:
    """Each with its default. Without one, a positional parameter has None and a keyword has `REQUIRED`."""
    code = function.__code__
    positional = code.co_varnames[: code.co_argcount]
    keywords = code.co_varnames[code.co_argcount :][: code.co_kwonlyargcount]
    return {
        **dict.fromkeys(positional),
        **dict(zip(reversed(positional), reversed(function.__defaults__ or ()), strict=False)),
        **dict.fromkeys(keywords, REQUIRED),
        **(function.__kwdefaults__ or {}),
        **dict.fromkeys(RUN_OPTIONS if code.co_flags & TAKES_ANY_KEYWORD else ()),
    }
