//! `geoqap bench estimate`: what a proof by the sweep would take, from a timed sample, with an error bar.

use std::time::Duration;

use anyhow::anyhow;
use geoqap_axis_cuts::{Estimated, Refusal, Resources, Sweep, SweepPlan, TimedEstimate};
use geoqap_bnb::{Method, memory_limit, solve};
use geoqap_model::{Part, Problem};
use indicatif::{HumanBytes, HumanCount};

use crate::input::InputArguments;
use crate::output::{self, Exact};
use crate::search_options::SearchOptions;
use crate::{Exit, limits};

/// An error bar of this many standard errors holds about 19 times in 20.
const ERRORS: f64 = 2.0;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Draw the cheapest anchors for sure, and the dearest with a chance of one in N
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    one_in: u64,
    /// Estimate the round that covers only this much of the way from the cut bound to the best layout
    #[arg(long, value_name = "PERCENT", default_value_t = 100, value_parser = clap::value_parser!(u8).range(1..=100))]
    slack: u8,
    /// Estimate the round in this many parts, each within the memory limit. It then need not fit as a whole
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Part::MAX_COUNT)))]
    parts: Option<u32>,
    /// Build and sample this many of the parts' slices
    #[arg(long, value_name = "N", default_value_t = 12, requires = "parts", value_parser = clap::value_parser!(u32).range(2..))]
    samples: u32,
    /// Number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = limits::threads)]
    threads: Option<usize>,
    /// Give up after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    search: SearchOptions,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArguments,
}

#[derive(serde::Serialize)]
struct Json<'a> {
    instance: &'a str,
    objective: Exact,
    bound: Exact,
    processor_seconds: f64,
    processor_seconds_error: f64,
    preparation_seconds: f64,
    nodes: f64,
    nodes_error: f64,
    anchors: u64,
    drawn: u64,
    bytes: u64,
    slices: f64,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let input = arguments.input.load()?;
    let (problem, deadline) = (Problem::new(&input.instance), limits::deadline(arguments.time_limit));
    let refused = |refusal| anyhow!("{}: {refusal}", input.name);
    let plan = SweepPlan::new(&problem).map_err(refused)?;
    let plan = plan.dealing_residents(arguments.parts >= Some(SweepPlan::MANY_PARTS));

    // Under a time limit the heuristic would take all of it.
    let mut settings = arguments.search.settings(arguments.threads, None);
    settings.method = Method::Heuristic;
    let layout = solve(&input.instance, &settings)?.layout;
    let resources = Resources::new(settings.threads, memory_limit(settings.memory_limit), deadline);
    let (cost, rarity) = (problem.cost(&problem.problem_layout(&layout)), arguments.one_in as f64);
    let timed = Sweep::new(plan, &resources, &resources).and_then(|mut sweep| {
        let spared = i128::from(cost - sweep.bound()) * i128::from(100 - arguments.slack) / 100;
        let ceiling = problem.round_up(cost - spared as i64);
        let estimate = match arguments.parts {
            Some(parts) => sweep.timed_estimate_of_parts(
                ceiling,
                (parts, arguments.samples),
                (rarity, settings.seed),
                &resources,
            ),
            None => sweep.timed_estimate(ceiling, rarity, settings.seed, &resources),
        };
        Ok((ceiling, estimate?))
    });
    let (ceiling, TimedEstimate { preparation, seconds, nodes, anchors, drawn, bytes, slices, .. }) =
        match timed {
            Err(Refusal::Stopped) if resources.deadline.is_interrupted() => return Ok(Exit::Interrupted),
            Err(Refusal::Stopped) => {
                anyhow::bail!("{}: the time ran out before the sample was complete", input.name)
            }
            Err(refusal @ Refusal::ListsTooLong) => {
                anyhow::bail!("{}; --parts or a lower --slack needs less", refused(refusal))
            }
            timed => timed.map_err(refused)?,
        };

    let objective = input.instance.stated_cost(&layout);
    let bound = input.instance.stated_bound(problem.instance_cost(ceiling));
    if arguments.json {
        output::print_json(&Json {
            instance: &input.name,
            objective: Exact(objective),
            bound: Exact(bound),
            processor_seconds: preparation + seconds.mean,
            processor_seconds_error: ERRORS * seconds.error,
            preparation_seconds: preparation,
            nodes: nodes.mean,
            nodes_error: ERRORS * nodes.error,
            anchors,
            drawn,
            bytes,
            slices,
        })?;
        return Ok(Exit::Done);
    }
    let with_bar =
        |extra: f64, amount: Estimated| format!("{:.1} ± {:.1}", extra + amount.mean, ERRORS * amount.error);
    let facts = [
        ("instance", input.name.clone()),
        ("best layout", objective.to_string()),
        ("bound to prove", bound.to_string()),
        ("processor seconds", with_bar(preparation, seconds)),
        ("of those, measured", format!("{preparation:.1} for the preparation")),
        ("nodes", format!("{:.2e} ± {:.1e}", nodes.mean, ERRORS * nodes.error)),
        ("anchors", format!("{}, of which {} were drawn", HumanCount(anchors), HumanCount(drawn))),
        ("slices", format!("{slices:.0}")),
        ("memory kept", HumanBytes(bytes).to_string()),
    ];
    output::print(&format!(
        "One round of the sweep, with error bars of two standard errors\n{}",
        output::facts(&facts)
    ))?;
    Ok(Exit::Done)
}
