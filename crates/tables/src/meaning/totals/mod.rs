//! Totals and subtotals, found by their arithmetic.
//!
//! A sum of one term proves nothing, and a facility's flows can add up by chance. So the evidence is
//! counted in *telling* sums, which have two terms or more. A label such as "Total" settles what
//! the arithmetic leaves open. Without one, a total is an assumption, and a table whose shape is stated has none.

mod evidence;
mod list;
mod list_search;
mod list_sums;
mod matrix;
mod matrix_search;
mod matrix_sums;

pub(super) use evidence::{Precision, assume_total, is_total_label, to_float};
pub(super) use list::in_list;
pub(super) use matrix::in_matrix;
pub(super) use matrix_search::Role;
