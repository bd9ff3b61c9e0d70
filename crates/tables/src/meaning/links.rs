//! The table of links, such as aisles or a chip's couplings. Distances are shortest paths over them.

use geoqap_model::text::{ReadError, excerpt};
use geoqap_model::{Decimal, Matrix};

use super::directions::{both_ways, is_one_way};
use super::pairs::Repeats;
use super::paths::shortest_paths;
use super::square::Square;
use crate::account::{Account, Report, counted};
use crate::cells::Table;
use crate::names::{listing, misspellings};
use crate::regions::{self, LINKS, List, Region, Subject, mirror_factor};

/// The distances, and the two ends of each link.
pub(super) fn read<'a>(
    table: &'a Table,
    report: &mut Report,
) -> Result<(Square<'a>, Vec<[usize; 2]>), ReadError> {
    let (mut account, subject) = (Account::new(table), Subject { words: &LINKS, sides: None });
    let (mut square, one_way) = match regions::find(&mut account, subject)? {
        Region::List(list) => from_list(&mut account, &list, subject)?,
        Region::Matrix(block) => {
            let mut square = Square::from_matrix(&mut account, block, subject)?;
            // An adjacency matrix has 0 where there is no link.
            square.pairs.values = square.pairs.values.map(|length| length.filter(|it| !it.is_zero()));
            (square, None)
        }
    };
    mirror_factor(table).into_iter().for_each(|factor| _ = square.pairs.mirror(factor));
    let size = square.pairs.values.rows();
    let given =
        || (0..size * size).map(|at| (at / size, at % size)).filter(|&at| square.pairs.values[at].is_some());
    if let Some(at) = given().find(|&at| square.pairs.values[at] < Some(Decimal::ZERO)) {
        return Err(square.pairs.error(at, "a link cannot have a negative length"));
    }
    if let Some(cell) = given().filter(|at| at.0 == at.1).find_map(|at| square.pairs.cell(at)) {
        account.note_at(cell, "this link leads from a location to itself, and changes no distance");
    }
    if square.pairs.repeated > 0 {
        account.note(format!("of rows that repeat a link ({}), the shortest counts", square.pairs.repeated));
    }
    let links = counted(given().count(), "link", "links");
    let lengths = one_way.unwrap_or_else(|| both_ways(&mut account, &square.pairs));
    square.pairs.values = shortest_paths(&lengths);
    require_connected(&square)?;
    let locations = counted(size, "location", "locations");
    account.close(format!("{links} between {locations}, from {}", square.origin()), report)?;
    let pairs = (0..size).flat_map(|to| (0..to).map(move |from| [from, to]));
    Ok((square, pairs.filter(|&[a, b]| lengths[(a, b)].or(lengths[(b, a)]).is_some()).collect()))
}

/// The links as listed, and the ways that they can be travelled if a column says so.
type Listed<'a> = (Square<'a>, Option<Matrix<Option<Decimal>>>);

fn from_list<'a>(
    account: &mut Account<'a>,
    list: &List<'a>,
    subject: Subject,
) -> Result<Listed<'a>, ReadError> {
    let mut entries = Vec::new();
    let mut square = Square::from_list(account, list, subject, Repeats::Least, |entry| {
        entries.push(entry);
        Ok(())
    })?;
    let mut ways = square.pairs.values.map(|_| None::<Decimal>);
    for entry in entries {
        let row = list.rows[entry.row];
        account.use_cells(list.direction.map(|head| row.cell(head.column)));
        let Some(length) = entry.value else {
            let cell = row.cell(list.amounts[0]);
            if !cell.forbids() {
                return Err(cell.error("this link has no length; write it in, or delete the row"));
            }
            square.pairs.cells[entry.at].get_or_insert(cell.address());
            continue;
        };
        let Some(head) = list.direction else { continue };
        let back = (!is_one_way(head, row.cell(head.column))?).then_some((entry.at.1, entry.at.0));
        for at in [entry.at].into_iter().chain(back) {
            ways[at] = Some(ways[at].map_or(length, |other| other.min(length)));
        }
    }
    if let Some(head) = list.direction {
        account.note(format!("the column {} says which links are one-way", head.quoted()));
    }
    Ok((square, list.direction.map(|_| ways)))
}

fn require_connected(Square { names, pairs, .. }: &Square) -> Result<(), ReadError> {
    let size = pairs.values.rows();
    let Some(at) = pairs.values.entries().iter().position(Option::is_none) else { return Ok(()) };
    let names = names.clone().unwrap_or_else(|| (1..=size).map(|number| number.to_string()).collect());
    let (from, to) = (at / size, at % size);
    let mut cause = format!("no path leads from {} to {}", excerpt(&names[from]), excerpt(&names[to]));
    if pairs.values[(to, from)].is_some() {
        cause += ", although one leads back; add a link, or make one two-way";
    } else {
        let part = |end: usize| -> Vec<String> {
            (0..size)
                .filter(|&other| pairs.values[(end, other)].is_some())
                .map(|it| names[it].clone())
                .collect()
        };
        let smaller = std::cmp::min_by_key(part(to), part(from), Vec::len);
        cause += &format!("; add a link between {} and the rest", listing(&smaller));
    }
    let doubt = misspellings(&names).map(|pairs| format!("; one name may be a misspelling: {pairs}"));
    Err(pairs.table.error(cause + &doubt.unwrap_or_default()))
}
