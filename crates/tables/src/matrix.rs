//! Tables that are a matrix, with names along both sides, one, or neither.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, MAX_LOCATIONS, Matrix};

use crate::names::Names;
use crate::table::{Cell, Row, Table, filled_columns};
use crate::{nameless, numbers};

/// The rows and columns that a matrix must have, or `None` for any square.
pub(crate) type Shape = Option<[usize; 2]>;

/// The cells of a matrix, and the names beside them, in the file's order.
pub(crate) struct Block<'a> {
    pub(crate) row_labels: Option<Vec<Cell<'a>>>,
    pub(crate) column_labels: Option<Vec<Cell<'a>>>,
    pub(crate) cells: Matrix<Cell<'a>>,
}

pub(crate) fn read(table: &Table, shape: Shape) -> Result<Block<'_>, ReadError> {
    let rows = table.rows_below_title();
    let columns = filled_columns(&rows);
    // Names and totals may each add a row and a column.
    if rows.len().max(columns.len()) > MAX_LOCATIONS + 2 {
        return Err(table.error(format!(
            "a matrix of {}x{} is over the limit of {MAX_LOCATIONS} each way; a list needs a header such as from,to,amount",
            rows.len(),
            columns.len()
        )));
    }
    if let Some(block) = shape.is_none().then(|| by_matching_names(&rows)).flatten() {
        return Ok(block);
    }
    let (has_header, has_row_names) = find_names(table, &rows, &columns, shape)?;
    if !has_header && !has_row_names {
        return nameless::read(table, &rows, &columns, shape);
    }

    let (left, body) = (columns[0], &rows[usize::from(has_header)..]);
    let (column_labels, value_columns): (_, Vec<usize>) = if has_header {
        // R, and text set out with spaces, leave the corner out.
        let lacks_corner = has_row_names
            && !rows[0].cell(left).is_blank()
            && body.iter().all(|row| row.length == rows[0].length + 1);
        let labels: Vec<Cell> =
            rows[0].cells().filter(|cell| cell.column > left || !has_row_names || lacks_corner).collect();
        let value_columns = labels.iter().map(|label| label.column + usize::from(lacks_corner)).collect();
        (Some(labels), value_columns)
    } else {
        (None, (left + 1..).take(shape.map_or(body.len(), |[_, columns]| columns)).collect())
    };
    let width = value_columns.last().map_or(0, |last| last + 1);
    for row in body {
        table.require_length(row, width, width)?;
        let is_stray = |cell: &Cell| value_columns.binary_search(&cell.column).is_err();
        if let Some(stray) = row.cells().filter(|cell| cell.column > left || !has_row_names).find(is_stray) {
            return Err(table.error_at(rows[0].cell(stray.column), "this column has values and no name"));
        }
    }
    Ok(Block {
        row_labels: has_row_names.then(|| body.iter().map(|row| row.cell(left)).collect()),
        column_labels,
        cells: Matrix::from_fn(body.len(), value_columns.len(), |row, column| {
            body[row].cell(value_columns[column])
        }),
    })
}

/// A matrix with columns of text besides its values: its row names in any one, and remarks in the others.
/// The names are known by their being in the header too.
fn by_matching_names<'a>(rows: &[&'a Row]) -> Option<Block<'a>> {
    let (header, body) = rows.split_first()?;
    let down = |head: Cell| body.iter().map(move |row| row.cell(head.column));
    let is_text = |&head: &Cell| {
        down(head).any(|cell| cell.is_word()) && down(head).all(|cell| cell.is_word() || cell.is_blank())
    };
    let (texts, labels): (Vec<Cell>, Vec<Cell>) = header.cells().partition(is_text);
    let is_label = |name: Cell| labels.iter().any(|label| label.text.eq_ignore_ascii_case(name.text));
    let corner = header.cell(body.first()?.cells().next()?.column);
    let names = texts.iter().copied().chain([corner]).find(|&head| down(head).all(is_label))?;
    let is_even = body.iter().all(|row| row.length == header.length);
    let has_no_strays =
        filled_columns(body).iter().all(|&column| column == names.column || !header.cell(column).is_blank());
    (!texts.is_empty() && is_even && has_no_strays && labels.len() == body.len()).then(|| Block {
        row_labels: Some(down(names).collect()),
        cells: Matrix::from_fn(body.len(), labels.len(), |row, column| body[row].cell(labels[column].column)),
        column_labels: Some(labels),
    })
}

