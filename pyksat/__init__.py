"""pyksat: the k-SAT solver whose answers come with a theorem.

>>> import pyksat
>>> pyksat.solve([[1, 2], [-1, 2], [1, -2]]).model
[1, 2]
"""

import importlib
from typing import TYPE_CHECKING

try:
    from pyksat import _core
except ImportError:
    # In a source checkout this folder shadows the installed package, which has the native module.
    import pkgutil

    __path__ = pkgutil.extend_path(__path__, __name__)
    _core = importlib.import_module("pyksat._core")

from pyksat._base.errors import ClusterError, DimacsWarning, FormulaError, Interrupted, OptionError, SolutionError
from pyksat._base.figures import Figures, Guarantee, Stats
from pyksat._base.formula import Formula
from pyksat._base.result import Progress, Result, Status
from pyksat._base.verify import verify
from pyksat._engine.kernel import simd_level

__version__: str = _core.VERSION

# A name's module is imported on first use, so that a command loads only what it runs.
_LAZY = {
    "bounds": "_lab.bounds",
    "estimate": "_lab.experiments.estimate",
    "generate": "_lab.formulas.generate",
    "BoundsReport": "_lab.reports",
    "EstimateReport": "_lab.reports",
    "ScalingReport": "_lab.reports",
    "TraceReport": "_lab.reports",
    "scaling": "_lab.experiments.scaling",
    "trace": "_lab.tracing.trace",
    "baumer_schuler": "_proven.walk.combined",
    "hssw": "_proven.walk.combined",
    "rolf": "_proven.walk.combined",
    "lookahead": "_practical.lookahead",
    "models": "_solve.models",
    "ppsz": "_proven.ppsz.ppsz",
    "ppz": "_proven.ppsz.ppsz",
    "probsat": "_practical.probsat",
    "Closure": "_proven.ppsz.resolve",
    "resolve": "_proven.ppsz.resolve",
    "schoening": "_proven.walk.schoening",
    "survey": "_practical.survey",
    "has_cadical": "_solve.solve",
    "solve": "_solve.solve",
    "SampleSpace": "_proven.ppsz.space",
}

if TYPE_CHECKING:
    from pyksat._lab.bounds import bounds
    from pyksat._lab.experiments.estimate import estimate
    from pyksat._lab.experiments.scaling import scaling
    from pyksat._lab.formulas.generate import generate
    from pyksat._lab.reports import BoundsReport, EstimateReport, ScalingReport, TraceReport
    from pyksat._lab.tracing.trace import trace
    from pyksat._practical.lookahead import lookahead
    from pyksat._practical.probsat import probsat
    from pyksat._practical.survey import survey
    from pyksat._proven.ppsz.ppsz import ppsz, ppz
    from pyksat._proven.ppsz.resolve import Closure, resolve
    from pyksat._proven.ppsz.space import SampleSpace
    from pyksat._proven.walk.combined import baumer_schuler, hssw, rolf
    from pyksat._proven.walk.schoening import schoening
    from pyksat._solve.models import models
    from pyksat._solve.solve import has_cadical, solve
else:

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module 'pyksat' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"pyksat.{_LAZY[name]}"), name)
        return globals()[name]

    def __dir__():
        return [*__all__, "__version__"]


__all__ = [
    "BoundsReport",
    "Closure",
    "ClusterError",
    "DimacsWarning",
    "EstimateReport",
    "Figures",
    "Formula",
    "FormulaError",
    "Guarantee",
    "Interrupted",
    "OptionError",
    "Progress",
    "Result",
    "SampleSpace",
    "ScalingReport",
    "SolutionError",
    "Stats",
    "Status",
    "TraceReport",
    "baumer_schuler",
    "bounds",
    "estimate",
    "generate",
    "has_cadical",
    "hssw",
    "lookahead",
    "models",
    "ppsz",
    "ppz",
    "probsat",
    "resolve",
    "rolf",
    "scaling",
    "schoening",
    "simd_level",
    "solve",
    "survey",
    "trace",
    "verify",
]

# Pickles and tracebacks name the public place of a class, so its file may move.
for _name in __all__:
    if isinstance(globals().get(_name), type):
        globals()[_name].__module__ = __name__
