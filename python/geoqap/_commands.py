"""The commands of the command line, as functions."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._call import Answer, run, with_keywords
from ._options import InstanceOptions, Path, Table
from ._qaplib import as_path, is_path
from ._results import Bound, Info, Layout, Merged, NoLayoutFoundError, Progress, Result, Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    flow: Table,
    distance: Table = None,
    linear: Table = None,
    *,
    method: str = "auto",
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    gap: float | None = None,
    best: int | None = None,
    within: float | str | None = None,
    differ: int | None = None,
    seed: int | None = None,
    memory_limit: int | str | None = None,
    initial: Any = None,
    checkpoint: Path | None = None,
    checkpoint_every: float | None = None,
    resume: Path | None = None,
    part: str | None = None,
    output: Path | None = None,
    svg: Path | None = None,
    progress: Callable[[Progress], object] | None = None,
    **instance: Unpack[InstanceOptions],
) -> Result:
    """Find the best layout and prove it so, unless a limit comes first.

    A layout ``p`` costs ``sum(flow[i, j] * distance[p[i], p[j]]) + sum(linear[i, p[i]])``. A table may be
    a list of rows, an array, a sparse matrix, a data frame, a NetworkX graph or the path of a spreadsheet.

    Parameters
    ----------
    flow
        The table of flows; or, alone, an `Instance` or the path of a QAPLIB file.
    distance
        The table of distances. In its place give `grid` as (columns, rows), `locations` as a table of
        coordinates, `plan` as rows of names, or `links` as rows of from, to and perhaps a distance.
    linear
        The cost of each facility on each location. ``inf`` forbids a place.
    method
        As for ``geoqap solve --method``.
    threads
        By default, one for each core. With one, a `seed` always gives the same run.
    time_limit, node_limit, gap, memory_limit
        Stop after so many seconds or nodes, or within so many percent of the optimum. Use at most so
        many bytes, or a size such as ``"4G"``. By default the search runs until it has a proof.
    best, within, differ
        List so many of the best layouts, or all within an amount or a share such as ``"2%"`` of the
        optimum. With `differ`, each moves at least so many facilities from every earlier one.
    initial
        Today's layout: a permutation, a mapping, a frame, a `Result` or the path of a file.
    checkpoint, checkpoint_every, resume
        The file to save the search in, the seconds between saves, and the file to go on from.
    part
        One of several disjoint parts to search, such as ``"3/64"``. `merge` joins their checkpoints.
    output, svg
        Files for the layout and for its picture.
    progress
        Is called with a `Progress`, on the caller's thread. Returning a true value stops the search.
    **instance
        `fix` and `forbid` take pairs of a facility and a location, or a mapping: by label, or by position
        from zero. `near` and `apart` take triples of two facilities and a distance. `max_moves` limits the
        moves from `initial`, and a range of limits gives `Result.savings`. `capacity` is the number of
        facilities that a location takes. `maximize` seeks the greatest cost. `metric`, `amount`, `length`,
        `shape`, `columns`, `direction`, `ratings`, `exact_names`, `decimal_mark`, `encoding` and `strict` say
        how to read the tables, as the flags of those names do. For other tables than the flows:
        ``shape={"links": "list"}``.

    Warns
    -----
    AssumptionWarning
        For each assumption that a table needed.

    Raises
    ------
    ValueError, TypeError
        With the argument and the cause, for bad input or rules that leave no layout.
    NoLayoutFoundError
        If a limit comes before any layout that keeps the rules.
    OSError
        For a file that is missing or cannot be written.
    """
    own = _own(locals(), "initial", "progress")
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, not {progress!r}")
    watch = None if progress is None else lambda state: bool(progress(Progress(**json.loads(state))))
    answer = run("solve", own, instance, initial=initial, progress=watch)
    if answer.drawing is None:
        raise NoLayoutFoundError(answer.fields["status"])
    fields = _with_proof(answer)
    for change in (fields, *fields.get("savings", ())):
        for move in change.get("moves", ()):
            move["facility"] = answer.facilities.named(move["facility"])
            move["from"], move["to"] = (answer.locations.named(move[end]) for end in ("from", "to"))
    for row in fields.get("savings", ()):
        _with_layout(row, answer)
    return Result(answer.drawing, **fields)


def merge(
    checkpoints: Iterable[Path],
    flow: Table = None,
    distance: Table = None,
    linear: Table = None,
    *,
    initial: Any = None,
    output: Path | None = None,
    svg: Path | None = None,
    **instance: Unpack[InstanceOptions],
) -> Merged:
    """Join the checkpoints of the parts of a proof.

    With the instance, given as to `solve`, the layouts are costed again and have their labels. A CSV
    `output` and `svg` need it.
    """
    own = _own(locals(), "checkpoints", "initial")
    paths = [checkpoints] if is_path(checkpoints) else checkpoints
    files = [as_path("checkpoints", path) for path in paths]
    return Merged(**_with_proof(run("merge", own, instance, initial=initial, checkpoints=files)))


def bound(
    flow: Table,
    distance: Table = None,
    linear: Table = None,
    *,
    method: str | Sequence[str] | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    patience: int | None = None,
    perturbation: int | None = None,
    certificate: Path | None = None,
    initial: Any = None,
    **instance: Unpack[InstanceOptions],
) -> list[Bound]:
    """Compute a bound by each method, without a search. The instance is given as to `solve`.

    Parameters
    ----------
    method
        One or more of the names that ``geoqap bound --help`` lists. By default, ``glb`` and ``lb``.
    time_limit
        Stop each bound after so many seconds, with what it has by then.
    patience, perturbation
        The parameters I and X of Palubeckis's LB.
    certificate
        A file for a proof of the best bound of the LB family, which `check` verifies.
    """
    answer = run("bound", _own(locals(), "initial"), instance, initial=initial)
    return [Bound(**_with_notes(row)) for row in answer.fields]


def info(
    flow: Table,
    distance: Table = None,
    linear: Table = None,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    memory_limit: int | str | None = None,
    initial: Any = None,
    **instance: Unpack[InstanceOptions],
) -> Info:
    """Describe an instance, given as to `solve`, and estimate a proof within `time_limit` (10 s)."""
    return Info(**_with_notes(run("info", _own(locals(), "initial"), instance, initial=initial).fields))


def check(
    flow: Table,
    distance: Table = None,
    layout: Any = None,
    *,
    linear: Table = None,
    initial: Any = None,
    svg: Path | None = None,
    **instance: Unpack[InstanceOptions],
) -> Verdict:
    """Verify a layout or a certificate. The instance is given as to `solve`.

    The layout comes last, as in ``check(flow, distance, layout)`` and ``check("nug12.dat", "nug12.sln")``.
    It is a permutation, a mapping, a `Result`, or the path of a solution file or a certificate.
    `svg` is a file to draw it in.
    """
    if layout is None:
        distance, layout = None, distance
    if layout is None:
        raise TypeError("check() needs a layout")
    answer = run("check", _own(locals(), "layout", "initial"), instance, initial=initial, layout=layout)
    return Verdict(**_with_notes(_with_layout(answer.fields, answer)))


def _own(arguments: dict[str, Any], *special: str) -> dict[str, Any]:
    """Return the arguments that go to the command line as they are."""
    return {name: value for name, value in arguments.items() if name not in (*special, "instance")}


def _with_notes(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {
        name: [with_keywords(text) for text in fields[name]] for name in ("notes", "assumptions")
    }


def _with_proof(answer: Answer) -> dict[str, Any]:
    fields = _with_notes(_with_layout(answer.fields, answer))
    if "layouts" in fields:
        fields["layouts"] = [Layout(**_with_layout(layout, answer)) for layout in fields["layouts"]]
    side = "upper_bound" if fields["sense"] == "maximize" else "lower_bound"
    return fields | {"bound": fields[side], "proved": fields["status"] == "optimal"}


def _with_layout(fields: dict[str, Any], answer: Answer) -> dict[str, Any]:
    if fields.get("permutation") is not None:
        places = [number - 1 for number in fields["permutation"]]
        fields["permutation"] = np.array(places, dtype=np.intp)
        fields["assignment"] = {answer.facilities.at(i): answer.locations.at(k) for i, k in enumerate(places)}
    return fields
