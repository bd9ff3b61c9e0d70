"""Results. Each has the fields of the command's JSON, with positions counted from zero."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._native import Drawing


class AssumptionWarning(UserWarning):
    """A table could be read in another ordinary way, which would give another problem."""


class NoLayoutFoundError(RuntimeError):
    """A limit came before any layout that keeps the rules. There may be one. `status` names the limit."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status

    def __str__(self) -> str:
        return f"no layout that keeps the rules was found ({self.status})"


class Record:
    """Fields as attributes. `vars` gives all of them as a dictionary."""

    _shown: ClassVar[tuple[str, ...]]

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __repr__(self) -> str:
        fields = (f"{name}={value!r}" for name in self._shown if (value := vars(self).get(name)) is not None)
        return f"{type(self).__name__}({', '.join(fields)})"


class Layout(Record):
    """One layout of a list. It can be given to `check`, or to `solve` as `initial`."""

    _shown: ClassVar[tuple[str, ...]] = ("objective", "permutation")

    objective: float
    permutation: NDArray[np.intp]
    assignment: dict[Hashable, Hashable]


class _Outcome(Layout):
    """What a solve and a merge both say."""

    status: str
    proved: bool
    sense: str
    bound: float
    lower_bound: float
    upper_bound: float
    gap_percent: float
    tolerance: float
    method: str
    nodes: int
    layouts: list[Layout] | None = None
    layouts_complete: bool | None = None
    layouts_capped: bool | None = None


class Result(_Outcome):
    """What `solve` found. A notebook shows its picture.

    Attributes
    ----------
    status
        ``optimal``, or what stopped the search, such as ``time_limit`` or ``interrupted``.
    proved
        Whether the status is ``optimal``.
    objective
        The cost of the layout.
    bound
        No layout is better than this: `lower_bound`, or `upper_bound` when maximising.
    tolerance
        Zero unless the numbers had to be rounded. No layout beats a proved one by more.
    permutation
        The position of each facility's location, counted from zero.
    assignment
        The location of each facility, by their labels.
    notes, assumptions
        How the input was understood, and those of the notes where another reading is possible.
    part, part_bound
        With `part`: which one, and the bound that holds for its layouts alone.
    initial_objective, saving, saving_percent, moves
        With `initial`: its cost, by how much this layout is better, and each ``facility`` that moves
        ``from`` one location ``to`` another.
    initial_keeps_rules
        With `initial`: whether that layout keeps the pins, the forbidden places and the rules.
    savings
        With a range of `max_moves`: for each its ``max_moves``, ``status``, ``objective``, ``saving``,
        ``moves`` and ``assignment``, as far as it has a layout.
    layouts, layouts_complete, layouts_capped
        With `best` or `within`: the list, best first; whether it is proved whole; and whether it ends at
        the cap of 10,000.
    """

    __slots__ = ("_drawing",)
    _shown = ("status", "objective", "bound", "permutation", "method", "seconds")

    bound_source: str
    method_details: str
    geometry: str
    threads: int
    seconds: float
    search_seconds: float
    peak_memory_bytes: int | None
    notes: list[str]
    assumptions: list[str]
    part: str | None = None
    part_bound: float | None = None
    initial_objective: float | None = None
    initial_keeps_rules: bool | None = None
    savings: list[dict[str, Any]] | None = None
    saving: float | None = None
    saving_percent: float | None = None
    moves: list[dict[str, Hashable]] | None = None

    def __init__(self, drawing: Drawing, **fields: Any) -> None:
        super().__init__(**fields)
        self._drawing = drawing

    @cached_property
    def plan(self) -> str:
        """The layout drawn in text."""
        return self._drawing.plan()

    @cached_property
    def svg(self) -> str:
        """The layout as a picture."""
        return self._drawing.picture()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "plan": self.plan, "svg": self.svg}

    def _repr_svg_(self) -> str:
        return self.svg


class Merged(_Outcome):
    """What the parts of a proof show together. Its fields mean what those of a `Result` do.

    Attributes
    ----------
    status
        ``optimal`` or ``incomplete``.
    parts, missing, unfinished
        How many parts there are, and the numbers of those that were not given or must go on.
    """

    _shown = ("status", "objective", "bound", "permutation", "missing", "unfinished")

    parts: int
    missing: list[int]
    unfinished: list[int]
    notes: list[str]
    assumptions: list[str]


class Progress(Record):
    """The state of a running solve. `phase` is ``heuristic``, ``preparation``, ``search`` or ``bounds``."""

    _shown = ("phase", "objective", "bound", "nodes", "seconds")

    phase: str
    objective: float
    bound: float
    gap_percent: float
    nodes: int
    seconds: float
    seconds_left: float | None


class Bound(Record):
    """One bound. `raw` is as the literature reports it, and `bound` is rounded to an attainable cost.

    Both are None if the method does not apply, and `note` then says why.
    """

    _shown = ("method", "bound", "best_found", "seconds", "note")

    method: str
    raw: float | None
    bound: float | None
    best_found: float
    gap_percent: float | None
    seconds: float
    note: str | None
    tolerance: float
    notes: list[str]
    assumptions: list[str]


class Info(Record):
    """What an instance is like.

    Each of `estimates` has a method's ``seconds`` and ``seconds_range``, or its ``obstacle``.
    """

    _shown = ("facilities", "locations", "geometry", "symmetries", "fastest_method")

    facilities: int
    locations: int
    pins: int
    capacities: list[int] | None
    rules: list[str]
    facility_names: list[str] | None
    location_names: list[str] | None
    has_linear_term: bool
    flow_density: float
    geometry: str
    distance_kind: str
    distances_first: bool
    symmetries: int
    cost_step: float | None
    tolerance: float
    fastest_method: str | None
    estimates: list[dict[str, Any]]
    notes: list[str]
    assumptions: list[str]


class Verdict(Record):
    """Whether a layout or a certificate is right, which is also its truth value.

    A layout has an `objective`, and a certificate a `bound`.
    """

    _shown = ("valid", "objective", "bound", "faults")

    valid: bool
    faults: list[str]
    objective: float | None = None
    bound: float | None = None
    permutation: NDArray[np.intp] | None = None
    assignment: dict[Hashable, Hashable] | None = None
    tolerance: float
    notes: list[str]
    assumptions: list[str]

    def __bool__(self) -> bool:
        return self.valid
