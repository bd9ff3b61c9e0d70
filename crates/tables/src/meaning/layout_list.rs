//! Several layouts in one table: rows of `layout,cost,facility,location`.

use geoqap_model::Decimal;
use geoqap_model::text::ReadError;

use crate::account::counted;
use crate::cells::{Row, Table};

pub(super) const HEADER: [&str; 4] = ["layout", "cost", "facility", "location"];

/// The rows of the layout that the options pick, and its cost. `None` if the table is no list of layouts.
pub(super) fn picked(table: &Table) -> Result<Option<(Table, Option<Decimal>)>, ReadError> {
    let (rows, wanted) = (table.filled_rows(), table.options.layout);
    let [layouts, costs, facilities, locations] =
        HEADER.map(|word| rows[0].cells().find(|head| head.says(&[word])).map(|head| head.column));
    let number = |row: &Row| row.cell(layouts?).text.parse::<usize>().ok();
    let numbers: Option<Vec<usize>> = rows[1..].iter().map(number).collect();
    // A single layout may have a column of that name for something else, and then no facility comes twice.
    let is_list = |_: &_| {
        let repeats = |column| {
            rows[1..].iter().filter(|row| row.cell(column).text == rows[1].cell(column).text).count() > 1
        };
        facilities.is_some_and(|column| locations.is_some() && (wanted.is_some() || repeats(column)))
    };
    let Some(mut numbers) = numbers.filter(|numbers| !numbers.is_empty()).filter(is_list) else {
        return match wanted {
            Some(wanted) => Err(table.error(format!(
                "layout {wanted} was asked for, but this is no list of layouts, which has the header {} and a \
                 number in each row",
                HEADER.join(",")
            ))),
            None => Ok(None),
        };
    };
    numbers.sort_unstable();
    numbers.dedup();
    let pick = wanted.unwrap_or(numbers[0]);
    let Some(first) = rows[1..].iter().find(|row| number(row) == Some(pick)) else {
        let (count, last) = (counted(numbers.len(), "layout", "layouts"), numbers[numbers.len() - 1]);
        return Err(
            table.error(format!("there is no layout {pick}: it has {count}, from {} to {last}", numbers[0]))
        );
    };
    let is_own = |row: Row| row.index() == rows[0].index() || number(&row) == Some(pick);
    let mut own = table.with_rows(is_own, &Vec::from_iter(layouts.into_iter().chain(costs)));
    if numbers.len() > 1 {
        let hint = if wanted.is_none() { "; FILE#2 picks another" } else { "" };
        own.left_out.push(format!("all but layout {pick} of {}{hint}", numbers.len()));
    }
    Ok(Some((own, costs.and_then(|column| first.cell(column).text.parse().ok()))))
}
