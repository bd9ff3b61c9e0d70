//! Where an instance comes from.

mod layout;

use std::path::{Path, PathBuf};

use geoqap_model::{Instance, qaplib};

pub(crate) use layout::{describe_broken_pin, read_layout};

/// An instance, and what to call it in reports.
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) instance: Instance,
}

/// The arguments of a command that takes one instance.
#[derive(clap::Args)]
pub(crate) struct InputArguments {
    /// A QAPLIB file, or - for standard input
    #[arg(value_name = "INPUT")]
    file: Option<PathBuf>,
    #[command(flatten)]
    options: InstanceOptions,
}

impl InputArguments {
    pub(crate) fn load(&self) -> anyhow::Result<Input> {
        self.options.load(self.file.as_deref())
    }
}

/// The user's own tables, pins and sense.
#[derive(clap::Args, Default)]
pub(crate) struct InstanceOptions {}

impl InstanceOptions {
    /// Loads `file`, or the tables if there is none.
    pub(crate) fn load(&self, file: Option<&Path>) -> anyhow::Result<Input> {
        let file = file.ok_or_else(|| anyhow::anyhow!("no input"))?;
        let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Input { name, instance: qaplib::read_instance(file)? })
    }
}

/// Reads a file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> anyhow::Result<geoqap_model::text::Source> {
    Ok(geoqap_model::text::Source::open(path)?)
}