/// Whether the first row holds names, and whether the first column does.
fn find_names(
    table: &Table,
    rows: &[&Row],
    columns: &[usize],
    shape: Shape,
) -> Result<(bool, bool), ReadError> {
    let corner = rows[0].cell(columns[0]);
    let across: Vec<Cell> = columns[1..].iter().map(|&column| rows[0].cell(column)).collect();
    let down: Vec<Cell> = rows[1..].iter().map(|row| row.cell(columns[0])).collect();
    let are_words = |cells: &[Cell]| {
        let words = cells.iter().filter(|cell| cell.is_word()).count();
        2 * words > cells.iter().filter(|cell| !cell.text.is_empty()).count()
    };
    let [height, width] = shape.unwrap_or([columns.len() - 1, rows.len() - 1]);
    let has_both = match (are_words(&across), are_words(&down)) {
        (true, false) if corner.is_word() && columns.len() == width => return Ok((true, false)),
        (false, true) if corner.is_word() && rows.len() == height => return Ok((false, true)),
        (false, false) if corner.is_word() => !across.is_empty() && !down.is_empty(),
        (false, false) if !corner.text.is_empty() || across.iter().chain(&down).any(Cell::is_blank) => false,
        (false, false) if shape.is_some() => columns.len() > width,
        (false, false) => numbers_are_names(table, rows, columns, [&across, &down])?,
        _ => true,
    };
    Ok((has_both, has_both))
}

/// An empty corner is either the corner between numbers that serve as names, or the start of an
/// empty diagonal.
fn numbers_are_names(
    table: &Table,
    rows: &[&Row],
    columns: &[usize],
    sides: [&[Cell]; 2],
) -> Result<bool, ReadError> {
    if rows.iter().zip(columns).skip(1).all(|(row, &column)| !row.cell(column).text.is_empty()) {
        return Ok(true);
    }
    let is_whole = |cell: &Cell| cell.text.parse::<u64>().is_ok();
    let [Ok(across), Ok(down)] = sides.map(|cells| Names::distinct(table, cells)) else { return Ok(false) };
    if sides[0].len() > 1
        && sides[0].iter().all(is_whole)
        && across.written().iter().all(|name| down.find(name).is_some())
    {
        let cause = "the first row and column could be names or values; in this empty corner write a word \
                     such as 'from' if they are names, or 0 if they are values";
        return Err(table.error_at(rows[0].cell(columns[0]), cause));
    }
    Ok(false)
}

impl<'a> Block<'a> {
    /// Leaves out a last row or column that is labelled as a total. It must hold the sums.
    pub(crate) fn without_totals(mut self, table: &Table) -> Result<Self, ReadError> {
        let total = |labels: &Option<Vec<Cell<'a>>>| labels.as_ref()?.last().copied().filter(Cell::is_total);
        let (row_label, column_label) = (total(&self.row_labels), total(&self.column_labels));
        let Some(label) = row_label.or(column_label) else { return Ok(self) };
        let rows = self.cells.rows() - usize::from(row_label.is_some());
        let columns = self.cells.columns() - usize::from(column_label.is_some());
        let values = values(table, &self.cells)?.map(Option::unwrap_or_default);
        let sums = |values: &Matrix<Decimal>, count: usize| {
            (0..count).all(|row| {
                let (last, parts) = values.row(row).split_last().expect("a column of totals");
                parts.iter().try_fold(Decimal::ZERO, |sum, &part| sum.checked_add(part)) == Some(*last)
            })
        };
        if column_label.is_some() && !sums(&values, rows)
            || row_label.is_some() && !sums(&values.transposed(), columns)
        {
            return Err(table.error_at(
                label,
                format!("{} does not hold the sums; delete it, or rename it", label.quoted()),
            ));
        }
        self.cells = Matrix::from_fn(rows, columns, |row, column| self.cells[(row, column)]);
        self.row_labels.iter_mut().for_each(|labels| labels.truncate(rows));
        self.column_labels.iter_mut().for_each(|labels| labels.truncate(columns));
        Ok(self)
    }
}

/// The number in each cell, or `None` where it is blank.
pub(crate) fn values(table: &Table, cells: &Matrix<Cell>) -> Result<Matrix<Option<Decimal>>, ReadError> {
    let numbers = numbers::read(table, cells.entries())?;
    Ok(Matrix::from_fn(cells.rows(), cells.columns(), |row, column| numbers[row * cells.columns() + column]))
}
