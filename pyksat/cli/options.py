"""The options other than an algorithm's own, and the readers of those whose values are lists."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pyksat import OptionError


class Option(NamedTuple):
    """Flags start with a dash. Without any, this is an argument."""

    kind: type
    flags: str
    metavar: str | None
    help: str
    default: object = None
    # Whether the numbers that follow its value are values too, as in --variables 20 40.
    gathers: bool = False
    # The help lists it under this title, if it has one.
    panel: str | None = None


REQUIRED = ...
OPTIONS = {
    "formula": Option(
        list[str], "", "FILE", "Files or folders of DIMACS CNF, plain or compressed. Default: standard input."
    ),
    "algorithm": Option(str, "", "ALGORITHM", "NAME, or NAME:option=value:option=value.", REQUIRED),
    "algorithms": Option(
        list[str], "", "ALGORITHMS", "Each is NAME, or NAME:option=value. Default: schoening ppz ppsz."
    ),
    "family": Option(str, "", "FAMILY", "uniform, planted, unique, xor, ring or triples.", REQUIRED),
    "solution": Option(str, "", "SOLUTION", "A solver's output, or literals. Default: standard input.", "-"),
    "tries": Option(int, "--tries", "N", "Stop after N tries."),
    "error": Option(float, "--error", "P", "Target for the chance of missing a model. Default: e^-20."),
    "proof": Option(str, "--proof", "FILE", "Write a DRAT proof if the answer is UNSATISFIABLE. - is standard output."),
    "exact": Option(bool, "--exact", None, "Compute the chance of schoening, ppz or ppsz exactly, for small n."),
    "guided": Option(bool, "--guided", None, "Estimate even a tiny chance of those three, from known models."),
    "model": Option(str, "--model", "FILE", "Guided: use only these models. Default: planted, or found by solve."),
    "tolerance": Option(float, "--tolerance", "BITS", "Guided: the interval's reach to each side. Default: 0.2."),
    "runs": Option(int, "--runs", "N", "Runs on each formula."),
    "flips": Option(int, "--flips", "T", "Make one walk, and stop it after T steps."),
    "target": Option(int, "--target", "E", "A walk's run succeeds once it has at most E false clauses."),
    "assume": Option(list[str], "--assume", "LITERALS", "Take these as true, as in --assume '1 -4' or 1,-4."),
    "models": Option(int, "--models", "N", "Print up to N different models, or with 0 all."),
    "marginals": Option(bool, "--marginals", None, "Add each variable's share of the models."),
    "project": Option(
        list[str],
        "--project",
        "WHICH",
        "The variables that matter: all, used, or as in 1,2,5-9. Default: the file's.",
    ),
    "variables": Option(int, "--variables", "N", "Number of variables."),
    "ratio": Option(float, "--ratio", "R", "Clauses for each variable. Default: the threshold."),
    "clauses": Option(int, "--clauses", "M", "Number of clauses."),
    "hide": Option(bool, "--hide", None, "Plant so that literal counts do not give the model away."),
    "distinct": Option(bool, "--distinct", None, "No clause twice. Without this, clauses may repeat."),
    "poisson": Option(bool, "--poisson", None, "Draw the number of clauses too, and literals with replacement."),
    "regular": Option(bool, "--regular", None, "For xor: each variable is in exactly three equations."),
    "planted": Option(str, "--planted", "FILE", "Write the planted model here."),
    "count": Option(int, "--count", "N", "Write N formulas and labels.csv into the folder that -o names."),
    "only": Option(str, "--only", "LABEL", "sat or unsat: keep only such formulas."),
    "method": Option(str, "--method", "NAME", "Any algorithm, as NAME or NAME:option=value."),
    "limit": Option(float, "--limit", "SECONDS", "Cut off any other algorithm after this time. Default: none."),
    "ratios": Option(
        list[str], "--ratios", "RATIOS", "FIRST:LAST:STEP, or a list. Default: around the threshold.", gathers=True
    ),
    "output": Option(str, "--output -o", "FILE", "Write here, and not to standard output."),
    "formulas": Option(int, "--formulas", "N", "Formulas of each size. Default: 8."),
    "csv": Option(str, "--csv", "FILE", "Write each measurement as it arrives."),
    "plot": Option(str, "--plot", "FILE", "Draw the result as PNG, SVG or PDF."),
    "patterns": Option(bool, "--patterns", None, "Add the tables of clause pairs and strings."),
    "seed": Option(int, "--seed", "N", "Default: drawn at random, and printed."),
    "threads": Option(int, "--threads -j", "N", "Default: the cores that this process may use."),
    "timeout": Option(float, "--timeout -t", "SECONDS", "Limit on wall-clock time, reading included."),
    "client": Option(str, "--scheduler", "ADDRESS", "Run on the workers of this Dask scheduler, or of its file."),
    "relaxed": Option(bool, "--relaxed", None, "Accept a missing header or too few clauses.", False),
    "progress": Option(bool, "--progress/--no-progress", None, "Default: on if stderr is a terminal."),
    "json": Option(bool, "--json", None, "Print one JSON object in place of the text.", False),
    "quiet": Option(bool, "--quiet -q", None, "No comment lines and no progress.", False),
    "no_model": Option(bool, "--no-model -n", None, "No v lines.", False),
}
CUTOFF = Option(int, "--flips", "T", "Cut off a walk or restarts after T steps. Default: 10000000.")
CLAUSE_WIDTH = Option(int, "--width", "K", "Literals in a clause.")
PLANTED_WEIGHTS = Option(
    list[str], "--weights", "LIST", "Of planted clauses with 1 to k true literals, as in 0.3,0.09,0.027."
)
SIZES = Option(
    list[str],
    "--variables",
    "SIZES",
    "FIRST:LAST:STEP, or a list such as 20,30,45. Default: 20:60:10, or what suits the family and the method.",
    gathers=True,
)


def spelling(name: str, declared: Mapping[str, Option]) -> str:
    """What a command with these options calls the API's option."""
    option = declared.get(name) or OPTIONS.get(name)
    if option is None:
        return name
    return option.flags.split()[0].split("/")[0] if option.flags else str(option.metavar)


