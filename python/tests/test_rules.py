"""Rules, limits on the moves, and shared places."""

import itertools

import numpy as np
import pytest

import geoqap

FLOW = np.diag([5, 4, 3, 2, 1], 1)
TODAY = [0, 5, 1, 4, 3, 2]


def steps(one, other):
    return abs(one % 3 - other % 3) + abs(one // 3 - other // 3)


def least(keeps):
    layouts = filter(keeps, itertools.permutations(range(6)))
    return min(sum(FLOW[i, i + 1] * steps(p[i], p[i + 1]) for i in range(5)) for p in layouts)


def test_near_and_apart_count_from_zero_and_equal_brute_force():
    rules = {"grid": (3, 2), "near": [(0, 5, 1)], "apart": {(0, 1): 3}}
    result = geoqap.solve(FLOW, **rules)
    assert result.objective == least(lambda p: steps(p[0], p[5]) <= 1 and steps(p[0], p[1]) >= 3)
    assert geoqap.check(FLOW, layout=result, **rules)
    assert "rule that 0 and 5 are at most 1 apart" in geoqap.check(FLOW, layout=TODAY, **rules).faults[0]
    with pytest.raises(ValueError, match="none keeps the rule that 0 and 1 are at least 4 apart"):
        geoqap.solve(FLOW, grid=(3, 2), apart=[(0, 1, 4)])
    with pytest.raises(TypeError, match="two facilities and a distance"):
        geoqap.solve(FLOW, grid=(3, 2), near=[(0, 1)])


def test_a_range_of_moves_gives_each_saving(tmp_path):
    result = geoqap.solve(FLOW, grid=(3, 2), initial=TODAY, max_moves=range(1, 5), fix={0: 1})
    assert result.initial_keeps_rules is False
    assert [row["status"] for row in result.savings] == ["no_layout", *["optimal"] * 3]
    for row in result.savings[1:]:
        most = row["max_moves"]
        assert row["objective"] == least(
            lambda p, most=most: p[0] == 1 and sum(np.not_equal(p, TODAY)) <= most
        )
        assert {"facility": 0, "from": 0, "to": 1} in row["moves"]
    picture = tmp_path / "best.svg"
    verdict = geoqap.check(FLOW, layout=result, grid=(3, 2), initial=TODAY, max_moves=2, svg=picture)
    assert "at most 2 facilities move" in verdict.faults[0]
    assert "with 1 fault" in picture.read_text()


def test_facilities_share_places_and_links_come_with_points():
    result = geoqap.solve(FLOW, [[0, 1], [1, 0]], capacity=4, fix={0: 0})
    assert (result.objective, list(result.permutation)) == (2, [0, 0, 0, 0, 1, 1])
    assert geoqap.check(FLOW, [[0, 1], [1, 0]], result, capacity=4)
    assert not geoqap.check(FLOW, [[0, 1], [1, 0]], result, capacity=3)
    ring = geoqap.solve(FLOW, grid=(3, 2), links=[(0, 1), (1, 2), (2, 5), (5, 4), (4, 3)], maximize=True)
    assert ring.objective == geoqap.solve(FLOW, grid=(6, 1), maximize=True).objective
    assert "links" in ring.svg


def test_a_limit_before_any_layout_is_an_error_of_its_own():
    apart = [(a, b, 2) for a, b in itertools.combinations(range(19), 2)]
    with pytest.raises(geoqap.NoLayoutFoundError, match="node_limit"):
        geoqap.solve(np.ones((19, 19)), grid=(6, 6), apart=apart, node_limit=1)
