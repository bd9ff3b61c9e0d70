//! The ways to make a table.

use geoqap_model::text::{ReadError, Source};

use super::kind::Kind;
use super::table::Table;
use super::{delimited, range, workbook};
use crate::options::TableOptions;

/// What a program puts in a cell of [`Table::from_values`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Nothing.
    Empty,
    /// A number, taken as the shortest decimal that reads back as it.
    Number(f64),
    /// Text, which is read as it would be in a file.
    Text(&'a str),
}

impl Table {
    /// Reads a table. Its contents tell a workbook from text, and which dialect the text is in.
    pub fn parse(source: &Source, options: &TableOptions) -> Result<Self, ReadError> {
        let (sheet, range) = options.sheet.as_deref().map_or((None, None), range::split);
        let options = &TableOptions { sheet: sheet.map(String::from), ..options.clone() };
        let mut table = match workbook::read(source, options) {
            Some(table) => {
                let mut table = table?;
                table.options.layout.take_if(|_| sheet.is_some());
                table
            }
            None if sheet.is_some() && options.layout.is_none() => {
                return Err(source.error(
                    "a sheet was named, but this is not a workbook; a range is written as FILE#A1:D4",
                ));
            }
            None => delimited::read(source, options)?,
        };
        if let Some((name, range)) = range {
            table.crop(name, range);
        }
        table.unless_empty()
    }

    /// A table of rows that are in memory, such as a data frame below its header. Messages call it `name`.
    pub fn from_values<'a>(
        name: &str,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Value<'a>>>,
        options: &TableOptions,
    ) -> Result<Self, ReadError> {
        let mut table = Self::new(name.into(), options);
        for (row, values) in rows.into_iter().enumerate() {
            for (column, value) in values.into_iter().enumerate() {
                match value {
                    Value::Empty => table.push([row, column], "", Kind::Empty),
                    Value::Number(number) => {
                        table.push([row, column], &number.to_string(), Kind::StoredNumber)
                    }
                    Value::Text(text) => table.push_text([row, column], text),
                }?;
            }
        }
        table.unless_empty()
    }

    fn unless_empty(self) -> Result<Self, ReadError> {
        if self.all_rows().all(|row| row.filled() == 0) {
            Err(self.error("the table is empty"))
        } else {
            Ok(self)
        }
    }
}
