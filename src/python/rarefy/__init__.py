"""Gas flows from the rarefied to the continuum limit, by the BGK equation."""

from ._core import FileError, InputError, SolutionError, backend
from ._core import version as __version__
from .cases import example
from .fields import distribution, evaluate
from .results import open, read_history, read_summary
from .running import RarefyWarning, Simulation, run

__all__ = [
    "FileError",
    "InputError",
    "RarefyWarning",
    "Simulation",
    "SolutionError",
    "__version__",
    "backend",
    "distribution",
    "evaluate",
    "example",
    "open",
    "read_history",
    "read_summary",
    "run",
]
