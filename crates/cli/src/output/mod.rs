//! Results on their way out: standard output, files, JSON, tables and pictures.

mod facts;
mod floor_plan;
pub(crate) mod grid;
mod placement;
pub(crate) mod svg;
pub(crate) mod table;

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, bail};
use geoqap_model::Decimal;
pub(crate) use geoqap_model::qaplib::solution_text;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

pub(crate) use self::facts::facts;
pub(crate) use self::placement::{Placement, placements};

/// Writes to standard output. A reader that has left, as `head` does, is no error.
pub(crate) fn print(text: &str) -> anyhow::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to standard output")
        }
        _ => Ok(()),
    }
}

pub(crate) fn print_json(value: &impl Serialize) -> anyhow::Result<()> {
    print(&(serde_json::to_string_pretty(value)? + "\n"))
}

/// Writes a file whole or not at all.
pub(crate) fn save(path: &Path, contents: &str) -> anyhow::Result<()> {
    geoqap_model::write_whole(path, contents.as_bytes())
        .with_context(|| format!("{}: cannot write", path.display()))
}

/// Finds a mistyped output path before the work, and not hours later.
pub(crate) fn require_place_for(path: &Path) -> anyhow::Result<()> {
    let absolute = std::path::absolute(path).with_context(|| format!("{}: cannot write", path.display()))?;
    if absolute.is_dir() {
        bail!("{}: cannot write: it is a folder", path.display());
    }
    if !absolute.parent().is_some_and(Path::is_dir) {
        bail!("{}: cannot write: its folder does not exist", path.display());
    }
    Ok(())
}

/// A decimal that goes into JSON as a number, digit for digit.
#[derive(Clone, Copy)]
pub(crate) struct Exact(pub(crate) Decimal);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}
