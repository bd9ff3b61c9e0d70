//! The notes and the assumptions that go with an input.

use std::io::Write;

use geoqap_model::text::{ReadError, excerpt};
use serde::Serialize;

use super::Input;

/// What is said about how an instance was read. Every result in JSON has these fields.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Account {
    /// All that went to standard error.
    pub(crate) notes: Vec<String>,
    /// Those of the notes where another ordinary reading would give another problem.
    pub(crate) assumptions: Vec<String>,
}

impl Input {
    /// Tells the user how their input was understood, away from the results.
    pub(super) fn note(&mut self, text: String) {
        if !self.is_quiet {
            // A note that cannot be written is no reason to stop.
            let _ = writeln!(crate::output::stderr(), "note: {text}");
        }
        self.account.notes.push(text);
    }

    /// Labelled lines for a result in text.
    pub(crate) fn assumed(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.account.assumptions.iter().map(|text| ("assumed", text.clone()))
    }

    /// Refuses any assumption, if that was asked for.
    pub(super) fn require_certainty(&self) -> Result<(), ReadError> {
        match &self.account.assumptions[..] {
            assumptions @ [_, ..] if self.is_strict => {
                Err(ReadError::new("--strict", assumptions.join(" Also: ")))
            }
            _ => Ok(()),
        }
    }

    /// A door is often both a facility and a location, and its user may take for granted that it stays there.
    pub(crate) fn doubt_namesakes(&mut self) -> Result<(), ReadError> {
        let (instance, none) = (&self.instance, &[][..]);
        let [facilities, locations] =
            [instance.facility_names(), instance.location_names()].map(|names| names.unwrap_or(none));
        let namesakes: Vec<_> =
            facilities.iter().enumerate().filter(|(_, name)| locations.contains(name)).collect();
        let is_word = |name: &str| {
            name.chars().filter(|letter| letter.is_alphabetic()).count() > 1
                && !name.contains(char::is_numeric)
        };
        let is_free = |facility: usize| {
            instance.pins().iter().chain(instance.forbidden()).all(|rule| rule.0.0 != facility)
        };
        let free = namesakes.iter().find(|(facility, name)| is_word(name) && is_free(*facility));
        if let Some((_, name)) = free.filter(|_| self.heeds_namesakes && namesakes.len() < facilities.len()) {
            let (name, pin) = (excerpt(name), excerpt(&format!("{name}={name}")));
            let text = format!(
                "{}: the facility {name} is free to move, although a location has its name; --fix {pin} keeps it there, and \
                 --exact-names confirms that the name means nothing",
                self.name
            );
            self.account.assumptions.push(text.clone());
            self.require_certainty()?;
            self.note(text);
        }
        Ok(())
    }
}
