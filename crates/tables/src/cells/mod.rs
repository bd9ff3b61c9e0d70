//! The first stage: from the bytes of any format to a [`Table`] of cells.
//!
//! Each cell knows its place in the file and what kind of thing it holds. Nothing here knows what
//! the table is about.

mod builder;
mod cell;
mod content;
mod delimited;
mod dialect;
mod json;
mod kind;
mod number;
mod parse;
mod r_matrix;
mod range;
mod table;
mod unit;
mod workbook;

pub(crate) use content::count_up;
pub(crate) use kind::Kind;
pub(crate) use number::parse_with_mark;
pub use parse::Value;
pub use table::Table;
pub(crate) use table::{Address, Cell, Row, filled_columns};
pub(crate) use unit::split_unit;
