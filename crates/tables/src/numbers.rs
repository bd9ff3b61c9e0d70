//! Numbers as spreadsheets write them: `1234.5`, `1234,5`, `1.234,5`, `1,234.5`, `1 234,5`.

use geoqap_model::Decimal;
use geoqap_model::text::{NumberError, ReadError, parse_decimal};

use crate::table::{Cell, Table};

/// What parts a number's whole from its fraction. The other mark may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    fn parse(self, text: &str) -> Result<Decimal, NumberError> {
        if !text.contains([',', '.', ' ', '\'', '’']) {
            return parse_decimal(text);
        }
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = text.split_once(mark).unwrap_or((text, "0"));
        let digits = whole.trim_start_matches(['+', '-', '\u{2212}']);
        let groups: Vec<&str> = digits.split([other, ' ', '\'', '’']).collect();
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
        if groups.len() > 1 && !is_grouped {
            return Err(NumberError::NotANumber);
        }
        parse_decimal(&format!("{}{}.{fraction}", &whole[..whole.len() - digits.len()], groups.concat()))
    }
}

/// Whether `text` is meant as a number, even one that cannot be used.
pub(crate) fn looks_numeric(text: &str) -> bool {
    DecimalMark::BOTH.iter().any(|mark| mark.parse(text) != Err(NumberError::NotANumber))
}

/// The number in each of `cells`, or `None` where it is blank. A table has one decimal mark, so all
/// of its numbers are read together: a single `0,5` settles what `1,250` means.
pub(crate) fn read(table: &Table, cells: &[Cell]) -> Result<Vec<Option<Decimal>>, ReadError> {
    let written = || cells.iter().filter(|cell| !cell.is_typed && cell.text.contains(['.', ',']));
    let evidence =
        written().find_map(|cell| match DecimalMark::BOTH.map(|mark| mark.parse(cell.text).is_ok()) {
            [true, false] => Some((DecimalMark::Point, cell)),
            [false, true] => Some((DecimalMark::Comma, cell)),
            _ => None,
        });
    let known = table.decimal_mark.or(evidence.map(|(mark, _)| mark));
    let read_cell = |cell: &Cell| {
        let refuse = |cause: String| table.error_at(*cell, format!("{} {cause}", cell.quoted()));
        let mark = if cell.is_typed { Some(DecimalMark::Point) } else { known };
        // In a comma-separated file a comma in a number is unusual whichever it means.
        let mark = mark.or(table.usual_mark.filter(|_| !cell.text.contains(',')));
        let [with_point, with_comma] = DecimalMark::BOTH.map(|mark| mark.parse(cell.text));
        match (mark, with_point, with_comma) {
            (None, Ok(one), Ok(other)) if one != other => Err(refuse(format!(
                "can mean {one} or {other}; say which with --decimal-mark point or --decimal-mark comma"
            ))),
            (Some(DecimalMark::Point) | None, Ok(number), _) | (Some(DecimalMark::Comma), _, Ok(number)) => {
                Ok(number)
            }
            (_, Err(NumberError::NotANumber), Err(cause)) | (_, Err(cause), Err(_)) => {
                Err(refuse(cause.to_string()))
            }
            _ => Err(refuse(match evidence.filter(|_| table.decimal_mark.is_none()) {
                Some((_, first)) => {
                    format!("has another decimal mark than {} in {}", first.quoted(), first.place())
                }
                None => "does not have the decimal mark that was asked for".into(),
            })),
        }
    };
    cells.iter().map(|cell| (!cell.is_blank()).then(|| read_cell(cell)).transpose()).collect()
}
