//! `geoqap check`, for a bound certificate.

use std::path::Path;

use anyhow::Context;
use geoqap_certificate::Certificate;
use geoqap_model::Sense;
use geoqap_model::text::printable;
use serde::Serialize;

use crate::Exit;
use crate::input::{Account, Input};
use crate::output::{self, Exact};

#[derive(Serialize)]
pub(super) struct Verdict<'a> {
    valid: bool,
    bound: Option<Exact>,
    faults: Vec<String>,
    tolerance: Exact,
    #[serde(flatten)]
    account: &'a Account,
}

pub(super) fn judge<'a>(input: &'a Input, path: &Path, text: &str) -> anyhow::Result<Verdict<'a>> {
    let certificate = Certificate::from_json(text).with_context(|| path.display().to_string())?;
    let outcome = certificate.verify(&input.instance);
    Ok(Verdict {
        valid: outcome.is_ok(),
        bound: outcome.as_ref().ok().map(|&bound| Exact(input.instance.stated_bound(bound))),
        faults: outcome.err().iter().map(ToString::to_string).collect(),
        tolerance: Exact(input.instance.tolerance()),
        account: &input.account,
    })
}

pub(crate) fn run(input: &Input, path: &Path, text: &str, json: bool) -> anyhow::Result<Exit> {
    let verdict = judge(input, path, text)?;
    if json {
        output::print_json(&verdict)?;
    } else {
        let beyond = if input.instance.sense() == Sense::Maximize { "more" } else { "less" };
        output::print(&match verdict.bound {
            Some(Exact(bound)) => format!("valid: no layout costs {beyond} than {bound}\n"),
            None => format!("wrong: {}\n", printable(&verdict.faults.concat())),
        })?;
    }
    Ok(if verdict.valid { Exit::Done } else { Exit::Wrong })
}
