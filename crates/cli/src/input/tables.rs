//! The arguments that name the user's own tables.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use clap::ValueEnum;
use geoqap_model::Metric;
use geoqap_model::text::Source;
use geoqap_tables::{
    DecimalMark, Grid, PlaceOptions, Places, Ratings, ReadError, Table, TableOptions, Travel,
};

use super::statements::{Role, Statements};
use super::{Account, HEADING, Input, LayoutFile, PLACES, name_of, open};
use crate::call::{Data, counted_from_zero};
use crate::limits;

#[derive(clap::Args, Default)]
pub(super) struct TableArguments {
    /// Flows: a matrix or a from,to,amount list, as CSV, .xlsx, .xls, .ods, JSON or Matrix Market.
    /// FILE#SHEET, FILE#A1:D4 or FILE#SHEET!A1:D4 picks part of any table. Every entry counts, so a symmetric matrix counts each pair twice and a
    /// triangular one once
    #[arg(long, alias = "flows", value_name = "FILE", help_heading = HEADING)]
    flow: Option<PathBuf>,
    /// The column of a list that holds the flows, by heading or by number; given twice, their product;
    /// none counts each row as 1
    #[arg(long, value_name = "COLUMN", requires = "flow", help_heading = HEADING)]
    amount: Vec<String>,
    /// The weights of the letters, if the flows are a relationship chart [default: A=4,E=3,I=2,O=1,U=0,X=-1]
    #[arg(long, value_name = "LETTER=WEIGHT,...", requires = "flow", help_heading = HEADING)]
    ratings: Option<Ratings>,
    /// Locations on a unit grid, numbered row by row: 4x3, or with floors 4x3x2
    #[arg(long, value_name = "COLUMNSxROWS", group = "places", requires = "flow", help_heading = HEADING)]
    grid: Option<Grid>,
    /// Locations as a table of name,x,y, and perhaps z, floor and capacity
    #[arg(long, value_name = "FILE", group = "places", requires = "flow", help_heading = HEADING)]
    locations: Option<PathBuf>,
    /// Locations as a floor plan: a name in each usable cell, and # or nothing in the others
    #[arg(long, value_name = "FILE", group = "places", requires = "flow", help_heading = HEADING)]
    plan: Option<PathBuf>,
    /// How --grid, --locations and --plan measure distance [default: rectilinear]
    #[arg(long, requires = "flow", conflicts_with_all = ["distance", "links"], help_heading = HEADING)]
    metric: Option<MetricName>,
    /// Distances between locations: a matrix or a from,to,distance list
    #[arg(long, alias = "distances", value_name = "FILE", group = "places", requires = "flow", help_heading = HEADING)]
    distance: Option<PathBuf>,
    /// Distances as shortest paths over links: a list of from,to and perhaps distance. With --grid, --locations or --plan, those say where to draw
    #[arg(long, value_name = "FILE", conflicts_with = "distance", requires = "flow", help_heading = HEADING)]
    links: Option<PathBuf>,
    /// How many facilities each location takes [default: a column capacity or seats of --locations, or 1]
    #[arg(long, value_name = "N", value_parser = limits::positive, requires = "flow", help_heading = HEADING)]
    capacity: Option<usize>,
    /// The column of --links or --distance that holds the lengths, by heading or by number; none makes each link 1
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    length: Option<String>,
    /// The cost of each facility on each location: a matrix or a facility,location,cost list. X or inf
    /// forbids the place
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    linear: Option<PathBuf>,
    #[command(flatten)]
    statements: Statements,
    /// Names differ by case and spacing, and any text is a name
    #[arg(long, help_heading = HEADING)]
    pub(super) exact_names: bool,
    /// What 1.234 and 1,234 mean, where a table's own numbers do not show it
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal_mark: Option<Mark>,
    /// The encoding of tables that are not Unicode, such as windows-1251 [default: windows-1252]
    #[arg(long, value_name = "LABEL", help_heading = HEADING)]
    encoding: Option<String>,
    /// Tables that stand in for the files of these names.
    #[arg(skip)]
    pub(super) in_memory: Vec<(String, Data)>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MetricName {
    /// Along the axes, which the fastest methods need
    #[value(alias = "manhattan")]
    Rectilinear,
    /// In a straight line
    Euclidean,
    /// The square of the straight line
    Squared,
    /// Along the axes of a --grid that wraps around
    Torus,
    /// From cell to cell of a --plan, round its blocked cells
    Path,
}

impl TableArguments {
    pub(super) fn flow_file(&self) -> Option<&Path> {
        self.flow.as_deref()
    }

    /// Refuses a statement about a table that is not given, which would otherwise be passed over.
    pub(super) fn require_stated_tables(&self) -> anyhow::Result<()> {
        ensure!(
            self.length.is_none() || self.links.is_some() || self.distance.is_some(),
            "--length needs --links or --distance"
        );
        for role in self.statements.roles() {
            let is_given = match role {
                Role::Flow => self.flow.is_some(),
                Role::Locations => self.locations.is_some(),
                Role::Plan => self.plan.is_some(),
                Role::Distance => self.distance.is_some(),
                Role::Links => self.links.is_some(),
                Role::Linear => self.linear.is_some(),
                Role::Layout => true,
            };
            let name = role.to_possible_value().expect("none is hidden");
            ensure!(
                is_given,
                "--shape, --columns or --direction speaks of --{}, which is not given",
                name.get_name()
            );
        }
        Ok(())
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        let tables = [&self.flow, &self.locations, &self.plan, &self.distance, &self.links, &self.linear];
        tables.into_iter().flatten().map(|path| split_sheet(path).0)
    }

