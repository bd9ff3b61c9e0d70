"""A table as the extension module takes it."""

import numbers
from typing import Any, Literal, NamedTuple

from ._arrays import NUMBERS
from ._labels import Labels, name_of

AXES = ["x", "y", "z"]

Cells = list[list[float | str | None]]
# Without a shape, the labels must show which it is.
Shape = Literal["matrix", "list", "bare-list", ""]


class Table(NamedTuple):
    """Numbers alone, exact labels and values, or typed cells; and the user's own object for each name."""

    data: tuple[int, bytes] | tuple[Shape, Cells] | Cells
    labels: Labels


def as_cell(value: Any) -> float | str | None:
    """Convert a value. NaN is an empty cell."""
    if value is None:
        return None
    if isinstance(value, float):
        return None if value != value else value
    is_long = isinstance(value, numbers.Integral) and abs(int(value)) > 2**53
    return float(value) if isinstance(value, NUMBERS) and not is_long else name_of(value)
