//! Several layouts in one table: rows of `layout,cost,facility,location`.

use std::collections::{BTreeMap, HashSet};

use geoqap_model::Decimal;
use geoqap_model::text::ReadError;

use super::numbers::Numbers;
use crate::account::counted;
use crate::cells::{Cell, Row, Table};

pub(super) const HEADER: [&str; 4] = ["layout", "cost", "facility", "location"];

/// The rows of a list below its header, and the columns of that.
struct List<'a> {
    header: Row<'a>,
    body: Vec<Row<'a>>,
    layouts: usize,
    costs: Option<usize>,
}

impl<'a> List<'a> {
    fn find(table: &'a Table) -> Option<Self> {
        let column = |row: Row, word| row.cells().find(|head| head.says(&[word])).map(|head| head.column);
        let mut rows = table.filled_rows().into_iter();
        let (header, costs, [layouts, facilities, locations]) = rows.find_map(|row| {
            let [layouts, costs, facilities, locations] = HEADER.map(|word| column(row, word));
            Some((row, costs, [layouts?, facilities?, locations?]))
        })?;
        let is_placement = |row: &Row| [facilities, locations].iter().all(|&at| !row.cell(at).is_empty());
        let body: Vec<Row> = rows.filter(|row| is_placement(row) || row.cell(layouts).is_number()).collect();
        // A single layout may have a column of that name for something else, and then no facility comes twice.
        let last = body.last()?.cell(facilities).text;
        let repeats = body.iter().filter(|row| row.cell(facilities).text == last).count() > 1;
        (repeats || table.options.layout.is_some()).then_some(Self { header, body, layouts, costs })
    }

    fn number(&self, row: Row) -> Result<usize, ReadError> {
        let cell = row.cell(self.layouts);
        cell.whole_number()
            .ok_or_else(|| cell.error(format!("{} is not the number of a layout", cell.quoted())))
    }
}

/// A table of just the layout that the options pick, and its cost. `None` if the table is no list of layouts.
pub(super) fn picked(table: &Table) -> Result<Option<(Table, Option<Decimal>)>, ReadError> {
    let wanted = table.options.layout;
    let Some(list) = List::find(table) else {
        let header = HEADER.join(",");
        let cause =
            |wanted| format!("layout {wanted} was asked for, but this is no list, whose header is {header}");
        return wanted.map_or(Ok(None), |wanted| Err(table.error(cause(wanted))));
    };
    let mut layouts = BTreeMap::<usize, Vec<Row>>::new();
    for &row in &list.body {
        layouts.entry(list.number(row)?).or_default().push(row);
    }
    let numbers = Vec::from_iter(layouts.keys().copied());
    let pick = wanted.unwrap_or(numbers[0]);
    let own = layouts.remove(&pick).ok_or_else(|| {
        let (count, last) = (counted(numbers.len(), "layout", "layouts"), numbers[numbers.len() - 1]);
        table.error(format!("there is no layout {pick}: it has {count}, from {} to {last}", numbers[0]))
    })?;
    let costs = |column| list.body.iter().map(move |row: &Row| row.cell(column));
    let cost = list.costs.map(|column| Numbers::of(table, costs(column), true).read(own[0].cell(column)));

    let others: HashSet<usize> = layouts.values().flatten().map(|row| row.index()).collect();
    let is_listed = |row: Row| own.iter().chain([&list.header]).any(|it| it.index() == row.index());
    let is_read =
        |cell: &Cell| is_listed(cell.row) && (cell.column == list.layouts || Some(cell.column) == list.costs);
    let mut table = table.without(|row| others.contains(&row.index()), is_read);
    if !layouts.is_empty() {
        let hint = if wanted.is_none() { "; FILE#2 picks another" } else { "" };
        table.left_out.push(format!("all but layout {pick} of {}{hint}", numbers.len()));
    }
    Ok(Some((table, cost.transpose()?.flatten())))
}
