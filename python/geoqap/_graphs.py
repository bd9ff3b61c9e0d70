"""NetworkX graphs, as flows or as links."""

import sys
from typing import Any

from ._arrays import NUMBERS
from ._cells import Cells, Table, as_cell
from ._labels import labels_of, name_of
from ._native import MAX_LOCATIONS


def is_graph(data: object) -> bool:
    """Tell a graph, without importing NetworkX."""
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(data, networkx.Graph)


def as_table(name: str, graph: Any, keywords: dict[str, Any]) -> Table:
    """Convert a graph. An edge is a flow that counts once, or a link: one-way if the graph is directed."""
    if name not in ("flow", "links"):
        raise TypeError(f"{name} cannot be a graph; give it as flow or as links")
    if not 0 < len(graph) <= MAX_LOCATIONS:
        raise ValueError(f"{name} has {len(graph)} nodes, and must have 1 to {MAX_LOCATIONS}")
    labels, keyword = labels_of(name, graph), "amount" if name == "flow" else "length"
    edges = _weighted(name, graph, keyword, keywords.pop(keyword, None))
    if name == "links":
        for node in (node for node, degree in graph.degree if degree == 0):
            raise ValueError(f"links: no path leads to {node!r}; add a link, or remove that node")
        way = "one-way" if graph.is_directed() else "two-way"
        rows: Cells = [["from", "to", "distance", "direction"]]
        rows.extend([name_of(start), name_of(end), as_cell(length), way] for start, end, length in edges)
        return Table(("list", rows), labels)
    position = {node: at for at, node in enumerate(graph)}
    flows = [[0] * len(graph) for _ in graph]
    for start, end, amount in edges:
        flows[position[start]][position[end]] += amount
    cells: Cells = [[None, *labels]]
    cells.extend([label, *map(as_cell, row)] for label, row in zip(labels, flows, strict=True))
    return Table(("matrix", cells), labels)


def _weighted(name: str, graph: Any, keyword: str, key: Any) -> list[tuple[Any, Any, Any]]:
    edges = list(graph.edges(data=True))
    numeric = {key for *_, data in edges for key, value in data.items() if isinstance(value, NUMBERS)}
    if key is None and numeric and "weight" not in numeric:
        choices = ", ".join(sorted(map(repr, numeric)))
        raise ValueError(f"{name}: the edges have no weight; give {keyword}= one of {choices}, or 'none'")
    if key == "none" and key not in numeric:
        return [(start, end, 1) for start, end, _ in edges]
    # NetworkX takes a missing weight for 1.
    weighted = [
        (start, end, data.get("weight", 1) if key is None else data.get(key)) for start, end, data in edges
    ]
    for start, end, value in weighted:
        if not isinstance(value, NUMBERS) or value != value:
            raise ValueError(
                f"{name}: the {key or 'weight'} of the edge {start!r}, {end!r} is {value!r}, not a number"
            )
    return weighted
