//! Rows and cells, which remember where in the file they were.

use geoqap_model::text::excerpt;

use crate::numbers;

/// A row. Only cells that hold anything are stored.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Counted from zero, in the file.
    pub(crate) index: usize,
    /// How many cells the row has, empty ones included.
    pub(crate) length: usize,
    cells: Vec<Stored>,
}

#[derive(Clone, Debug)]
struct Stored {
    column: usize,
    text: Box<str>,
    is_typed: bool,
}

/// A cell, perhaps empty, with its place in the file counted from zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell<'a> {
    pub(crate) row: usize,
    pub(crate) column: usize,
    /// With single spaces between its words, and none around them.
    pub(crate) text: &'a str,
    /// Whether a workbook stored this as a number, so that the text has a decimal point.
    pub(crate) is_typed: bool,
}

impl Row {
    pub(super) fn new(index: usize) -> Self {
        Self { index, length: 0, cells: Vec::new() }
    }

    /// Adds the next cell, and returns whether it holds anything.
    pub(super) fn push(&mut self, column: usize, text: &str, is_typed: bool) -> bool {
        self.length = column + 1;
        let visible = text.replace(['\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'], "");
        let text = visible.split_whitespace().collect::<Vec<_>>().join(" ");
        let is_filled = !text.is_empty();
        if is_filled {
            self.cells.push(Stored { column, text: text.into(), is_typed });
        }
        is_filled
    }

    /// How many cells hold anything.
    pub(crate) fn filled(&self) -> usize {
        self.cells.len()
    }

    /// The cells that hold anything.
    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = Cell<'_>> {
        self.cells.iter().map(|stored| self.view(stored))
    }

    pub(crate) fn cell(&self, column: usize) -> Cell<'_> {
        match self.cells.binary_search_by_key(&column, |stored| stored.column) {
            Ok(found) => self.view(&self.cells[found]),
            Err(_) => Cell { row: self.index, column, text: "", is_typed: false },
        }
    }

    fn view<'a>(&self, stored: &'a Stored) -> Cell<'a> {
        Cell { row: self.index, column: stored.column, text: &stored.text, is_typed: stored.is_typed }
    }
}

impl Cell<'_> {
    /// Whether the cell is empty or holds a dash.
    pub(crate) fn is_blank(&self) -> bool {
        self.text.chars().all(|character| matches!(character, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}'))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.text.contains('0') && self.text.chars().all(|character| "0.,".contains(character))
    }

    /// Whether the cell holds something that no one would take for a number.
    pub(crate) fn is_word(&self) -> bool {
        !self.is_blank() && !numbers::looks_numeric(self.text)
    }

    /// Whether a word of the cell is one of `keywords`, as in "Amount (t)" or "from_dept".
    pub(crate) fn mentions(&self, keywords: &[&str]) -> bool {
        let text = self.text.to_lowercase();
        text.split(|character: char| !character.is_alphabetic()).any(|word| keywords.contains(&word))
    }

    /// Whether the cell is the label of a sum.
    pub(crate) fn is_total(&self) -> bool {
        let labels = ["total", "totals", "grand total", "sum", "summe", "gesamt", "all", "σ", "∑"];
        labels.contains(&self.text.to_lowercase().trim_end_matches(':'))
    }

    pub(crate) fn place(&self) -> String {
        format!("row {}, column {}", self.row + 1, self.column + 1)
    }

    pub(crate) fn quoted(&self) -> String {
        excerpt(self.text)
    }
}
