//! Labelled lines of text.

/// One line for each label and its value, with the values aligned.
pub(crate) fn facts(facts: &[(&str, String)]) -> String {
    let width = facts.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    // Values may hold users' names, whose control characters must not reach the terminal.
    facts
        .iter()
        .map(|(label, value)| format!("{label:width$}  {}\n", value.replace(char::is_control, " ")))
        .collect()
}
