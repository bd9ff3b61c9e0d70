//! `geoqap manual`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::{Command, CommandFactory};
use clap_mangen::Man;

use crate::{Cli, Exit, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Write a page for every command into this folder [default: print the main page]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let mut command = Cli::command().disable_help_subcommand(true);
    // Building gives each subcommand its full name, such as geoqap-bench-depth.
    command.build();
    match &arguments.folder {
        None => output::print(&render(&page(&command))?)?,
        Some(folder) => {
            std::fs::create_dir_all(folder)
                .with_context(|| format!("{}: cannot create", folder.display()))?;
            save_pages(&command, folder)?;
        }
    }
    Ok(Exit::Done)
}

fn save_pages(command: &Command, folder: &Path) -> anyhow::Result<()> {
    let page = page(command);
    output::save(&folder.join(page.get_filename()), &render(&page)?)?;
    let mut visible = command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set());
    visible.try_for_each(|subcommand| save_pages(subcommand, folder))
}

fn page(command: &Command) -> Man {
    Man::new(command.clone()).source(concat!("geoqap ", env!("CARGO_PKG_VERSION")))
}

fn render(page: &Man) -> anyhow::Result<String> {
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    Ok(String::from_utf8(roff)?)
}
