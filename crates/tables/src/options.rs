//! What a file may leave open.

use crate::ratings::Ratings;

/// What parts a number's whole from its fraction. The other mark may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The decimal mark. Without it, the table's own numbers must show which it is.
    pub decimal_mark: Option<DecimalMark>,
    /// The sheet to read from a workbook. Without it, only one visible sheet may hold numbers.
    pub sheet: Option<String>,
    /// The number of the layout to read from a [list](crate::layouts_csv) of them. Without it, the first is read.
    /// If a [`sheet`](Self::sheet) is named too, a workbook heeds only that, and text only this.
    pub layout: Option<usize>,
    /// Whether the table is of names rather than numbers, as a floor plan or a layout is. Its separator
    /// and its sheet are then not chosen by their numbers, and `#` alone starts no comment.
    pub is_of_names: bool,
    /// The weights of a relationship chart's letters, if not the usual ones.
    pub ratings: Option<Ratings>,
    /// The column of a list that holds its values, by heading or by number from one. Several are
    /// multiplied. Without any, the header must plainly say which it is.
    pub amount: Vec<String>,
    /// Whether names differ by case and spacing, and any text is a name.
    pub exact_names: bool,
    /// Whether every cell is an entry of a matrix, as in a program's array. No names, header or totals
    /// are then looked for.
    pub is_bare_matrix: bool,
}
