//! Work-stealing branch and bound for the quadratic assignment problem.
