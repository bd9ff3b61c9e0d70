//! Names of facilities and locations, matched whatever their case, spacing, Unicode form or final dot.

use std::collections::HashMap;

use geoqap_model::text::{ReadError, excerpt};
use geoqap_model::{Instance, MAX_LOCATIONS};
use unicode_normalization::UnicodeNormalization;

use crate::table::{Cell, Table};

/// How many names a message lists.
const MAX_LISTED: usize = 40;

/// Distinct names, in order, each as it was first written.
#[derive(Clone, Default)]
pub(crate) struct Names {
    written: Vec<String>,
    by_key: HashMap<String, usize>,
}

fn key(name: &str) -> String {
    // A column of whole numbers is often saved with ".0" after each.
    let name = name.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(name);
    let name: String = name.strip_suffix('.').unwrap_or(name).nfkc().collect();
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// The first few names, for a message.
pub(crate) fn listing(names: &[String]) -> String {
    let listed: Vec<String> = names.iter().take(MAX_LISTED).map(|name| excerpt(name)).collect();
    listed.join(", ") + if names.len() > MAX_LISTED { ", …" } else { "" }
}

impl Names {
    /// The names in `cells`, none of which may be empty or repeated.
    pub(crate) fn distinct(table: &Table, cells: &[Cell]) -> Result<Self, ReadError> {
        let mut names = Self::default();
        for (index, &cell) in cells.iter().enumerate() {
            let first = names.find_or_add(table, cell)?;
            if first != index {
                return Err(repeated(table, cell, cells[first]));
            }
        }
        Ok(names)
    }

    pub(crate) fn find_or_add(&mut self, table: &Table, cell: Cell) -> Result<usize, ReadError> {
        if cell.is_blank() {
            return Err(table.error_at(cell, "a name is missing"));
        }
        let index = *self.by_key.entry(key(cell.text)).or_insert(self.written.len());
        if index == MAX_LOCATIONS {
            return Err(
                table.error_at(cell, format!("there are more names than the limit of {MAX_LOCATIONS}"))
            );
        }
        if index == self.written.len() {
            self.written.push(cell.text.nfc().collect());
        }
        Ok(index)
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.by_key.get(&key(name)).copied()
    }

    pub(crate) fn written(&self) -> &[String] {
        &self.written
    }
}

impl FromIterator<String> for Names {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        let written: Vec<String> = names.into_iter().collect();
        Self { by_key: written.iter().map(|name| key(name)).zip(0..).collect(), written }
    }
}

fn repeated(table: &Table, cell: Cell, first: Cell) -> ReadError {
    table.error_at(cell, format!("repeated name {}: it is also in {}", cell.quoted(), first.place()))
}

/// The facilities or the locations that another table, or a pin, refers to.
pub(crate) struct Roster {
    role: &'static str,
    names: Names,
    pub(crate) count: usize,
    /// Where some names are numbers, a number is never taken for a position.
    takes_positions: bool,
}

impl Roster {
    pub(crate) fn facilities(instance: &Instance) -> Self {
        Self::new("facility", instance.facility_names(), instance.facilities())
    }

    pub(crate) fn locations(instance: &Instance) -> Self {
        Self::new("location", instance.location_names(), instance.locations())
    }

    /// For the other side of a table: only the names themselves will do.
    pub(crate) fn of_names(names: Names) -> Self {
        Self { role: "name", count: names.written.len(), names, takes_positions: false }
    }

    fn new(role: &'static str, names: Option<&[String]>, count: usize) -> Self {
        let names: Names = names.unwrap_or_default().iter().cloned().collect();
        let takes_positions = names.written.iter().all(|name| name.parse::<usize>().is_err());
        Self { role, names, count, takes_positions }
    }

    /// Finds a name, or a position counted from one.
    pub(crate) fn find(&self, text: &str) -> Result<usize, String> {
        let position =
            || text.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.count);
        self.names.find(text).or_else(|| position().filter(|_| self.takes_positions)).ok_or_else(|| {
            let known = match self.names.written() {
                [] => format!("a number from 1 to {}", self.count),
                names => format!("one of {}", listing(names)),
            };
            format!("unknown {} {}: expected {known}", self.role, excerpt(text))
        })
    }

    pub(crate) fn find_cell(&self, table: &Table, cell: Cell) -> Result<usize, ReadError> {
        self.find(cell.text).map_err(|cause| table.error_at(cell, cause))
    }

    /// For each member, which of `labels` names it. Each must be named once, in a `direction`.
    pub(crate) fn order(
        &self,
        table: &Table,
        labels: &[Cell],
        direction: &str,
    ) -> Result<Vec<usize>, ReadError> {
        let mut order = vec![None; self.count];
        for (index, &label) in labels.iter().enumerate() {
            if let Some(first) = order[self.find_cell(table, label)?].replace(index) {
                return Err(repeated(table, label, labels[first]));
            }
        }
        let missing = |member: usize| {
            let name = self.names.written.get(member).cloned().unwrap_or_else(|| (member + 1).to_string());
            table.error(format!("there is no {direction} for the {} {}", self.role, excerpt(&name)))
        };
        order.iter().enumerate().map(|(member, label)| label.ok_or_else(|| missing(member))).collect()
    }
}
