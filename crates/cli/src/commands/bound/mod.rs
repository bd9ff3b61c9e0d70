//! `geoqap bound`.

mod method;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{bail, ensure};
use geoqap_axis_cuts::Resources;
use geoqap_certificate::Certificate;
use geoqap_lb_core::{Reduction, Settings, tabu};
use geoqap_model::{Cost, Deadline, Layout, Problem};
use serde::Serialize;

use self::method::{BoundName, Computed};
use crate::call::{Answer, Call, Data};
use crate::input::{Account, Input, InstanceOptions, gap_percent};
use crate::output::Exact;
use crate::output::table::{Cell, Row, Table, row};
use crate::{Exit, limits, output};

/// The tabu search that gaps are measured against looks at no more pairs than this.
const REFERENCE_PAIRS: usize = 100_000_000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// QAPLIB files, or - for standard input; left out with --flow
    #[arg(value_name = "INPUT")]
    files: Vec<PathBuf>,
    /// The bounds to compute, separated by commas [default: glb,lb; with --certificate, lb]
    #[arg(long, value_name = "NAME", value_enum, value_delimiter = ',')]
    method: Vec<BoundName>,
    /// Stop each bound after this many seconds, with what it has by then
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds)]
    time_limit: Option<Duration>,
    /// The paper's I: perturbations in a row without a gain before LB's heuristic stops
    #[arg(long, value_name = "I", default_value_t = 0)]
    patience: u32,
    /// The paper's X: after i such failures, a perturbation has max(1, X + i) rounds
    #[arg(long, value_name = "X", default_value_t = 0, allow_negative_numbers = true)]
    perturbation: i32,
    /// Number of threads for rlt1, pieces, and the DNN and cut bounds [default: all cores]
    #[arg(long, value_name = "N", value_parser = limits::threads)]
    threads: Option<usize>,
    /// The most memory for those bounds, such as 4G [default: 3/4 of what is available]
    #[arg(long, value_name = "SIZE", value_parser = limits::bytes)]
    memory_limit: Option<u64>,
    /// Write a proof of the best bound of the LB family, for `geoqap check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print the rows as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the rows as CSV
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    options: InstanceOptions,
}

/// A row, and what JSON says besides about its instance.
#[derive(Serialize)]
struct JsonRow<'a> {
    #[serde(flatten)]
    row: &'a Row,
    tolerance: Exact,
    #[serde(flatten)]
    account: &'a Account,
}

impl<'a> JsonRow<'a> {
    fn new(row: &'a Row, input: &'a Input) -> Self {
        Self { row, tolerance: Exact(input.instance.tolerance()), account: &input.account }
    }
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let methods = arguments.methods()?;
    let inputs = match &arguments.files[..] {
        [] => vec![arguments.options.load(None)?],
        files => files.iter().map(|file| arguments.options.load(Some(file))).collect::<Result<_, _>>()?,
    };
    let interrupt = limits::deadline(None);
    let (mut table, mut certificate, mut input_of_row) = (Table::default(), None, Vec::new());
    for input in inputs.iter().take_while(|_| !interrupt.has_passed()) {
        certificate = arguments.bound(input, &methods, &interrupt, &mut table);
        input_of_row.resize(table.0.len(), input);
    }
    let printed = if arguments.json {
        let rows = table.0.iter().zip(input_of_row).map(|(row, input)| JsonRow::new(row, input));
        output::print_json(&rows.collect::<Vec<_>>())
    } else {
        table.print(false, arguments.csv)
    };
    arguments.save(certificate, &interrupt)?;
    printed.map(|()| if interrupt.has_passed() { Exit::Interrupted } else { Exit::Done })
}

pub(crate) fn answer(
    mut arguments: Arguments,
    tables: Vec<(String, Data)>,
    call: &Call,
) -> anyhow::Result<Answer> {
    ensure!(arguments.files.len() <= 1, "a call takes one instance");
    arguments.options.serve_program(tables);
    let (methods, interrupt, mut table) = (arguments.methods()?, call.deadline(), Table::default());
    let input = call.constrain(arguments.options.load(arguments.files.first().map(PathBuf::as_path))?)?;
    arguments.save(arguments.bound(&input, &methods, &interrupt, &mut table), &interrupt)?;
    Answer::new(&Vec::from_iter(table.0.iter().map(|row| JsonRow::new(row, &input))), &input.instance)
}

