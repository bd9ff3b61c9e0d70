//! `geoqap bench`: the experiments.

mod auto;
mod bounds;
mod depth;
mod destination;
mod estimate;
mod outcome;
mod plot;
mod process;
mod race;
mod sample;
mod scaling;
mod solve;

use crate::{Embedded, Exit};

#[derive(clap::Subcommand)]
pub(crate) enum Experiment {
    /// Run the default method beside each other one, and print the ratios
    Auto(auto::Arguments),
    /// Reproduce Tables 1 and 2 of Palubeckis (1997)
    Bounds(bounds::Arguments),
    /// Show how each node bound closes the gap with depth, and at what cost
    Depth(depth::Arguments),
    /// Estimate a proof by the sweep from a timed sample, with an error bar
    Estimate(estimate::Arguments),
    /// Measure the speed-up from more threads
    Scaling(scaling::Arguments),
    /// Time solves, alone or beside another solver
    Solve(solve::Arguments),
}

pub(crate) fn run(experiment: &Experiment, embedded: Embedded) -> anyhow::Result<Exit> {
    match experiment {
        Experiment::Auto(arguments) => auto::run(arguments),
        Experiment::Bounds(arguments) => bounds::run(arguments, embedded),
        Experiment::Depth(arguments) => depth::run(arguments),
        Experiment::Estimate(arguments) => estimate::run(arguments),
        Experiment::Scaling(arguments) => scaling::run(arguments),
        Experiment::Solve(arguments) => solve::run(arguments),
    }
}
