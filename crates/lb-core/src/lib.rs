//! Palubeckis's bound LB and other lower bounds for the quadratic assignment problem.

pub mod tabu;
