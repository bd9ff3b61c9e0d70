"""Data frames. Their axes say what their labels are, and so mostly what their shape is."""

import sys
from typing import Any

from ._cells import AXES, Cells, Shape, Table, as_cell
from ._labels import labels_of, name_of


def is_frame(data: object) -> bool:
    """Tell a pandas frame, without importing pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.DataFrame)


def as_table(name: str, frame: Any) -> Table | None:
    """Convert a frame, or return None if its axes label nothing, so that only its cells count."""
    rows, columns = list(frame.index), list(frame.columns)
    is_numeric = all(kind.kind in "biuf" for kind in frame.dtypes)
    has_headings = not _is_default(frame.columns)
    # Other numbers than the default ones label the rows of a matrix. In a list, a filter has left them.
    has_names = not _is_numbering(frame.index) or (is_numeric and not _is_default(frame.index))
    if not has_headings and not has_names:
        return None
    if name == "locations":
        if not has_headings and is_numeric and len(columns) <= len(AXES):
            return _labelled(name, "list", frame, rows, AXES[: len(columns)], "name")
        return _labelled(name, "list", frame, rows if has_names else None, columns, frame.index.name)
    if name not in ("initial", "layout") and (labels := _matrix_labels(name, frame, is_numeric, has_names)):
        return _labelled(name, "matrix", frame, *labels)
    if frame.columns.nlevels > 1:
        raise ValueError(f"{name} has several levels of columns, and must have one")
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
        return _labelled(name, "", frame, None, list(frame.columns))
    if not has_headings and _is_numbering(frame.index):
        return _labelled(name, "bare-list", frame, None, None)
    is_labelled = has_names and (name == "linear" or not _is_numbering(frame.index))
    return _labelled(name, "", frame, rows if is_labelled else None, columns, frame.index.name)


def _matrix_labels(
    name: str, frame: Any, is_numeric: bool, has_names: bool
) -> tuple[list[Any], list[Any]] | None:
    """Return the labels of the rows and of the columns, if the frame is surely a matrix."""
    rows, columns = list(frame.index), list(frame.columns)
    has_words = any(isinstance(label, str) for label in columns)
    if name == "linear":
        return (rows, columns) if is_numeric and not has_words else None
    if set(rows) == set(columns):
        return rows, columns
    is_square = is_numeric and len(rows) == len(columns)
    if _is_default(frame.columns) and _is_numbering(frame.index) and len(columns) <= 3:
        return None
    # A square with labels on one side has them on both.
    if is_square and _is_default(frame.columns):
        return rows, rows
    if is_square and not has_names and not has_words:
        return columns, columns
    return None if set(rows).isdisjoint(columns) else (rows, columns)


def _labelled(
    name: str, shape: Shape, frame: Any, rows: list[Any] | None, columns: list[Any] | None, corner: Any = None
) -> Table:
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    cells: Cells = [[as_cell(value) for value in row] for row in values]
    if rows is not None:
        cells = [[name_of(label), *row] for label, row in zip(rows, cells, strict=True)]
    if columns is not None:
        first = [] if rows is None else [None if corner is None or shape == "matrix" else name_of(corner)]
        cells.insert(0, [*first, *map(name_of, columns)])
    # Any column of a list may hold names.
    listed = {} if shape == "matrix" else {name_of(value): value for row in values for value in row}
    return Table((shape, cells), listed | labels_of(name, columns or ()) | labels_of(name, rows or ()))


def _is_numbering(labels: Any) -> bool:
    """Tell row numbers, which a filter may have thinned, from labels."""
    return labels.name is None and labels.dtype.kind in "iu"


def _is_default(labels: Any) -> bool:
    return _is_numbering(labels) and list(labels) == list(range(len(labels)))
