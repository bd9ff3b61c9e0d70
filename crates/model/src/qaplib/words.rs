//! A file as a run of words, each with its place.

use std::fmt::Display;

use crate::Decimal;
use crate::text::{ReadError, Source, excerpt, parse_decimal};

/// A run of characters between separators.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    /// Counted from one.
    pub(super) line: usize,
    whole_line: &'a str,
    source: &'a Source,
}

impl Word<'_> {
    /// An error at this word.
    pub(super) fn error(&self, cause: impl Display) -> ReadError {
        let offset = self.text.as_ptr().addr() - self.whole_line.as_ptr().addr();
        let column = self.whole_line[..offset].chars().count() + 1;
        self.source.error(cause).at(format!("line {}, column {column}", self.line))
    }

    pub(super) fn number(&self) -> Result<Decimal, ReadError> {
        parse_decimal(self.text).map_err(|cause| {
            let advice = if self.text.contains([',', ';']) {
                ": separate numbers by spaces, and write decimals with a point"
            } else {
                ""
            };
            self.error(format!("{} {cause}{advice}", excerpt(self.text)))
        })
    }

    /// The word as a count or an index, which `role` describes.
    pub(super) fn whole_number(&self, role: &str) -> Result<usize, ReadError> {
        let number = self.number()?.normalize();
        if number.scale() > 0 || number < Decimal::ZERO {
            return Err(self.error(format!("{role} must be a whole number, not {number}")));
        }
        Ok(usize::try_from(number.mantissa()).unwrap_or(usize::MAX))
    }
}

/// The words of `text`, parted by white space and by `separators`. A `#` starts a comment.
pub(super) fn words<'a>(
    source: &'a Source,
    text: &'a str,
    separators: &'a [char],
) -> impl Iterator<Item = Word<'a>> + Clone {
    text.lines().zip(1..).flat_map(move |(whole_line, line)| {
        let content = whole_line.split_once('#').map_or(whole_line, |(content, _)| content);
        content
            .split(|character: char| character.is_whitespace() || separators.contains(&character))
            .filter(|text| !text.is_empty())
            .map(move |text| Word { text, line, whole_line, source })
    })
}
