//! A layout by name: each facility beside its location.

use geoqap_model::qaplib::SolutionError;
use geoqap_model::text::{ReadError, excerpt};
use geoqap_model::{Decimal, Facility, Instance, Layout, Location};

use super::layout_list::picked;
use crate::account::{Account, Report, counted};
use crate::cells::{Cell, Table};
use crate::names::{Roster, listing};
use crate::regions::find_placements;

/// A layout, and what its user should know about how its table was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LayoutReading {
    /// The location of each facility.
    pub layout: Layout,
    /// What a list of layouts says that it costs.
    pub stated_cost: Option<Decimal>,
    /// What was read and left out, and then any remarks.
    pub notes: Vec<String>,
    /// As [`Reading::assumptions`](crate::Reading::assumptions).
    pub assumptions: Vec<String>,
}

/// Reads a layout of `instance` from a table of facilities and their locations, by name or by number
/// from one. Rows and columns may be in any order. Pins and forbidden places are not checked.
pub fn read_layout(instance: &Instance, table: &Table) -> Result<LayoutReading, SolutionError> {
    let picked = picked(table)?;
    let (table, stated_cost) = picked.as_ref().map_or((table, None), |(own, cost)| (own, *cost));
    let (mut account, sides) = (Account::new(table), Roster::both(instance, table.are_names_literal));
    let region = find_placements(&account, &sides)?;
    let entries = region.entries(&mut account, &sides);
    let layout = place(instance, table, &entries, &sides).map_err(SolutionError::NotALayout)?;
    if region.is_by_order {
        let way_out = "a header facility,location settles it, and so does --columns layout=1,2 or layout=2,1";
        account.assume(None, "the facilities are taken to stand before their locations", way_out);
    }
    for (side, roster) in sides.iter().enumerate().filter(|(_, roster)| roster.has_names()) {
        let cells = entries.iter().map(|cells| cells[side]);
        let mut numbers = cells.filter(|cell| !roster.has_name(cell.name()));
        if let Some((cell, member)) = numbers.find_map(|cell| Some((cell, roster.get_escaped(cell)?))) {
            let member = roster.describe(member);
            account
                .note_at(cell, format!("numbers are taken for positions, so {} is {member}", cell.quoted()));
        }
    }
    let [facilities, locations] = region.pair.map(|at| region.number_across(at));
    let read = format!(
        "the places of {}, from {}s {facilities} and {locations}",
        counted(instance.facilities(), "facility", "facilities"),
        region.directions()[1]
    );
    let mut report = Report::default();
    account.close(read, &mut report)?;
    Ok(LayoutReading {
        layout,
        stated_cost,
        notes: [report.summaries, report.notes].concat(),
        assumptions: report.assumptions,
    })
}

fn place(
    instance: &Instance,
    table: &Table,
    entries: &[[Cell; 2]],
    sides: &[Roster; 2],
) -> Result<Layout, ReadError> {
    let mut earlier = sides.each_ref().map(|side| vec![Vec::<Cell>::new(); side.count]);
    let mut places = vec![None; instance.facilities()];
    for cells in entries {
        let mut member = |side: usize| {
            let cell = cells[side];
            let member = sides[side].get_escaped(cell).map_or_else(|| sides[side].find_cell(cell), Ok)?;
            let (earlier, who) = (&mut earlier[side][member], || sides[side].describe(member));
            earlier.push(cell);
            Err(cell.error(match if side == 0 { 1 } else { instance.capacity(Location(member)) } {
                room if earlier.len() <= room => return Ok(member),
                0 => format!("{} takes no facility", who()),
                1 => {
                    format!("{} is {} twice: also in {}", who(), ["placed", "used"][side], earlier[0].place())
                }
                room => format!("{} takes only {room} facilities", who()),
            }))
        };
        let facility = member(0)?;
        places[facility] = Some(Location(member(1)?));
    }
    let unplaced = (0..places.len()).filter(|&facility| places[facility].is_none());
    match &unplaced.map(|facility| instance.facility_name(Facility(facility))).collect::<Vec<_>>()[..] {
        [] => instance.layout(places.into_iter().flatten()).map_err(|error| table.error(error)),
        [only] => {
            Err(table.error(format!("the facility {} has no location; add a row for it", excerpt(only))))
        }
        names => {
            Err(table
                .error(format!("the facilities {} have no location; add a row for each", listing(names))))
        }
    }
}
