//! Labelled lines, and columns, of text.

/// One line for each label and its value, with the values aligned.
pub(crate) fn facts(facts: &[(&str, String)]) -> String {
    let width = facts.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    // Values may hold users' names, whose control characters must not reach the terminal.
    facts
        .iter()
        .map(|(label, value)| format!("{label:width$}  {}\n", value.replace(char::is_control, " ")))
        .collect()
}

/// Rows of numbers that are aligned on the right, and each end with a text.
pub(crate) fn columns<const N: usize>(rows: &[[String; N]]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..N - 1).map(width).collect();
    let line = |row: &[String; N]| {
        let numbers: String =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}  ")).collect();
        (numbers + &row[N - 1]).trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