impl Arguments {
    fn save(&self, certificate: Option<Certificate>, interrupt: &Deadline) -> anyhow::Result<()> {
        match (&self.certificate, certificate) {
            (Some(path), Some(certificate)) => output::save(path, &certificate.to_json()),
            (Some(path), None) if !interrupt.has_passed() => {
                bail!("{}: not written, as no bound with a certificate applies", path.display())
            }
            _ => Ok(()),
        }
    }

    fn methods(&self) -> anyhow::Result<Vec<BoundName>> {
        let [glb, lb] = [geoqap_lb_core::Method::Glb, geoqap_lb_core::Method::Lb].map(BoundName::Reduced);
        let methods = match (&self.method[..], &self.certificate) {
            ([], None) => vec![glb, lb],
            ([], Some(_)) => vec![lb],
            (named, _) => named.to_vec(),
        };
        self.certificate.as_deref().map_or(Ok(()), |path| self.require_certifiable(path, &methods))?;
        Ok(methods)
    }

    fn require_certifiable(&self, path: &Path, methods: &[BoundName]) -> anyhow::Result<()> {
        ensure!(
            self.files.len() <= 1,
            "--certificate takes one instance, and there are {}",
            self.files.len()
        );
        ensure!(
            methods.iter().any(|method| method.has_certificate()),
            "--certificate needs one of the methods glb, lb, lb2, lb3, lb4, lb-best, lp and lb-tuned"
        );
        let inputs = self.files.iter().map(PathBuf::as_path).chain(self.options.paths());
        output::Claims::of_inputs(inputs).write("--certificate", Some(path), output::Format::Certificate)
    }

    /// Adds a row for each method. Returns the certificate of the best bound, if one is wanted.
    fn bound(
        &self,
        input: &Input,
        methods: &[BoundName],
        interrupt: &Deadline,
        table: &mut Table,
    ) -> Option<Certificate> {
        let deadline = || interrupt.within(self.time_limit.unwrap_or(Duration::MAX));
        let problem = Problem::new(&input.instance);
        let mut settings = Settings::default();
        (settings.patience, settings.perturbation) = (self.patience, self.perturbation);
        let swaps = problem.size().pow(3).min(REFERENCE_PAIRS / problem.size().pow(2));
        let best_found = tabu::search(&problem, 0, swaps, &deadline().share(0.2));

        let memory = geoqap_bnb::memory_limit(self.memory_limit);
        let mut resources =
            Resources::new(self.threads.unwrap_or_else(limits::cores), memory, interrupt.clone());
        let mut best: Option<(Cost, Reduction<'_>)> = None;
        for method in methods {
            resources.deadline = deadline();
            let started = Instant::now();
            let outcome = method.compute(&problem, &settings, &resources);
            table.0.push(describe(input, &problem, method.name(), &outcome, &best_found, started.elapsed()));
            if let Ok(Computed { raw, reduction: Some(reduction), .. }) = outcome
                && method.has_certificate()
                && best.as_ref().is_none_or(|best| raw > best.0)
            {
                best = Some((raw, reduction));
            }
            if resources.deadline.is_interrupted() {
                break;
            }
        }
        // A certificate takes each location for one facility.
        best.filter(|_| self.certificate.is_some() && input.instance.capacities().is_none())
            .map(|(_, reduction)| reduction.certificate())
    }
}

fn describe(
    input: &Input,
    problem: &Problem,
    method: &str,
    outcome: &anyhow::Result<Computed<'_>>,
    best_found: &Layout,
    time: Duration,
) -> Row {
    let amount = |bound| input.instance.stated_bound(problem.instance_cost(bound));
    let best_cost = input.instance.stated_cost(&problem.instance_layout(best_found));
    let computed = outcome.as_ref().ok();
    let bound = computed.map(|computed| problem.round_up(computed.raw));
    let reduction = computed.and_then(|computed| computed.reduction.as_ref());
    let has_graphs = |reduction: &&Reduction<'_>| reduction.counts().next().is_some();
    let copies = |name| reduction.filter(has_graphs).map(|reduction| reduction.copies_of(name));
    row! {
        instance: input.name.as_str(),
        method: method,
        raw: computed.map(|computed| amount(computed.raw)),
        bound: bound.map(amount),
        best_found: best_cost,
        gap_percent: bound.map(|bound| Cell::measured(gap_percent(best_cost, amount(bound)), 2)),
        seconds: Cell::measured(time.as_secs_f64(), 4),
        h7: copies("H7"),
        h5: copies("H5"),
        note: outcome.as_ref().map_or_else(|cause| Some(format!("does not apply: {cause}")), |computed| computed.note.map(String::from)),
    }
}
