//! Chain tables and cut catalogues for the rectilinear quadratic assignment problem.
