//! Floor plans typed into cells: a name in each usable one.

use geoqap_model::text::ReadError;

use super::plan_captions::{is_blocked, leave_out_captions, leave_out_rulers};
use crate::account::Account;
use crate::cells::{Cell, Row};

/// What a cell is called that is no location.
const NO_PLACES: &[&str] = &["aisle", "corridor", "wall", "pillar", "blocked", "empty"];
const AS_IT_STANDS: &str =
    "write # in place of what is no location, and --shape plan=bare-matrix takes every other cell as one";

/// The rows of a plan, and the cells in them that name a location.
pub(crate) struct Plan<'a> {
    pub(crate) rows: Vec<Row<'a>>,
    pub(crate) places: Vec<Cell<'a>>,
    pub(crate) blocked: Vec<Cell<'a>>,
}

pub(crate) fn find_plan<'a>(account: &mut Account<'a>) -> Result<Plan<'a>, ReadError> {
    let mut rows = account.table.filled_rows();
    let shape = account.table.options.shape;
    if shape.is_none() {
        leave_out_captions(account, &mut rows)?;
    }
    if shape.is_none()
        && [["x"], ["y"]].iter().all(|axis| rows[0].cells().any(|head| head.says(axis)))
        && rows[1..].iter().any(|row| row.cells().any(|cell| cell.is_number()))
    {
        return Err(rows[0].first().error("this heads a table of coordinates; give it with --locations"));
    }
    let left = leave_out_rulers(account, &mut rows, shape);
    if let Some(odd) = rows.iter().find(|row| account.table.is_spaced && row.filled() != rows[0].filled()) {
        return Err(odd.first().error(format!(
            "this row has {} cells, and row {} has {}; spaces cannot show an empty cell, so write # in each",
            odd.filled(),
            rows[0].index() + 1,
            rows[0].filled()
        )));
    }
    let cells = rows.iter().flat_map(|row| row.cells()).filter(|cell| cell.column >= left);
    let (mut blocked, mut places): (Vec<_>, Vec<_>) = cells.partition(is_blocked);
    if shape.is_none() && !account.table.are_names_literal {
        let is_remark = |cell: &mut Cell| {
            cell.says(NO_PLACES) || cell.text.contains([':', '=']) || cell.text.split(' ').count() > 4
        };
        let remarks: Vec<Cell> = places.extract_if(.., is_remark).collect();
        if let Some(&first) = remarks.first() {
            account.assume(Some(first), format!("{} is taken as no location", first.quoted()), AS_IT_STANDS);
        }
        blocked.extend(remarks);
    }
    Ok(Plan { rows, places, blocked })
}
