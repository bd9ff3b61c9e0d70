//! Where an instance comes from.

mod account;
mod layout;
mod rules;
mod statements;
mod tables;

use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, anyhow, bail};
use geoqap_model::text::{Source, excerpt, printable};
use geoqap_model::{Decimal, Instance, Layout, Problem, Sense, qaplib};
use geoqap_tables::{find_forbidden, with_exact_pin, with_pin};

pub(crate) use account::Account;
pub(crate) use layout::{LayoutFile, read_layout};
use rules::RuleArguments;
use tables::TableArguments;
pub(crate) use tables::split_sheet;

use crate::call::Data;

/// An instance, and what to call it in reports.
#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) instance: Instance,
    pub(crate) account: Account,
    /// The layout of `--initial`, which may break any rule.
    pub(crate) today: Option<Layout>,
    /// Those of `--max-moves`. The instance has the greatest, and this is how it was before.
    pub(crate) move_limits: Option<RangeInclusive<usize>>,
    before_move_limit: Option<Instance>,
    /// Whether it is from a QAPLIB file, which does not say which matrix holds the distances.
    is_qaplib: bool,
    /// Whether it is read for a program, which gets the notes in its result alone.
    is_quiet: bool,
    /// Whether an assumption is refused.
    is_strict: bool,
    /// Whether a facility and a location of one name may be one thing.
    heeds_namesakes: bool,
}

impl Input {
    fn new(name: String, instance: Instance, account: Account, is_qaplib: bool) -> Self {
        Self {
            name,
            instance,
            account,
            today: None,
            move_limits: None,
            before_move_limit: None,
            is_qaplib,
            is_quiet: false,
            is_strict: false,
            heeds_namesakes: true,
        }
    }

    /// Whether the instance's "facilities" are really the locations. `problem` is its normal form.
    pub(crate) fn has_distances_first(&self, problem: &Problem) -> bool {
        self.is_qaplib && problem.is_swapped()
    }

    /// This input with other names, in which the first matrix is that of the facilities whatever it holds.
    pub(crate) fn renamed(&self, instance: Instance) -> Self {
        Self { instance, is_qaplib: false, ..self.clone() }
    }
}

/// The arguments of a command that takes one instance.
#[derive(clap::Args)]
pub(crate) struct InputArguments {
    /// A QAPLIB file, or - for standard input; left out with --flow
    #[arg(value_name = "INPUT")]
    file: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) options: InstanceOptions,
}

impl InputArguments {
    pub(crate) fn load(&self) -> anyhow::Result<Input> {
        self.options.load(self.file.as_deref())
    }

    /// Every file that the instance is read from. Standard input is `-`.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.file.as_deref().into_iter().chain(self.options.paths())
    }
}

/// The flags of which `--flow` needs one.
const PLACES: &str = "--grid, --locations, --plan, --distance or --links";

/// The heading in `--help` of all that describes the instance.
const HEADING: &str = "Instance";

/// The user's own tables, pins, forbidden places, rules and sense.
#[derive(clap::Args, Default)]
pub(crate) struct InstanceOptions {
    #[command(flatten)]
    tables: TableArguments,
    /// Pin a facility to a location, each by name or by number from 1; may be repeated
    #[arg(long, value_name = "FACILITY=LOCATION", help_heading = HEADING)]
    fix: Vec<String>,
    /// Keep a facility off a location, each by name or by number from 1, or * for every facility; may be
    /// repeated
    #[arg(long, value_name = "FACILITY=LOCATION", help_heading = HEADING)]
    forbid: Vec<String>,
    #[command(flatten)]
    rules: RuleArguments,
    /// Seek the greatest cost instead of the least
    #[arg(long, alias = "maximise", help_heading = HEADING)]
    maximize: bool,
    /// Refuse tables that can be read only by an assumption
    #[arg(long, help_heading = HEADING)]
    strict: bool,
    #[arg(skip)]
    is_quiet: bool,
}

impl InstanceOptions {
    /// Takes `tables` in place of the files of those names, and prints no notes.
    pub(crate) fn serve_program(&mut self, tables: Vec<(String, Data)>) {
        (self.tables.in_memory, self.is_quiet) = (tables, true);
    }

