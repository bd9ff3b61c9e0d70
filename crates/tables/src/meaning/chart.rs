//! Tells a pivot table from a square chart that has a misspelt name, or was cut short.

use geoqap_model::text::ReadError;

use super::pairs::Pairs;
use crate::account::Account;
use crate::cells::Cell;
use crate::names::{are_alike, listing};

/// Headings of figures that often stand beside a chart.
const FIGURES: &[&str] = &[
    "area", "size", "length", "width", "sqm", "m²", "staff", "average", "avg", "mean", "max", "min", "rank",
    "share", "percent", "fläche",
];

/// A matrix in which some names stand on one side only.
pub(super) struct Chart<'a> {
    pub(super) pairs: &'a Pairs<'a>,
    pub(super) labels: [&'a [Cell<'a>]; 2],
    pub(super) kept: &'a [Vec<usize>; 2],
    pub(super) paired: &'a [[usize; 2]],
    pub(super) lone: &'a [Vec<usize>; 2],
}

impl Chart<'_> {
    /// `stating` is the flag that says that it is one.
    pub(super) fn require_pivot(&self, account: &mut Account, stating: &str) -> Result<(), ReadError> {
        if self.is_half() {
            return Ok(());
        }
        if self.kept[1].len() < 2 && self.paired.is_empty() {
            return Err(self.pairs.table.error(
                "the table has one column of names, and so no pairs; a list needs the columns from, to and amount, \
                 which a pivot table has in its tabular form",
            ));
        }
        let side = usize::from(self.lone[0].is_empty());
        let odd = self.labels[side][self.lone[side][0]];
        let Some((odd, side, doubt)) = self.doubt(odd, side) else {
            // A square with further lines at its edge may as well be a chart with figures beside it.
            let inner = self.paired.iter().map(|pair| pair[side]);
            let is_at_edge = |line: &usize| {
                inner.clone().all(|other| other < *line) || inner.clone().all(|other| other > *line)
            };
            if self.lone[1 - side].is_empty() && self.lone[side].iter().any(is_at_edge) {
                let reading = format!(
                    "{} is taken as one of the names, although it stands on one side only",
                    odd.quoted()
                );
                account.assume(
                    Some(odd),
                    reading,
                    format!("{stating} confirms that, and a range leaves it out"),
                );
            }
            return Ok(());
        };
        let others: Vec<String> =
            self.kept[1 - side].iter().map(|&line| self.labels[1 - side][line].text.into()).collect();
        let cause = match side {
            0 => format!("unknown name {}: the columns are {}", odd.quoted(), listing(&others)),
            _ => format!("there is no row for the name {}", odd.quoted()),
        };
        Err(odd.error(format!(
            "{cause}, and {doubt}; give each name a row and a column, or {stating} if it is right"
        )))
    }

    /// Whether it is a triangle without the empty row and column at its ends.
    fn is_half(&self) -> bool {
        let size = self.kept[0].len();
        let is_half = |side: usize| {
            let lines = |rank: usize, other: usize| {
                let [own, across] = [self.kept[side][rank], self.kept[1 - side][other]];
                if side == 0 { (own, across) } else { (across, own) }
            };
            (1..size).all(|rank| {
                let (row, column) = lines(rank, rank - 1);
                self.paired.contains(&[row, column])
                    && (0..rank)
                        .all(|other| self.pairs.cell(lines(rank, other)).is_none_or(|cell| cell.is_nothing()))
            })
        };
        size > 1 && self.kept[1].len() == size && (is_half(0) || is_half(1))
    }

    /// A label, its side, and why the table is probably not a pivot table.
    fn doubt<'c>(&'c self, first: Cell<'c>, side: usize) -> Option<(Cell<'c>, usize, &'static str)> {
        let lone = |side: usize| self.lone[side].iter().map(move |&line| self.labels[side][line]);
        if self.paired.is_empty() {
            return Some((first, side, "no name stands on both sides"));
        }
        if let Some(row) = lone(0).find(|row| lone(1).any(|column| are_alike(row.text, column.text))) {
            return Some((row, 0, "it looks misspelt"));
        }
        // "Staff room" is a facility, and "Staff (FTE)" is not.
        let is_figure =
            |head: &Cell| head.mentions(FIGURES) && (!head.text.contains(' ') || head.text.contains('('));
        if let Some((figure, side)) = (0..2).find_map(|side| Some((lone(side).find(is_figure)?, side))) {
            return Some((figure, side, "it does not sound like a facility"));
        }
        let rank = |side: usize, line: usize| self.kept[side].binary_search(&line).ok();
        let is_aligned = self.kept[0].len() == self.kept[1].len()
            && self.paired.iter().all(|&[row, column]| rank(0, row) == rank(1, column));
        let doubt = if is_aligned
            && self.lone[0].iter().zip(&self.lone[1]).all(|(&row, &column)| self.pairs.is_zero((row, column)))
        {
            "the other names stand in the same order on both sides"
        } else if self.labels[0][0].is_number()
            && !self.pairs.table.has_symbols
            && self.labels[1][0].row.cell(self.labels[0][0].column).is_empty()
        {
            "no word in the corner says that these numbers are names"
        } else if (0..2).any(|side| !self.lone[side].is_empty() && self.has_line_of_zeros(side)) {
            "a pivot table would have no line of zeros"
        } else if self.is_part_of_symmetric() {
            "the rest is symmetric, as if the file were cut short"
        } else {
            return None;
        };
        Some((first, side, doubt))
    }

    /// Whether a paired line of `side` is written out in zeros, although lines are missing on the other.
    fn has_line_of_zeros(&self, side: usize) -> bool {
        self.paired.iter().any(|pair| {
            let across = || {
                self.kept[1 - side]
                    .iter()
                    .map(|&other| if side == 0 { (pair[0], other) } else { (other, pair[1]) })
            };
            let is_written = |at: (usize, usize)| at != (pair[0], pair[1]) && self.pairs.values[at].is_some();
            across().all(|at| self.pairs.is_zero(at)) && across().any(is_written)
        })
    }

    fn is_part_of_symmetric(&self) -> bool {
        let crossings = || {
            self.paired.iter().flat_map(|one| {
                self.paired
                    .iter()
                    .filter(move |other| other[0] < one[0])
                    .map(move |other| [(one[0], other[1]), (other[0], one[1])])
            })
        };
        let value = |at| self.pairs.values[at].unwrap_or_default();
        self.lone.iter().any(Vec::is_empty)
            && crossings().all(|[there, back]| value(there) == value(back))
            && crossings().any(|[there, _]| !self.pairs.is_zero(there))
    }
}
