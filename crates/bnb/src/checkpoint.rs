//! The checkpoint file. `docs/checkpoints.md` describes the format.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use geoqap_model::{Instance, Layout, MAX_COST, Problem, Sense, write_whole};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::engine::{Frontier, Incumbent, OpenNode};
use crate::{Method, SolveError};

const MAGIC: &str = "geoqap checkpoint ";
const VERSION: &str = "1";
const CHECKSUM_LABEL: &str = "sha256 ";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Body {
    instance: String,
    method: Method,
    nodes: u64,
    permutation: Vec<usize>,
    open: Vec<OpenNode>,
}

/// Reads and writes the checkpoints of one instance.
pub(crate) struct Checkpoints<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) problem: &'a Problem,
}

impl Checkpoints<'_> {
    /// Saves a search. A failure leaves the file as it was, and is no reason to stop searching.
    pub(crate) fn save(&self, path: &Path, method: Method, frontier: &Frontier) {
        let body = Body {
            instance: self.fingerprint(),
            method,
            nodes: frontier.nodes,
            permutation: self.problem.instance_layout(&frontier.incumbent.layout).to_numbers(),
            open: frontier.open.clone(),
        };
        let mut text = format!("{MAGIC}{VERSION}\n{}\n", serde_json::json!(body));
        text += &format!("{CHECKSUM_LABEL}{:x}\n", Sha256::digest(&text));
        match write_whole(path, text.as_bytes()) {
            Ok(()) => tracing::debug!(open_nodes = frontier.open.len(), "checkpoint saved"),
            Err(error) => tracing::warn!(
                "{}: cannot save the checkpoint, so any earlier one is kept: {error}",
                path.display()
            ),
        }
    }

    pub(crate) fn load(&self, path: &Path) -> Result<(Method, Frontier), SolveError> {
        let restored = read(path).and_then(|body| self.restore(body));
        restored.map_err(|cause| SolveError::Checkpoint { path: path.into(), cause })
    }

    fn restore(&self, body: Body) -> Result<(Method, Frontier), String> {
        if body.instance != self.fingerprint() {
            return Err("it belongs to another instance, or to other pins or another sense".into());
        }
        let layout = Layout::from_numbers(&body.permutation, self.instance.locations())
            .map_err(|error| error.to_string());
        let incumbent = layout.and_then(|layout| Incumbent::of_user(self.instance, self.problem, &layout));
        let incumbent = incumbent.map_err(|cause| format!("its layout is not valid: {cause}"))?;
        if body.nodes > i64::MAX as u64 || body.open.iter().any(|node| node.bound < -4 * MAX_COST) {
            return Err("it holds a number that is out of range".into());
        }
        Ok((body.method, Frontier { incumbent, open: body.open, nodes: body.nodes }))
    }

    /// A hash of all that the costs and the stored paths depend on. Names are not part of it.
    pub(crate) fn fingerprint(&self) -> String {
        let instance = self.instance;
        let mut hash = Sha256::new();
        let mut add = |numbers: &[i64]| {
            hash.update((numbers.len() as u64).to_le_bytes());
            numbers.iter().for_each(|number| hash.update(number.to_le_bytes()));
        };
        for matrix in
            [Some(instance.flows()), Some(instance.distances()), instance.linear(), instance.points()]
        {
            add(matrix.map_or(&[], |matrix| matrix.entries()));
        }
        add(&instance.pins().iter().flat_map(|pin| [pin.0.0 as i64, pin.1.0 as i64]).collect::<Vec<_>>());
        add(&[
            instance.flow_places().into(),
            instance.distance_places().into(),
            (instance.sense() == Sense::Maximize).into(),
            self.problem.is_swapped().into(),
        ]);
        format!("{:x}", hash.finalize())
    }
}

fn read(path: &Path) -> Result<Body, String> {
    let mut file = BufReader::new(File::open(path).map_err(|error| error.to_string())?);
    // The first line is read alone, so that a large file of another kind is refused at once.
    let mut bytes = Vec::new();
    file.by_ref().take(64).read_until(b'\n', &mut bytes).map_err(|error| error.to_string())?;
    let header = String::from_utf8_lossy(&bytes).into_owned();
    let version = header
        .strip_prefix(MAGIC)
        .ok_or("it is not a geoqap checkpoint, or its first line is damaged")?
        .trim_end();
    if version != VERSION {
        return Err(format!("its format version is {version:?}, and this release reads version {VERSION}"));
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
    serde_json::from_str(body).map_err(|error| format!("its second line is not valid: {error}"))
}

/// Copies aside a file that a new search is about to replace, unless it is a finished checkpoint.
pub(crate) fn keep_previous(path: &Path) {
    let has_contents = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    if !has_contents || read(path).is_ok_and(|body| body.open.is_empty()) {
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
