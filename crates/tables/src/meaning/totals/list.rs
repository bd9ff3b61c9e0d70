//! Which rows of a list are totals.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, MAX_LOCATIONS};

use super::evidence::{Precision, assume_total, is_total_label, mentions_total, to_float};
use super::list_search::{Search, Verdict};
use super::list_sums::{Pair, Parts};
use crate::account::Account;
use crate::cells::Cell;
use crate::names::Names;
use crate::regions::List;

/// Leaves out the totals, and returns whether each row is one. Each column of `amounts` may show some.
pub(crate) fn in_list(
    account: &mut Account,
    list: &List,
    amounts: &[Vec<Option<Decimal>>],
) -> Result<Vec<bool>, ReadError> {
    let (members, labels) = index_names(account, list)?;
    let mut is_total = vec![false; members.len()];
    for column in amounts {
        let values = column.iter().copied().map(to_float).collect();
        let mut search = Search {
            list,
            pairs: &members,
            labels: &labels,
            values,
            precision: Precision::of(column),
            is_total: &mut is_total,
        };
        search.mark_labelled(account)?;
        search.mark_unnamed(account);
    }
    let is_labelled =
        |row: usize| list.rows[row].cells().any(|cell| mentions_total(cell) || is_total_label(cell));
    if let Some(row) = (0..members.len()).find(|&row| is_total[row] && !is_labelled(row)) {
        assume_total(account, Some(list.rows[row].first()), "this row");
    }
    account.leave_out_rows(
        "totals",
        list.rows.iter().zip(&is_total).filter(|(_, is_total)| **is_total).map(|(row, _)| *row),
    );
    Ok(is_total)
}

fn index_names<'a>(account: &Account<'a>, list: &List) -> Result<(Vec<Pair>, Vec<Cell<'a>>), ReadError> {
    let (mut names, mut labels) = (Names::empty(account.table.options.exact_names), Vec::<Cell>::new());
    let mut pairs = Vec::with_capacity(list.pairs.len());
    for pair in &list.pairs {
        pairs.push(pair.map(|address| {
            let cell = Some(account.table.cell(address)).filter(|cell| !cell.lacks_name())?;
            let index = names.add(cell.name());
            labels.extend((index == labels.len()).then_some(cell));
            Some(index as u32)
        }));
        // Each facility may have a subtotal with a label of its own.
        if labels.len() > 3 * MAX_LOCATIONS {
            return Err(labels[MAX_LOCATIONS]
                .error(format!("there are more names than the limit of {MAX_LOCATIONS}")));
        }
    }
    Ok((pairs, labels))
}

impl Search<'_> {
    /// Finds the totals that have two names, one of which is a label: `Saw,Total,12`.
    fn mark_labelled(&mut self, account: &mut Account) -> Result<(), ReadError> {
        let mut doubts = Vec::new();
        'again: loop {
            doubts.clear();
            for is_label in self.candidates() {
                let is_hinted = self
                    .labels
                    .iter()
                    .zip(&is_label)
                    .all(|(label, &is_label)| !is_label || mentions_total(*label));
                let (flows, rows) = self.flows_without(&is_label);
                let verdict = self.judge(&flows, &rows, is_hinted);
                let label = is_label.iter().position(|&is_label| is_label).map(|name| self.labels[name]);
                if account.table.is_stated() && !is_hinted {
                    continue;
                }
                if matches!(verdict, Verdict::Totals) && !account.table.are_names_literal {
                    rows.into_iter().for_each(|row| self.is_total[row] = true);
                    continue 'again;
                }
                doubts.extend(label.map(|label| (label, verdict, is_hinted)));
            }
            break;
        }
        doubts.dedup_by_key(|(label, ..)| label.rank);
        for (label, verdict, is_hinted) in doubts {
            let aside = match verdict {
                Verdict::Stale(row) if !account.table.are_names_literal => {
                    return Err(self.list.rows[row].cell(self.list.amounts[0]).error(format!(
                        "the rows with {} look like totals, but this one does not hold the sum; mend it, or give \
                         --exact-names if they are flows",
                        label.quoted()
                    )));
                }
                Verdict::Flows if is_hinted && is_total_label(label) => "since its rows do not hold the sums",
                Verdict::Flows => continue,
                _ => "although its rows hold the sums of others",
            };
            let reading = format!("{} is taken as a facility, {aside}", label.quoted());
            if is_hinted {
                account.assume(
                    Some(label),
                    reading,
                    "--exact-names confirms that, and a range leaves it out",
                );
            } else {
                account.note_at(label, reading);
            }
        }
        Ok(())
    }

    /// Finds the totals that lack a name: `Saw Total,,12`. Any other such row is refused later.
    fn mark_unnamed(&mut self, account: &mut Account) {
        let rows: Vec<usize> =
            (0..self.pairs.len()).filter(|&row| !self.is_total[row] && !self.is_open(row)).collect();
        if rows.is_empty() {
            return;
        }
        let (flows, _) = self.flows_without(&vec![false; self.labels.len()]);
        let sums: Vec<Option<(Parts, usize)>> =
            rows.iter().take(4 * MAX_LOCATIONS).map(|&row| flows.parts_of(row, true)).collect();
        let is_confirmed = sums.iter().flatten().any(|(_, terms)| *terms > 1)
            || sums.len() > 1 && sums.iter().all(Option::is_some);
        for (row, sum) in rows.into_iter().zip(sums) {
            let mut labels = self.pairs[row].iter().flatten().map(|&name| self.labels[name as usize]);
            let is_hinted = labels.any(|label| mentions_total(label) || is_total_label(label));
            if is_hinted && sum.is_none() && self.list.amounts.len() == 1 {
                account.note_at(
                    self.list.rows[row].cell(self.list.amounts[0]),
                    "this total is not the sum of the rows that were read",
                );
            }
            self.is_total[row] = is_hinted || is_confirmed && sum.is_some_and(|(_, terms)| terms > 0);
        }
    }
}
