//! A layout from a solution file, or from a table of names.

use std::path::Path;

use geoqap_model::qaplib::{self, Solution, SolutionError};
use geoqap_model::text::Source;
use geoqap_model::{Layout, Problem};
use geoqap_tables::{LayoutReading, Table, TableOptions};

use super::{Input, has_table_extension};
use crate::call::counted_from_zero;

/// A file that may hold a layout.
pub(crate) struct LayoutFile {
    pub(crate) source: Source,
    /// How to read it if it is a table.
    pub(super) options: TableOptions,
    /// A program's table, in place of the source. What has no name in it counts from zero.
    pub(super) table: Option<Table>,
}

impl From<Source> for LayoutFile {
    fn from(source: Source) -> Self {
        Self { source, options: TableOptions::default(), table: None }
    }
}

impl LayoutFile {
    /// Reads the layout, whatever it costs and whichever rules it breaks. The contents decide the
    /// format, and the file's name only where they leave it open.
    pub(crate) fn parse(&self, input: &mut Input) -> Result<Solution, SolutionError> {
        if let Some(table) = &self.table {
            let view = counted_from_zero(&input.instance).map_err(|error| self.source.error(error))?;
            return input.take_layout(geoqap_tables::read_layout(&view, table)?, false);
        }
        let (instance, name) = (&input.instance, Path::new(self.source.name()));
        let is_picked =
            self.options.layout.is_some() || self.options.shape.is_some() || !self.options.columns.is_empty();
        let is_named_table = has_table_extension(name) || self.options.sheet.is_some();
        let listed = qaplib::parse_solution(&self.source, instance);
        let is_confirmed =
            |it: &Solution| it.stated_cost.is_some_and(|cost| instance.has_cost(&it.layout, cost));
        if !is_picked && listed.as_ref().is_ok_and(|solution| !is_named_table || is_confirmed(solution)) {
            return listed;
        }
        let table = Table::parse(&self.source, &self.options).map_err(SolutionError::from);
        match table.and_then(|table| geoqap_tables::read_layout(instance, &table)) {
            Ok(reading) => {
                let has_distances_first = input.is_qaplib && Problem::new(&input.instance).is_swapped();
                input.take_layout(reading, has_distances_first)
            }
            Err(error) if is_picked || is_named_table && self.has_rows() || self.has_names() => Err(error),
            Err(_) => listed,
        }
    }

    /// Whether there are more lines than a `.sln` file needs. A workbook has no text.
    fn has_rows(&self) -> bool {
        self.source.text().map_or(true, |text| text.trim().lines().count() > 2)
    }

    /// Whether there are words, in a file that does not call itself a `.sln` file.
    fn has_names(&self) -> bool {
        let has_words =
            |text: String| text.lines().filter(|line| line.contains(char::is_alphabetic)).count() > 1;
        !self.source.name().ends_with(".sln") && self.source.text().is_ok_and(has_words)
    }
}

impl Input {
    fn take_layout(&mut self, reading: LayoutReading, is_inverted: bool) -> Result<Solution, SolutionError> {
        self.account.assumptions.extend(reading.assumptions);
        self.require_certainty()?;
        reading.notes.into_iter().for_each(|text| self.note(text));
        let mut solution =
            Solution::from(reading.layout.inverse().filter(|_| is_inverted).unwrap_or(reading.layout));
        solution.stated_cost = reading.stated_cost;
        Ok(solution)
    }
}

/// Reads a layout, with a note if the file has it the other way round or states another cost.
pub(crate) fn read_layout(file: &LayoutFile, input: &mut Input) -> anyhow::Result<Layout> {
    let solution = file.parse(input)?;
    let (instance, source) = (&input.instance, &file.source);
    let cost = instance.stated_cost(&solution.layout);
    match solution.stated_cost {
        Some(stated) if !instance.has_cost(&solution.layout, stated) => {
            input.note(source.error(format!("the layout costs {cost}, not the stated {stated}")).to_string());
        }
        _ if solution.is_inverse => input.note(source.error("read as the inverse permutation").to_string()),
        _ => {}
    }
    Ok(solution.layout)
}
