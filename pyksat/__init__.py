"""pyksat: the k-SAT solver whose answers come with a theorem.

>>> import pyksat
>>> pyksat.solve([[1, 2], [-1, 2], [1, -2]]).model
[1, 2]
"""

import importlib

try:
    from pyksat import _core
except ImportError:
    # In a source checkout this folder shadows the installed package, which has the native module.
    import pkgutil

    __path__ = pkgutil.extend_path(__path__, __name__)
    _core = importlib.import_module("pyksat._core")

__version__ = _core.VERSION

# By module, its public names. `__init__.pyi` tells a type checker the same.
_EXPORTS = {
    "_base.errors": ["ClusterError", "DimacsWarning", "FormulaError", "Interrupted", "OptionError", "SolutionError"],
    "_base.figures": ["Figures", "Guarantee", "Stats"],
    "_formula.formula": ["Formula"],
    "_base.result": ["Progress", "Result", "Status"],
    "_base.rounding": ["format_bound"],
    "_base.sources": ["formula_files"],
    "_formula.verify": ["verify"],
    "_engine.kernel": ["simd_level"],
    "_lab.bounds": ["bounds"],
    "_lab.experiments.estimate": ["estimate"],
    "_lab.experiments.runs": ["runs"],
    "_lab.experiments.scaling": ["scaling"],
    "_lab.experiments.transition": ["transition"],
    "_lab.formulas.generate": ["generate"],
    "_lab.reports": ["BoundsReport", "EstimateReport", "ScalingReport", "TraceReport"],
    "_lab.study_reports": ["RunsReport", "SetReport", "TransitionReport"],
    "_lab.experiments.trace": ["trace"],
    "_algorithms.practical.fms": ["fms"],
    "_algorithms.practical.lookahead": ["lookahead"],
    "_algorithms.practical.probsat": ["probsat"],
    "_algorithms.practical.survey": ["survey"],
    "_algorithms.practical.swarm": ["swarm"],
    "_algorithms.practical.walksat": ["walksat"],
    "_algorithms.proven.ppsz": ["ppsz", "ppz"],
    "_algorithms.proven.resolve": ["Closure", "resolve"],
    "_algorithms.proven.derandomized.space": ["SampleSpace"],
    "_algorithms.proven.combined.combined": ["baumer_schuler", "hssw", "rolf"],
    "_algorithms.proven.schoening": ["schoening"],
    "_solve.backbone": ["BackboneReport", "backbone"],
    "_solve.count": ["CountReport", "count"],
    "_solve.models": ["models"],
    "_solve.solve": ["has_cadical", "solve"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    """A name's module is imported on first use, so that a command loads only what it runs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'pyksat' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"pyksat.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


# Pickles and tracebacks name the public place of a class, so its file may move.
for _name, _home in _HOMES.items():
    if _home.startswith(("_base.", "_formula.")) and _name[0].isupper():
        __getattr__(_name).__module__ = __name__