    /// The file of each table, without its `#SHEET`. Standard input is `-`.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.tables.paths()
    }

    /// Whether they say anything of an instance.
    pub(crate) fn are_given(&self) -> bool {
        self.paths().next().is_some()
            || self.maximize
            || self.fix.len() + self.forbid.len() > 0
            || self.rules.are_given()
    }

    /// The argument of `--initial`, with any `#SHEET`.
    pub(crate) fn initial(&self) -> Option<&Path> {
        self.rules.initial.as_deref()
    }

    /// Opens the file of a layout, whose names are read as those of the tables are.
    pub(crate) fn open_layout(&self, path: &Path) -> anyhow::Result<LayoutFile> {
        self.tables.open_layout(path)
    }

    /// Loads `file`, or the tables if there is none.
    pub(crate) fn load(&self, file: Option<&Path>) -> anyhow::Result<Input> {
        self.tables.require_stated_tables()?;
        let mut input = match (file, self.tables.flow_file()) {
            (Some(file), None) => read_qaplib(file)?,
            (None, Some(flows)) => self.tables.load(flows)?,
            (Some(file), Some(_)) => {
                bail!("give either the QAPLIB file {} or --flow, not both", file.display())
            }
            (None, None) => {
                bail!("no input: give a QAPLIB file, or --flow with {PLACES}")
            }
        };
        (input.is_quiet, input.is_strict) = (self.is_quiet, self.strict);
        std::mem::take(&mut input.account.notes).into_iter().for_each(|text| input.note(text));
        let mut input = self.tables.add_linear(input)?;
        input.instance = self.restrict(input.instance)?;
        let sense = if self.maximize { Sense::Maximize } else { Sense::Minimize };
        input.instance = input.instance.with_sense(sense);
        self.note_orientation(&mut input);
        note_rounding(&mut input);
        self.rules.add_spacings(&mut input, self.tables.exact_names)?;
        input.today =
            self.initial().map(|path| read_layout(&self.open_layout(path)?, &mut input)).transpose()?;
        input.move_limits = self.rules.max_moves.clone();
        // A program adds its pins and rules later.
        input.heeds_namesakes = !self.tables.exact_names;
        if !self.is_quiet {
            input.doubt_namesakes()?;
            input.limit_moves(&input.instance.clone())?;
        }
        input.require_certainty()?;
        Ok(input)
    }

    fn restrict(&self, mut instance: Instance) -> anyhow::Result<Instance> {
        let with_pin = if self.tables.exact_names { with_exact_pin } else { with_pin };
        for pin in &self.fix {
            instance = with_pin(instance, pin).with_context(|| format!("--fix {}", excerpt(pin)))?;
        }
        let find = |text: &String| {
            find_forbidden(&instance, text, self.tables.exact_names)
                .with_context(|| format!("--forbid {}", excerpt(text)))
        };
        let forbidden: Vec<_> = self.forbid.iter().map(find).collect::<anyhow::Result<_>>()?;
        instance
            .with_forbidden(forbidden.concat())
            .map_err(|error| anyhow!("--forbid: {}", printable(&error.to_string())))
    }

    /// `--fix`, `--forbid` and `--linear` go by the file's first and second matrix, whichever holds the distances.
    fn note_orientation(&self, input: &mut Input) {
        let depends_on_it =
            input.is_qaplib && (self.fix.len() + self.forbid.len() > 0 || self.tables.has_linear());
        if !depends_on_it || !input.has_distances_first(&Problem::new(&input.instance)) {
            return;
        }
        let start = format!("{}: the first matrix holds the distances, so", input.name);
        for (first, second) in input.instance.pins().to_vec() {
            let (location, facility) = (first.0 + 1, second.0 + 1);
            input.note(format!(
                "{start} --fix {location}={facility} puts facility {facility} on location {location}"
            ));
        }
        let example = self.forbid.first().and_then(|text| find_forbidden(&input.instance, text, false).ok());
        if let Some(&[(first, second), ..]) = example.as_deref() {
            let (location, facility) = (first.0 + 1, second.0 + 1);
            input.note(format!(
                "{start} --forbid {location}={facility} keeps facility {facility} off location {location}"
            ));
        }
        if self.tables.has_linear() {
            input.note(format!("{start} the rows of --linear are locations, and its columns facilities"));
        }
    }
}

/// The distance between a cost and a bound in the user's units, in percent of the larger magnitude.
pub(crate) fn gap_percent(objective: Decimal, bound: Decimal) -> f64 {
    let share = (objective - bound).abs().checked_div(objective.abs().max(bound.abs()));
    100.0 * f64::try_from(share.unwrap_or_default()).unwrap_or_default()
}

fn note_rounding(input: &mut Input) {
    let tolerance = input.instance.tolerance();
    if !tolerance.is_zero() {
        input.note(format!(
            "{}: the numbers have too many digits for exact arithmetic, so the search rounds them; costs and \
             bounds are those of the unrounded numbers, and a proof holds to within {tolerance}",
            input.name
        ));
    }
}

fn has_table_extension(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    ["csv", "tsv", "xlsx", "xls", "ods", "mtx", "json"].iter().any(|known| extension == *known)
}

fn read_qaplib(file: &Path) -> anyhow::Result<Input> {
    match qaplib::parse_instance_with_notes(&open(file)?) {
        Ok((instance, notes)) => {
            Ok(Input::new(name_of(file), instance, Account { notes, ..Account::default() }, true))
        }
        Err(error) if has_table_extension(file) => {
            bail!("{error}\nA table goes after --flow, with {PLACES}.")
        }
        Err(error) => Err(error.into()),
    }
}

/// Reads a file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> anyhow::Result<Source> {
    static STANDARD_INPUT_IS_USED: AtomicBool = AtomicBool::new(false);
    if path != "-" {
        return Ok(Source::open(path)?);
    }
    if STANDARD_INPUT_IS_USED.swap(true, Ordering::Relaxed) {
        bail!("only one file can be -, since standard input can be read only once");
    }
    Ok(Source::read("standard input", io::stdin().lock())?)
}

fn name_of(path: &Path) -> String {
    if path == "-" {
        "stdin".into()
    } else {
        printable(&path.file_stem().unwrap_or_default().to_string_lossy())
    }
}
