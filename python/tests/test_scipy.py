"""quadratic_assignment, beside brute force and scipy."""

import itertools
import pickle

import numpy as np
import pytest
import scipy.optimize

import geoqap

KINDS = {
    "whole": lambda rng, n: rng.integers(0, 20, (n, n)),
    "signed": lambda rng, n: rng.integers(-9, 10, (n, n)),
    "triangular": lambda rng, n: np.triu(rng.integers(1, 9, (n, n)), 1),
    "cents": lambda rng, n: rng.integers(0, 999, (n, n)) / 100,
    "float": lambda rng, n: rng.normal(size=(n, n)),
    "wide": lambda rng, n: rng.random((n, n)) * 10.0 ** rng.integers(-9, 7),
}


def value(a, b, p):
    return np.sum(a * b[p][:, p])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("fixed", [0, 2])
def test_the_answer_is_that_of_brute_force_and_never_worse_than_scipys(kind, maximize, fixed):
    for n in range(max(1, fixed), 7):
        rng = np.random.default_rng([n, fixed, maximize])
        a, b = KINDS[kind](rng, n), KINDS[kind](rng, n)
        match = np.column_stack([np.sort(rng.permutation(n)[:fixed]), rng.permutation(n)[:fixed]])
        options = {"maximize": maximize, "partial_match": match, "rng": rng}
        result = geoqap.quadratic_assignment(a, b, options=options)

        allowed = (list(p) for p in itertools.permutations(range(n)) if all(p[i] == k for i, k in match))
        best = (max if maximize else min)(value(a, b, p) for p in allowed)
        sign, noise = -1 if maximize else 1, 1e-12 * abs(best)
        assert (result.success, result.status) == (True, "optimal")
        assert list(result.col_ind[match[:, 0]]) == list(match[:, 1])
        assert result.fun == value(a, b, result.col_ind)
        assert abs(result.fun - best) <= noise
        assert 0 <= sign * (best - result.bound) + noise <= result.tolerance + 2 * noise
        for method in ("faq", "2opt"):
            theirs = scipy.optimize.quadratic_assignment(a, b, method, options)
            assert sign * (result.fun - theirs.fun) <= noise


def test_a_matrix_p0_is_the_start(nug12):
    best = geoqap.quadratic_assignment(*nug12).col_ind
    start = np.delete(0.5 * np.eye(12)[best][1:], best[0], axis=1) + 0.5 / 11
    options = {"P0": start, "partial_match": [[0, best[0]]], "time_limit": 0}
    assert geoqap.quadratic_assignment(*nug12, options=options).fun == 578
    with pytest.raises(ValueError, match="P0 must have a row for each of the 12 unmatched nodes"):
        geoqap.quadratic_assignment(*nug12, options={"P0": start})


def test_scipys_methods_and_their_options_are_taken(nug12):
    options = {"P0": "randomized", "shuffle_input": True, "maxiter": 5, "tol": 0.1}
    for method, rng in [("faq", 1), ("2OPT", np.random.RandomState(1)), ("lb", np.random.SeedSequence(1))]:
        result = geoqap.quadratic_assignment(*nug12, method, options | {"rng": rng})
        assert result["fun"] == result.bound == 578
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert pickle.loads(pickle.dumps(result)).nit == result.nit > 0
    with pytest.warns(scipy.optimize.OptimizeWarning, match="Unknown solver options: maximise"):
        geoqap.quadratic_assignment(*nug12, options={"maximise": True})


def test_the_distances_are_found_in_either_matrix(nug12):
    for a, b in itertools.permutations(nug12):
        assert value(a, b, geoqap.quadratic_assignment(a, b, "cuts").col_ind) == 578


def test_a_guess_starts_the_search_and_yields_to_the_match(bundled):
    a, b = geoqap.read_qaplib(bundled("nug20"))
    guess = list(enumerate(geoqap.quadratic_assignment(a, b, options={"time_limit": None}).col_ind))
    assert geoqap.quadratic_assignment(a, b, options={"partial_guess": guess, "time_limit": 0}).fun == 2570
    options = {"partial_guess": guess[:5], "partial_match": [0, guess[1][1]], "time_limit": 0}
    assert geoqap.quadratic_assignment(a, b, options=options).col_ind[0] == guess[1][1]


def test_an_answer_without_a_proof_says_so(bundled, monkeypatch):
    monkeypatch.setattr("geoqap._scipy.DEFAULT_TIME_LIMIT", 0.05)
    with pytest.warns(geoqap.NotProvedWarning, match="time_limit"):
        result = geoqap.quadratic_assignment(*geoqap.read_qaplib(bundled("sko49")))
    assert (result.success, result.status) == (False, "time_limit")
    assert result.bound < result.fun
    assert result.message.startswith("Not proved")


@pytest.mark.parametrize("units", [(1e-15, 1e-15), (1e15, 1e-15), (1e-15, 1), (1e100, 1e90)])
def test_floats_do_not_depend_on_their_unit(units):
    a, b = np.random.default_rng(1).random((2, 6, 6))
    plain, scaled = geoqap.quadratic_assignment(a, b), geoqap.quadratic_assignment(a * units[0], b * units[1])
    assert list(scaled.col_ind) == list(plain.col_ind)
    assert scaled.fun == pytest.approx(plain.fun * units[0] * units[1], rel=1e-12, abs=0)
    assert 0 <= scaled.fun - scaled.bound <= scaled.tolerance < 10 * scaled.fun * plain.tolerance / plain.fun


def test_trivial_sizes_are_as_in_scipy():
    assert geoqap.quadratic_assignment(np.empty((0, 0)), np.empty((0, 0))).col_ind.shape == (0,)
    assert geoqap.quadratic_assignment(3, 4).fun == 12


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"A": np.ones((3, 2))}, ValueError, "A must be square"),
        ({"B": np.ones((2, 2))}, ValueError, "equal size"),
        ({"B": np.full((3, 3), np.nan)}, ValueError, r"B\[0, 0\] is nan"),
        ({"A": "nug12.dat"}, TypeError, "A must be a matrix"),
        ({"method": "magic"}, ValueError, "'magic' for method"),
        ({"options": [1]}, TypeError, "options"),
        ({"options": {"rng": "seed"}}, TypeError, "rng"),
        ({"options": {"partial_match": [[0, 3]]}}, ValueError, "partial_match .* 0 to 2"),
        ({"options": {"partial_match": [[0, 1], [2, 1]]}}, ValueError, "partial_match must not repeat"),
        ({"options": {"partial_guess": [[0, 1], [0, 2]]}}, ValueError, "partial_guess must not repeat"),
        ({"options": {"partial_guess": [[0, 1, 2]]}}, ValueError, "partial_guess must have two columns"),
    ],
)
def test_bad_arguments_are_named(change, error, message):
    with pytest.raises(error, match=message):
        geoqap.quadratic_assignment(**{"A": np.eye(3), "B": np.eye(3)} | change)
