//! Every table reads as its writer meant it, or is refused with the cause.

mod bad_input;
mod benchmarks;
mod charts;
mod common;
mod dialects;
mod forbidden;
mod layouts;
mod links;
mod lists;
mod plans;
mod ratings;
mod round_trip;
mod shapes;
mod totals;
mod workbooks;
