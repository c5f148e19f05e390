"""Every option, declared once, and the readers of those whose values are lists."""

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


REQUIRED = ...
OPTIONS = {
    "formula": Option(
        list[str], "", "FILE", "Files or folders of DIMACS CNF, plain or compressed. Default: standard input."
    ),
    "algorithm": Option(str, "", "ALGORITHM", "schoening, hssw, baumer-schuler, rolf, ppz or ppsz.", REQUIRED),
    "algorithms": Option(list[str], "", "ALGORITHMS", "As for runs. Default: schoening ppz ppsz."),
    "family": Option(str, "", "FAMILY", "uniform, planted, unique, xor, ring or triples.", REQUIRED),
    "solution": Option(str, "", "SOLUTION", "A solver's output, or literals. Default: standard input.", "-"),
    "steps": Option(int, "--steps", "N", "Flips in one try. Default: 3n, and n^2 for a 2-CNF."),
    "tries": Option(int, "--tries", "N", "Stop after N tries."),
    "error": Option(float, "--error", "P", "Target for the chance of missing a model. Default: e^-20."),
    "variant": Option(str, "--variant", "NAME", "clauses, pairs or refined."),
    "exhaust": Option(bool, "--exhaust", None, "Visit each leaf of the search once, and so decide the formula."),
    "width": Option(int, "--width", "S", "Longest resolvent to keep. Default: k."),
    "budget": Option(int, "--budget", "N", "Most resolvents to derive. Default: 100000."),
    "propagate": Option(bool, "--propagate/--no-propagate", None, "Propagate units at once, or each in its turn."),
    "derandomize": Option(bool, "--derandomize", None, "Use no randomness, and decide every formula."),
    "depth": Option(int, "--depth", "D", "With --derandomize: resolve to width (k-1)^D+1. Default: 1."),
    "precision": Option(int, "--precision", "L", "With --derandomize: bits of a variable's place. Default: 8."),
    "guesses": Option(int, "--guesses", "T", "With --derandomize: T guesses, and the paper's loop alone."),
    "proof": Option(str, "--proof", "FILE", "Write a DRAT proof if the answer is UNSATISFIABLE. - is standard output."),
    "cb": Option(float, "--cb", "X", "The weight's constant. Default: suited to the clause lengths."),
    "eps": Option(float, "--eps", "X", "Use the weight (eps + break)^-cb. Default: 0.9 for 3-CNF."),
    "eta": Option(float, "--eta", "X", "The chance of a flip that falsifies one clause more. Default: adapted."),
    "noise": Option(float, "--noise", "P", "WalkSAT's chance of a random flip. Default: 0.5."),
    "w1": Option(float, "--w1", "X", "WalkSATlm: a tie goes to the most of w1 make + w2 make2. Default: 0."),
    "w2": Option(float, "--w2", "X", "WalkSATlm: the weight of clauses that get a second true literal. Default: 0."),
    "runs": Option(int, "--runs", "N", "Runs on each formula."),
    "flips": Option(int, "--flips", "T", "Cut a run off after T steps."),
    "resample": Option(bool, "--resample/--no-resample", None, "Let walks that are far behind copy better ones."),
    "weights": Option(bool, "--weights/--no-weights", None, "Let clauses that are often false count for more."),
    "assume": Option(list[str], "--assume", "LITERALS", "Take these as true, as in --assume '1 -4' or 1,-4."),
    "models": Option(int, "--models", "N", "Print up to N different models, or with 0 all."),
    "project": Option(
        list[str],
        "--project",
        "WHICH",
        "The variables that matter: all, used, or as in 1,2,5-9. Default: the file's.",
    ),
    "parts": Option(
        list[str], "--parts", "NAMES", "Run only these, as in a,b: swarm, probsat, lookahead, cadical, survey."
    ),
    "variables": Option(int, "--variables", "N", "Number of variables."),
    "ratio": Option(float, "--ratio", "R", "Clauses for each variable. Default: the threshold."),
    "clauses": Option(int, "--clauses", "M", "Number of clauses."),
    "hide": Option(bool, "--hide", None, "Plant so that literal counts do not give the model away."),
    "distinct": Option(bool, "--distinct", None, "No clause twice. Without this, clauses may repeat."),
    "poisson": Option(bool, "--poisson", None, "Draw the number of clauses too, and literals with replacement."),
    "count": Option(int, "--count", "N", "Write N formulas and labels.csv into the folder that -o names."),
    "only": Option(str, "--only", "LABEL", "sat or unsat: keep only such formulas."),
    "method": Option(str, "--method", "NAME", "solve, dpll, lookahead, survey, or an algorithm of runs."),
    "limit": Option(float, "--limit", "SECONDS", "Leave a formula undecided after this time. Default: none."),
    "ratios": Option(
        list[str], "--ratios", "RATIOS", "FIRST:LAST:STEP, or a list. Default: around the threshold.", gathers=True
    ),
    "output": Option(str, "--output -o", "FILE", "Write here, and not to standard output."),
    "formulas": Option(int, "--formulas", "N", "Formulas of each size."),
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
CLAUSE_WIDTH = Option(int, "--width", "K", "Literals in a clause.")
PLANTED_WEIGHTS = Option(
    list[str], "--weights", "LIST", "Of planted clauses with 1 to k true literals, as in 0.3,0.09,0.027."
)
ANY_ETA = Option(float, "--eta", "X", "For fms and swarm: the chance of a flip that falsifies one clause more.")
DEFAULT_FLIPS = OPTIONS["flips"]._replace(help="Cut a run off after T steps. Default: 10000000.")
SIZES = Option(
    list[str],
    "--variables",
    "SIZES",
    "FIRST:LAST:STEP, or a list such as 20,30,45. Default: 20:60:10, or less for ring and triples.",
    gathers=True,
)


def spelling(name: str, own: Mapping[str, Option | None]) -> str:
    """What the command line calls the API's option."""
    option = own.get(name) or OPTIONS.get(name)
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