    pub(super) fn load(&self, flows: &Path) -> anyhow::Result<Input> {
        let places = self.places()?;
        let mut options = PlaceOptions::default();
        options.capacity = self.capacity;
        options.travel =
            match (self.links.as_ref().filter(|_| !matches!(places, Places::Links(_))), self.metric) {
                (Some(links), _) => Travel::Links(self.table(links, Role::Links)?.into()),
                (_, None | Some(MetricName::Rectilinear)) => Travel::Direct(Metric::Rectilinear),
                (_, Some(MetricName::Euclidean)) => Travel::Direct(Metric::Euclidean),
                (_, Some(MetricName::Squared)) => Travel::Direct(Metric::Squared),
                (_, Some(MetricName::Torus)) => Travel::Torus,
                (_, Some(MetricName::Path)) => Travel::Path,
            };
        let reading = geoqap_tables::read_instance_with(&self.table(flows, Role::Flow)?, &places, &options)?;
        let notes = [reading.summaries, reading.notes].concat();
        let account = Account { notes, assumptions: reading.assumptions };
        Ok(Input::new(name_of(split_sheet(flows).0), reading.instance, account, false))
    }

    fn places(&self) -> anyhow::Result<Places> {
        Ok(match self {
            Self { grid: Some(grid), .. } => Places::Grid(*grid),
            Self { locations: Some(path), .. } => Places::Locations(self.table(path, Role::Locations)?),
            Self { plan: Some(path), .. } => Places::Plan(self.table(path, Role::Plan)?),
            Self { distance: Some(path), .. } => Places::Distances(self.table(path, Role::Distance)?),
            Self { links: Some(path), .. } => Places::Links(self.table(path, Role::Links)?),
            _ => bail!("--flow needs the places too: give {PLACES}"),
        })
    }

    pub(super) fn has_linear(&self) -> bool {
        self.linear.is_some()
    }

    pub(super) fn add_linear(&self, mut input: Input) -> anyhow::Result<Input> {
        let Some(linear) = &self.linear else { return Ok(input) };
        // A program's labels count from zero, where a file's count from one.
        if self
            .in_memory
            .iter()
            .any(|(name, data)| linear.as_os_str() == name.as_str() && !matches!(data, Data::Matrix { .. }))
        {
            input.instance = counted_from_zero(&input.instance)?;
        }
        let reading = geoqap_tables::read_linear(input.instance, &self.table(linear, Role::Linear)?)?;
        let mut input = Input { instance: reading.instance, ..input };
        reading.summaries.into_iter().chain(reading.notes).for_each(|text| input.note(text));
        input.account.assumptions.extend(reading.assumptions);
        Ok(input)
    }

    pub(super) fn open_layout(&self, path: &Path) -> anyhow::Result<LayoutFile> {
        let mut options = self.options(Role::Layout);
        if let Some(table) = self.in_memory(path, &options) {
            return Ok(LayoutFile {
                source: Source::new(path.to_string_lossy(), ""),
                options,
                table: Some(table?),
            });
        }
        let source = self.source(path, &mut options)?;
        // Text has no sheets, so there `FILE#2` picks a layout from a list.
        options.layout = options.sheet.as_ref().and_then(|sheet| sheet.parse().ok());
        Ok(LayoutFile { source, options, table: None })
    }

    fn options(&self, role: Role) -> TableOptions {
        let mut options = TableOptions::default();
        self.statements.apply(role, &mut options);
        match role {
            Role::Flow => (options.amount, options.ratings) = (self.amount.clone(), self.ratings.clone()),
            Role::Distance | Role::Links => options.amount.extend(self.length.clone()),
            Role::Plan | Role::Layout => options.is_of_names = true,
            Role::Locations | Role::Linear => {}
        }
        options.exact_names = self.exact_names;
        options.decimal_mark = self.decimal_mark.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        options
    }

    fn in_memory(&self, path: &Path, options: &TableOptions) -> Option<Result<Table, ReadError>> {
        let (name, data) = self.in_memory.iter().find(|(name, _)| path.as_os_str() == name.as_str())?;
        Some(data.to_table(name, options.clone()))
    }

    fn table(&self, path: &Path, role: Role) -> anyhow::Result<Table> {
        let mut options = self.options(role);
        match self.in_memory(path, &options) {
            Some(table) => Ok(table?),
            None => Ok(Table::parse(&self.source(path, &mut options)?, &options)?),
        }
    }

    /// Opens `FILE` or `FILE#SHEET`, and puts the sheet in `options`.
    fn source(&self, path: &Path, options: &mut TableOptions) -> anyhow::Result<Source> {
        let (file, sheet) = split_sheet(path);
        options.sheet = sheet.map(String::from);
        match &self.encoding {
            Some(label) => Ok(open(file)?.with_encoding(label)?),
            None => open(file),
        }
    }
}

/// Parts `FILE#SHEET`, unless a file has that very name.
pub(crate) fn split_sheet(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits = text.match_indices('#').map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits.find(|(file, _)| file.is_file() || *file == "-").unwrap_or((path, None))
}
