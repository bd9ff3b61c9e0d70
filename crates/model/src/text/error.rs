//! Errors that name a file, a place in it, and a cause.

use std::fmt;

/// How many characters of a user's text a message repeats.
const EXCERPT_LENGTH: usize = 60;

/// Why a file cannot be read. It prints as `FILE: PLACE: CAUSE`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    file: String,
    place: Option<String>,
    cause: String,
}

impl ReadError {
    /// An error about a file as a whole.
    pub fn new(file: &str, cause: impl fmt::Display) -> Self {
        Self { file: file.into(), place: None, cause: cause.to_string() }
    }

    /// The same error, at a place such as "line 3, column 7".
    #[must_use]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { place: Some(place.to_string()), ..self }
    }

    /// The same error with a way out, unless it names one already. A way out follows a semicolon.
    #[must_use]
    pub fn or_advising(self, way_out: &str) -> Self {
        if self.cause.contains("; ") {
            self
        } else {
            Self { cause: format!("{}; {way_out}", self.cause), ..self }
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default();
        formatter.write_str(&printable(&format!("{}: {place}{}", self.file, self.cause)))
    }
}

/// `text` with a replacement character for each one that would steer a terminal, reverse the
/// direction of writing, or be illegal in XML.
pub fn printable(text: &str) -> String {
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_unsafe, "\u{fffd}")
}

/// The start of a user's text, in quotes, for a message.
pub fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(EXCERPT_LENGTH).collect();
    format!("'{}{}'", printable(&start), if start.len() < text.len() { "…" } else { "" })
}
