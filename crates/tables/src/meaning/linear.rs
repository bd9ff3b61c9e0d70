//! The table of the linear term: what each facility costs on each location.

use geoqap_model::text::ReadError;
use geoqap_model::{Facility, Instance, Location};

use super::assemble::Reading;
use super::pairs::{Pairs, Repeats, blame};
use super::totals::{self, Role};
use super::{flows, values};
use crate::account::{Account, Report, counted};
use crate::cells::{Cell, Table, count_up};
use crate::names::Roster;
use crate::regions::{self, Block, COSTS, List, Region, Subject, mark_crosses, mirror_factor, with_way_out};

const SIDES: [&str; 2] = ["row", "column"];

/// As [`read_linear`], without what is said about the table.
pub fn with_linear(instance: Instance, table: &Table) -> Result<Instance, ReadError> {
    Ok(read_linear(instance, table)?.instance)
}

/// Gives `instance` the linear term in `table`: a matrix with a row for each facility and a column
/// for each location, or a `facility,location,cost` list. Both may use names or numbers.
/// `X` or `inf` in place of a cost forbids that place.
pub fn read_linear(instance: Instance, table: &Table) -> Result<Reading, ReadError> {
    if instance.linear().is_some() {
        return Err(table.error("the instance has a linear term already"));
    }
    let mut report = Report::default();
    let sides = Roster::both(&instance, table.are_names_literal);
    let table = &*mark_crosses(table, &sides);
    let costs = read_costs(table, &sides, &mut report).map_err(|error| with_way_out(table, error))?;
    let (forbidden, linear) = (forbidden_places(&costs), costs.or_zero());
    let only_forbids = !forbidden.is_empty() && linear.entries().iter().all(|cost| cost.is_zero());
    let instance = if only_forbids { Ok(instance) } else { instance.with_decimal_linear_rounded(&linear) };
    let instance = instance.and_then(|instance| instance.with_forbidden(forbidden));
    Ok(Reading::new(instance.map_err(|error| blame(&error, &[&costs]))?, report))
}

/// A cross that is merged over several cells forbids them all.
fn forbidden_places(costs: &Pairs) -> Vec<(Facility, Location)> {
    let (rows, columns) = (costs.values.rows(), costs.values.columns());
    let forbids = |cell: Cell| cell.merged_into().unwrap_or(cell).forbids();
    let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
    let forbidden = places.filter(|&at| costs.values[at].is_none() && costs.cell(at).is_some_and(forbids));
    forbidden.map(|(row, column)| (Facility(row), Location(column))).collect()
}

fn read_costs<'a>(
    table: &'a Table,
    sides: &[Roster; 2],
    report: &mut Report,
) -> Result<Pairs<'a>, ReadError> {
    let (mut account, subject) = (Account::new(table), Subject { words: &COSTS, sides: Some(sides) });
    let (mut costs, origin) = match regions::find(&mut account, subject)? {
        Region::List(list) => (from_list(&mut account, &list, subject, sides)?, list.origin),
        Region::Matrix(block) => (from_matrix(&mut account, block, subject, sides)?, "a matrix".into()),
    };
    mirror_factor(table).into_iter().for_each(|factor| _ = costs.mirror(factor));
    let given = || costs.values.entries().iter().flatten().copied().filter(|cost| !cost.is_zero());
    let count = counted(given().count(), "cost", "costs");
    let forbidden = match forbidden_places(&costs).len() {
        0 => String::new(),
        places => format!("and {}, ", counted(places, "forbidden place", "forbidden places")),
    };
    account.close(
        format!(
            "{count} of a facility on a location, {} in all, {forbidden}from {origin}",
            flows::total(given())
        ),
        report,
    )?;
    Ok(costs)
}

