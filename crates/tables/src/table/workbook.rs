//! Sheets of `.xlsx` workbooks.

use std::error::Error;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use geoqap_model::text::{ReadError, Source, excerpt};

use zip::ZipArchive;

use super::Table;
use crate::numbers::looks_numeric;

const MAX_UNPACKED_BYTES: u64 = 512 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(source: &Source, wanted: Option<&str>) -> Result<Table, ReadError> {
    verify(source.bytes()).map_err(|error| damaged(source, &error))?;
    let mut workbook = Workbook::new(Cursor::new(source.bytes())).map_err(|error| damaged(source, &error))?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let listed = |names: Vec<&str>| names.into_iter().map(excerpt).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = wanted {
        let Some(sheet) = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase())
        else {
            let names = listed(sheets.iter().map(|sheet| &*sheet.name).collect());
            return Err(source.error(format!("there is no sheet {}, only {names}", excerpt(wanted))));
        };
        return read_sheet(source, &mut workbook, &sheet.name);
    }
    sheets
        .retain(|sheet| sheet.visible == SheetVisible::Visible && holds_numbers(&mut workbook, &sheet.name));
    match &sheets[..] {
        [] => Err(source.error("no visible sheet of the workbook holds a number")),
        [sheet] => read_sheet(source, &mut workbook, &sheet.name),
        [first, ..] => Err(source.error(format!(
            "the workbook has several sheets ({}); name one, as in '{}#{}'",
            listed(sheets.iter().map(|sheet| &*sheet.name).collect()),
            source.name(),
            first.name
        ))),
    }
}

/// Unpacks every part to its end, where its checksum is. The reader of sheets stops short of that.
fn verify(bytes: &[u8]) -> io::Result<()> {
    let (mut archive, mut room) = (ZipArchive::new(Cursor::new(bytes))?, MAX_UNPACKED_BYTES);
    for part in 0..archive.len() {
        room -= io::copy(&mut archive.by_index(part)?.take(room), &mut io::sink())?;
        if room == 0 {
            return Err(io::Error::other(format!("it unpacks to over {} MiB", MAX_UNPACKED_BYTES >> 20)));
        }
    }
    Ok(())
}

/// A damaged sheet counts as holding some, so that it is not passed over in silence.
fn holds_numbers(workbook: &mut Workbook, sheet: &str) -> bool {
    let Ok(mut cells) = workbook.worksheet_cells_reader(sheet) else { return true };
    let is_number = |value: &DataRef| match value {
        DataRef::String(text) => looks_numeric(text),
        DataRef::SharedString(text) => looks_numeric(text),
        other => *other != DataRef::Empty,
    };
    loop {
        match cells.next_cell_with_formula_metadata() {
            Ok(Some(cell)) if !is_number(&cell.value) && cell.formula.is_none() => {}
            next => return !matches!(next, Ok(None)),
        }
    }
}

/// Streams the cells: a dense range would take gigabytes for one stray cell in a far corner.
fn read_sheet(source: &Source, workbook: &mut Workbook, sheet: &str) -> Result<Table, ReadError> {
    let mut table = Table::new(format!("{}#{sheet}", source.name()));
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(|error| damaged(source, &error))?;
    let mut previous = None;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|error| damaged(source, &error))? {
        if previous.replace(cell.pos) >= Some(cell.pos) {
            return Err(table.error("the cells are stored out of order; open the workbook and save it again"));
        }
        let (row, column) = (cell.pos.0 as usize, cell.pos.1 as usize);
        let (text, is_typed) = match cell.value {
            DataRef::Empty if cell.formula.is_some() => {
                let cause =
                    "the formula has no stored result; open the workbook in a spreadsheet and save it";
                return Err(table.error(cause).at(format!("row {}, column {}", row + 1, column + 1)));
            }
            DataRef::Empty => continue,
            DataRef::Int(number) => (number.to_string(), true),
            DataRef::Float(number) => (as_shown(number), true),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text, false),
            DataRef::SharedString(text) => (text.into(), false),
            DataRef::Bool(truth) => (truth.to_string(), false),
            DataRef::DateTime(serial) => (format!("a date or time (day {})", serial.as_f64()), false),
            DataRef::Error(error) => (error.to_string(), false),
        };
        table.push(row, column, &text, is_typed)?;
    }
    // A sheet's rows have no end, so none is too short.
    let width = table.all_rows.iter().map(|row| row.length).max().unwrap_or(0);
    table.all_rows.iter_mut().for_each(|row| row.length = width);
    Ok(table)
}

/// A number to the 15 digits that spreadsheets show, so that 0.1 + 0.2 is 0.3.
fn as_shown(number: f64) -> String {
    let rounded =
        if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
    rounded.to_string()
}

fn damaged(source: &Source, error: &dyn Error) -> ReadError {
    source.error(format!("this is not a readable .xlsx workbook ({error}); save it as .xlsx or as CSV"))
}
