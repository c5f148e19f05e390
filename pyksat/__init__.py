"""pyksat: the k-SAT solver whose answers come with a theorem.

>>> import pyksat
>>> pyksat.solve([[1, 2], [-1, 2], [1, -2]]).model
[1, 2]
"""

import importlib

from pyksat._algorithms.table import MODULES as _ALGORITHM_MODULES

try:
    from pyksat import _core
except ImportError:
    # In a source checkout this folder shadows the installed package, which has the native module.
    import pkgutil

    __path__ = pkgutil.extend_path(__path__, __name__)
    _core = importlib.import_module("pyksat._core")

__version__ = _core.VERSION

# Each public class has `__module__ = "pyksat"`, so that its pickles still open when its file moves.
# By module, its public names other than an algorithm's function. `__init__.pyi` tells a type checker the same.
_EXPORTS = {
    "_base.errors": ["ClusterError", "DimacsWarning", "FormulaError", "Interrupted", "OptionError", "SolutionError"],
    "_base.figures": ["Figures", "Guarantee", "Stats"],
    "_formula.formula": ["Formula"],
    "_base.progress": ["Progress"],
    "_base.result": ["Result", "Status"],
    "_base.rounding": ["format_bound"],
    "_base.sources": ["formula_files"],
    "_formula.energy": ["false_clauses"],
    "_formula.verify": ["verify"],
    "_engine.kernel": ["simd_level"],
    "_algorithms.table": ["ALGORITHMS"],
    "_algorithms.proven.resolve": ["Closure", "resolve"],
    "_algorithms.proven.derandomized.space": ["SampleSpace"],
    "_lab.bounds": ["BoundsReport", "bounds"],
    "_lab.experiments.estimate": ["EstimateReport", "estimate"],
    "_lab.experiments.runs": ["runs"],
    "_lab.experiments.scaling": ["scaling"],
    "_lab.experiments.trace": ["TraceReport", "trace"],
    "_lab.experiments.transition": ["transition"],
    "_lab.formulas.generate": ["generate"],
    "_lab.study_reports": ["RunsReport", "ScalingReport", "SetReport", "TransitionReport"],
    "_solve.backbone": ["BackboneReport", "backbone"],
    "_solve.count": ["CountReport", "count"],
    "_solve.models": ["models"],
    "_solve.sample": ["sample"],
    "_solve.solve": ["has_cadical"],
    "_solve.solver": ["Solver"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
_HOMES |= {name.replace("-", "_"): module for name, module in _ALGORITHM_MODULES.items()}
__all__ = sorted([*_HOMES, "textbook"])


def __getattr__(name: str) -> object:
    """A name's module is imported on first use, so that a command loads only what it runs."""
    if name == "textbook":
        return importlib.import_module("pyksat.textbook")
    if name not in _HOMES:
        raise AttributeError(f"module 'pyksat' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"pyksat.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
