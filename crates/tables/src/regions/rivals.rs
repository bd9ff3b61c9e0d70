//! Whether a table that was read in one shape is also a well-formed table of another.
//!
//! Numbers can be both names and values, so tables of numbers have rivals, and mostly small ones.

use std::collections::HashSet;

use super::shapes::{Region, Subject};
use crate::account::Account;
use crate::cells::{Cell, Row, count_up, filled_columns};

/// Records the assumption that `region` is, if it is one.
pub(super) fn declare(account: &mut Account, region: &Region, subject: Subject) {
    let (table, mut rows) = (account.table, Vec::<Row>::new());
    let (own, read_as) = match region {
        Region::List(list) if list.is_plain => return,
        Region::List(list) => {
            rows.clone_from(&list.rows);
            ("bare-list", "a list".into())
        }
        Region::Matrix(block) => {
            let heads = block.labels[1]
                .iter()
                .filter_map(|heads| Some(heads.first()?.row))
                .filter(|row| !row.is_all_words() || row.first().is_value());
            let cells =
                (0..block.cells.rows()).filter_map(|row| block.cells.row(row).iter().flatten().next());
            rows.extend(heads.chain(cells.map(|&address| table.cell(address).row)));
            rows.dedup_by_key(|row| row.index());
            let own = match block.labels.each_ref().map(Option::is_some) {
                [true, true] => "matrix",
                [false, false] => "bare-matrix",
                _ => "",
            };
            (own, format!("a {}x{} matrix", block.cells.rows(), block.cells.columns()))
        }
    };
    let cells = Cells { columns: filled_columns(&rows), rows, subject };
    let Some(first) = cells.rows.first().filter(|_| cells.columns.len() > 1) else { return };
    let has_header = own.is_empty() && table.filled_rows()[0].index() < first.index();
    let rivals = [
        (if has_header { "list" } else { "bare-list" }, "a list of pairs", cells.are_pairs()),
        ("bare-matrix", "a matrix of values alone", cells.are_values() && !has_header),
        ("matrix", "a matrix whose first row and column are names", cells.are_labelled()),
    ];
    if let Some((shape, what, _)) = rivals.into_iter().find(|rival| rival.0 != own && rival.2) {
        let confirming = if own.is_empty() { "naming both its sides".into() } else { subject.stating(own) };
        let way_out =
            format!("{confirming} confirms that, and {} reads it as {what}", subject.stating(shape));
        account.assume(None, format!("this is read as {read_as}"), way_out);
    } else if own != "matrix" && cells.are_numbered_pairs() && !cells.are_values() {
        let [second, third] = [1, 2].map(|at| cells.columns[at] + 1);
        let way_out = format!(
            "{} confirms that, and --columns {}={second},{third} takes it for row numbers",
            subject.stating(if own.is_empty() { "bare-list" } else { own }),
            subject.words.table
        );
        account.assume(
            None,
            format!("this is read as {read_as}, although its first column counts the rows"),
            way_out,
        );
    }
}

struct Cells<'a, 's> {
    rows: Vec<Row<'a>>,
    columns: Vec<usize>,
    subject: Subject<'s>,
}

impl Cells<'_, '_> {
    fn at(&self, row: usize, column: usize) -> Cell<'_> {
        self.rows[row].cell(self.columns[column])
    }

    /// Whether the cells from this row and column on have the size of a matrix, and nothing on its diagonal.
    fn is_matrix_from(&self, first: usize) -> bool {
        let size = [self.rows.len() - first, self.columns.len() - first];
        let is_clear = || (first..self.rows.len()).all(|at| self.at(at, at).is_nothing());
        self.subject.size().map_or(size[0] == size[1] && size[0] > 1 && is_clear(), |wanted| wanted == size)
    }

    fn are_values(&self) -> bool {
        let is_value = |cell: Cell| cell.is_number() || cell.is_nothing();
        self.is_matrix_from(0) && self.rows.iter().all(|row| row.cells().all(is_value))
    }

    fn are_pairs(&self) -> bool {
        let (width, is_one_set) = (self.columns.len(), self.subject.sides.is_none());
        let is_wide_enough = width == 3 || width == 2 && self.subject.words.counts_pairs();
        let mut seen = HashSet::new();
        let is_entry = |row: usize| {
            let pair = [0, 1].map(|side| self.at(row, side));
            let is_member = |side: usize| {
                if is_one_set {
                    pair[side].whole_number().is_some()
                } else {
                    self.subject.has_member(side, pair[side])
                }
            };
            let is_pair = (0..2).all(is_member) && (!is_one_set || pair[0].text != pair[1].text);
            is_pair
                && seen.insert(pair.map(|cell| cell.text))
                && (width == 2 || !self.at(row, 2).is_nothing())
        };
        let is_list = is_wide_enough && (0..self.rows.len()).all(is_entry);
        // A matrix with nothing on its diagonal is far likelier than pairs whose numbers have gaps.
        is_list
            && (!is_one_set
                || !self.are_values()
                || HashSet::from_iter(seen.into_iter().flatten()) == HashSet::from(["0", "1", "2"]))
    }

    /// Whether the first column counts the rows, and the next two could be the edges of one graph.
    fn are_numbered_pairs(&self) -> bool {
        let down = |column: usize| (0..self.rows.len()).map(move |row| self.at(row, column));
        if !(3..=4).contains(&self.columns.len()) || !count_up(down(0)) || self.subject.sides.is_some() {
            return false;
        }
        let ends: HashSet<&str> = down(1).chain(down(2)).map(|cell| cell.text).collect();
        let is_edge = |(from, to): (Cell, Cell)| {
            from.text != to.text && [from, to].iter().all(|end| end.whole_number().is_some())
        };
        ends.len() <= self.rows.len() + 1 && down(1).zip(down(2)).all(is_edge)
    }

    fn are_labelled(&self) -> bool {
        if self.rows.len() < 3
            || self.columns.len() < 3
            || !self.is_matrix_from(1)
            || !self.at(0, 0).is_nothing()
        {
            return false;
        }
        let across = || (1..self.columns.len()).map(|column| self.at(0, column));
        let down = || (1..self.rows.len()).map(|row| self.at(row, 0));
        if self.subject.sides.is_some() {
            return count_up(across()) && count_up(down());
        }
        let codes: Vec<_> = across().map(|cell| cell.whole_number()).collect();
        let are_names = codes[0].is_some()
            && codes.is_sorted_by(|a, b| a < b)
            && down().map(|cell| cell.whole_number()).eq(codes.iter().copied());
        // The distances along a line start in the same way, and then repeat themselves.
        let is_line = (2..self.columns.len()).all(|at| {
            self.at(1, at).whole_number().zip(codes[0]).and_then(|(rest, first)| rest.checked_add(first))
                == codes[at - 1]
        });
        are_names && !is_line && (self.rows.len() > 3 || count_up(across()))
    }
}
