//! The record that every stage keeps: a filled cell is used, or reported as left out, or refused; and what is
//! assumed is said.

use std::fmt::Display;

use geoqap_model::text::ReadError;

use crate::cells::{Cell, Row, Table};

/// How many places of one kind the summary lists.
const MAX_LISTED: usize = 6;
/// The way out where cells do not belong to the table.
pub(crate) const BY_RANGE: &str = "give the table's range, as in FILE#A1:D4";

/// What has become of the cells of one table, and what its user should be told.
pub(crate) struct Account<'a> {
    pub(crate) table: &'a Table,
    /// By the rank of each filled cell.
    is_settled: Vec<bool>,
    /// Each kind of thing that was left out, and its places.
    left_out: Vec<(&'static str, Vec<String>)>,
    notes: Vec<String>,
    assumptions: Vec<String>,
}

/// What is said about the tables that have been read.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) summaries: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// Each is among the notes too.
    pub(crate) assumptions: Vec<String>,
}

impl<'a> Account<'a> {
    pub(crate) fn new(table: &'a Table) -> Self {
        Self {
            table,
            is_settled: vec![false; table.filled_cells()],
            left_out: Vec::new(),
            notes: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    /// Records that a cell has gone into the instance, as a value, a name or a heading.
    #[inline]
    pub(crate) fn use_cell(&mut self, cell: Cell) {
        if let Some(rank) = cell.rank {
            self.is_settled[rank as usize] = true;
        }
    }

    pub(crate) fn use_cells<'c>(&mut self, cells: impl IntoIterator<Item = Cell<'c>>) {
        cells.into_iter().for_each(|cell| self.use_cell(cell));
    }

    /// Records that whole rows are left out, as `what`.
    pub(crate) fn leave_out_rows<'c>(&mut self, what: &'static str, rows: impl IntoIterator<Item = Row<'c>>) {
        for row in rows {
            let label =
                row.cells().filter(Cell::is_word).map(|cell| cell.quoted()).take(2).collect::<Vec<_>>();
            let label = if label.is_empty() { String::new() } else { format!(" {}", label.join(" ")) };
            self.leave_out(what, format!("row {}{label}", row.index() + 1), row.cells());
        }
    }

    /// Records that the `cells` of a column, and its heading if it has one, are left out.
    pub(crate) fn leave_out_column<'c>(
        &mut self,
        index: usize,
        head: Cell<'c>,
        cells: impl IntoIterator<Item = Cell<'c>>,
    ) {
        let label = if head.is_empty() { String::new() } else { format!(" {}", head.quoted()) };
        self.leave_out(
            "unused data",
            format!("column {}{label}", index + 1),
            cells.into_iter().chain([head]),
        );
    }

    pub(crate) fn leave_out<'c>(
        &mut self,
        what: &'static str,
        place: String,
        cells: impl IntoIterator<Item = Cell<'c>>,
    ) {
        self.use_cells(cells);
        match self.left_out.iter_mut().find(|(kind, _)| *kind == what) {
            Some((_, places)) => places.push(place),
            None => self.left_out.push((what, vec![place])),
        }
    }

    pub(crate) fn note(&mut self, text: impl Display) {
        self.notes.push(self.table.error(text).to_string());
    }

    pub(crate) fn note_at(&mut self, cell: Cell, text: impl Display) {
        self.notes.push(cell.error(text).to_string());
    }

    /// Records a reading in place of which another ordinary one would give another problem.
    pub(crate) fn assume(&mut self, cell: Option<Cell>, reading: impl Display, way_out: impl Display) {
        let text = format!("{reading}; {way_out}");
        let text = cell.map_or_else(|| self.table.error(&text), |cell| cell.error(&text)).to_string();
        self.notes.push(text.clone());
        self.assumptions.push(text);
    }

    /// Refuses any cell that no stage has settled. Otherwise reports what was `read`, and what was not.
    pub(crate) fn close(self, read: impl Display, report: &mut Report) -> Result<(), ReadError> {
        if self.is_settled.contains(&false) {
            let is_open = |cell: &Cell| {
                !cell.is_blank() && cell.rank.is_some_and(|rank| !self.is_settled[rank as usize])
            };
            if let Some(cell) = self.table.all_rows().flat_map(Row::cells).find(is_open) {
                return Err(cell
                    .error(format!("{} stands outside the table; delete it, or {BY_RANGE}", cell.quoted())));
            }
        }
        let describe = |(what, places): &(&str, Vec<String>)| {
            let more = places.len().saturating_sub(MAX_LISTED);
            let more = if more > 0 { format!(" and {more} more") } else { String::new() };
            format!("{what} ({}{more})", places[..places.len().min(MAX_LISTED)].join(", "))
        };
        let left_out: Vec<String> =
            self.left_out.iter().map(describe).chain(self.table.left_out.iter().cloned()).collect();
        let left_out = if left_out.is_empty() { "nothing".into() } else { left_out.join(", ") };
        report.summaries.push(self.table.error(format!("read {read}; left out {left_out}")).to_string());
        report.notes.extend(self.notes);
        report.assumptions.extend(self.assumptions);
        Ok(())
    }
}

/// A count with its noun: "1 pair", "3 pairs".
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
