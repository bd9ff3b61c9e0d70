"""What a call says of single facilities: pins, forbidden places, rules and layouts."""

import numbers
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ._labels import Labels, name_of


class Position(NamedTuple):
    """A number that counts from zero even where the labels are numbers too."""

    position: int


Member = int | str | Position
Pair = tuple[Member, Member]


class Members(NamedTuple):
    """All of them, as the compiled part takes them."""

    pins: list[Pair]
    forbidden: list[Pair]
    near: list[tuple[Pair, float]]
    apart: list[tuple[Pair, float]]
    initial: list[Pair] | None
    layout: list[Pair] | None


def as_spacings(name: str, rules: Any) -> list[tuple[Pair, float]]:
    """Convert triples of two facilities and a distance, or a mapping from two facilities to a distance."""
    if rules is None:
        return []
    if hasattr(rules, "items"):
        rules = [(*pair, distance) if _is_collection(pair) else pair for pair, distance in rules.items()]
    spacings: list[tuple[Pair, float]] = []
    for rule in rules if _is_collection(rules) else [rules]:
        parts = list(rule) if _is_collection(rule) else []
        if len(parts) != 3 or not isinstance(parts[2], numbers.Real) or isinstance(parts[2], bool):
            raise TypeError(f"{name} must hold two facilities and a distance each time, and holds {rule!r}")
        spacings.append(((_member(name, parts[0]), _member(name, parts[1])), float(parts[2])))
    return spacings


def as_pairs(name: str, pairs: Any, locations: Labels) -> list[Pair]:
    """Convert pairs, or a mapping from each facility to a location or to several."""
    if pairs is None:
        return []
    if hasattr(pairs, "items"):
        pairs = [
            (facility, one) for facility, several in pairs.items() for one in _one_or_more(several, locations)
        ]
    if not _is_collection(pairs):
        raise TypeError(f"{name} must be a mapping, or pairs of a facility and a location, not {pairs!r}")
    return [_pair(name, pair) for pair in pairs]


def as_layout(name: str, layout: Any) -> list[Pair]:
    """Convert a result, a mapping from facilities to locations, or the location of each facility in turn."""
    layout = getattr(layout, "assignment", layout)
    if hasattr(layout, "items"):
        return [_pair(name, pair) for pair in layout.items()]
    if not _is_collection(layout):
        raise TypeError(f"{name} must be a permutation, a mapping, a result or a path, not {layout!r}")
    members = (_member(name, location) for location in layout)
    return [
        (Position(facility), Position(location) if isinstance(location, int) and location >= 0 else location)
        for facility, location in enumerate(members)
    ]


def _is_collection(value: object) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    )


def _one_or_more(value: Any, locations: Labels) -> Any:
    is_label = isinstance(value, tuple) and name_of(value) in locations
    return value if _is_collection(value) and not is_label else [value]


def _pair(name: str, pair: Any) -> Pair:
    members = list(pair) if _is_collection(pair) else []
    if len(members) != 2:
        raise TypeError(f"{name} must hold pairs of a facility and a location, and holds {pair!r}")
    return _member(name, members[0]), _member(name, members[1])


def _member(name: str, value: Any) -> int | str:
    if value is None or isinstance(value, bool | np.bool_ | list | np.ndarray):
        raise TypeError(f"{name} must hold labels or positions, and holds {value!r}")
    is_whole = isinstance(value, int | np.integer) or (isinstance(value, float) and value.is_integer())
    return int(value) if is_whole and abs(int(value)) < 2**62 else name_of(value)
