"""`scipy.optimize.quadratic_assignment`, with a proof."""

import re
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_array, as_matrix, require_square
from ._commands import solve
from ._results import Progress

if TYPE_CHECKING:
    _Result = dict[str, Any]
    OptimizeWarning = UserWarning
else:
    try:
        from scipy.optimize import OptimizeResult as _Result
        from scipy.optimize import OptimizeWarning
    except ImportError:
        _Result, OptimizeWarning = dict, UserWarning

DEFAULT_TIME_LIMIT = 5.0

_OURS = ("maximize", "time_limit", "node_limit", "gap", "threads", "memory_limit", "progress")
# The last three tune scipy's FAQ, and mean nothing here.
_SCIPYS = ("partial_match", "partial_guess", "rng", "P0", "shuffle_input", "maxiter", "tol")


class NotProvedWarning(UserWarning):
    """The default time limit of `quadratic_assignment` passed before the proof."""


class OptimizeResult(_Result):
    """A dictionary whose keys are attributes too. Where scipy is installed, it is one of scipy's results.

    Attributes
    ----------
    col_ind
        Node ``i`` of A is matched to node ``col_ind[i]`` of B.
    fun
        The objective value, ``np.sum(A * B[col_ind][:, col_ind])``.
    nit
        The iterations, which here are the nodes of the search tree.
    success, status, message
        Whether `col_ind` is proved optimal; ``optimal`` or the limit that came first; and that in words.
    bound
        No permutation is better than this.
    tolerance
        Zero unless the numbers had to be rounded. No permutation beats a proved one by more.
    """

    col_ind: NDArray[np.intp]
    fun: float
    nit: int
    success: bool
    status: str
    message: str
    bound: float
    tolerance: float

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return "\n".join(f"{name:>9}: {value}" for name, value in self.items())


def quadratic_assignment(
    A: Any, B: Any, method: str = "auto", options: Mapping[str, Any] | None = None
) -> OptimizeResult:
    """Minimise ``trace(A.T @ P @ B @ P.T)`` over permutation matrices P, with scipy's arguments.

    Parameters
    ----------
    A, B
        Square matrices of one size. As in scipy, the labels of data frames are ignored.
    method
        Any method of `solve`. scipy's ``faq`` and ``2opt`` mean ``auto``.
    options
        ``maximize`` seeks the greatest value. Each row of ``partial_match`` fixes a node of A to one of B,
        and each row of ``partial_guess`` suggests such a pair. A matrix ``P0`` suggests its largest
        entries as pairs. ``rng`` seeds the heuristic.
        ``time_limit`` is 5 seconds unless given, and None for no limit. ``node_limit``, ``gap``,
        ``threads``, ``memory_limit`` and ``progress`` are as for `solve`.

    Warns
    -----
    NotProvedWarning
        If the default time limit passed before the proof.
    """
    if not isinstance(method, str):
        raise TypeError(f"method must be a string, not {method!r}")
    if not isinstance(options, Mapping | None):
        raise TypeError(f"options must be a dictionary, not {options!r}")
    options = options or {}
    if unknown := [name for name in options if name not in (*_OURS, *_SCIPYS)]:
        warnings.warn(
            f"Unknown solver options: {', '.join(map(str, unknown))}", OptimizeWarning, stacklevel=2
        )
    a, b = _square("A", A), _square("B", B)
    if a.shape != b.shape:
        raise ValueError(f"A and B must be of equal size, and have {len(a)} and {len(b)} rows")
    match, guess = (_matching(name, options.get(name), len(a)) for name in ("partial_match", "partial_guess"))
    if len(a) == 0:
        return _outcome(np.empty(0, np.intp), 0, nit=0, status="optimal", bound=0, tolerance=0)

    guess = guess or _likeliest(options.get("P0"), match, len(a))
    keywords = {name: options[name] for name in _OURS if name in options}
    keywords.setdefault("time_limit", DEFAULT_TIME_LIMIT)
    keywords["method"] = "auto" if method.lower() in ("faq", "2opt") else method.lower()
    initial = _completed(match, guess, len(a)) if guess else None
    units = _units(a, b)
    unit = units[0] * units[1]
    if callable(watch := keywords.get("progress")):
        keywords["progress"] = lambda state: watch(_in_unit(state, unit))
    try:
        result = solve(
            a / units[0], b / units[1], fix=match, initial=initial, seed=_seed(options.get("rng")), **keywords
        )
    except ValueError as error:
        error.args = tuple(map(_with_scipys_names, error.args))
        raise

    p, fun, bound = result.permutation, result.objective * unit, result.bound * unit
    # Dividing by the units has rounded each entry once more.
    tolerance = result.tolerance * unit + (
        0 if units == (1, 1) else 1e-15 * float(abs(a).sum() * abs(b).max())
    )
    if result.tolerance or isinstance(fun, float):
        # To the last bit what scipy gives for this permutation.
        fun = float(np.sum(a * b[p][:, p]))
        bound = fun if result.proved and not tolerance else bound
    outcome = _outcome(p, fun, nit=result.nodes, status=result.status, bound=bound, tolerance=tolerance)
    if result.status == "time_limit" and "time_limit" not in options:
        advice = f"options={{'time_limit': None}} lifts the limit of {DEFAULT_TIME_LIMIT:g} s."
        warnings.warn(f"{outcome.message} {advice}", NotProvedWarning, stacklevel=2)
    return outcome


