//! Results on their way out: standard output, files, JSON, tables and pictures.

mod claims;
mod facts;
mod floor_plan;
mod format;
pub(crate) mod grid;
mod list;
mod placement;
mod status_line;
pub(crate) mod svg;
pub(crate) mod table;
mod time;
mod verdict;

use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;
use geoqap_bnb::{LayoutList, ListedLayout};
pub(crate) use geoqap_model::qaplib::solution_text;
use geoqap_model::{Decimal, Destination, Layout, Problem};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

pub(crate) use self::claims::Claims;
pub(crate) use self::facts::{columns, facts};
pub(crate) use self::format::Format;
pub(crate) use self::list::{ListJson, ListReport};
pub(crate) use self::placement::{Move, Placement, by_facility, moves, placements};
pub(crate) use self::status_line::{StatusLine, stderr};
pub(crate) use self::time::{time, time_range};
pub(crate) use self::verdict::{bound_name, permutation, proved, reason, stopped};
use crate::input::Input;
use crate::watchdog;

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
    let write = || geoqap_model::write_whole(path, contents.as_bytes());
    let is_stream = Destination::of(path).is_ok_and(|destination| destination.is_stream());
    let written = if is_stream { watchdog::while_writing(path, write) } else { write() };
    written.with_context(|| format!("{}: cannot write", path.display()))
}

/// Writes a layout in the format that the file's name asks for. Only CSV can hold its `list`.
pub(crate) fn save_layout(
    path: &Path,
    input: &Input,
    problem: &Problem,
    layout: &Layout,
    list: Option<&LayoutList>,
) -> anyhow::Result<()> {
    let by_facility = |layout: &Layout| by_facility(layout, input.has_distances_first(problem));
    let costed = |listed: &ListedLayout| (listed.objective, by_facility(&listed.layout));
    let text = match (Format::of_layout(path), list) {
        (Format::Csv, Some(list)) => {
            geoqap_tables::layouts_csv(&input.instance, &Vec::from_iter(list.layouts.iter().map(costed)))
        }
        (Format::Csv, None) => geoqap_tables::layout_csv(&input.instance, &by_facility(layout)),
        _ => solution_text(&input.instance, layout),
    };
    save(path, &text)
}

/// A decimal that goes into JSON as a number, digit for digit.
#[derive(Clone, Copy)]
pub(crate) struct Exact(pub(crate) Decimal);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}
