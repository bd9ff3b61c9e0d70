//! What a user states about one of the tables: `--shape links=list`.

use clap::ValueEnum;
use geoqap_tables::{Direction, Shape, TableOptions};

use super::HEADING;

/// What a table is to the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Role {
    Flow,
    Locations,
    Plan,
    Distance,
    Links,
    Linear,
    Layout,
}

/// `TABLE=VALUE`, or just the value if it is about the flows.
#[derive(Clone)]
struct About<T>(Role, T);

#[derive(clap::Args, Default)]
pub(super) struct Statements {
    /// How a table is set out: matrix, bare-matrix (no labels), list, or bare-list (no header). TABLE is flow,
    /// the default, or locations, plan, distance, links, linear or layout; may be repeated
    #[arg(long, value_name = "[TABLE=]SHAPE", value_parser = shape, help_heading = HEADING)]
    shape: Vec<About<Shape>>,
    /// The columns of a list, by heading or by number: FROM,TO[,VALUE], or locations=NAME,X[,Y[,Z]], or
    /// layout=FACILITY,LOCATION; may be repeated
    #[arg(long, value_name = "[TABLE=]COLUMN,...", value_parser = columns, help_heading = HEADING)]
    columns: Vec<About<Vec<String>>>,
    /// Whether a flow, distance or link that is given one way holds one-way or both-ways; may be repeated
    #[arg(long, value_name = "[TABLE=]WAYS", value_parser = direction, help_heading = HEADING)]
    direction: Vec<About<Direction>>,
}

impl Statements {
    /// Puts those about one table into its options.
    pub(super) fn apply(&self, role: Role, options: &mut TableOptions) {
        options.shape = last(&self.shape, role);
        options.columns = last(&self.columns, role).unwrap_or_default();
        options.direction = last(&self.direction, role);
    }

    /// The tables that something is stated about.
    pub(super) fn roles(&self) -> impl Iterator<Item = Role> {
        let (shapes, columns) = (self.shape.iter().map(|it| it.0), self.columns.iter().map(|it| it.0));
        shapes.chain(columns).chain(self.direction.iter().map(|it| it.0))
    }
}

fn last<T: Clone>(statements: &[About<T>], role: Role) -> Option<T> {
    statements.iter().rfind(|statement| statement.0 == role).map(|statement| statement.1.clone())
}

fn split(text: &str) -> (Role, &str) {
    let named =
        text.split_once('=').and_then(|(table, value)| Some((Role::from_str(table, true).ok()?, value)));
    named.unwrap_or((Role::Flow, text))
}

fn shape(text: &str) -> Result<About<Shape>, &'static str> {
    let (role, shape) = split(text);
    let is_list = [Role::Locations, Role::Layout].contains(&role);
    match shape {
        "matrix" | "bare-matrix" if is_list => Err("this table is a list or a bare-list"),
        "list" | "bare-list" if role == Role::Plan => Err("a plan is a matrix or a bare-matrix"),
        "matrix" => Ok(About(role, Shape::Matrix)),
        "bare-matrix" => Ok(About(role, Shape::BareMatrix)),
        "list" => Ok(About(role, Shape::List)),
        "bare-list" => Ok(About(role, Shape::BareList)),
        _ => Err("expected matrix, bare-matrix, list or bare-list, perhaps after a table such as links="),
    }
}

fn columns(text: &str) -> Result<About<Vec<String>>, &'static str> {
    match split(text) {
        (Role::Plan, _) => Err("a plan has no columns to name; give its range, as in FILE#A1:D4"),
        (role, columns) => Ok(About(role, columns.split(',').map(|column| column.trim().into()).collect())),
    }
}

fn direction(text: &str) -> Result<About<Direction>, &'static str> {
    match split(text) {
        (role @ (Role::Flow | Role::Distance | Role::Links), "one-way") => Ok(About(role, Direction::OneWay)),
        (role @ (Role::Flow | Role::Distance | Role::Links), "both-ways") => {
            Ok(About(role, Direction::BothWays))
        }
        _ => Err("expected one-way or both-ways, perhaps after distance= or links="),
    }
}