def _units(a: NDArray[np.float64], b: NDArray[np.float64]) -> tuple[float, float]:
    """Return powers of ten to divide the matrices by, if the solver's decimals could not hold their costs."""
    sizes = [float(abs(matrix).max()) for matrix in (a, b)]
    if 0 in sizes or (
        all(1e-12 < size < 1e18 for size in sizes) and 1e-12 < sizes[0] * sizes[1] < 2**53 / a.size
    ):
        return 1, 1
    first, second = (10.0 ** np.floor(np.log10(size)) for size in sizes)
    return float(first), float(second)


def _in_unit(state: Progress, unit: float) -> Progress:
    return Progress(**vars(state) | {"objective": state.objective * unit, "bound": state.bound * unit})


def _outcome(col_ind: NDArray[np.intp], fun: float, **more: Any) -> OptimizeResult:
    success = more["status"] == "optimal"
    if success:
        message = f"Proved optimal to within {more['tolerance']}." if more["tolerance"] else "Proved optimal."
    else:
        message = f"Not proved optimal ({more['status']}): the optimum is between {fun} and {more['bound']}."
    return OptimizeResult(message=message, success=success, fun=fun, col_ind=col_ind, **more)


def _with_scipys_names(message: Any) -> Any:
    if not isinstance(message, str):
        return message
    return re.sub(r"^(flow|distance):", lambda match: "A:" if match[1] == "flow" else "B:", message)


def _square(name: str, data: Any) -> NDArray[np.float64]:
    array = as_array(name, data)
    matrix = as_matrix(name, np.atleast_2d(array) if array.dtype.kind in "biuf" else array)
    require_square(name, matrix)
    return matrix


def _matching(name: str, pairs: Any, size: int) -> dict[int, int]:
    array = np.atleast_2d(as_array(name, [] if pairs is None else pairs))
    if array.size == 0:
        return {}
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"{name} must have two columns, and has the shape {array.shape}")
    if array.dtype.kind not in "iuf" or not np.isin(array, range(size)).all():
        raise ValueError(f"{name} must hold only indices from 0 to {size - 1}")
    matching = dict(array.astype(int).tolist())
    if len(set(matching.values())) != len(array):
        raise ValueError(f"{name} must not repeat a node in either column")
    return matching


def _likeliest(start: Any, match: dict[int, int], size: int) -> dict[int, int]:
    """Return the pairs that P0 favours, largest entry first. Its rows and columns are the unmatched nodes."""
    if start is None or isinstance(start, str):
        return {}
    nodes, partners = (sorted(set(range(size)) - set(taken)) for taken in (match, match.values()))
    shares = _square("P0", start)
    if len(shares) != len(nodes):
        raise ValueError(
            f"P0 must have a row for each of the {len(nodes)} unmatched nodes, and has {len(shares)}"
        )
    pairs, shares = {}, shares.astype(float)
    for row in np.argsort(-shares.max(axis=1, initial=0), kind="stable"):
        column = shares[row].argmax()
        pairs[nodes[row]], shares[:, column] = partners[column], -np.inf
    return pairs


def _completed(match: dict[int, int], guess: dict[int, int], size: int) -> list[int]:
    """Return a permutation with the match, and with as much of the guess as agrees with it."""
    fixed = set(match.values())
    known = {node: partner for node, partner in guess.items() if partner not in fixed} | match
    free = iter(sorted(set(range(size)) - set(known.values())))
    return [known[node] if node in known else next(free) for node in range(size)]


def _seed(rng: Any) -> int | None:
    if rng is None:
        return None
    try:
        generator = rng if hasattr(rng, "bytes") else np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(f"rng must be a seed or a numpy generator: {error}") from None
    return int.from_bytes(generator.bytes(8), "little")
