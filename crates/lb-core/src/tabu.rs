//! Robust tabu search.
