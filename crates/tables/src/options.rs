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

/// How a table is set out. A stated shape is read as it stands: no title, footer or unlabelled total is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A matrix or a plan whose first row and first column are labels.
    Matrix,
    /// A matrix or a plan with no labels.
    BareMatrix,
    /// A header, and then a row for each pair, location or facility.
    List,
    /// The same without a header.
    BareList,
}

/// What a value that is given for a pair in one order says of the other order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Nothing.
    OneWay,
    /// It holds there too, unless that has a value of its own.
    BothWays,
}

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The decimal mark. Without it, the table's own numbers must show which it is.
    pub decimal_mark: Option<DecimalMark>,
    /// The sheet to read from a workbook, a range of cells, or both: `Flows`, `A1:D4` or `Flows!A1:D4`.
    /// Without a sheet, only one visible sheet may hold numbers.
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
    /// multiplied, and `none` counts each row as 1. Without any, the header must plainly say which it is.
    pub amount: Vec<String>,
    /// Whether names differ by case and spacing, and any text is a name.
    pub exact_names: bool,
    /// The same as the [`shape`](Self::shape) [`Shape::BareMatrix`].
    pub is_bare_matrix: bool,
    /// The shape. Without it, the cells must show which it is.
    pub shape: Option<Shape>,
    /// The columns of a list, by heading or by number from one: from, to and perhaps the amount; a location's
    /// name and coordinates; or a layout's facility and location. An empty one stands for locations without names.
    pub columns: Vec<String>,
    /// Without it, flows hold one way, and distances and links both ways.
    pub direction: Option<Direction>,
    /// Whether a program has made the table, so that its labels are exact and it has nothing but labels and values.
    pub is_declared: bool,
}
