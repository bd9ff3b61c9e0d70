"""The types of the arguments."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
# Rows, an array, a sparse matrix, a data frame or a path. Naming all would need scipy and pandas.
Table: TypeAlias = Any
Pairs: TypeAlias = Mapping[Any, Any] | Iterable[Iterable[Any]]
Spacings: TypeAlias = Mapping[Any, float] | Iterable[Iterable[Any]]


class InstanceOptions(TypedDict, total=False):
    """The keywords that describe an instance, which every command takes. `solve` explains them."""

    grid: str | Sequence[int] | None
    locations: Table
    plan: Table
    links: Table
    metric: Literal["rectilinear", "euclidean", "squared", "torus", "path"] | None
    capacity: int | None
    amount: str | Sequence[str] | None
    length: str | int | None
    shape: str | Mapping[str, str] | None
    columns: str | Sequence[Any] | Mapping[str, Any] | None
    direction: str | Mapping[str, str] | None
    strict: bool
    ratings: str | Mapping[str, float] | None
    exact_names: bool
    decimal_mark: Literal["point", "comma"] | None
    encoding: str | None
    fix: Pairs | None
    forbid: Pairs | None
    near: Spacings | None
    apart: Spacings | None
    max_moves: int | range | str | None
    maximize: bool
