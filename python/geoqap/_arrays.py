"""Matrices of numbers, in whichever form they come."""

import numbers
import sys
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import MAX_LOCATIONS

NUMBERS = (numbers.Real, Decimal, np.bool_)


def as_array(name: str, data: Any) -> NDArray[Any]:
    """Return the data as a dense array of its own type."""
    sparse = sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(data):
        _require_size(name, data.shape)
        data = data.toarray()
    if getattr(data, "mask", None) is not None and np.ma.is_masked(data):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        return np.asarray(data)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None


def as_matrix(name: str, data: Any, *, allows_infinity: bool = False) -> NDArray[np.float64]:
    """Return a matrix of doubles, or raise an error that names the entry at fault."""
    array = as_array(name, data)
    if array.ndim == 0 and not isinstance(array.item(), NUMBERS):
        raise TypeError(f"{name} must be a matrix, not {type(data).__name__}")
    if array.ndim != 2:
        raise ValueError(f"{name} must have two dimensions, and has {array.ndim}")
    if array.dtype.kind == "O":
        for (row, column), entry in np.ndenumerate(array):
            if not isinstance(entry, NUMBERS):
                raise TypeError(f"{name}[{row}, {column}] is {entry!r}, and must be a real number")
    elif array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    _require_size(name, array.shape)
    try:
        matrix = array.astype(np.float64, copy=False)
    except OverflowError:
        raise ValueError(f"{name} has an entry that is too large") from None
    is_bad = np.isnan(matrix) if allows_infinity else ~np.isfinite(matrix)
    if is_bad.any():
        row, column = np.argwhere(is_bad)[0]
        raise ValueError(f"{name}[{row}, {column}] is {matrix[row, column]}, and must be finite")
    return matrix


def require_square(name: str, matrix: NDArray[Any]) -> None:
    """Raise unless the matrix is square."""
    rows, columns = matrix.shape
    if rows != columns:
        raise ValueError(f"{name} must be square, and has {rows} rows and {columns} columns")


def _require_size(name: str, shape: tuple[int, ...]) -> None:
    if max(shape) > MAX_LOCATIONS:
        raise ValueError(f"{name} has the shape {shape}, and the limit is {MAX_LOCATIONS} each way")
