//! A solve in a process of its own, so that its time and its memory are its own.

use std::path::{Path, PathBuf};
use std::time::Duration;

use geoqap_bnb::{Method, Status};
use geoqap_model::Deadline;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::process;

/// What is read of `solve --json`.
#[derive(Deserialize)]
pub(super) struct Outcome {
    pub(super) status: Status,
    pub(super) objective: Box<RawValue>,
    pub(super) gap_percent: f64,
    pub(super) permutation: Vec<usize>,
    pub(super) method: Method,
    pub(super) nodes: u64,
    pub(super) peak_memory_bytes: Option<u64>,
}

/// Each run reads its file anew.
pub(super) fn require_files(files: &[PathBuf]) -> anyhow::Result<()> {
    anyhow::ensure!(files.iter().all(|file| file != "-"), "standard input cannot be read again for each run");
    Ok(())
}

/// The outcome and the time, or the cause of a refusal. `None` if the process was killed at the `deadline`.
pub(super) fn solve(
    file: &Path,
    method: Method,
    threads: Option<usize>,
    time_limit: Option<Duration>,
    deadline: &Deadline,
) -> anyhow::Result<Option<Result<(Outcome, Duration), String>>> {
    let mut command = crate::own_program()?;
    command.args(["solve", "--json", "--method", &method.to_string()]);
    command.args(threads.map(|threads| format!("--threads={threads}")));
    command.args(time_limit.map(|limit| format!("--time-limit={}", limit.as_secs_f64())));
    let Some((output, time)) = process::time(command.arg("--").arg(file), deadline)? else { return Ok(None) };
    Ok(Some(match output.status.success() {
        true => Ok((serde_json::from_slice(&output.stdout)?, time)),
        false => Err(String::from_utf8_lossy(&output.stderr).trim().trim_start_matches("error: ").into()),
    }))
}
