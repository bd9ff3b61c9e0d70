//! The arguments that state rules, and today's layout.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, anyhow, ensure};
use geoqap_model::text::{excerpt, parse_decimal, printable};
use geoqap_model::{Decimal, Facility, Instance, Layout, Problem};
use geoqap_tables::find_pair;

use super::{HEADING, Input};

#[derive(clap::Args, Default)]
pub(super) struct RuleArguments {
    /// Keep two facilities at most this far apart; may be repeated
    #[arg(long, value_name = "A,B=DISTANCE", help_heading = HEADING)]
    near: Vec<String>,
    /// Keep two facilities at least this far apart; may be repeated
    #[arg(long, value_name = "A,B=DISTANCE", help_heading = HEADING)]
    apart: Vec<String>,
    /// Today's layout: a table of facility,location, a .sln file, or FILE.csv#2 for the second of a list. `solve`
    /// starts from it, and states the saving and the moves
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub(super) initial: Option<PathBuf>,
    /// Move at most K facilities from --initial. With a range such as 2..8, `solve` gives the saving for each K
    #[arg(long, value_name = "K", value_parser = move_limits, help_heading = HEADING)]
    pub(super) max_moves: Option<RangeInclusive<usize>>,
}

fn move_limits(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    let range = least.trim().parse().ok().zip(most.trim().parse().ok()).map(|(least, most)| least..=most);
    range.filter(|range| !range.is_empty()).ok_or("expected a whole number, or a rising range such as 2..8")
}

impl RuleArguments {
    pub(super) fn are_given(&self) -> bool {
        self.near.len() + self.apart.len() > 0 || self.max_moves.is_some()
    }

    pub(super) fn add_spacings(&self, input: &mut Input, exact_names: bool) -> anyhow::Result<()> {
        let near = self.near.iter().map(|text| ("--near", text));
        for (flag, text) in near.chain(self.apart.iter().map(|text| ("--apart", text))) {
            let mut add = || {
                let (pair, distance) = text.rsplit_once('=').context("expected A,B=DISTANCE")?;
                let distance = parse_decimal(distance.trim())
                    .map_err(|_| anyhow!("{} is no distance", excerpt(distance)))?;
                input.add_spacing(flag == "--near", find_pair(&input.instance, pair, exact_names)?, distance)
            };
            add().with_context(|| format!("{flag} {}", excerpt(text)))?;
        }
        Ok(())
    }
}

impl Input {
    /// Rules speak of the real facilities, whichever matrix of a QAPLIB file holds them.
    fn settle_roles(&mut self) -> bool {
        let is_first =
            self.is_qaplib && self.instance.rules().is_empty() && Problem::new(&self.instance).is_swapped();
        if is_first {
            self.instance = self.instance.clone().with_distances_first();
        }
        is_first
    }

    pub(crate) fn add_spacing(
        &mut self,
        is_near: bool,
        pair: [Facility; 2],
        distance: Decimal,
    ) -> anyhow::Result<()> {
        ensure!(distance >= Decimal::ZERO, "a distance cannot be negative");
        if self.settle_roles() {
            let text = "the first matrix holds the distances, so --near and --apart name rows of the second";
            self.note(format!("{}: {text}", self.name));
        }
        let add = if is_near { Instance::with_near } else { Instance::with_apart };
        self.instance = add(self.instance.clone(), pair, distance)
            .map_err(|error| anyhow!(printable(&error.to_string())))?;
        Ok(())
    }

    /// The last step of reading, once all other rules are there. `view` has the names for the notes.
    pub(crate) fn limit_moves(&mut self, view: &Instance) -> anyhow::Result<()> {
        for breach in self.today.iter().flat_map(|today| view.breaches(today)).collect::<Vec<_>>() {
            self.note(format!("--initial: {}; it is costed all the same", printable(&breach)));
        }
        let Some(limits) = self.move_limits.clone() else { return Ok(()) };
        self.settle_roles();
        let today: &Layout =
            self.today.as_ref().context("--max-moves needs --initial, the layout to count from")?;
        let limited = self.instance.clone().with_max_moves(today, *limits.end())?;
        self.before_move_limit = Some(std::mem::replace(&mut self.instance, limited));
        Ok(())
    }

    /// The lesser limits of a range, rising, and the instance for each.
    pub(crate) fn lesser_move_limits(&self) -> impl Iterator<Item = (usize, Instance)> + '_ {
        let most =
            self.move_limits.as_ref().map_or(0, |limits| self.instance.facilities().min(*limits.end()));
        let limited = |most| {
            Some((most, self.before_move_limit.clone()?.with_max_moves(self.today.as_ref()?, most).ok()?))
        };
        self.move_limits.iter().flat_map(move |limits| *limits.start()..most).filter_map(limited)
    }
}
