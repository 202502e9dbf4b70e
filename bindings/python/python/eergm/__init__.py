"""Fit exponential random graph models to very large networks. Begin with `eergm.fit`."""

from ._analyses import Goodness, Likelihood, Simulated, Suggestion, Suggestions, Summary, Table
from ._api import convert, fit, load, pool, read, simulate, stats, table, terms
from ._core import VERSION as _VERSION
from ._errors import EergmError, EergmWarning, InputError, Stopped, VerdictWarning
from ._fit import Fit
from ._listener import Progress
from ._network import Network

__version__ = _VERSION
__all__ = [
    "EergmError",
    "EergmWarning",
    "Fit",
    "Goodness",
    "InputError",
    "Likelihood",
    "Network",
    "Progress",
    "Simulated",
    "Stopped",
    "Suggestion",
    "Suggestions",
    "Summary",
    "Table",
    "VerdictWarning",
    "convert",
    "fit",
    "load",
    "pool",
    "read",
    "simulate",
    "stats",
    "table",
    "terms",
]
