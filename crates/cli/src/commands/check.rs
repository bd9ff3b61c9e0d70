//! `geoqap check`: recomputes the cost of a layout, or passes a certificate on.

use std::path::PathBuf;

use anyhow::ensure;
use geoqap_model::qaplib::{Solution, SolutionError};
use geoqap_model::text::printable;
use geoqap_model::{Layout, Problem};
use serde::Serialize;

use super::check_certificate;
use crate::Exit;
use crate::call::{Answer, Call, Data};
use crate::input::{Account, Input, InstanceOptions, LayoutFile, split_sheet};
use crate::output::{self, Claims, Exact, Format, Placement};

#[derive(clap::Args)]
#[command(allow_missing_positional = true)]
pub(crate) struct Arguments {
    /// A QAPLIB file, or - for standard input; left out with --flow
    #[arg(value_name = "INPUT")]
    instance: Option<PathBuf>,
    /// A table of facility,location (FILE.csv#2 is the second of a list), a solution in QAPLIB's .sln format, or a certificate from `bound --certificate`
    file: PathBuf,
    /// Draw the layout in this file, whether or not it keeps the rules
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: InstanceOptions,
}

/// What a solution file turned out to be.
#[derive(Default, Serialize)]
struct Verdict {
    valid: bool,
    objective: Option<Exact>,
    stated_objective: Option<Exact>,
    /// The cost of the inverse permutation, when neither reading has the stated cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    inverse_objective: Option<Exact>,
    inverse: bool,
    zero_based: bool,
    permutation: Option<Vec<usize>>,
    assignment: Option<Vec<Placement>>,
    faults: Vec<String>,
    /// By how much the stated cost may be off.
    tolerance: Option<Exact>,
    #[serde(flatten)]
    account: Account,
    #[serde(skip)]
    layout: Option<Layout>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    arguments.check_outputs()?;
    let mut input = arguments.options.load(arguments.instance.as_deref())?;
    let file = arguments.options.open_layout(&arguments.file)?;
    if let Some(text) = arguments.certificate_in(&file)? {
        return check_certificate::run(&input, &arguments.file, &text, arguments.json);
    }
    let verdict = judge(&mut input, &file, arguments.json)?.about(&input);
    if arguments.json { output::print_json(&verdict) } else { output::print(&verdict.to_text()) }?;
    arguments.draw(&input, &input, &verdict)?;
    Ok(if verdict.valid { Exit::Done } else { Exit::Wrong })
}

pub(crate) fn answer(
    mut arguments: Arguments,
    tables: Vec<(String, Data)>,
    call: &Call,
) -> anyhow::Result<Answer> {
    arguments.options.serve_program(tables);
    arguments.check_outputs()?;
    let mut input = call.constrain(arguments.options.load(arguments.instance.as_deref())?)?;
    let verdict = match call.layout_source(&arguments.file.to_string_lossy(), &input.instance) {
        Some(Ok(source)) => judge(&mut Call::view_of(&input)?, &source.into(), false)?,
        Some(Err(fault)) => Verdict { faults: vec![format!("{fault:#}")], ..Verdict::default() },
        None => {
            let file = arguments.options.open_layout(&arguments.file)?;
            if let Some(text) = arguments.certificate_in(&file)? {
                return Answer::new(
                    &check_certificate::judge(&input, &arguments.file, &text)?,
                    &input.instance,
                );
            }
            judge(&mut input, &file, false)?
        }
    };
    arguments.draw(&input, &Call::view_of(&input)?, &verdict)?;
    Answer::new(&verdict.about(&input), &input.instance)
}

impl Arguments {
    fn check_outputs(&self) -> anyhow::Result<()> {
        let layouts = self.options.initial().into_iter().chain([&*self.file]).map(|path| split_sheet(path).0);
        let inputs = self.instance.as_deref().into_iter().chain(self.options.paths()).chain(layouts);
        Claims::of_inputs(inputs).write("--svg", self.svg.as_deref(), Format::Svg)
    }

    fn certificate_in(&self, file: &LayoutFile) -> anyhow::Result<Option<String>> {
        let text = file.source.text().ok().filter(|text| text.trim_start().starts_with('{'));
        ensure!(
            text.is_none() || self.svg.is_none(),
            "--svg needs a layout, and {} is a certificate",
            self.file.display()
        );
        Ok(text)
    }

    /// `view` has the names. A file that holds no layout gives no picture.
    fn draw(&self, input: &Input, view: &Input, verdict: &Verdict) -> anyhow::Result<()> {
        let Some((path, layout)) = self.svg.as_ref().zip(verdict.layout.as_ref()) else { return Ok(()) };
        let status = match verdict.faults.len() {
            0 => "valid".into(),
            1 => "with 1 fault".into(),
            count => format!("with {count} faults"),
        };
        output::save(path, &output::svg::draw(view, &Problem::new(&input.instance), layout, None, &status))
    }
}

fn judge(input: &mut Input, file: &LayoutFile, with_assignment: bool) -> anyhow::Result<Verdict> {
    let Solution { layout, stated_cost, is_inverse, is_zero_based, .. } = match file.parse(input) {
        Ok(solution) => solution,
        Err(SolutionError::NotALayout(fault)) => {
            return Ok(Verdict { faults: vec![fault.to_string()], ..Verdict::default() });
        }
        Err(error) => return Err(error.into()),
    };
    let instance = &input.instance;
    let cost = instance.stated_cost(&layout);
    let mut faults = Vec::new();
    let mut inverse_cost = None;
    if let Some(stated) = stated_cost.filter(|&stated| !instance.has_cost(&layout, stated)) {
        let inverse = layout
            .inverse()
            .filter(|_| instance.facilities() == instance.locations() && instance.capacities().is_none());
        inverse_cost = inverse.map(|inverse| instance.stated_cost(&inverse));
        let aside = inverse_cost.map(|cost| format!(" (its inverse costs {cost})")).unwrap_or_default();
        faults.push(format!("cost mismatch: the file states {stated}, but the layout costs {cost}{aside}"));
    }
    faults.extend(instance.breaches(&layout).iter().map(|breach| printable(breach)));
    Ok(Verdict {
        valid: faults.is_empty(),
        objective: Some(Exact(cost)),
        stated_objective: stated_cost.map(Exact),
        inverse_objective: inverse_cost.map(Exact),
        inverse: is_inverse,
        zero_based: is_zero_based,
        permutation: Some(layout.to_numbers()),
        assignment: with_assignment.then(|| {
            output::placements(instance, &layout, input.has_distances_first(&Problem::new(instance)))
        }),
        faults,
        layout: Some(layout),
        ..Verdict::default()
    })
}

impl Verdict {
    fn about(self, input: &Input) -> Self {
        Self { tolerance: Some(Exact(input.instance.tolerance())), account: input.account.clone(), ..self }
    }

    fn to_text(&self) -> String {
        let mut text: String = self.faults.iter().map(|fault| format!("wrong: {fault}\n")).collect();
        if let Some(Exact(cost)) = self.objective.filter(|_| self.valid) {
            let claim = match self.stated_objective {
                Some(Exact(stated)) if stated != cost => {
                    format!(", which is the stated {stated} but for rounding")
                }
                Some(_) => ", as stated".into(),
                None => "; the file states no cost".into(),
            };
            text += &format!("valid: the layout costs {cost}{claim}\n");
        }
        text.extend(self.account.assumptions.iter().map(|assumption| format!("assumed: {assumption}\n")));
        if self.inverse {
            text += "note: the file lists the inverse permutation: the facility on each location\n";
        }
        if self.zero_based {
            text += "note: the list is zero-based\n";
        }
        text
    }
}
