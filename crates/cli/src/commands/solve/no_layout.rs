//! The result of a solve that was stopped before it had a layout that keeps the rules.

use std::time::Duration;

use geoqap_bnb::{Method, Settings, Status};
use serde::Serialize;

use crate::input::{Account, Input};
use crate::output;

/// The fields that every result has. Those of a layout and its bound are null.
#[derive(Serialize)]
pub(super) struct NoLayout<'a> {
    instance: &'a str,
    status: Status,
    objective: (),
    lower_bound: (),
    upper_bound: (),
    permutation: (),
    assignment: (),
    method: Method,
    threads: usize,
    nodes: u64,
    seconds: f64,
    #[serde(flatten)]
    account: &'a Account,
}

impl<'a> NoLayout<'a> {
    pub(super) fn new(input: &'a Input, status: Status, settings: &Settings, elapsed: Duration) -> Self {
        Self {
            instance: &input.name,
            status,
            objective: (),
            lower_bound: (),
            upper_bound: (),
            permutation: (),
            assignment: (),
            method: Method::Heuristic,
            threads: settings.threads,
            nodes: 0,
            seconds: elapsed.as_secs_f64(),
            account: &input.account,
        }
    }

    pub(super) fn text(&self) -> String {
        let status = format!(
            "no layout found that keeps the rules; there may be one ({})",
            output::reason(self.status)
        );
        output::facts(&[
            ("instance", self.instance.into()),
            ("status", status),
            ("time", format!("{:.3} s", self.seconds)),
        ])
    }
}
