//! JSON: a list of records, or a list of rows.

use std::fmt;

use geoqap_model::text::{ReadError, Source};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::kind::Kind;
use super::table::Table;
use crate::options::{Shape, TableOptions};

const FORMS: &str =
    "a table in JSON is a list of records, as pandas writes with orient='records', or a list of rows";

/// The members of an object in their order, with numbers as they were written.
struct Record<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Record<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Record<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a record")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some(member) = members.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// `None` if the text is not meant as JSON. Each record is a row, below a header of the keys.
pub(super) fn read(source: &Source, text: &str, options: &TableOptions) -> Option<Result<Table, ReadError>> {
    let start: String = text.chars().filter(|letter| !letter.is_whitespace()).take(2).collect();
    let refuse = |error: serde_json::Error| source.error(format!("{error}; {FORMS}"));
    let mut table = Table::new(source.name().into(), &TableOptions { is_declared: true, ..options.clone() });
    let outcome = match &*start {
        "[{" => {
            serde_json::from_str(text).map_err(refuse).and_then(|records| push_records(&mut table, records))
        }
        // Python prints lists of lists that are not quite JSON.
        "[[" => match serde_json::from_str::<Vec<Vec<&RawValue>>>(text) {
            Ok(rows) => rows.iter().enumerate().try_for_each(|(row, values)| {
                values
                    .iter()
                    .enumerate()
                    .try_for_each(|(column, value)| push(&mut table, [row, column], value))
            }),
            Err(_) if !source.name().to_lowercase().ends_with(".json") => return None,
            Err(error) => Err(refuse(error)),
        },
        "{\"" => {
            Err(source.error(format!("this is a JSON object, which does not say what its rows are; {FORMS}")))
        }
        _ => return None,
    };
    Some(outcome.map(|()| table))
}

fn push_records(table: &mut Table, records: Vec<Record>) -> Result<(), ReadError> {
    table.options.shape.get_or_insert(Shape::List);
    let mut columns = rustc_hash::FxHashMap::default();
    for (key, _) in records.iter().flat_map(|record| &record.0) {
        if !columns.contains_key(key) {
            table.push_text([0, columns.len()], key)?;
            columns.insert(key, columns.len());
        }
    }
    for (index, record) in records.iter().enumerate() {
        let mut cells: Vec<_> = record.0.iter().map(|(key, value)| (columns[key], *value)).collect();
        cells.sort_by_key(|cell| cell.0);
        if cells.windows(2).any(|two| two[0].0 == two[1].0) {
            return Err(table.error(format!("record {} has a key twice; delete one", index + 1)));
        }
        cells.into_iter().try_for_each(|(column, value)| push(table, [index + 1, column], value))?;
    }
    table.even_out_rows();
    Ok(())
}

fn push(table: &mut Table, at: [usize; 2], value: &RawValue) -> Result<(), ReadError> {
    match (value.get(), serde_json::from_str::<String>(value.get())) {
        (_, Ok(text)) => table.push_text(at, &text),
        ("null", _) => table.push(at, "", Kind::Empty),
        (number, _) if number.starts_with(|first: char| first.is_ascii_digit() || first == '-') => {
            table.push(at, number, Kind::StoredNumber)
        }
        // A node of a grid is often named by its coordinates.
        (other, _) => table.push(at, &other.split_whitespace().collect::<String>(), Kind::Word),
    }
}