def spread(declared: Mapping[str, Option], words: Iterable[str]) -> list[str]:
    """Repeats the flag of an option that gathers, before each further number."""
    gathering, result = [option.flags for option in declared.values() if option.gathers], list[str]()
    for word in words:
        if len(result) > 1 and result[-2] in gathering and word[:1].isdigit():
            result.append(result[-2])
        flag, equals, value = word.partition("=")
        result += [flag, value] if equals and flag in gathering else [word]
    return result


def numbers(option: str, text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise OptionError(option, f"must be numbers such as 0.5,1.5, not {text!r}") from None


def with_weights(given: Mapping[str, object]) -> dict[str, object]:
    """The same options, with the planted weights read."""
    weights = given.get("weights")
    return {**given, "weights": numbers("weights", " ".join(weights))} if isinstance(weights, list) else dict(given)


def ratios(text: str) -> Iterable[float]:
    """A range is stepped in decimals, so that it meets its last value."""
    if ":" not in text:
        return numbers("ratios", text)
    from decimal import Decimal

    try:
        first, last, step = map(Decimal, text.split(":"))
        if first <= last and step > 0:
            return (float(first + at * step) for at in range(int((last - first) // step) + 1))
    except (ValueError, ArithmeticError):
        raise OptionError("ratios", f"must be FIRST:LAST:STEP or a list such as 4,4.25,4.5, not {text!r}") from None
    raise OptionError("ratios", f"is the empty range {text}: FIRST must not be above LAST, and STEP must be above 0")


def with_literals(given: Mapping[str, object]) -> dict[str, object]:
    """The same options, with the assumptions, the projection and the parts read. A repeated option adds up."""
    read = dict(given)
    for name, reader in (("assume", literals), ("project", projection), ("parts", _words)):
        if isinstance(texts := read.get(name), list):
            read[name] = [item for text in texts for item in reader(text)]
    return read


def _words(text: str) -> list[str]:
    """Separated by spaces or commas. Like a clause, they may end in 0."""
    words = text.replace(",", " ").split()
    return words[:-1] if len(words) > 1 and words[-1] == "0" else words


def literals(text: str) -> list[int]:
    try:
        return [int(word) for word in _words(text)]
    except ValueError:
        raise OptionError("assume", f"must be literals such as '1 -4', not {text!r}") from None


def projection(text: str) -> list[str | int | range]:
    """Words, variables, and ranges of them."""

    def item(word: str) -> str | int | range:
        first, dash, last = word.partition("-")
        if not dash:
            return word if word in ("all", "used", "file") else int(word)
        if int(first) > int(last):
            raise ValueError(word)
        return range(int(first), int(last) + 1)

    try:
        return list(map(item, _words(text)))
    except ValueError:
        raise OptionError("project", f"must be all, used, file, or variables such as 1,2,5-9, not {text!r}") from None


def sizes(text: str) -> Iterable[int]:
    try:
        if ":" not in text:
            return [int(word) for word in text.replace(",", " ").split()]
        first, last, *rest = map(int, text.split(":"))
        (step,) = rest or [max((last - first) // 5, 1)]
        return range(first, last + 1, step)
    except ValueError:
        raise OptionError("variables", f"must be FIRST:LAST:STEP or a list such as 20,30,45, not {text!r}") from None
