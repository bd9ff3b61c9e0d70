"""Every form of input means the same problem, and bad input is named."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import geoqap

FLOW = np.array([[0, 5, 1], [2, 0, 7], [0, 3, 0]])
DISTANCE = np.array([[0, 1, 4], [2, 0, 6], [9, 3, 0]])
ROOMS, BAYS = ["saw", "paint", "store"], ["north", "middle", "south"]
LINE = {"distance": None, "grid": (3, 1)}


def cost(flow, distance, p):
    return np.sum(flow * distance[p][:, p])


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
        lambda m: np.repeat(m, 2, axis=1)[:, ::2],
        lambda m: [[Fraction(int(x)) for x in row] for row in m],
        lambda m: [[Decimal(int(x)) for x in row] for row in m],
        *(lambda m, kind=kind: m.astype(kind) for kind in ("u1", ">i4", "u8", "f2", "f4", "g", "O")),
    ],
)
def test_a_matrix_comes_in_any_form(convert):
    for p in ([0, 1, 2], [2, 0, 1]):
        assert geoqap.check(convert(FLOW), convert(DISTANCE), p).objective == cost(FLOW, DISTANCE, p)


def test_an_array_is_never_searched_for_labels_or_totals():
    line = abs(np.subtract.outer(range(5), range(5)))
    totals = np.arange(25).reshape(5, 5)
    totals[4] = totals[:4].sum(axis=0)
    totals[:, 4] = totals[:, :4].sum(axis=1)
    for flow, distance in [(line, line), (totals, line), (line, totals), (line > 1, np.triu(line))]:
        assert geoqap.check(flow, distance, range(5)).objective == np.sum(flow * distance)


def test_floats_are_exact_where_they_can_be_and_otherwise_have_a_tolerance():
    exact, rounded = geoqap.solve(FLOW / 10, DISTANCE / 100), geoqap.solve(FLOW / 3, np.sqrt(DISTANCE))
    assert (exact.objective, exact.tolerance) == (geoqap.solve(FLOW, DISTANCE).objective / 1000, 0)
    assert rounded.objective == pytest.approx(cost(FLOW / 3, np.sqrt(DISTANCE), rounded.permutation), 1e-14)
    assert 0 <= rounded.objective - rounded.bound <= rounded.tolerance < 1e-4


@pytest.mark.parametrize(
    ("rooms", "bays"), [(ROOMS, BAYS), ([30, 10, 20], [2, 0, 1]), (ROOMS, [1.5, 2.5, 4.5])]
)
def test_frames_are_matched_by_their_labels(rooms, bays):
    linear = np.array([[0, 50, 0], [9, 0, 0], [0, 1, 70]])
    plain = geoqap.solve(FLOW, DISTANCE, linear)
    result = geoqap.solve(
        pd.DataFrame(FLOW, rooms, rooms).iloc[:, ::-1],
        pd.DataFrame(DISTANCE, bays, bays).iloc[[1, 2, 0]],
        pd.DataFrame(linear, rooms, bays).iloc[::-1, [2, 0, 1]],
    )
    assert result.objective == plain.objective
    assert result.assignment == {rooms[i]: bays[k] for i, k in plain.assignment.items()}


def test_lists_of_pairs_and_files_are_read_as_the_command_reads_them(tmp_path):
    rows = [(ROOMS[i], ROOMS[k], int(FLOW[i, k])) for i in range(3) for k in range(3) if i != k]
    pairs = pd.DataFrame(rows, columns=["from", "to", "trips"])
    pairs.to_csv("flows.csv", index=False)
    used = pairs[pairs.trips > 0]
    numbered = used.replace(dict(zip(ROOMS, range(3), strict=True))).astype(int)
    pivot = used.pivot(index="from", columns="to", values="trips")
    expected = geoqap.solve(FLOW, **LINE).objective
    for flow in (rows, pairs, used, numbered, pivot, pairs.set_index(["from", "to"]), tmp_path / "flows.csv"):
        assert geoqap.solve(flow, **LINE).objective == expected
    assert set(geoqap.solve(numbered, **LINE).assignment) == {0, 1, 2}
    assert geoqap.solve(pairs.assign(kg=2), amount=["trips", "kg"], **LINE).objective == 2 * expected


def test_places_come_in_every_form_that_the_command_takes():
    expected = geoqap.solve(FLOW, grid="3x1").objective
    points = pd.DataFrame({"x": [0, 1, 2], "y": 0}, BAYS)
    for places in (
        {"locations": points.to_numpy()},
        {"locations": points},
        {"locations": points.rename_axis("name").reset_index()},
        {"plan": [BAYS]},
        {"links": [BAYS[:2], BAYS[1:]]},
        {"links": [(0, 1, 1), (1, 2, 1)]},
    ):
        assert geoqap.solve(FLOW, **places).objective == expected
    diagonal = geoqap.solve(FLOW, locations=[(0, 0), (3, 4), (6, 8)], metric="euclidean")
    assert diagonal.objective == 5 * expected


def test_a_relationship_chart_takes_ratings():
    chart = [("from", "to", "rating"), ("saw", "paint", "A"), ("paint", "store", "O")]
    ratings = {"A": 10, "E": 5, "I": 3, "O": 2, "U": 0, "X": -1}
    assert geoqap.solve(chart, ratings=ratings, **LINE).objective == 12


def test_pins_and_forbidden_places_go_by_label_or_from_zero():
    named = pd.DataFrame(FLOW, ROOMS, ROOMS)
    assert geoqap.solve(FLOW, DISTANCE, fix=np.array([[0, 2], [1, 0]])).assignment == {0: 2, 1: 0, 2: 1}
    assert geoqap.solve(named, fix={"paint": 0, 2: 1}, **LINE).assignment == {
        "saw": 2,
        "paint": 0,
        "store": 1,
    }
    assert geoqap.solve(named, forbid={"saw": [0, 2]}, **LINE).assignment["saw"] == 1
    linear = [[np.inf, 0, np.inf], [0, 0, 0], [0, 0, 0]]
    assert geoqap.solve(FLOW, linear=linear, **LINE).permutation[0] == 1


def test_a_linear_table_counts_from_zero_beside_arrays():
    linear = np.array([[0, 0, 0], [0, 0, -500], [0, 0, 0]])
    expected = geoqap.solve(FLOW, DISTANCE, linear)
    pairs = pd.DataFrame([(1, 2, -500)], columns=["facility", "location", "cost"])
    for table in (pairs, pd.DataFrame(linear).iloc[::-1]):
        result = geoqap.solve(FLOW, DISTANCE, table)
        assert (result.objective, result.assignment) == (expected.objective, expected.assignment)


def test_a_place_can_be_closed_to_all():
    assert sorted(geoqap.solve(FLOW, grid=(5, 1), forbid={"*": [1, 3]}).permutation) == [0, 2, 4]


def test_an_initial_layout_gives_the_saving_and_the_moves():
    today = {"saw": 0, "paint": 2, "store": 1}
    result = geoqap.solve(pd.DataFrame(FLOW, ROOMS, ROOMS), initial=today, **LINE)
    assert (result.initial_objective, result.saving) == (25, 6)
    assert today | {move["facility"]: move["to"] for move in result.moves} == result.assignment


def test_a_qaplib_file_unpacks_into_its_matrices(tmp_path):
    (tmp_path / "three.dat").write_text("2\n0 1\n2 0\n\n0 0.5\n3 0\n\n1 2\n3 40\n")
    flow, distance, linear = instance = geoqap.read_qaplib("three.dat")
    assert (flow[1, 0], distance[0, 1], linear[1, 1]) == (2, 0.5, 40)
    assert geoqap.solve(instance).objective == geoqap.solve("three.dat").objective == 9
    (tmp_path / "short.dat").write_text("2\n0 1\n2 x\n")
    with pytest.raises(ValueError, match=r"short\.dat: line 3"):
        geoqap.read_qaplib("short.dat")


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"flow": None}, TypeError, "flow must be"),
        ({"flow": {1: 2}}, TypeError, "flow must be a matrix, not dict"),
        ({"flow": [[0, 1], [1]]}, ValueError, "flow has rows of different lengths"),
        ({"flow": [1, 2, 3]}, ValueError, "flow must have two dimensions"),
        ({"flow": [[0, None], [1, 0]]}, TypeError, r"flow\[0, 1\] is None"),
        ({"flow": FLOW * 1j}, TypeError, "flow must hold real numbers"),
        ({"flow": FLOW[:2]}, ValueError, "flow must be square"),
        ({"flow": np.empty((0, 0))}, ValueError, "flow: .*empty"),
        ({"flow": np.ones((4, 4))}, ValueError, "flow: there are more facilities"),
        ({"flow": np.ma.masked_equal(FLOW, 7)}, ValueError, "flow has masked"),
        ({"flow": [[10**400]]}, ValueError, "flow has an entry that is too large"),
        ({"flow": scipy.sparse.coo_array((10**6, 10**6))}, ValueError, "flow .* limit is 1024"),
        ({"flow": "missing.csv"}, FileNotFoundError, "flow: .*missing.csv"),
        ({"distance": np.where(DISTANCE == 6, np.inf, 1)}, ValueError, r"distance\[1, 2\] is inf"),
        ({"distance": None}, TypeError, "exactly one of distance"),
        ({"grid": (3, 1)}, TypeError, "exactly one of distance"),
        ({"distance": None, "grid": (0, 3)}, ValueError, "for grid"),
        ({"linear": np.ones((2, 3))}, ValueError, "linear: .*2 rows"),
        ({"fix": {0: 3}}, ValueError, "fix: there is no location 3"),
        ({"fix": {0: 1, 2: 1}}, ValueError, "fix: facilities 0 and 2 .* location 1"),
        ({"fix": {"saw": 1}}, ValueError, "fix: there is no facility named 'saw'"),
        ({"fix": {0: 10**400}}, ValueError, "fix: there is no location"),
        ({"fix": [0, 1]}, TypeError, "fix must hold pairs"),
        ({"forbid": {0: range(3)}}, ValueError, "forbid: "),
        ({"initial": [0, 0, 1]}, ValueError, "initial: location '0' is used twice"),
        ({"initial": [0, 1]}, ValueError, "initial: facility '2' has no location"),
        ({"initial": 3}, TypeError, "initial must be"),
        ({"threads": 0}, ValueError, "'0' for threads"),
        ({"threads": [1]}, TypeError, "threads"),
        ({"time_limit": -1}, ValueError, "for time_limit: .*zero or more"),
        ({"maximize": "no"}, TypeError, "maximize"),
        ({"maximise": True}, TypeError, "unexpected keyword argument 'maximise'"),
        ({"method": "cuts"}, ValueError, "method auto"),
        ({"progress": 1}, TypeError, "progress"),
        ({"svg": "no/such.svg"}, OSError, "svg no/such.svg: cannot write"),
    ],
)
def test_bad_input_is_refused_with_the_argument_and_the_cause(change, error, message):
    with pytest.raises(error, match=message):
        geoqap.solve(**{"flow": FLOW, "distance": DISTANCE} | change)
