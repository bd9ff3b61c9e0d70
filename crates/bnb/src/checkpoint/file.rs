//! The checkpoint file. `docs/reference/checkpoints.md` describes the format.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use geoqap_model::write_whole;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::list::ListRecord;
use super::part::PartRecord;
use crate::Method;
use crate::engine::{OpenNode, TreeData};

const MAGIC: &str = "geoqap checkpoint ";
const CHECKSUM_LABEL: &str = "sha256 ";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Body {
    pub(super) instance: String,
    pub(super) method: Method,
    pub(super) nodes: u64,
    pub(super) permutation: Vec<usize>,
    pub(super) open: Vec<OpenNode>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) tree: Option<TreeData>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) tree_hash: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) part: Option<PartRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) list: Option<ListRecord>,
    /// Only a part has the [table](super::seats::table), to be merged without the instance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) seats: Option<Vec<usize>>,
}

pub(super) fn write(path: &Path, body: &Body) -> io::Result<()> {
    // The lowest version that holds the search, so that earlier releases open what they can.
    let has_fields = [
        true,
        body.tree.is_some(),
        body.part.is_some(),
        body.tree_hash.is_some(),
        body.list.is_some(),
        body.seats.is_some()
            || body.tree.iter().any(|tree| tree.get("slice").or(tree.get("deals_residents")).is_some()),
    ];
    let version = has_fields.iter().rposition(|&has_field| has_field).map_or(1, |last| last + 1);
    let mut text = format!("{MAGIC}{version}\n{}\n", serde_json::json!(body));
    text += &format!("{CHECKSUM_LABEL}{:x}\n", Sha256::digest(&text));
    write_whole(path, text.as_bytes())
}

pub(super) fn read(path: &Path) -> Result<Body, String> {
    let mut file = BufReader::new(File::open(path).map_err(|error| error.to_string())?);
    // The first line is read alone, so that a large file of another kind is refused at once.
    let mut bytes = Vec::new();
    file.by_ref().take(64).read_until(b'\n', &mut bytes).map_err(|error| error.to_string())?;
    let header = String::from_utf8_lossy(&bytes).into_owned();
    let version = header
        .strip_prefix(MAGIC)
        .ok_or("it is not a geoqap checkpoint, or its first line is damaged")?
        .trim_end();
    if !["1", "2", "3", "4", "5", "6"].contains(&version) {
        return Err(format!("its format version is {version:?}, and this release reads versions 1 to 6"));
    }
    file.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    // A transfer in text mode may have changed the line ends.
    let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
    let (covered, checksum) =
        text.rsplit_once(CHECKSUM_LABEL).ok_or("it is damaged: it ends before its checksum")?;
    if checksum.trim_end() != format!("{:x}", Sha256::digest(covered)) {
        return Err("it is damaged: its checksum does not match its contents".into());
    }
    let body = covered.split_once('\n').map_or("", |(_, body)| body);
    body.parse()
        .and_then(serde_json::from_value)
        .map_err(|error| format!("its second line is not valid: {error}"))
}

/// Copies aside a file that a new search is about to replace, unless it is that of a finished proof.
/// A finished part is still needed for its merge, and a list may be the only copy of its layouts.
pub(super) fn keep_previous(path: &Path) {
    let has_contents = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    if !has_contents
        || read(path).is_ok_and(|body| body.open.is_empty() && body.part.is_none() && body.list.is_none())
    {
        return;
    }
    let mut aside = path.as_os_str().to_owned();
    aside.push(".previous");
    let aside = PathBuf::from(aside);
    match fs::read(path).and_then(|contents| write_whole(&aside, &contents)) {
        Ok(()) => tracing::warn!(
            "{} is not resumed and will be replaced; a copy is in {}",
            path.display(),
            aside.display()
        ),
        Err(error) => tracing::warn!(
            "{} is not resumed and will be replaced; it cannot be copied: {error}",
            path.display()
        ),
    }
}
