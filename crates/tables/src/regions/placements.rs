//! Layouts by name: which column holds the facilities, and which their locations.

use std::collections::HashSet;

use geoqap_model::text::ReadError;
use geoqap_model::{MAX_LOCATIONS, Matrix};

use super::margins::MAX_MARGIN_ROWS;
use super::stated::{self, Columns};
use super::vocabulary::PLACEMENT;
use crate::account::Account;
use crate::cells::{Cell, count_up, filled_columns};
use crate::names::Roster;

/// How many columns from the left are tried.
const MAX_COLUMNS: usize = 64;
const MAX_LINES: usize = 2 * MAX_LOCATIONS;

/// The lines of a layout: its rows, or its columns if it lies on its side.
pub(crate) struct Placements<'a> {
    /// A row for each line.
    pub(crate) cells: Matrix<Cell<'a>>,
    /// Where in a line the facility is, and the location.
    pub(crate) pair: [usize; 2],
    pub(crate) is_on_its_side: bool,
    /// Whether the first line is a header, whatever the facilities are called.
    pub(crate) has_plain_header: bool,
    /// Whether only their order tells the facilities from the locations.
    pub(crate) is_by_order: bool,
}

/// A way to read the table. The fields of its merit are compared in their order.
struct Candidate {
    pair: [usize; 2],
    merit: Merit,
    /// The facility and the location of each line that has both.
    placed: Vec<[usize; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    headings: usize,
    /// Any column of small numbers could be positions, so names say more.
    named: usize,
    placed: usize,
}

pub(crate) fn find_placements<'a>(
    account: &Account<'a>,
    sides: &[Roster; 2],
) -> Result<Placements<'a>, ReadError> {
    let rows = account.table.filled_rows();
    let columns = filled_columns(&rows);
    if rows.len().max(columns.len()) > MAX_LINES {
        return Err(account
            .table
            .error("the table is too large for a layout, which has a row for each facility"));
    }
    let upright = Matrix::from_fn(rows.len(), columns.len(), |row, column| rows[row].cell(columns[column]));
    if let Some(Columns { start, has_header, indices }) = stated::columns(&rows, 2..=2)? {
        let place = |side: usize| columns.iter().position(|&column| Some(column) == indices[side]);
        let pair =
            place(0).zip(place(1)).ok_or_else(|| account.table.error("--columns: a layout needs both"))?;
        let has_plain_header = start == 0 && has_header == Some(true);
        return Ok(Placements {
            cells: upright,
            pair: pair.into(),
            is_on_its_side: false,
            has_plain_header,
            is_by_order: false,
        });
    }
    let sideways = upright.transposed();
    let (down, across) = (best_candidates(&upright, sides), best_candidates(&sideways, sides));
    let count = |best: &[Candidate]| best.first().map_or(0, |best| best.merit.placed);
    let is_on_its_side = count(&across) > count(&down).max(sides[0].count / 2);
    let (cells, best) = if is_on_its_side { (sideways, across) } else { (upright, down) };

    let Some(first) = best.first() else {
        let [facilities, locations] = sides.each_ref().map(Roster::expectation);
        return Err(account.table.error(format!(
            "the table is no layout: it needs a column of facilities, each {facilities}, beside a column of \
             locations, each {locations}"
        )));
    };
    let rival = best.iter().find(|other| other.placed != first.placed);
    let has_plain_header = has_plain_header(&cells, sides);
    let pair = [first.pair[0], other_places(&cells, first, sides).unwrap_or(first.pair[1])];
    let region = Placements {
        cells,
        pair,
        is_on_its_side,
        has_plain_header,
        is_by_order: rival.is_some() && pair == first.pair,
    };
    let is_reversed = best.len() == 2 && best[1].pair == [first.pair[1], first.pair[0]];
    let Some(rival) = rival.filter(|_| !is_reversed) else { return Ok(region) };
    let side = usize::from(rival.pair[1] != first.pair[1]);
    let [one, other] = [first, rival].map(|candidate| region.number_across(candidate.pair[side]));
    let (role, direction) = (PLACEMENT[side][0], region.directions()[1]);
    Err(account.table.error(format!(
        "the {role} could be in either {direction} {one} or {other}; head that one '{role}', or give --columns layout=FACILITY,LOCATION"
    )))
}

