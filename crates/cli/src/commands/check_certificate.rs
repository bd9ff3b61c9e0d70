//! `geoqap check`, for a bound certificate.

use std::path::Path;

use crate::Exit;
use crate::input::Input;

pub(crate) fn run(input: &Input, path: &Path, text: &str, json: bool) -> anyhow::Result<Exit> {
    let _ = (input, text, json);
    anyhow::bail!("{}: certificates cannot be checked yet", path.display())
}
