//! The evidence that makes a row or a column of a matrix a total.

use super::evidence::{is_total_label, mentions_total};
use super::matrix_sums::{Lines, Sum};
use crate::cells::Cell;
use crate::meaning::pairs::Pairs;

/// What is known of a line before its numbers are looked at.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// It has the same label as this line of the other side.
    Paired(usize),
    /// The other side has no such label.
    Lone,
    /// It is a facility or a location of the instance.
    Member,
    /// It is not one of those, so it is a total or a mistake.
    Stranger,
}

pub(super) struct Search<'a> {
    pub(super) pairs: &'a Pairs<'a>,
    pub(super) labels: &'a [Option<Vec<Cell<'a>>>; 2],
    pub(super) roles: &'a [Vec<Role>; 2],
    pub(super) lines: Lines<'a>,
}

impl<'a> Search<'a> {
    /// Returns whether it found any.
    pub(super) fn mark_totals(&mut self) -> bool {
        let mut has_found = false;
        for side in 0..2 {
            for line in 0..self.roles[side].len() {
                if !self.lines.is_total[side][line]
                    && self.is_suspect(side, line)
                    && self.is_total(side, line)
                {
                    (self.lines.is_total[side][line], has_found) = (true, true);
                    if let Role::Paired(other) = self.roles[side][line] {
                        self.lines.is_total[1 - side][other] = true;
                    }
                }
            }
        }
        has_found
    }

    pub(super) fn label(&self, side: usize, line: usize) -> Option<Cell<'a>> {
        let own = self.labels[side].as_ref().map(|labels| labels[line]);
        match self.roles[side][line] {
            Role::Paired(other) => own.or(self.labels[1 - side].as_ref().map(|labels| labels[other])),
            _ => own,
        }
    }

    /// Whether a line's label is empty, or has a word for a total, or a word of another total's label.
    fn is_hinted(&self, side: usize, line: usize) -> bool {
        let Some(label) = self.label(side, line) else { return false };
        let is_echo = |other: usize| {
            let text = self.label(side, other).map_or(String::new(), |other| other.text.to_lowercase());
            label.mentions(&text.split(' ').filter(|word| word.chars().count() > 2).collect::<Vec<_>>())
        };
        let totals = self.lines.is_total[side].iter().enumerate().filter(|(_, is_total)| **is_total);
        label.lacks_name()
            || mentions_total(label)
            || is_total_label(label)
            || totals.map(|(other, _)| other).any(is_echo)
    }

    pub(super) fn is_at_edge(&self, side: usize, line: usize) -> bool {
        line == 0 || line + 1 == self.roles[side].len()
    }

    /// Whether a line is worth adding up. A pair of lines is looked at from its row.
    pub(super) fn is_suspect(&self, side: usize, line: usize) -> bool {
        match self.roles[side][line] {
            Role::Member => false,
            _ if self.pairs.table.is_stated()
                && !self.label(side, line).is_some_and(|it| mentions_total(it) || is_total_label(it)) =>
            {
                false
            }
            Role::Paired(column) => {
                side == 0
                    && (!self.pairs.is_zero((line, column))
                        || self.is_at_edge(side, line)
                        || self.is_hinted(side, line))
            }
            // Without names on both sides, only a line too many can be a total.
            Role::Lone if self.labels.iter().any(Option::is_none) => {
                self.is_at_edge(side, line)
                    && self.lines.open(side).count() > self.lines.open(1 - side).count()
            }
            Role::Lone | Role::Stranger => true,
        }
    }

    /// How a line, and its partner if it has one, are sums.
    pub(super) fn sum(&self, side: usize, line: usize) -> Option<Sum> {
        let own = self.lines.sum(side, line)?;
        let Role::Paired(other) = self.roles[side][line] else { return Some(own) };
        let other = self.lines.sum(1 - side, other)?;
        Some(Sum { parts: own.parts.min(other.parts), telling: own.telling + other.telling, ..own })
    }

    /// The cells on the diagonal, but for those of totals and of one row.
    fn other_corners(&self, row: usize) -> impl Iterator<Item = (usize, usize)> {
        self.lines.open(0).filter(move |&other| other != row).filter_map(|other| match self.roles[0][other] {
            Role::Paired(column) => Some((other, column)),
            _ => None,
        })
    }

    pub(super) fn is_empty(&self, at: (usize, usize)) -> bool {
        self.pairs.cell(at).is_none_or(|cell| cell.is_empty())
    }

    fn is_total(&self, side: usize, line: usize) -> bool {
        let Some(sum) = self.sum(side, line) else { return false };
        let lone_lines =
            |side: usize| self.lines.open(side).filter(|&line| self.roles[side][line] == Role::Lone).count();
        match self.roles[side][line] {
            Role::Stranger => true,
            // A facility that is called a total must still prove to be one.
            _ if self.is_hinted(side, line) => {
                let has_empty_corner = matches!(self.roles[side][line], Role::Paired(column) if self.pairs.is_zero((line, column)));
                let is_in_place = !has_empty_corner || line + 1 == self.roles[side].len();
                sum.telling > 0
                    || sum.is_grand && is_in_place
                    || self.label(side, line).is_some_and(|label| !is_total_label(label))
            }
            _ if sum.parts < 2 && !sum.is_grand => false,
            // A facility has no flow to itself, and a total has the sum of all flows there.
            Role::Paired(column) if !self.pairs.is_zero((line, column)) => {
                sum.telling > 0 && sum.parts > 1
                    || self.is_at_edge(side, line)
                        && self.other_corners(line).all(|at| self.pairs.is_zero(at))
            }
            Role::Paired(column) => {
                sum.telling > 0
                    && self.is_empty((line, column))
                    && !self.other_corners(line).any(|at| self.is_empty(at))
            }
            _ if self.labels.iter().any(Option::is_none) => sum.is_grand && sum.telling > 0,
            _ => {
                sum.telling > 1
                    || sum.telling == 1
                        && sum.is_grand
                        && lone_lines(side) == 1
                        && lone_lines(1 - side) <= usize::from(self.has_lone_sum(1 - side))
            }
        }
    }

    fn has_lone_sum(&self, side: usize) -> bool {
        self.lines
            .open(side)
            .any(|line| self.roles[side][line] == Role::Lone && self.lines.sum(side, line).is_some())
    }
}
