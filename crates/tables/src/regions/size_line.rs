//! Benchmark files, which state their size on a line of its own.

use geoqap_model::text::ReadError;
use geoqap_model::{MAX_LOCATIONS, Matrix};

use super::list_header::Outline;
use super::shapes::{Block, List, Region, Subject};
use super::{list, margins, nameless, triangle};
use crate::account::{Account, BY_RANGE};
use crate::cells::{Cell, Row, filled_columns};

/// What follows the size line, or the whole table if it has none.
pub(super) enum Below<'r, 'a> {
    Region(Region<'a>),
    /// Rows whose shape is still to be found.
    Rows(&'r [Row<'a>]),
}

pub(super) fn read<'r, 'a>(
    account: &mut Account<'a>,
    rows: &'r [Row<'a>],
    subject: Subject,
) -> Result<Below<'r, 'a>, ReadError> {
    let start = rows.iter().take_while(|row| margins::is_title(**row)).count();
    let [line, rest @ ..] = &rows[start..] else { return Ok(Below::Rows(rows)) };
    let sizes: Option<Vec<usize>> = line.cells().take(4).map(|cell| cell.whole_number()).collect();
    let are_triples = || rest.len() > 3 && rest.iter().all(|row| row.filled() == 3);
    let size = match sizes.unwrap_or_default()[..] {
        _ if rest.is_empty() || subject.sides.is_some() || account.table.is_stated() => {
            return Ok(Below::Rows(rows));
        }
        // The number of vertices, and perhaps of edges. Two numbers above pairs alone may be a pair too.
        [size @ 2..=MAX_LOCATIONS, ref count @ ..]
            if (count.is_empty() || count == [rest.len()] && rest[0].filled() == 3)
                && are_edges(*line, rest, size, subject) =>
        {
            margins::without_title(account, rows, start);
            return edges(account, *line, size, rest, subject).map(|list| Below::Region(Region::List(list)));
        }
        [size @ 2..=MAX_LOCATIONS] if is_apart(*line, size, &rows[start..]) => Some(size),
        [size @ 3..=MAX_LOCATIONS, again]
            if again == size && rest.len() == size && rest[0].length() >= size && line.length() == 2 =>
        {
            Some(size)
        }
        // The numbers of vertices and edges, above the edges.
        [_, edges] if edges == rest.len() && are_triples() => None,
        [size, again, edges] if size == again && edges == rest.len() && are_triples() => None,
        _ => return Ok(Below::Rows(rows)),
    };
    margins::without_title(account, rows, start);
    let has_names = rest
        .iter()
        .take(2)
        .any(|row| row.cells().any(|cell| cell.is_word() && !cell.is_placeholder() && !cell.is_value()));
    match size.filter(|_| !has_names) {
        Some(size) => {
            account.use_cells(line.cells());
            matrix_of_size(account, line.first(), size, rest)
                .map(|block| Below::Region(Region::Matrix(block)))
        }
        None => {
            account.leave_out_rows("a size line", [*line]);
            Ok(Below::Rows(rest))
        }
    }
}

/// Whether each row joins two of so many vertices, and the rows are no matrix with nothing on its diagonal.
fn are_edges(line: Row, rows: &[Row], size: usize, subject: Subject) -> bool {
    let columns = filled_columns(rows);
    // A sparse matrix has empty cells before its first number, or rows of them.
    let is_gap = |row: Row| row.filled() == 0 && row.index() + 1 >= line.index();
    let is_sparse = || {
        line.first().column != columns[0]
            || line.filled() == 1
                && line.length() > 1
                && (rows.len() < 2 || line.first().table().all_rows().any(is_gap))
    };
    let is_edge = |row: &Row| {
        let ends = [0, 1].map(|side| row.cell(columns[side]).whole_number().filter(|&vertex| vertex <= size));
        row.filled() == columns.len() && !ends.contains(&None) && ends[0] != ends[1]
    };
    let cells = || rows.iter().flat_map(|row| row.cells());
    let is_matrix =
        || cells().count() == size * size && cells().step_by(size + 1).all(|cell| cell.is_nothing());
    (columns.len() == 3 || columns.len() == 2 && subject.words.counts_pairs())
        && rows.iter().all(is_edge)
        && !is_matrix()
        && !is_sparse()
}

