//! Rows of cells, and what people put around them.

use fastrand::Rng;

const DEPARTMENTS: &str =
    "Saw,Drill,Paint shop,Assembly,Packing,Store,Office,Goods in,Dispatch,Lathe,Welding,Lab";
const ROOMS: &str = "North,South,East,West,Annex,Mezzanine,Yard,Gate,Old wing,Cellar,Porch,Tower";
const TITLES: [&str; 4] = ["Survey of March", "Plant 2", "Draft: not for circulation", "Overview"];

pub(super) fn one_in(rng: &mut Rng, odds: usize) -> bool {
    rng.usize(..odds) == 0
}

pub(super) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub(super) fn size(rng: &mut Rng) -> usize {
    rng.usize(2..=10)
}

pub(super) fn numbers(first: usize, count: usize) -> Vec<String> {
    (first..first + count).map(|number| number.to_string()).collect()
}

/// Names of facilities or of locations: words, letters, codes or numbers.
pub(super) fn names(rng: &mut Rng, count: usize, are_places: bool) -> Vec<String> {
    let mut words: Vec<String> =
        if are_places { ROOMS } else { DEPARTMENTS }.split(',').map(String::from).collect();
    rng.shuffle(&mut words);
    match rng.usize(..10) {
        0 => ('A'..).take(count).map(String::from).collect(),
        1 | 2 => {
            (1..=count).map(|number| format!("{}{number}", if are_places { 'B' } else { 'M' })).collect()
        }
        3 => numbers(rng.usize(..2), count),
        4 => (1..=count).map(|number| (100 + 10 * number).to_string()).collect(),
        _ => words[..count].to_vec(),
    }
}

pub(super) fn cells(text: &str) -> Vec<String> {
    text.split(',').map(String::from).collect()
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) above: Vec<Vec<String>>,
    pub(super) header: Option<Vec<String>>,
    pub(super) rows: Vec<Vec<String>>,
    pub(super) below: Vec<Vec<String>>,
}

impl Sheet {
    pub(super) fn new(header: Option<Vec<String>>, rows: Vec<Vec<String>>) -> Self {
        Self { header, rows, ..Self::default() }
    }

    pub(super) fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub(super) fn insert_column(&mut self, at: usize, heading: &str, mut cell: impl FnMut(usize) -> String) {
        self.header.iter_mut().for_each(|header| header.insert(at, heading.into()));
        self.rows.iter_mut().enumerate().for_each(|(index, row)| row.insert(at, cell(index)));
    }

    pub(super) fn shuffle_columns(&mut self, rng: &mut Rng) {
        let mut order = Vec::from_iter(0..self.width());
        rng.shuffle(&mut order);
        for row in self.header.iter_mut().chain(&mut self.rows) {
            *row = order.iter().map(|&at| row[at].clone()).collect();
        }
    }

    /// Row numbers, as people type them or as a data frame that was filtered leaves them.
    pub(super) fn maybe_number(&mut self, rng: &mut Rng) {
        if one_in(rng, if self.header.is_some() { 4 } else { 12 }) {
            let heading = pick(rng, &["", "", "No", "#", "ID", "Nr.", "Pos"]);
            let is_thinned = heading.is_empty() && self.header.is_some() && rng.bool();
            let mut next = usize::from(!heading.is_empty() || rng.bool());
            self.insert_column(0, heading, |_| {
                let number = next;
                next += 1 + usize::from(is_thinned && rng.bool());
                number.to_string()
            });
        }
    }

    /// A further column of words, or under a header one of these `figures`.
    pub(super) fn maybe_remark(&mut self, rng: &mut Rng, figures: &[&str]) {
        if self.header.is_some() && one_in(rng, 5) {
            let heading = pick(rng, &["Note", "Remarks", "Owner"]);
            self.insert_column(self.width(), heading, |_| {
                pick(rng, &["", "by forklift", "check", "new"]).into()
            });
        }
        if self.header.is_some() && !figures.is_empty() && one_in(rng, 5) {
            self.insert_column(self.width(), pick(rng, figures), |_| rng.usize(1..60).to_string());
        }
    }

    /// With perhaps a title and a footer, in some dialect.
    pub(super) fn text(mut self, rng: &mut Rng) -> String {
        let width = self.width();
        if one_in(rng, 5) {
            let gap = vec![vec![String::new()]; rng.usize(..2)];
            self.above.splice(..0, [vec![pick(rng, &TITLES).into()]].into_iter().chain(gap));
        }
        if one_in(rng, 8) {
            self.below.extend([cells(""), cells("Source: own count")]);
        }
        let mut rows: Vec<_> =
            self.above.into_iter().chain(self.header).chain(self.rows).chain(self.below).collect();
        let is_plain = |row: &Vec<String>| {
            row.len() == 1 || row.iter().all(|cell| !cell.is_empty() && !cell.contains(' '))
        };
        let has_words = rows.iter().any(|row| row.len() == 1 && row[0].contains(' '));
        let separator = pick(
            rng,
            &[",", ",", ";", "\t", if rows.iter().all(is_plain) && !has_words { " " } else { "," }],
        );
        // A spreadsheet makes all rows equally long.
        if separator != " " && rng.bool() {
            rows.iter_mut().for_each(|row| row.resize(width.max(row.len()), String::new()));
        }
        rows.iter().map(|row| row.join(separator) + "\n").collect()
    }
}