fn from_list<'a>(
    account: &mut Account<'a>,
    list: &List,
    subject: Subject,
    sides: &[Roster; 2],
) -> Result<Pairs<'a>, ReadError> {
    let (table, amounts) = (account.table, values::of_list(account, list, subject)?);
    let member = |side: usize, cell: Cell| match list.size {
        Some(size) => {
            let position = cell
                .whole_number()
                .and_then(|number| number.checked_sub(1))
                .filter(|&index| index < size[side]);
            position.ok_or_else(|| {
                cell.error(format!("{} is not an index from 1 to {}", cell.quoted(), size[side]))
            })
        }
        None => sides[side].find_cell(cell),
    };
    let members = |entry: usize| {
        Ok::<_, ReadError>((
            member(0, table.cell(list.pairs[entry][0]))?,
            member(1, table.cell(list.pairs[entry][1]))?,
        ))
    };
    // A row that names a facility and a location is never a total.
    let is_clean = list.size.is_some() || (0..list.rows.len()).all(|entry| members(entry).is_ok());
    let is_total =
        if is_clean { vec![false; list.rows.len()] } else { totals::in_list(account, list, &amounts)? };

    let mut costs = Pairs::empty(table, [sides[0].count, sides[1].count]);
    for (entry, &is_total) in is_total.iter().enumerate() {
        let at = match members(entry) {
            Err(_) if is_total => continue,
            Ok(_) if is_total => {
                return Err(list.rows[entry]
                    .first()
                    .error("this row could be a cost or a total; delete the totals"));
            }
            at => at?,
        };
        account.use_cells(list.pairs[entry].map(|address| table.cell(address)));
        let cell =
            list.amounts.first().map_or(table.cell(list.pairs[entry][1]), |&it| list.rows[entry].cell(it));
        let written = cell.merged_into().unwrap_or(cell);
        let other = costs.cell(at).map(|other| other.merged_into().unwrap_or(other));
        if let Some(other) = other.filter(|other| !written.is_blank() && other.forbids() != written.forbids())
        {
            return Err(cell.error(format!("repeated pair: it has {} in {}", other.quoted(), other.place())));
        }
        match values::of_entry(list, &amounts, entry)? {
            Some(cost) => costs.add(at, cost, cell.address(), Repeats::MustAgree)?,
            None if written.forbids() => costs.cells[at] = Some(cell.address()),
            None => {}
        }
    }
    Ok(costs)
}

fn from_matrix<'a>(
    account: &mut Account<'a>,
    block: Block<'a>,
    subject: Subject,
    sides: &[Roster; 2],
) -> Result<Pairs<'a>, ReadError> {
    let values = values::of_block(account, &block, subject)?;
    let found = [values.rows(), values.columns()];
    let costs = Pairs::new(account.table, values, block.cells);
    // A data frame's own numbering starts from 0, and says no more than the order does.
    let mut labels = block.labels;
    for side in 0..2 {
        let is_unknown = |label: &Cell| sides[side].get(label.name()).is_none();
        labels[side].take_if(|labels| {
            labels.len() == sides[side].count
                && count_up(labels.iter().copied())
                && labels[0].text == "0"
                && is_unknown(&labels[0])
        });
    }
    let role = |side: usize, line: usize| match &labels[side] {
        Some(labels) if sides[side].get(labels[line].name()).is_none() => Role::Stranger,
        _ => Role::Member,
    };
    let roles = [0, 1].map(|side| (0..found[side]).map(|line| role(side, line)).collect());
    let kept = totals::in_matrix(account, &costs, &labels, &roles)?;
    let order = |side: usize| {
        let (roster, kept) = (&sides[side], &kept[side]);
        let order = match &labels[side] {
            Some(labels) => roster.order(&kept.iter().map(|&line| labels[line]).collect::<Vec<_>>())?,
            None if kept.len() == roster.count => (0..roster.count).map(Some).collect(),
            None => {
                return Err(costs.table.error(format!(
                    "the matrix has {} {}s, and needs {}",
                    kept.len(),
                    SIDES[side],
                    roster.count
                )));
            }
        };
        match order.iter().position(Option::is_none) {
            Some(member) => Err(costs.table.error(format!(
                "there is no {} for {}; add one, or use a facility,location,cost list",
                SIDES[side],
                roster.describe(member)
            ))),
            None => Ok(order.into_iter().map(|line| Some(kept[line?])).collect::<Vec<_>>()),
        }
    };
    let [rows, columns] = [order(0)?, order(1)?];
    Ok(costs.arranged([&rows, &columns]))
}
