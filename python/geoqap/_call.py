"""Turns keyword arguments into those of the command line, and runs a command."""

import json
import logging
import numbers
import re
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._frames import is_frame
from ._labels import Labels
from ._members import Members, Pair, as_layout, as_pairs, as_spacings
from ._options import InstanceOptions
from ._qaplib import Instance, as_path, is_path
from ._results import AssumptionWarning
from ._tables import as_table

_PLACES = ("distance", "grid", "locations", "plan", "links")
_TABLES = ("flow", "distance", "locations", "plan", "links", "linear")
_SWITCHES = ("maximize", "exact_names", "strict")
_STATEMENTS = ("shape", "columns", "direction")
_OUTPUTS = ("checkpoint", "output", "svg", "certificate")
_LOG = logging.getLogger("geoqap")


class Watchers(NamedTuple):
    """Who hears of a running command. An exception waits for a command that writes files."""

    progress: Callable[[str], bool] | None
    info: Callable[[str], None] | None
    warning: Callable[[str], None]
    writes_files: bool


class Side(NamedTuple):
    """The facilities or the locations."""

    names: list[str] | None
    labels: Labels

    def at(self, position: int) -> Hashable:
        """Return the user's label for the one at a position."""
        return position if self.names is None else self.named(self.names[position])

    def named(self, name: str) -> Hashable:
        """Return the user's label for a name in an answer. Without one, a number becomes an int."""
        return self.labels.get(name, int(name) if re.fullmatch("0|[1-9][0-9]{0,17}", name) else name)


class Answer(NamedTuple):
    """What a command gave."""

    fields: Any
    facilities: Side
    locations: Side
    drawing: _native.Drawing | None


def run(
    command: str,
    own: dict[str, Any],
    instance: Mapping[str, Any],
    *,
    initial: Any = None,
    layout: Any = None,
    progress: Callable[[str], bool] | None = None,
    checkpoints: Sequence[str] = (),
) -> Answer:
    """Run a command with its own keywords, and those that describe the instance."""
    for name in instance.keys() - InstanceOptions.__annotations__.keys():
        raise TypeError(f"{command}() got an unexpected keyword argument {name!r}")
    keywords = {name: value for name, value in {**own, **instance}.items() if value is not None}
    needs_instance = command != "merge" or keywords.keys() - {"output", "svg"}
    fix, forbid, near, apart = (keywords.pop(name, None) for name in ("fix", "forbid", "near", "apart"))
    files = [*(_take_instance(keywords) if needs_instance else ()), *checkpoints]
    given = {name: value for name, value in keywords.items() if name in _TABLES and not is_path(value)}
    tables = {name: as_table(name, value, keywords) for name, value in given.items()}
    facilities = tables["flow"].labels if "flow" in tables else {}
    locations = next((tables[name].labels for name in _PLACES if name in tables), {})

    def pairs(name: str, value: Any) -> list[Pair] | None:
        """Return a layout's pairs, unless it goes by a file or a table."""
        if is_frame(value):
            tables[name] = as_table(name, value, keywords)
        return None if value is None or is_frame(value) or is_path(value) else as_layout(name, value)

    members = Members(
        as_pairs("fix", fix, locations),
        as_pairs("forbid", forbid, locations),
        as_spacings("near", near),
        as_spacings("apart", apart),
        pairs("initial", initial),
        pairs("layout", layout),
    )
    if layout is not None:
        files.append(as_path("layout", layout) if is_path(layout) else "layout")
    if initial is not None and members.initial is None:
        keywords["initial"] = initial

    arguments = [command]
    for name, value in keywords.items():
        arguments += [f"--{name}={name}"] if name in tables else _flags(name, value)
    info = _LOG.info if _LOG.isEnabledFor(logging.INFO) else None
    watchers = Watchers(progress, info, _LOG.warning, not keywords.keys().isdisjoint(_OUTPUTS))
    data = [(name, table.data) for name, table in tables.items()]
    try:
        text, names, drawing = _native.call(arguments + files, data, members, watchers)
    except _native.Refusal as refusal:
        message, is_about_output = refusal.args
        raise (OSError if is_about_output else ValueError)(with_keywords(message)) from None
    fields = json.loads(text)
    for assumption in (fields[0] if isinstance(fields, list) else fields)["assumptions"]:
        warnings.warn(with_keywords(assumption), AssumptionWarning, stacklevel=3)
    return Answer(fields, Side(names[0], facilities), Side(names[1], locations), drawing)


def with_keywords(message: str) -> str:
    """Spell the flags in a message as keywords."""
    flag = r"(?<![\w/.-])('?)--([a-z]+(?:-[a-z]+)*)(?: <[^>]*>)?\1"
    return re.sub(flag, lambda match: match[2].replace("-", "_"), message)


def _take_instance(keywords: dict[str, Any]) -> list[str]:
    """Unpack an `Instance`. Return the QAPLIB file, if that is what `flow` is."""
    flow, places = keywords.get("flow"), [name for name in _PLACES if name in keywords]
    if flow is None:
        raise TypeError("flow must be a matrix, a table, an instance or a path, not None")
    if isinstance(flow, Instance):
        parts = {"distance": flow.distance} | ({} if flow.linear is None else {"linear": flow.linear})
        for name in (*places, *(parts.keys() & keywords.keys())):
            raise TypeError(f"{name} was given, but the instance has its own")
        keywords.update(parts, flow=flow.flow)
    elif not places and is_path(flow):
        return [as_path("flow", keywords.pop("flow"))]
    elif (len(places) != 1 and places[1:] != ["links"]) or places == ["distance", "links"]:
        raise TypeError(f"flow needs exactly one of {', '.join(_PLACES)}, and got {places or 'none'}")
    return []


def _flags(name: str, value: Any) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    if name in _SWITCHES:
        if not isinstance(value, numbers.Integral | np.bool_):
            raise TypeError(f"{name} must be True or False, not {value!r}")
        return [flag] if value else []
    if name in (*_TABLES, *_OUTPUTS, "initial", "resume"):
        return [f"{flag}={as_path(name, value, must_exist=name not in _OUTPUTS)}"]
    if name in _STATEMENTS:
        stated = value.items() if isinstance(value, Mapping) else [("", value)]
        words = (
            (table, ",".join(map(str, it)) if isinstance(it, list | tuple) else it) for table, it in stated
        )
        return [f"{flag}={table}={it}" if table else f"{flag}={it}" for table, it in words]
    if name == "time_limit" and isinstance(value, float) and value == float("inf"):
        return []
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if name == "ratings" and isinstance(value, Mapping):
        value = ",".join(f"{letter}={weight}" for letter, weight in value.items())
    if name == "max_moves" and isinstance(value, range):
        if not value or value.step != 1:
            raise ValueError(f"max_moves must be a range that counts up by one, not {value!r}")
        value = f"{value[0]}..{value[-1]}"
    if name == "grid" and isinstance(value, list | tuple | np.ndarray):
        value = "x".join(map(str, value))
    values = value if name in ("amount", "method") and isinstance(value, list | tuple) else [value]
    if not all(isinstance(one, str | numbers.Real) and not isinstance(one, bool) for one in values):
        raise TypeError(f"{name} cannot be {value!r}")
    return [f"{flag}={one}" for one in values]
