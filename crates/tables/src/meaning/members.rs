//! Whom the rows of a list name, where the list itself says who there is.

use geoqap_model::Decimal;
use geoqap_model::text::ReadError;

use super::totals;
use crate::account::Account;
use crate::cells::Address;
use crate::names::{self, Names};
use crate::regions::List;

/// For each row of a list, the two members that it names, or `None` if it is a total.
type Members = Vec<Option<[u32; 2]>>;

/// With `needs_labels`, totals are looked for only if a row lacks a name or is labelled as one.
pub(super) fn by_name(
    account: &mut Account,
    list: &List,
    amounts: &[Vec<Option<Decimal>>],
    needs_labels: bool,
) -> Result<(Vec<String>, Members), ReadError> {
    let mut cells = list.pairs.iter().flatten().map(|&at| account.table.cell(at));
    let is_total = if !needs_labels || cells.any(|cell| cell.lacks_name() || totals::is_total_label(cell)) {
        totals::in_list(account, list, amounts)?
    } else {
        vec![false; list.rows.len()]
    };
    let mut names = Names::empty(account.table.options.exact_names);
    let mut member = |address: Address| {
        let cell = account.table.cell(address);
        account.use_cell(cell);
        names.add_cell(cell).map(|index| index as u32)
    };
    let mut members = Vec::with_capacity(is_total.len());
    for (&[from, to], is_total) in list.pairs.iter().zip(is_total) {
        members.push(if is_total { None } else { Some([member(from)?, member(to)?]) });
    }
    if let Some(count) = list.count {
        let first = usize::from(names.find("0").is_none());
        (first..first + count).for_each(|number| _ = names.add(&number.to_string()));
    }
    names::note_doubtful(account, &names, !account.table.options.is_declared);

    // Names that are all numbers go in their own order, so that facility 1 is the first.
    let mut written = names.written().to_vec();
    if written.iter().all(|name| name.parse::<u64>().is_ok()) {
        written.sort_by_key(|name| name.parse::<u64>().ok());
        let sorted = Names::new(&written, true);
        let rank: Vec<u32> =
            names.written().iter().filter_map(|name| Some(sorted.find(name)? as u32)).collect();
        members.iter_mut().flatten().flatten().for_each(|member| *member = rank[*member as usize]);
    }
    Ok((written, members))
}

pub(super) fn by_position(account: &mut Account, list: &List, size: usize) -> Result<Members, ReadError> {
    let mut position = |address: Address| {
        let cell = account.table.cell(address);
        account.use_cell(cell);
        let position = cell.whole_number().filter(|number| (1..=size).contains(number));
        position
            .map(|number| number as u32 - 1)
            .ok_or_else(|| cell.error(format!("{} is not an index from 1 to {size}", cell.quoted())))
    };
    list.pairs.iter().map(|&[row, column]| Ok(Some([position(row)?, position(column)?]))).collect()
}
