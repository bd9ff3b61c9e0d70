//! A range of cells, such as `B2:D10`, outside which a file is not read.

use std::ops::RangeInclusive;

use super::table::Table;

/// The rows and the columns, counted from zero.
pub(crate) type CellRange = [RangeInclusive<usize>; 2];

/// Parts `Sheet!A1:D4`, either half of which may be missing. No sheet has a colon in its name.
pub(super) fn split(text: &str) -> (Option<&str>, Option<(&str, CellRange)>) {
    let (sheet, cells) = text.rsplit_once('!').map_or((None, text), |(sheet, cells)| (Some(sheet), cells));
    let corners = cells.split_once(':').and_then(|(first, last)| corner(first).zip(corner(last)));
    let Some((first, last)) = corners else { return (Some(text), None) };
    let range = [0, 1].map(|axis| first[axis].min(last[axis])..=first[axis].max(last[axis]));
    (
        sheet.map(|name| name.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).unwrap_or(name)),
        Some((cells, range)),
    )
}

fn corner(text: &str) -> Option<[usize; 2]> {
    let text = text.replace('$', "").to_ascii_uppercase();
    let (letters, row) = text.split_at(text.find(|letter: char| !letter.is_ascii_uppercase())?);
    let column = letters
        .bytes()
        .try_fold(0_u16, |column, letter| column.checked_mul(26)?.checked_add((letter - b'A' + 1).into()))?;
    Some([row.parse::<u32>().ok()?.checked_sub(1)? as usize, column.checked_sub(1)?.into()])
}

impl Table {
    /// Keeps only the cells of a range, which keep their places.
    pub(super) fn crop(&mut self, name: &str, [rows, columns]: CellRange) {
        self.rows.retain(|row| rows.contains(&(row.index as usize)));
        for row in &mut self.rows {
            let cells = &self.cells[row.cells.start as usize..row.cells.end as usize];
            let before = |column: usize| {
                row.cells.start + cells.partition_point(|cell| (cell.column as usize) < column) as u32
            };
            row.cells = before(*columns.start())..before(columns.end() + 1);
            row.length = row.length.min(*columns.end() as u32 + 1);
        }
        self.name += &format!("{}{name}", if self.name.contains('#') { '!' } else { '#' });
        self.left_out.push("all outside the range".into());
        self.range = Some([rows, columns]);
    }
}
