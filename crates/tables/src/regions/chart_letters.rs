//! Tells a chart's ratings from its names, since departments are often called A, B, C, D and E.

use std::collections::HashSet;

use geoqap_model::text::parse_decimal;

use super::list_header::Outline;
use super::margins::stands_apart;
use super::vocabulary::DESCRIPTIONS;
use crate::cells::{Cell, Kind, Row, filled_columns};
use crate::ratings::{Ratings, without_codes};

pub(super) struct Letters {
    pub(super) ratings: Ratings,
    /// The first column that surely holds no names of pairs.
    pub(super) third: usize,
}

impl Letters {
    fn is_rating(&self, cell: &Cell) -> bool {
        cell.kind == Kind::Word && self.ratings.find(cell.text).is_some()
    }

    fn is_bare_rating(&self, cell: &Cell) -> bool {
        self.ratings.position(cell.text).is_some()
    }

    fn is_name(&self, cell: &Cell) -> bool {
        cell.is_word() && !self.is_rating(cell) && !cell.is_placeholder()
    }

    pub(super) fn among<'a>(&self, rows: &[Row<'a>]) -> impl Iterator<Item = Cell<'a>> {
        rows.iter().flat_map(|row| row.cells()).filter(|cell| self.is_rating(cell))
    }

    /// A legend stands apart, and explains one letter after another.
    pub(super) fn start_of_legend(&self, rows: &[Row]) -> usize {
        let explains = |row: &&Row| {
            let letter = row.first().text.split([' ', '=', ':']).next().unwrap_or_default();
            let has_text =
                letter != row.first().text || row.cells().any(|cell| self.is_name(&cell) || cell.is_number());
            self.ratings.position(letter).is_some() && has_text
        };
        let is_rated = |row: &Row| row.cells().skip(1).any(|cell| self.is_rating(&cell));
        let below_chart = rows.iter().rposition(is_rated).map_or(rows.len(), |last| last + 1);
        let start = (below_chart..rows.len()).find(|&index| stands_apart(rows, index));
        start.filter(|&start| rows[start..].iter().filter(explains).count() > 1).unwrap_or(rows.len())
    }

    /// The letters that a legend gives another weight than they have here, as `--ratings` takes them.
    pub(super) fn other_weights(&self, legend: &[Row]) -> Option<String> {
        let weight_in = |row: &Row| {
            let mut words = row.cells().flat_map(|cell| cell.text.split([' ', '=', ':', '(', ')']));
            let (letter, usual) = &self.ratings.entries()[self.ratings.position(words.next()?)?];
            let weight =
                words.rev().find_map(|word| parse_decimal(&word.replace(',', ".").replace('−', "-")).ok())?;
            Some((format!("{letter}={weight}"), weight != *usual))
        };
        let (weights, differ): (Vec<String>, Vec<bool>) = legend.iter().filter_map(weight_in).unzip();
        differ.contains(&true).then(|| weights.join(","))
    }

    /// The ratings in the columns that hold little else. Beside amounts, `A1` is more likely a dock.
    pub(super) fn in_list<'a>(&self, rows: &[Row<'a>], outline: &Outline) -> Vec<Cell<'a>> {
        let (header, body) = (rows[outline.start], &rows[outline.start + usize::from(outline.has_header)..]);
        let options = &header.first().table().options;
        let cells = |column: usize| body.iter().map(move |row| row.cell(column)).filter(|it| !it.is_blank());
        let mut columns = filled_columns(body);
        columns.retain(|column| !outline.pair.contains(column));
        let is_asked = options.ratings.is_some() || !options.amount.is_empty();
        let has_amounts = columns.iter().any(|&column| {
            !header.cell(column).mentions(DESCRIPTIONS) && cells(column).any(|cell| cell.is_number())
        });
        columns.retain(|&column| {
            2 * cells(column).filter(|cell| self.is_rating(cell)).count() > cells(column).count()
                && (is_asked || !has_amounts || cells(column).any(|cell| self.is_bare_rating(&cell)))
        });
        columns.into_iter().flat_map(cells).filter(|cell| self.is_rating(cell)).collect()
    }

    /// The ratings of any other table, if they outnumber its numbers.
    pub(super) fn in_chart<'a>(&self, rows: &[Row<'a>]) -> Vec<Cell<'a>> {
        let diagonal = self.diagonal_of_names(rows);
        let columns = if diagonal.is_some() { Vec::new() } else { self.columns_of_names(rows) };
        let skipped = usize::from(self.is_header(rows, &columns));
        let is_value = |cell: &Cell| Some(offset(cell)) != diagonal && !columns.contains(&cell.column);
        let values: Vec<Cell> = self.among(&rows[skipped..]).filter(is_value).collect();

        // Beside numbers, letters at the edge may be names, and crosses strike a diagonal out.
        let all_numbers = || rows[1..].iter().flat_map(|row| row.cells()).filter(Cell::is_number);
        let is_telling = |cell: &Cell| {
            let could_be_name = cell.row.index() == rows[0].index()
                || cell.column == cell.row.first().column && diagonal.is_none();
            !could_be_name && !cell.is_placeholder()
        };
        let is_asked = rows[0].first().table().options.ratings.is_some();
        if !is_asked && all_numbers().next().is_some() && !values.iter().any(is_telling) {
            return Vec::new();
        }
        let numbers = all_numbers().filter(|cell| cell.column >= self.third && !cell.is_nothing()).count();
        let letters = values.iter().filter(|cell| cell.column >= self.third || diagonal.is_some());
        let letters = letters.filter(|cell| numbers == 0 || cell.row.index() > rows[0].index()).count();
        let is_chart = letters > numbers
            || letters == numbers && letters > 0 && values.iter().any(|it| self.is_bare_rating(it));
        if is_chart { values } else { Vec::new() }
    }

    /// The [`offset`] of the diagonal, if the names stand along one.
    fn diagonal_of_names(&self, rows: &[Row]) -> Option<isize> {
        let full_rows = rows.iter().filter(|row| row.filled() > 1);
        let names: Vec<Cell> = full_rows.flat_map(|row| row.cells()).filter(|it| self.is_name(it)).collect();
        let first = offset(names.first()?);
        let is_staggered = || rows.windows(2).all(|two| two[0].first().column < two[1].first().column);
        (names.iter().all(|name| offset(name) == first) && (names.len() > 1 || is_staggered()))
            .then_some(first)
    }

    /// The first column of words, unless a diagonal starts in it, and the next if it has names too.
    fn columns_of_names(&self, rows: &[Row]) -> Vec<usize> {
        let has =
            |column: usize, test: &dyn Fn(&Cell) -> bool| rows[1..].iter().any(|row| test(&row.cell(column)));
        let has_names = |column: usize| has(column, &|cell| self.is_name(cell));
        let columns = filled_columns(rows);
        let is_numbered = !has(columns[0], &|cell| cell.is_word());
        let mut leading = columns.iter().copied().skip(usize::from(is_numbered));
        let first = leading.next().filter(|&first| {
            let starts_diagonal =
                rows.iter().take(2).map(|row| row.cell(first)).any(|it| !it.is_empty() && it.is_nothing());
            has_names(first) || !is_numbered && !starts_diagonal
        });
        first.into_iter().chain(leading.next().filter(|&second| has_names(second))).collect()
    }

    /// Whether the first row names columns: like the rows, or with a letter that is no rating.
    fn is_header(&self, rows: &[Row], columns: &[usize]) -> bool {
        let heads: Vec<Cell> = rows[0].cells().filter(|head| !columns.contains(&head.column)).collect();
        let texts: HashSet<String> = heads.iter().map(|head| head.text.to_lowercase()).collect();
        let names_rows = |&column: &usize| {
            let named = rows[1..].iter().filter(|row| texts.contains(&row.cell(column).text.to_lowercase()));
            2 * named.count() >= heads.len()
        };
        let is_letter = |head: &Cell| self.is_name(head) && without_codes(head.text).chars().count() == 1;
        let is_plain = heads.len() > 1 && texts.len() == heads.len() && heads.iter().all(Cell::is_word);
        is_plain
            && (columns.iter().any(names_rows) || heads.iter().filter(|head| is_letter(head)).count() > 1)
    }
}

/// What the cells of one diagonal have in common.
fn offset(cell: &Cell) -> isize {
    cell.column as isize - cell.row.index() as isize
}
