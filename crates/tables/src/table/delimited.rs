//! Text tables, in whichever dialect.

use csv::{ReaderBuilder, StringRecord};
use geoqap_model::text::{ReadError, Source};

use super::Table;
use crate::{DecimalMark, numbers};

/// A comma comes last, since the others leave it free for decimals.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// How many rows, and bytes at the most, are looked at to tell the separator.
const SAMPLE_ROWS: usize = 60;
const SAMPLE_BYTES: usize = 1 << 20;

pub(super) fn read(source: &Source) -> Result<Table, ReadError> {
    let text = source.text()?;
    let mut table = Table::new(source.name().into());
    // Excel's way to state the separator. The line stays, as a title, so that rows keep their numbers.
    let stated = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    let stated = stated.and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
    let Some(separator) = stated.or_else(|| find_separator(&text)) else {
        table.usual_mark = Some(DecimalMark::Point);
        for (row, line) in text.lines().enumerate().filter(|(_, line)| !is_comment(line)) {
            line.split_whitespace()
                .enumerate()
                .try_for_each(|(column, word)| table.push(row, column, unquote(word), false))?;
        }
        return Ok(table);
    };
    table.usual_mark = (separator == b',').then_some(DecimalMark::Point);
    for record in records(&text, separator) {
        let record = record.map_err(|error| source.error(error))?;
        let row = row_of(&record, &text);
        if is_comment(&record[0]) && record.iter().skip(1).all(|field| !numbers::looks_numeric(field.trim()))
        {
            continue;
        }
        for (column, field) in record.iter().enumerate() {
            if field.contains('\n') && field.matches(char::from(separator)).count() >= 2 {
                let place = format!("row {}, column {}", row + 1, column + 1);
                return Err(source
                    .error("a quote opens here and takes in the rows below; close it")
                    .at(place));
            }
            // The CSV reader takes a quote after a space for text.
            table.push(row, column, if field.starts_with(' ') { unquote(field) } else { field }, false)?;
        }
    }
    Ok(table)
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::Result<StringRecord>> {
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .into_records()
}

/// A record's position is where the one before ended, above any empty lines.
fn row_of(record: &StringRecord, text: &str) -> usize {
    record.position().map_or(0, |position| {
        let empty_lines =
            text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
        position.line() as usize - 1 + empty_lines.count()
    })
}

/// Of the separators that part many rows, the one that leaves the most numbers whole.
fn find_separator(text: &str) -> Option<u8> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let score = |separator: u8| {
        let rows: Vec<StringRecord> = records(sample, separator).flatten().take(SAMPLE_ROWS).collect();
        let has_digits =
            |row: &&StringRecord| row.as_slice().contains(|letter: char| letter.is_ascii_digit());
        let parted = rows.iter().filter(|row| row.len() > 1).count();
        let fields = || rows.iter().flatten().map(str::trim);
        let whole_numbers = fields().filter(|field| numbers::looks_numeric(field)).count();
        let leftovers = fields().filter(|field| field.ends_with([',', ';'])).count();
        (2 * parted > rows.iter().filter(has_digits).count())
            .then_some(whole_numbers.saturating_sub(leftovers))
    };
    let scored = SEPARATORS.into_iter().rev().filter_map(|separator| Some((score(separator)?, separator)));
    scored.max_by_key(|&(score, _)| score).map(|(_, separator)| separator)
}

/// "#1" can be a name.
fn is_comment(text: &str) -> bool {
    text.starts_with("# ")
}

fn unquote(text: &str) -> &str {
    text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
}
