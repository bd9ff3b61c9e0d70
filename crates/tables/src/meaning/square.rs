//! Tables with a value for each ordered pair of one set: flows, distances or links.

use geoqap_model::text::ReadError;
use geoqap_model::{Decimal, MAX_LOCATIONS};

use super::members::{by_name, by_position};
use super::pairs::{Pairs, Repeats};
use super::totals::{self, Role};
use super::{pivot, values};
use crate::account::Account;
use crate::names::{self, Names};
use crate::regions::{self, Block, List, Region, Subject, Topic};

/// A square table, with its columns in the order of its rows.
pub(super) struct Square<'a> {
    pub(super) names: Option<Vec<String>>,
    pub(super) pairs: Pairs<'a>,
    /// Where the values come from, in words, if that is a list.
    pub(super) list_origin: Option<String>,
    /// Whether the values are the weights of letters.
    pub(super) is_rated: bool,
}

/// A row of a list that is no total.
pub(super) struct Entry {
    /// Its index in the list.
    pub(super) row: usize,
    pub(super) at: (usize, usize),
    pub(super) value: Option<Decimal>,
}

impl<'a> Square<'a> {
    pub(super) fn read(
        account: &mut Account<'a>,
        subject: Subject,
        repeats: Repeats,
    ) -> Result<Self, ReadError> {
        match regions::find(account, subject)? {
            Region::List(list) => Self::from_list(account, &list, subject, repeats, |_| Ok(())),
            Region::Matrix(block) => Self::from_matrix(account, block, subject),
        }
    }

    /// Where the values come from, in words.
    pub(super) fn origin(&self) -> &str {
        self.list_origin.as_deref().unwrap_or(if self.names.is_some() {
            "a matrix"
        } else {
            "a matrix without names"
        })
    }

    /// Reads a list, and shows each entry to `visit`.
    pub(super) fn from_list(
        account: &mut Account<'a>,
        list: &List<'a>,
        subject: Subject,
        repeats: Repeats,
        mut visit: impl FnMut(Entry) -> Result<(), ReadError>,
    ) -> Result<Self, ReadError> {
        let amounts = values::of_list(account, list, subject)?;
        let is_rated = list.amounts.iter().any(|&column| values::holds_ratings(list, column, subject));
        // Two ratings of one pair are a contradiction, and not a sum.
        let repeats = if is_rated && amounts.len() == 1 { Repeats::MustAgree } else { repeats };
        let (names, members) = match list.size {
            Some([size, _]) => (None, by_position(account, list, size)?),
            None => {
                // Weights and lengths are small, and often add up by chance.
                let needs_labels =
                    is_rated || subject.words.topic == Topic::Links || account.table.is_stated();
                let (names, members) = by_name(account, list, &amounts, needs_labels)?;
                (Some(names), members)
            }
        };
        let size = names.as_ref().map_or(list.size.map_or(0, |[size, _]| size), Vec::len);
        let mut pairs = Pairs::empty(account.table, [size; 2]);
        for (entry, members) in members.into_iter().enumerate() {
            let Some([from, to]) = members else { continue };
            let cell =
                list.amounts.first().map_or(list.pairs[entry][1], |&column| list.rows[entry].address(column));
            let (at, value) = ((from as usize, to as usize), values::of_entry(list, &amounts, entry)?);
            value.map_or(Ok(()), |value| pairs.add(at, value, cell, repeats))?;
            visit(Entry { row: entry, at, value })?;
        }
        Ok(Self { names, pairs, list_origin: Some(list.origin.clone()), is_rated })
    }

    pub(super) fn from_matrix(
        account: &mut Account<'a>,
        block: Block<'a>,
        subject: Subject,
    ) -> Result<Self, ReadError> {
        let values = values::of_block(account, &block, subject)?;
        let Block { labels, partners, cells } = block;
        let pairs = Pairs::new(account.table, values, cells);
        let mut roles = [pairs.values.rows(), pairs.values.columns()].map(|count| vec![Role::Lone; count]);
        for (row, column) in partners.iter().enumerate().filter_map(|(row, column)| Some((row, (*column)?))) {
            (roles[0][row], roles[1][column]) = (Role::Paired(column), Role::Paired(row));
        }
        let is_rated = account.table.has_symbols;
        let kept = if is_rated {
            roles.each_ref().map(|lines| (0..lines.len()).collect())
        } else {
            totals::in_matrix(account, &pairs, &labels, &roles)?
        };
        let (names, order) = match &labels {
            [Some(rows), Some(columns)] => {
                let (names, order) =
                    pivot::unite(account, &pairs, [rows, columns], &kept, &partners, subject)?;
                (Some(names), order)
            }
            _ if kept[0].len() != kept[1].len() => {
                let [rows, columns] = kept.each_ref().map(Vec::len);
                return Err(account.table.error(format!(
                    "the matrix has {rows} rows and {columns} columns, and must be square; a list needs a header such as from,to,amount, or --columns"
                )));
            }
            _ => {
                let labelled = (0..2).find_map(|side| Some((labels[side].as_ref()?, &kept[side])));
                let labels =
                    labelled.map(|(labels, kept)| kept.iter().map(|&line| labels[line]).collect::<Vec<_>>());
                let names = labels
                    .map(|labels| Names::distinct(&labels, account.table.options.exact_names))
                    .transpose()?;
                (names, kept.map(|lines| lines.into_iter().map(Some).collect()))
            }
        };
        if order[0].len() > MAX_LOCATIONS {
            return Err(account
                .table
                .error(format!("the matrix is over the limit of {MAX_LOCATIONS} each way")));
        }
        names.iter().for_each(|names| names::note_doubtful(account, names, false));
        let names = names.map(|names| names.written().to_vec());
        Ok(Self { names, pairs: pairs.arranged([&order[0], &order[1]]), list_origin: None, is_rated })
    }
}
