//! The table of the linear term: what each facility costs on each location.

use geoqap_model::text::ReadError;
use geoqap_model::{Instance, Matrix};

use crate::assemble::blame;
use crate::list::{self, Keywords};
use crate::matrix;
use crate::names::Roster;
use crate::pairs::{Pairs, Repeats};
use crate::table::{Cell, Table};

const KEYWORDS: Keywords = [
    &["facility", "department", "dept", "machine", "from"],
    &["location", "place", "bay", "room", "site", "to"],
    &["cost", "amount", "value"],
];

/// Gives `instance` the linear term in `table`: a matrix with a row for each facility and a column
/// for each location, or a `facility,location,cost` list. Both may use names or numbers.
pub fn with_linear(instance: Instance, table: &Table) -> Result<Instance, ReadError> {
    if instance.linear().is_some() {
        return Err(table.error("the instance has a linear term already"));
    }
    let (facilities, locations) = (Roster::facilities(&instance), Roster::locations(&instance));
    let costs = match list::read(table, KEYWORDS)? {
        Some(entries) => Pairs::from_list(table, &entries, [&facilities, &locations], Repeats::MustAgree)?,
        None => read_matrix(table, &facilities, &locations)?,
    };
    instance.with_decimal_linear(&costs.or_zero()).map_err(|error| blame(&error, &[(table, &costs)]))
}

fn read_matrix<'a>(
    table: &'a Table,
    facilities: &Roster,
    locations: &Roster,
) -> Result<Pairs<'a>, ReadError> {
    let block = matrix::read(table, Some([facilities.count, locations.count]))?.without_totals(table)?;
    let order = |roster: &Roster, labels: &Option<Vec<Cell>>, found: usize, direction: &str| match labels {
        Some(labels) => roster.order(table, labels, direction),
        None if found == roster.count => Ok((0..found).collect()),
        None => Err(table.error(format!("the matrix has {found} {direction}s, and needs {}", roster.count))),
    };
    let rows = order(facilities, &block.row_labels, block.cells.rows(), "row")?;
    let columns = order(locations, &block.column_labels, block.cells.columns(), "column")?;
    let cells =
        Matrix::from_fn(rows.len(), columns.len(), |row, column| block.cells[(rows[row], columns[column])]);
    Pairs::from_cells(table, &cells)
}
