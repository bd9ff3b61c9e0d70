//! Rows of results, as aligned text, CSV or JSON.

use geoqap_model::Decimal;
use geoqap_model::text::printable;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use unicode_width::UnicodeWidthStr;

/// One value of a row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    /// Digits that are written as they are.
    Exact(String),
    /// A measurement, and the decimal places that people get to see.
    Measured(f64, usize),
    Flag(bool),
}

impl Cell {
    pub(crate) fn measured(value: f64, places: usize) -> Self {
        if value.is_finite() { Self::Measured(value, places) } else { Self::Empty }
    }

    fn for_people(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => printable(text),
            Self::Exact(digits) => digits.clone(),
            Self::Measured(value, places) => format!("{value:.places$}"),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.into(),
        }
    }

    fn for_spreadsheets(&self) -> String {
        match self {
            // A spreadsheet would run this as a formula, quoted or not.
            Self::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
            Self::Text(text) => text.clone(),
            Self::Measured(value, places) => Self::Measured(*value, places + 2).for_people(),
            Self::Flag(flag) => flag.to_string(),
            other => other.for_people(),
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Exact(digits) => RawValue::from_string(digits.clone())
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer),
            Self::Measured(value, _) => serializer.serialize_f64(*value),
            Self::Flag(flag) => serializer.serialize_bool(*flag),
        }
    }
}

macro_rules! cell_from {
    ($variant:ident: $($source:ty),*) => {$(
        impl From<$source> for Cell {
            fn from(value: $source) -> Self {
                Self::$variant(value.to_string())
            }
        }
    )*};
}

cell_from!(Text: &str, String);
cell_from!(Exact: i64, u64, usize, Decimal);

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// The cells of one row, each with the name of its column.
pub(crate) struct Row(pub(crate) Vec<(&'static str, Cell)>);

/// A [`Row`], written as `column: value` pairs.
macro_rules! row {
    ($($column:ident: $value:expr),* $(,)?) => {
        $crate::output::table::Row(vec![$((stringify!($column), $crate::output::table::Cell::from($value))),*])
    };
}
pub(crate) use row;

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(column, cell)| (column, cell)))
    }
}

/// Rows that all have the same columns.
#[derive(Default, Serialize)]
pub(crate) struct Table(pub(crate) Vec<Row>);

impl Table {
    fn columns(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().take(1).flat_map(|row| &row.0).map(|(column, _)| *column)
    }

    /// Prints JSON, CSV, or else text.
    pub(crate) fn print(&self, json: bool, csv: bool) -> anyhow::Result<()> {
        match (json, csv) {
            (true, _) => super::print_json(self),
            (_, true) => super::print(&self.to_csv()?),
            _ => super::print(&self.to_text()),
        }
    }

    /// Text to the left and numbers to the right. Columns that are empty throughout are left out.
    pub(crate) fn to_text(&self) -> String {
        let mut lines = vec![String::new(); self.0.len() + 1];
        for (index, column) in self.columns().enumerate() {
            let cells = || self.0.iter().map(|row| &row.0[index].1);
            if cells().all(|cell| *cell == Cell::Empty) {
                continue;
            }
            let heading = column.replace("_percent", " %").replace('_', " ");
            let texts: Vec<String> = [heading].into_iter().chain(cells().map(Cell::for_people)).collect();
            let width = texts.iter().map(|text| text.width()).max().unwrap_or(0);
            let is_text = cells().any(|cell| matches!(cell, Cell::Text(_)));
            for (line, text) in lines.iter_mut().zip(texts) {
                let padding = " ".repeat(width - text.width());
                *line += &if is_text { format!("{text}{padding}  ") } else { format!("{padding}{text}  ") };
            }
        }
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }

    pub(crate) fn to_csv(&self) -> anyhow::Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.columns())?;
        for row in &self.0 {
            writer.write_record(row.0.iter().map(|(_, cell)| cell.for_spreadsheets()))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_numbers_stay_numbers_in_every_format() {
        let table = Table(vec![row! { name: "=1+1,\"x\"", cost: -5_i64, note: None::<&str> }]);
        assert_eq!(table.to_text(), "name      cost\n=1+1,\"x\"    -5\n");
        assert_eq!(table.to_csv().unwrap(), "name,cost,note\n\"'=1+1,\"\"x\"\"\",-5,\n");
        assert_eq!(
            serde_json::to_string(&table).unwrap(),
            r#"[{"name":"=1+1,\"x\"","cost":-5,"note":null}]"#
        );
    }
}
