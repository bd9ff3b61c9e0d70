//! Matrices whose rows and columns need not name the same facilities.
//!
//! A pivot table has no row for a facility that sends nothing, and a half chart none for the last.

use geoqap_model::text::ReadError;

use super::chart::Chart;
use super::pairs::Pairs;
use crate::account::Account;
use crate::cells::Cell;
use crate::names::{Names, listing};
use crate::regions::Subject;

const SIDES: [&str; 2] = ["row", "column"];

/// For the rows and for the columns: each facility's line, if it has one.
pub(super) type Order = [Vec<Option<usize>>; 2];

/// The facilities that the `kept` rows and columns name between them.
pub(super) fn unite(
    account: &mut Account,
    pairs: &Pairs,
    labels: [&[Cell]; 2],
    kept: &[Vec<usize>; 2],
    partners: &[Option<usize>],
    subject: Subject,
) -> Result<(Names, Order), ReadError> {
    let is_exact = account.table.options.exact_names;
    let cells =
        |side: usize, lines: &[usize]| lines.iter().map(|&line| labels[side][line]).collect::<Vec<_>>();
    let mut names = Names::distinct(&cells(0, &kept[0]), is_exact)?;
    if let Some(unnamed) = cells(1, &kept[1]).iter().find(|head| head.is_empty()) {
        return Err(
            unnamed.error("this column has values and no name, and is no total; name it, or delete it")
        );
    }
    Names::distinct(&cells(1, &kept[1]), is_exact)?;

    let paired: Vec<[usize; 2]> = kept[0].iter().filter_map(|&row| Some([row, partners[row]?])).collect();
    let lone = [0, 1].map(|side| {
        kept[side]
            .iter()
            .copied()
            .filter(|line| paired.iter().all(|pair| pair[side] != *line))
            .collect::<Vec<_>>()
    });
    if lone.iter().any(|lines| !lines.is_empty()) && account.table.options.shape.is_none() {
        Chart { pairs, labels, kept, paired: &paired, lone: &lone }
            .require_pivot(account, &subject.stating("matrix"))?;
    }

    // Rows that are merely numbered take the names of their columns.
    let heads = cells(1, &paired.iter().map(|pair| pair[1]).collect::<Vec<_>>());
    let is_code = |head: &Cell| head.text.trim_start_matches('X').parse::<f64>().is_ok();
    if lone[0].is_empty() && cells(0, &kept[0]).iter().all(Cell::is_number) && !heads.iter().any(is_code) {
        names = Names::distinct(&heads, is_exact)?;
    }
    for head in heads {
        // This records another spelling of a row's name, for a note.
        if names.find(head.name()).is_some() {
            names.add(head.name());
        }
    }
    let mut order = [
        kept[0].iter().copied().map(Some).collect::<Vec<_>>(),
        kept[0].iter().map(|&row| partners[row]).collect(),
    ];
    for &column in &lone[1] {
        names.add_cell(labels[1][column])?;
        order[0].push(None);
        order[1].push(Some(column));
    }
    for side in (0..2).filter(|&side| !lone[side].is_empty()) {
        let lone_names: Vec<String> = cells(side, &lone[side]).iter().map(|cell| cell.text.into()).collect();
        account.note(format!(
            "there is no {} for {}, so it is taken to be empty",
            SIDES[1 - side],
            listing(&lone_names)
        ));
    }
    Ok((names, order))
}
