//! Sorts every lane of some rows at once, by a sorting network.

use crate::row::Row;

/// The comparators of Batcher's merge exchange (Knuth, Algorithm 5.2.2M).
pub(crate) struct Network(Vec<(u8, u8)>);

impl Network {
    pub(crate) fn new(size: usize) -> Self {
        let mut comparators = Vec::new();
        let top = size.next_power_of_two() / 2;
        for round in std::iter::successors(Some(top), |round| Some(round / 2)).take_while(|&round| round > 0)
        {
            let (mut span, mut half, mut side) = (round, top, 0);
            loop {
                let lower = (0..size - span).filter(|lower| lower & round == side);
                comparators.extend(lower.map(|lower| (lower as u8, (lower + span) as u8)));
                if half == round {
                    break;
                }
                (span, half, side) = (half - round, half / 2, round);
            }
        }
        Self(comparators)
    }

    /// Leaves the largest value of each lane in the first row, and so on down.
    #[inline(always)]
    pub(crate) fn sort_falling<R: Row>(&self, any: R, rows: &mut [R::Stored]) {
        for &(upper, lower) in &self.0 {
            let (a, b) = (any.load(&rows[usize::from(upper)]), any.load(&rows[usize::from(lower)]));
            (rows[usize::from(upper)], rows[usize::from(lower)]) = (a.max(b).stored(), a.min(b).stored());
        }
    }
}
