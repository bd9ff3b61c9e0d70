//! Arguments that limit time, threads and memory.

use std::time::Duration;

use geoqap_model::Deadline;

use crate::signals;

const MAX_THREADS: usize = 4096;

/// The cores that this process may use.
pub(crate) fn cores() -> usize {
    geoqap_bnb::Settings::default().threads
}

/// Parses a number of seconds.
pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, zero or more".into())
}

/// Parses a number of threads.
pub(crate) fn threads(text: &str) -> Result<usize, String> {
    let threads = text.parse().ok().filter(|threads| (1..=MAX_THREADS).contains(threads));
    threads.ok_or_else(|| format!("expected a number of threads from 1 to {MAX_THREADS}"))
}

/// Parses a size such as `512M` or `1.5G`, in powers of 1024.
pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let digits = upper.trim_end_matches(char::is_alphabetic);
    let prefix = upper[digits.len()..].trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix);
    match (digits.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024_f64.powi(power as i32)) as u64),
        _ => Err("expected a size such as 512M or 4G".into()),
    }
}

/// A deadline that passes after `limit`, or on Ctrl-C and the like.
pub(crate) fn deadline(limit: Option<Duration>) -> Deadline {
    Deadline::never().or_interrupt(signals::interrupt()).within(limit.unwrap_or(Duration::MAX))
}

pub(crate) fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number, 1 or more")
}