/// The column that is meant to hold the locations, if a column that only fits better was taken for it: one that
/// is headed so, or any other where the chosen one just counts the lines. Its cells are then refused one by one.
fn other_places(cells: &Matrix<Cell>, chosen: &Candidate, sides: &[Roster; 2]) -> Option<usize> {
    let [facilities, locations] = chosen.pair;
    let lines: Vec<usize> =
        (0..cells.rows()).filter(|&line| sides[0].get_escaped(cells[(line, facilities)]).is_some()).collect();
    let down = |column: usize| lines.iter().map(move |&line| cells[(line, column)]);
    let head = |column: usize| lines[0].checked_sub(1).map(|header| cells[(header, column)]);
    let is_headed = |column: usize| {
        head(column).is_some_and(|it| it.mentions(PLACEMENT[1]) && !it.mentions(PLACEMENT[0]))
    };
    let is_distinct = |column: usize| {
        let texts: HashSet<&str> =
            down(column).filter(|cell| !cell.is_empty()).map(|cell| cell.text).collect();
        texts.len() == lines.len()
    };
    let is_numbering =
        count_up(down(locations)) && !down(locations).all(|cell| sides[1].has_name(cell.name()));
    let mut others =
        (0..cells.columns()).filter(|column| !chosen.pair.contains(column) && !is_headed(locations));
    let is_numbered = |column: usize| count_up(down(column));
    others
        .clone()
        .find(|&column| is_headed(column))
        .or_else(|| others.find(|&column| is_numbering && is_distinct(column) && !is_numbered(column)))
}

/// Whether the first line is `facility,location` and one too many, even if there are such names.
fn has_plain_header(cells: &Matrix<Cell>, sides: &[Roster; 2]) -> bool {
    cells.rows() > sides[0].count
        && PLACEMENT.iter().all(|words| cells.row(0).iter().any(|head| head.says(&words[..1])))
}

/// The pairs of columns that have the most merit, from the left.
fn best_candidates(cells: &Matrix<Cell>, sides: &[Roster; 2]) -> Vec<Candidate> {
    let columns = 0..cells.columns().min(MAX_COLUMNS);
    let down = |column: usize| (0..cells.rows()).map(move |line| cells[(line, column)]);
    let has_header = has_plain_header(cells, sides);
    let members = [0, 1].map(|side| {
        let member = |(line, cell)| sides[side].get_escaped(cell).filter(|_| line > 0 || !has_header);
        let members = |column| down(column).enumerate().map(member).collect::<Vec<_>>();
        columns.clone().map(members).collect::<Vec<_>>()
    });
    let candidate = |pair: [usize; 2]| {
        let both = |line: usize| Some([members[0][pair[0]][line]?, members[1][pair[1]][line]?]);
        let first = (0..cells.rows()).find(|&line| both(line).is_some())?;
        let is_header = |&line: &usize| {
            (0..2)
                .all(|side| cells[(line, pair[side])].is_word() && members[side][pair[side]][line].is_none())
        };
        let header = (0..first.min(MAX_MARGIN_ROWS)).rfind(is_header);
        let heading = |side: usize| {
            let heads = header.map(|line| cells[(line, pair[side])]);
            let mentions = |side: usize| heads.is_some_and(|head| head.mentions(PLACEMENT[side]));
            usize::from(mentions(side) && !mentions(1 - side))
                + usize::from(heads.is_some_and(|head| head.says(&PLACEMENT[side][..1])))
        };
        let named = |side: usize| usize::from(sides[side].has_name(cells[(first, pair[side])].name()));
        let placed: Vec<[usize; 2]> = (0..cells.rows()).filter_map(both).collect();
        let merit =
            Merit { headings: heading(0) + heading(1), placed: placed.len(), named: named(0) + named(1) };
        Some(Candidate { pair, merit, placed })
    };
    let pairs = columns.clone().flat_map(|one| columns.clone().map(move |other| [one, other]));
    let mut candidates: Vec<Candidate> =
        pairs.filter(|[one, other]| one != other).filter_map(candidate).collect();
    let most = candidates.iter().map(|candidate| candidate.merit).max();
    // A numbering of the lines always fits, so it must not win just because the locations have a typo.
    let is_numbering = |it: &Candidate| it.placed.iter().enumerate().all(|(line, pair)| pair[1] == line);
    let numbering = candidates.iter().find(|it| Some(it.merit) == most && is_numbering(it));
    let numbering = numbering.map(|it| (it.pair[0], it.merit));
    candidates.retain(|it| {
        let is_near = |(facilities, most): (usize, Merit)| {
            it.pair[0] == facilities && Merit { placed: 2 * it.merit.placed, ..it.merit } > most
        };
        Some(it.merit) == most || numbering.is_some_and(is_near)
    });
    candidates
}
