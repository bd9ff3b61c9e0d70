//! The table of flows. Every entry counts once, from its row to its column.

use geoqap_model::text::ReadError;

use crate::pairs::Repeats;
use crate::square::Square;
use crate::table::Table;

const AMOUNT: &[&str] = &[
    "amount", "flow", "flows", "weight", "value", "quantity", "qty", "trips", "volume", "loads", "count",
    "menge",
];

/// Reads the flows, and adds to `notes` how a table that could be taken two ways was counted.
pub(crate) fn read<'a>(table: &'a Table, notes: &mut Vec<String>) -> Result<Square<'a>, ReadError> {
    let square = Square::read(table, AMOUNT, Repeats::AddUp)?;
    let mut note = |text: &str| notes.push(table.error(text).to_string());
    if square.pairs.repeated > 0 {
        note(&format!("rows that repeat an earlier pair ({}) are added to it", square.pairs.repeated));
    }
    let flows = square.pairs.or_zero();
    let below = || (0..flows.rows()).flat_map(|row| (0..row).map(move |column| (row, column)));
    let has_lower = below().any(|(row, column)| !flows[(row, column)].is_zero());
    let has_upper = below().any(|(row, column)| !flows[(column, row)].is_zero());
    let is_matrix = square.pairs.cells.entries().iter().all(Option::is_some);
    if has_lower && flows.is_symmetric() {
        note("the flows are symmetric and both directions count, so each pair counts twice, as in QAPLIB");
    } else if is_matrix && has_lower != has_upper {
        note("the flows fill one triangle, so each pair counts once");
    }
    Ok(square)
}
