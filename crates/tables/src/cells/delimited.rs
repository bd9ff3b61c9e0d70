//! Text tables, in whichever dialect.

use csv::StringRecord;
use geoqap_model::text::{ReadError, Source, excerpt};

use super::number::looks_numeric;
use super::table::Table;
use super::{dialect, json, r_matrix};
use crate::options::{DecimalMark, TableOptions};

pub(super) fn read(source: &Source, options: &TableOptions) -> Result<Table, ReadError> {
    let text = source.text()?;
    let start = text.trim_start().chars().take(14).collect::<String>().to_lowercase();
    if ["<?xml", "<html", "<!doctype", "<table"].iter().any(|tag| start.starts_with(tag)) {
        return Err(
            source.error("this is HTML or XML; open it in a spreadsheet, and save it as .xlsx or as CSV")
        );
    }
    if let Some(table) = json::read(source, &text, options) {
        return table;
    }
    let mut table = Table::new(source.name().into(), options);
    table.text.reserve(text.len());
    let comments = if start == "%%matrixmarket" {
        table.banner = text.trim_start().lines().next().map(String::from);
        split_at_spaces(&mut table, &text, |line| line.starts_with('%'))?.split_off(1)
    } else if let Some(matrix) = r_matrix::unwrapped(&text) {
        table.left_out.push("R's numbering".into());
        split_at_spaces(&mut table, &matrix, is_comment)?
    } else if let Some(rows) = unbracketed(&text) {
        table.options.is_declared = true;
        split_at_spaces(&mut table, &rows, is_comment)?
    } else if let Some(separator) =
        dialect::stated_separator(&text).or_else(|| dialect::find_separator(&text, options.is_of_names))
    {
        split_at_separator(&mut table, &text, separator)?
    } else if options.is_of_names {
        // A row of a plan may start with a blocked cell. It then has as many as the last.
        let width = text.trim_end().lines().last().map_or(0, |line| line.split_whitespace().count());
        split_at_spaces(&mut table, &text, |line| {
            is_comment(line) && line.split_whitespace().count() != width
        })?
    } else {
        split_at_spaces(&mut table, &text, is_comment)?
    };
    match &comments[..] {
        [] => {}
        [only] => table.left_out.push(format!("the comment {only}")),
        [first, ..] => table.left_out.push(format!("{} comments, from {first} on", comments.len())),
    }
    Ok(table)
}

/// Returns the comments.
fn split_at_spaces(
    table: &mut Table,
    text: &str,
    is_comment: impl Fn(&str) -> bool,
) -> Result<Vec<String>, ReadError> {
    (table.usual_mark, table.is_spaced) = (Some(DecimalMark::Point), true);
    let mut comments = Vec::new();
    for (row, line) in text.lines().enumerate() {
        if is_comment(line.trim_start()) {
            comments.push(excerpt(line));
            continue;
        }
        let (mut rest, mut column) = (line.trim_start(), 0);
        while !rest.is_empty() {
            // R puts quotes around names, which may hold spaces.
            let quoted = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
            let quoted =
                quoted.filter(|(_, after)| after.is_empty() || after.starts_with(char::is_whitespace));
            let weight = || Some((edge_weight(rest).filter(|_| column == 2)?, ""));
            let (word, after) =
                quoted.or_else(weight).or_else(|| rest.split_once(char::is_whitespace)).unwrap_or((rest, ""));
            table.push_text([row, column], word)?;
            (rest, column) = (after.trim_start(), column + 1);
        }
    }
    Ok(comments)
}

/// Returns the comments.
fn split_at_separator(table: &mut Table, text: &str, separator: u8) -> Result<Vec<String>, ReadError> {
    table.usual_mark = (separator == b',').then_some(DecimalMark::Point);
    let trims = !table.options.exact_names || dialect::is_padded(text, separator);
    let (mut reader, mut record, mut comments) =
        (dialect::reader(text, separator), StringRecord::new(), Vec::new());
    while reader.read_record(&mut record).map_err(|error| table.error(error))? {
        let row = row_of(&record, text);
        let is_data =
            |field: &str| if table.options.is_of_names { !field.is_empty() } else { looks_numeric(field) };
        let is_blocked = table.options.is_of_names && record[0].trim() == "#";
        if is_comment(&record[0]) && !is_blocked && !record.iter().skip(1).any(|field| is_data(field.trim()))
        {
            comments.push(excerpt(&record[0]));
            continue;
        }
        let has_line_break = record.as_slice().contains('\n');
        for (column, field) in record.iter().enumerate() {
            if has_line_break && field.contains('\n') && field.matches(char::from(separator)).count() >= 2 {
                let place = format!("row {}, column {}", row + 1, column + 1);
                return Err(table
                    .error("a quote opens here and takes in the rows below; close it")
                    .at(place));
            }
            // The CSV reader takes a quote after a space for text.
            let field = if field.starts_with(' ') { unquote(field) } else { field };
            table.push_text([row, column], if trims { field.trim_ascii() } else { field })?;
        }
    }
    Ok(comments)
}

/// A program's list of lists of numbers, such as `[[0, 1], [1, 2]]`, with a line for each.
fn unbracketed(text: &str) -> Option<String> {
    let inside = text.trim().strip_prefix('[')?.strip_suffix(']')?.trim().trim_end_matches(',');
    let row = |part: &str| {
        let numbers = part.trim_start_matches([',', ' ', '\n', '\t']).strip_prefix(['[', '('])?;
        let words: Vec<&str> =
            numbers.split([',', ' ', '\n', '\t']).filter(|word| !word.is_empty()).collect();
        words.iter().all(|word| looks_numeric(word)).then(|| words.join(" ") + "\n")
    };
    inside.strip_suffix([']', ')'])?.split([']', ')']).map(row).collect()
}

/// NetworkX ends each edge with its attributes: `{}`, or `{'weight': 3}`.
fn edge_weight(attributes: &str) -> Option<&str> {
    match attributes.strip_prefix('{')?.trim_end().strip_suffix('}')? {
        "" => Some("1"),
        inside => inside.strip_prefix("'weight': "),
    }
}

/// A record's position is where the one before ended, above any empty lines.
fn row_of(record: &StringRecord, text: &str) -> usize {
    record.position().map_or(0, |position| {
        let empty_lines =
            text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
        position.line() as usize - 1 + empty_lines.count()
    })
}

/// "#1" can be a name.
fn is_comment(text: &str) -> bool {
    text.starts_with("# ")
}

fn unquote(text: &str) -> &str {
    text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
}
