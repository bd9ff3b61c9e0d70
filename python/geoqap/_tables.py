"""Lays arrays and rows out as cells, and passes frames and graphs on."""

from typing import Any

import numpy as np

from . import _frames, _graphs
from ._arrays import as_array, as_matrix, require_square
from ._cells import AXES, Cells, Table, as_cell
from ._labels import name_of


def as_table(name: str, data: Any, keywords: dict[str, Any]) -> Table:
    """Convert the argument `name`. A graph takes the keyword that names its edges' attribute."""
    if _graphs.is_graph(data):
        return _graphs.as_table(name, data, keywords)
    if _frames.is_frame(data):
        if name != "plan" and (table := _frames.as_table(name, data)):
            return table
        data = data.astype(object).where(data.notna(), None).to_numpy()
        data = data if _has_text(data) or name in ("plan", "initial", "layout") else data.astype(float)
    if name in ("plan", "initial", "layout") or _has_text(data):
        return _of_rows(name, data)
    if name == "links":
        array = as_array(name, data)
        if array.ndim != 2:
            raise ValueError(f"links must have two dimensions, and has {array.ndim}")
        return Table(("", [[as_cell(value) for value in row] for row in array.tolist()]), {})
    matrix = as_matrix(name, data, allows_infinity=name == "linear")
    if name == "locations":
        if matrix.shape[1] > len(AXES):
            raise ValueError(
                f"locations must have at most the columns {AXES}, and has the shape {matrix.shape}"
            )
        points: Cells = [[*AXES[: matrix.shape[1]]], *matrix.tolist()]
        return Table(("list", points), {})
    if name != "linear" and not {"shape", "columns"} & keywords.keys():
        require_square(name, matrix)
    return Table((matrix.shape[1], matrix.tobytes()), {})


def _has_text(data: Any) -> bool:
    if isinstance(data, np.ndarray):
        return (
            data.ndim == 2 and data.dtype.kind in "OU" and any(isinstance(x, str | tuple) for x in data.flat)
        )
    rows = (row for row in data if isinstance(row, list | tuple)) if isinstance(data, list | tuple) else ()
    return any(issubclass(kind, str | tuple) for row in rows for kind in set(map(type, row)))


def _of_rows(name: str, rows: Any) -> Table:
    try:
        if any(isinstance(row, str) for row in rows):
            raise TypeError
        rows = [list(row) for row in rows]
    except TypeError:
        raise TypeError(f"{name} must be a sequence of rows, each a sequence of cells") from None
    # The readers tidy the spacing of typed names.
    labels = {" ".join(name_of(value).split()): value for row in rows for value in row}
    return Table([[as_cell(value) for value in row] for row in rows], labels)
