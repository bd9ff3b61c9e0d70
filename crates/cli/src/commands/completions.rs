//! `geoqap completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, Exit, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The shell that will load the script
    shell: Shell,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "geoqap", &mut script);
    output::print(&String::from_utf8(script)?)?;
    Ok(Exit::Done)
}
