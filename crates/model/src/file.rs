//! Writing files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Links may form a loop.
const MAX_LINKS: usize = 40;

/// Replaces the file at `path` atomically: after any failure or crash it holds the old contents or
/// the new. Links are followed, permissions kept, and a device or pipe is written in place.
pub fn write_whole(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, contents);
    }
    // Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let links = std::iter::successors(Some(std::path::absolute(path)?), follow);
    let target = links.take(MAX_LINKS).last().expect("the path itself");
    let folder = target.parent().unwrap_or(Path::new("."));
    // Opened by hand so that the file gets the user's usual permissions, not a temporary file's.
    let mut draft =
        tempfile::Builder::new().prefix(".geoqap-").make_in(folder, |name| fs::File::create_new(name))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file_mut().write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(&target)?;
    Ok(())
}
