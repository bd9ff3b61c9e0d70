//! Matrix Market files: a banner, a size line, and then entries by coordinate or column by column.

use geoqap_model::text::{ReadError, excerpt};
use geoqap_model::{Decimal, MAX_LOCATIONS, Matrix};

use super::shapes::{Block, List, Region, Subject};
use crate::account::Account;
use crate::cells::{Row, Table};

pub(super) fn read<'a>(
    account: &mut Account<'a>,
    banner: &str,
    subject: Subject,
) -> Result<Region<'a>, ReadError> {
    let lowercase = banner.to_lowercase();
    let [
        _,
        "matrix",
        format @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric" | "skew-symmetric"),
    ] = lowercase.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(account.table.error(format!(
            "the banner {} is not that of a real, integer or pattern matrix that is general, symmetric or skew-symmetric",
            excerpt(banner)
        )));
    };
    let rows = account.table.filled_rows();
    let (line, entries, is_symmetric) = (rows[0], &rows[1..], symmetry != "general");
    // How far below the diagonal the stored half starts.
    let first_row = is_symmetric.then_some(usize::from(symmetry == "skew-symmetric"));
    let sizes: Option<Vec<usize>> = line.cells().map(|cell| cell.whole_number()).collect();
    let (size, count, width) = match (format, &sizes.unwrap_or_default()[..]) {
        ("coordinate", &[rows, columns, count]) => {
            ([rows, columns], count, 3 - usize::from(field == "pattern"))
        }
        ("array", &[rows, columns]) if is_symmetric => {
            let longest = rows.saturating_sub(first_row.unwrap_or(0));
            ([rows, columns], longest.saturating_mul(longest.saturating_add(1)) / 2, 1)
        }
        ("array", &[rows, columns]) => ([rows, columns], rows.saturating_mul(columns), 1),
        _ => {
            return Err(line
                .first()
                .error("expected the numbers of rows and columns and, for coordinates, of entries"));
        }
    };
    require_size(line, size, is_symmetric, subject)?;
    if entries.len() != count {
        return Err(line
            .first()
            .error(format!("this line promises {count} entries, and {} follow", entries.len())));
    }
    if let Some(odd) = entries.iter().find(|row| row.filled() != width) {
        return Err(odd
            .first()
            .error(format!("an entry of this file has {width} numbers, and this one has {}", odd.filled())));
    }
    if field == "pattern" && !subject.words.counts_pairs() {
        return Err(account.table.error(format!("a pattern holds no {}", subject.words.plain[0])));
    }
    account.use_cells(line.cells());
    Ok(if format == "array" {
        Region::Matrix(by_columns(entries, size, first_row))
    } else {
        Region::List(List {
            direction: None,
            rows: entries.to_vec(),
            pairs: entries.iter().map(|row| [0, 1].map(|column| row.address(column))).collect(),
            amounts: Vec::from_iter(2..width),
            origin: format!(
                "Matrix Market {}",
                if width == 2 { "pairs that count 1 each" } else { "entries" }
            ),
            size: Some(size),
            count: None,
            is_plain: true,
        })
    })
}

fn require_size(
    line: Row,
    [rows, columns]: [usize; 2],
    is_symmetric: bool,
    subject: Subject,
) -> Result<(), ReadError> {
    let need = match subject.size() {
        Some(size) if size != [rows, columns] => {
            format!("{} (facilities) by {} (locations)", size[0], size[1])
        }
        size if rows != columns && (size.is_none() || is_symmetric) => "square".into(),
        _ if !(1..=MAX_LOCATIONS).contains(&rows) => {
            format!("within the limit of 1 to {MAX_LOCATIONS} each way")
        }
        _ => return Ok(()),
    };
    Err(line.first().error(format!("the matrix is {rows}x{columns}, and must be {need}")))
}

/// A symmetric matrix stores its lower triangle, from so many rows below the diagonal on.
fn by_columns<'a>(entries: &[Row], [rows, columns]: [usize; 2], first_row: Option<usize>) -> Block<'a> {
    let mut cells = Matrix::filled(rows, columns, None);
    let down =
        |column: usize| (first_row.map_or(0, |below| column + below)..rows).map(move |row| (row, column));
    for (at, entry) in (0..columns).flat_map(down).zip(entries) {
        cells[at] = Some(entry.address(0));
    }
    Block::in_order([None, None], cells)
}

/// If the file stores half of its matrix: what the entries are multiplied by in the other half.
pub(crate) fn mirror_factor(table: &Table) -> Option<Decimal> {
    match table.banner.as_ref()?.to_lowercase().split_whitespace().next_back()? {
        "symmetric" => Some(Decimal::ONE),
        "skew-symmetric" => Some(Decimal::NEGATIVE_ONE),
        _ => None,
    }
}
