//! Leaves out the totals of a matrix, and refuses those that are unclear.

use geoqap_model::text::ReadError;

use super::evidence::{assume_total, is_total_label, mentions_total};
use super::matrix_search::{Role, Search};
use super::matrix_sums::Lines;
use crate::account::Account;
use crate::cells::Cell;
use crate::meaning::pairs::Pairs;

const SIDES: [&str; 2] = ["row", "column"];

/// Leaves out the totals, and returns the other rows and columns.
pub(crate) fn in_matrix(
    account: &mut Account,
    pairs: &Pairs,
    labels: &[Option<Vec<Cell>>; 2],
    roles: &[Vec<Role>; 2],
) -> Result<[Vec<usize>; 2], ReadError> {
    let is_labelled = |label: &Cell| mentions_total(*label) || is_total_label(*label);
    if pairs.table.is_stated() && !labels.iter().flatten().flatten().any(is_labelled) {
        return Ok(roles.each_ref().map(|lines| (0..lines.len()).collect()));
    }
    let mut search = Search { pairs, labels, roles, lines: Lines::new(pairs) };
    // Subtotals must be out of the way before a total above them shows.
    while search.mark_totals() {}
    let mut is_assumed = false;
    for (side, line) in (0..2).flat_map(|side| (0..roles[side].len()).map(move |line| (side, line))) {
        if search.lines.is_total[side][line] {
            account.leave_out("totals", search.describe(side, line), []);
            if !search.label(side, line).as_ref().is_some_and(is_labelled)
                && !std::mem::replace(&mut is_assumed, true)
            {
                assume_total(account, None, &search.describe(side, line));
            }
        } else if search.is_suspect(side, line) {
            search.doubt(account, side, line)?;
        }
    }
    Ok([0, 1].map(|side| search.lines.open(side).collect()))
}

impl Search<'_> {
    /// Refuses or notes a line that is kept, although it is much like a total.
    fn doubt(&self, account: &mut Account, side: usize, line: usize) -> Result<(), ReadError> {
        let (label, role, name) = (self.label(side, line), self.roles[side][line], self.describe(side, line));
        let refuse = |cause: String| {
            Err(label.map_or_else(|| self.pairs.table.error(&cause), |label| label.error(&cause)))
        };
        let corner = if let Role::Paired(column) = role { Some((line, column)) } else { None };
        let is_like_facility = corner.is_some_and(|corner| self.pairs.is_zero(corner));
        let (is_exact, is_at_edge) = (self.pairs.table.are_names_literal, self.is_at_edge(side, line));
        if let Some(sum) = self.sum(side, line).filter(|sum| sum.parts > 1) {
            let is_open =
                corner.map_or(sum.is_grand && is_at_edge, |corner| self.is_empty(corner) && sum.telling > 1);
            if is_open && label.is_some() && !is_exact {
                return refuse(format!(
                    "{name} holds the sums of the others, but could be a facility; label it Total if it is one, \
                     and otherwise give --exact-names"
                ));
            }
            if sum.telling > 0 {
                account.note(format!("{name} is taken as a facility, although it holds the sums of others"));
            }
            return Ok(());
        }
        let is_labelled = label.is_some_and(is_total_label);
        let is_like_total = |corner: (usize, usize)| {
            let row = self.pairs.values.row(corner.0);
            let is_largest = row.iter().filter(|value| **value >= row[corner.1]).count() == 1
                && row.iter().flatten().filter(|value| !value.is_zero()).count() > 1;
            is_largest
                || line + 1 == self.roles[side].len() && label.is_some_and(|label| label.mentions(&["total"]))
        };
        if is_labelled && corner.is_none_or(is_like_total) {
            let label = label.map(|label| label.quoted()).unwrap_or_default();
            return refuse(format!(
                "{label} does not hold the sums; delete it, or give --exact-names if it is a facility"
            ));
        }
        let is_checked = is_at_edge && !is_like_facility && !is_exact;
        let partner = corner.map(|(_, column)| (1, column));
        let stale =
            [(side, line)].into_iter().chain(partner).filter(|_| is_checked).find_map(|(side, line)| {
                Some(Lines::at(side, line, self.lines.stale_cell(side, line, corner.is_none())?))
            });
        if let Some(at) = stale {
            let cause = format!(
                "{name} looks like totals, but this is not the sum; mend it, or give --exact-names if it is a facility"
            );
            return Err(self.pairs.error(at, cause));
        }
        if is_labelled {
            let reading = format!("{name} is taken as a facility, since it does not hold the sums");
            account.assume(None, reading, "--exact-names confirms that, and a range leaves it out");
        }
        Ok(())
    }

    /// A line by its place in the file: "column 5 'Total'".
    fn describe(&self, side: usize, line: usize) -> String {
        let label = self.labels[side].as_ref().map(|labels| labels[line]);
        let any_cell = || {
            (0..self.roles[1 - side].len()).find_map(|across| self.pairs.cell(Lines::at(side, line, across)))
        };
        let number =
            any_cell().or(label).map_or(line, |cell| if side == 0 { cell.row.index() } else { cell.column });
        let name = label.filter(|label| !label.is_empty()).map(|label| format!(" {}", label.quoted()));
        format!("{} {}{}", SIDES[side], number + 1, name.unwrap_or_default())
    }
}
