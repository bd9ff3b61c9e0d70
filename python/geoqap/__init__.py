"""An exact solver for the quadratic assignment problem.

`solve` finds the best layout and proves it so. `quadratic_assignment` does the same with the
arguments of scipy's function.

>>> import geoqap
>>> result = geoqap.solve([[0, 5, 1], [0, 0, 2], [0, 0, 0]], grid=(3, 1), fix={0: 0})
>>> result.status, result.objective, result.assignment
('optimal', 9, {0: 0, 1: 1, 2: 2})
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION

if TYPE_CHECKING:
    from ._commands import bound, check, info, merge, solve
    from ._qaplib import Instance, read_qaplib
    from ._results import (
        AssumptionWarning,
        Bound,
        Info,
        Layout,
        Merged,
        NoLayoutFoundError,
        Progress,
        Result,
        Verdict,
    )
    from ._scipy import NotProvedWarning, OptimizeResult, quadratic_assignment
else:

    def __getattr__(name: str) -> object:
        """Import the functions on first use, so that the command needs no numpy, and `solve` no scipy."""
        if name not in __all__:
            raise AttributeError(f"module 'geoqap' has no attribute {name!r}")
        modules = (
            import_module(f"._{module}", __name__) for module in ("commands", "qaplib", "results", "scipy")
        )
        globals()[name] = next(vars(module)[name] for module in modules if name in vars(module))
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__version__: str = VERSION
__all__ = [
    "AssumptionWarning",
    "Bound",
    "Info",
    "Instance",
    "Layout",
    "Merged",
    "NoLayoutFoundError",
    "NotProvedWarning",
    "OptimizeResult",
    "Progress",
    "Result",
    "Verdict",
    "bound",
    "check",
    "info",
    "merge",
    "quadratic_assignment",
    "read_qaplib",
    "solve",
]
