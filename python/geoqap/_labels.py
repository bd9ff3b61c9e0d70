"""Labels of any hashable type, and the names that stand for them in the extension module."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

Labels = dict[str, Hashable]


def name_of(label: Any) -> str:
    """Return one name for all labels that are equal, as 1, 1.0 and ``np.int64(1)`` are."""
    return str(_plain(label)).encode(errors="replace").decode()


def labels_of(argument: str, labels: Iterable[Any]) -> Labels:
    """Key labels by their names."""
    known: Labels = {}
    for label in labels:
        name = name_of(label)
        if _plain(known.setdefault(name, label)) != _plain(label) and label == label:
            raise ValueError(f"{argument} has the labels {known[name]!r} and {label!r}; rename one")
    return known


def _plain(label: Any) -> Any:
    if isinstance(label, tuple):
        return tuple(map(_plain, label))
    label = label.item() if isinstance(label, np.number) else label
    return int(label) if isinstance(label, float) and label.is_integer() else label
