//! What separates the cells of a text table.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::kind::Kind;
use crate::ratings::Ratings;

/// A comma comes last, since the others leave it free for decimals.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// How many rows, and bytes at the most, are looked at.
const SAMPLE_ROWS: usize = 60;
const SAMPLE_BYTES: usize = 1 << 18;

pub(super) fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The separator that the first line states, as Excel's `sep=;` does.
pub(super) fn stated_separator(text: &str) -> Option<u8> {
    text.lines().next()?.trim_matches('"').strip_prefix("sep=")?.bytes().next().filter(u8::is_ascii)
}

/// Of the separators that part many rows, the one that leaves the most values whole. `None` is spaces.
/// In a table `of_names` it is the one that parts the most rows.
pub(super) fn find_separator(text: &str, of_names: bool) -> Option<u8> {
    let ratings = Ratings::default();
    let score = |separator: u8| {
        let rows = sample(text, separator);
        let has_digits =
            |row: &&StringRecord| row.as_slice().contains(|letter: char| letter.is_ascii_digit());
        let parted = rows.iter().filter(|row| row.len() > 1).count();
        let fields = || rows.iter().flatten().map(str::trim);
        let leftovers = fields().filter(|field| field.ends_with([',', ';'])).count();
        let is_value = |field: &&str| !of_names && (is_number(field) || ratings.find(field).is_some());
        let numbers = fields().filter(is_value).count().saturating_sub(leftovers);
        // A row of a plan may have one cell, but a comma is common in a caption too.
        let is_plan = of_names
            && (separator != b',' || rows.iter().all(|row| row.len() > 1 || !row[0].trim().contains(' ')));
        // A list of names alone has no numbers to go by.
        (is_plan || 2 * parted > rows.iter().filter(has_digits).count())
            .then_some((numbers, if numbers == 0 { parted } else { 0 }))
    };
    let start = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    let present = SEPARATORS.into_iter().rev().filter(|separator| start.contains(separator));
    let scored = present.filter_map(|separator| Some((score(separator)?, separator)));
    let (_, separator) = scored.max_by_key(|&(score, _)| score)?;
    (separator != b',' || !has_spaced_decimal_commas(text)).then_some(separator)
}

/// Whether spaces set the fields out, and are no part of them.
pub(super) fn is_padded(text: &str, separator: u8) -> bool {
    let rows = sample(text, separator);
    let mut later_fields = rows.iter().flat_map(|row| row.iter().skip(1));
    rows.iter().flatten().any(|field| field.trim() != field && is_number(field.trim()))
        || later_fields.all(|field| field.starts_with(' '))
}

fn sample(text: &str, separator: u8) -> Vec<StringRecord> {
    let rows = reader(&text[..text.floor_char_boundary(SAMPLE_BYTES)], separator).into_records().flatten();
    rows.filter(|row| !row[0].starts_with("# ") || row[0].trim() == "#").take(SAMPLE_ROWS).collect()
}

/// As in `0 1,5` above `2,5 0`.
fn has_spaced_decimal_commas(text: &str) -> bool {
    let is_spaced = |line: &str| {
        line.split_whitespace().nth(1).is_some()
            && line
                .split_whitespace()
                .all(|word| is_number(word) && !word.starts_with(',') && !word.ends_with(','))
    };
    text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE_ROWS).all(is_spaced)
}

fn is_number(field: &str) -> bool {
    let spaced = || field.replace(['\u{a0}', '\u{202f}'], " ");
    let kind = if field.is_ascii() { Kind::of_text(field, true) } else { Kind::of_text(&spaced(), true) };
    matches!(kind, Kind::Number | Kind::Quantity)
}
