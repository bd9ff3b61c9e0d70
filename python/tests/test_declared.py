"""Frames, arrays and graphs are read as they stand, and what is assumed of other tables is a warning."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import geoqap

pytestmark = pytest.mark.filterwarnings("error::geoqap.AssumptionWarning")

FLOW, LINE = [[0, 6, 2], [0, 0, 3], [0, 0, 0]], [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
BEST = 13


def square(rows, labels):
    return pd.DataFrame(rows, index=labels, columns=labels)


@pytest.mark.parametrize(
    "labels",
    [
        [1.0, 2.0, 3.0],
        [0.5, 1.5, 2.5],
        ["a", "A", "a "],
        [2, 0, 1],
        pd.Index([(0, 0), (0, 1), (1, 0)], tupleize_cols=False),
        pd.MultiIndex.from_tuples([("hall", 1), ("hall", 2), ("yard", 1)]),
    ],
)
def test_labels_keep_their_identity(labels):
    first, middle, _ = labels
    result = geoqap.solve(square(FLOW, labels), square(LINE, labels), fix={first: middle})
    assert (result.objective, result.assignment[first]) == (14, middle)
    assert [type(label) for label in result.assignment] == [type(label) for label in pd.Index(labels)]


def test_default_labels_are_no_data():
    points = pd.DataFrame([[0, 0], [4, 0], [8, 0]], index=["P", "Q", "R"])
    assert geoqap.solve(FLOW, locations=points, fix={1: "Q"}).objective == 4 * BEST
    for names in (["x", "y", "z"], [5, 6, 7]):
        edges = pd.DataFrame(
            [[names[i], names[k], FLOW[i][k]] for i in (2, 1, 0) for k in range(3) if i != k]
        )
        assert geoqap.solve(edges[edges[2] > 0], grid="3x1").objective == BEST
    for frame in (pd.DataFrame(FLOW, index=list("xyz")), pd.DataFrame(FLOW, columns=[10, 20, 30])):
        assert geoqap.solve(frame, grid="3x1").objective == BEST


def test_only_a_label_makes_a_total():
    rows = [[0, 2, 2], [5, 0, 5], [5, 2, 7]]
    assert len(geoqap.solve(square(rows, list("xyz")), LINE).assignment) == 3
    assert len(geoqap.solve(square(rows, ["x", "y", "All"]), LINE).assignment) == 2


def test_a_square_array_of_links_is_their_matrix_if_its_diagonal_is_empty():
    assert geoqap.solve(FLOW, links=np.array([[0, 4, 0], [4, 0, 4], [0, 4, 0]])).objective == 4 * BEST
    assert geoqap.solve(FLOW, links=np.array([[0, 1, 4], [1, 2, 4], [2, 3, 9]])).objective == 4 * BEST
    assert (
        geoqap.solve(np.array([[0, 1, 6], [0, 2, 2], [1, 2, 3]]), LINE, shape="bare-list").objective == BEST
    )


def test_graphs_are_flows_or_links():
    flows = nx.from_numpy_array(np.array(FLOW))
    flows.add_node("idle")
    result = geoqap.solve(flows, links=nx.grid_2d_graph(4, 1), fix={"idle": (0, 0)})
    assert (result.objective, result.assignment[1]) == (BEST, (2, 0))
    ring = nx.DiGraph([(0, 1, {"metres": 1}), (1, 2, {"metres": 1}), (2, 0, {"metres": 5})])
    assert geoqap.check(FLOW, [2, 0, 1], links=ring, length="metres").objective == 6 * 5 + 2 * 6 + 3
    assert geoqap.solve(nx.MultiGraph([("a", "b"), ("b", "a")]), grid="2x1").objective == 2
    with pytest.raises(ValueError, match="give length= one of 'metres'"):
        geoqap.solve(FLOW, links=ring)


def test_a_layout_can_be_a_frame():
    flow, distance = square(FLOW, list("xyz")), square(LINE, list("PQR"))
    today = pd.DataFrame({"Bay": ["P", "R", "Q"], "Department": list("xyz")})
    for layout in (today, today.set_index("Department"), today.iloc[::-1]):
        assert geoqap.solve(flow, distance, initial=layout).initial_objective == 17
        assert geoqap.check(flow, distance, layout).objective == 17
    numbered = pd.DataFrame({"facility": [0, 1, 2], "location": [0, 2, 1]})
    assert geoqap.check(FLOW, LINE, numbered).objective == 17


def test_an_assumption_is_a_warning_that_a_keyword_settles():
    links = pd.DataFrame({"From": ["P", "Q"], "To": ["Q", "R"], "Width": [2, 2]})
    with pytest.warns(geoqap.AssumptionWarning, match="length 'Width' confirms"):
        assert len(geoqap.solve(FLOW, links=links).assumptions) == 1
    with pytest.raises(ValueError, match=r"strict: links: .*length"):
        geoqap.solve(FLOW, links=links, strict=True)
    assert geoqap.solve(FLOW, links=links, length="none", strict=True).objective == BEST
    assert geoqap.solve(FLOW, links=links, columns={"links": ["From", "To", "Width"]}).objective == 2 * BEST