fn edges<'a>(
    account: &mut Account<'a>,
    line: Row,
    size: usize,
    rows: &[Row<'a>],
    subject: Subject,
) -> Result<List<'a>, ReadError> {
    account.leave_out_rows("a size line", [line]);
    let columns = filled_columns(rows);
    let outline =
        Outline { start: 0, has_header: false, pair: [columns[0], columns[1]], shift: 0, is_plain: true };
    Ok(List { count: Some(size), ..list::read(account, rows, outline, subject)? })
}

/// Whether a lone number is neither the tip of a triangle nor a row of a sparse matrix.
fn is_apart(line: Row, size: usize, rows: &[Row]) -> bool {
    let is_shorter = rows.iter().any(|row| row.length() > line.length());
    let is_one_per_line = rows.len() > size * size && rows.iter().all(|row| row.length() == 1);
    let is_tip = rows.iter().zip(1..).all(|(row, count)| row.end() == count);
    let is_above_square =
        || rows.len() > size && filled_columns(rows) == Vec::from_iter((line.first().column..).take(size));
    !is_tip && (is_shorter || is_one_per_line || is_above_square())
}

fn matrix_of_size<'a>(
    account: &mut Account<'a>,
    line: Cell,
    size: usize,
    rows: &[Row<'a>],
) -> Result<Block<'a>, ReadError> {
    if let Some(cells) = triangle::read(account, rows, 0, Some(size)) {
        return Ok(Block::in_order([None, None], cells));
    }
    let count: usize = rows.iter().map(|row| row.filled()).sum();
    let cells = || rows.iter().flat_map(|row| row.cells());
    if rows.len() == size + 1 && rows[0].filled() == size && rows.iter().all(|row| row.end() <= rows[0].end())
    {
        equal_lengths(account, rows[0].cells().collect())?;
        return nameless::read(account, &rows[1..], Some([size; 2]));
    }
    let area = size * size;
    if rows.len() != size && [area, area + size].contains(&count) {
        // The rows are wrapped.
        let mut cells = cells();
        if count > area {
            equal_lengths(account, cells.by_ref().take(size).collect())?;
        }
        return Ok(Block::in_order(
            [None, None],
            Matrix::from_fn(size, size, |_, _| cells.next().map(|cell| cell.address())),
        ));
    }
    if count >= 2 * area {
        return Err(
            line.error("more than one matrix follows this size, as in a QAPLIB file; give it without --flow")
        );
    }
    if rows.len() > size || rows.len() < size && rows.iter().all(|row| row.filled() == row.length()) {
        return Err(line.error(format!(
            "this gives the size {size}, but {} rows with {count} numbers follow; {BY_RANGE}",
            rows.len()
        )));
    }
    nameless::read(account, rows, Some([size; 2]))
}

/// The row-layout format gives each facility's length. Only if all are equal is it a QAP.
fn equal_lengths(account: &mut Account, lengths: Vec<Cell>) -> Result<(), ReadError> {
    let first = lengths[0];
    if let Some(other) =
        lengths.iter().find(|length| length.text != first.text || length.is_nothing() || !length.is_number())
    {
        return Err(other.error(
            "the numbers after the size are taken for the facilities' lengths, as in the row-layout format, and \
             must be equal and positive: with unequal lengths the places depend on the layout, which is not a \
             QAP; delete them to treat all as equal",
        ));
    }
    account.leave_out(
        "the facilities' lengths",
        format!("all {}, which the distances must allow for", first.text),
        lengths,
    );
    Ok(())
}
