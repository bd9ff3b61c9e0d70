//! The flows as a graph. A *piece* is a connected set of facilities, with the flows among them.

use geoqap_model::{Cost, Matrix};

use super::board::Bits;

pub(super) struct Graph<'a> {
    weights: &'a Matrix,
    partners: Vec<Bits>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(weights: &'a Matrix) -> Self {
        let partners = |i: usize| set_of((0..weights.rows()).filter(|&j| weights[(i, j)] != 0));
        Self { weights, partners: (0..weights.rows()).map(partners).collect() }
    }

    /// The facilities that have a flow.
    pub(super) fn linked(&self) -> Bits {
        self.partners.iter().fold(0, |all, own| all | own)
    }

    /// A facility's flows with the members of a set.
    pub(super) fn flows(&self, facility: usize, set: Bits) -> impl Iterator<Item = (Cost, usize)> {
        members(self.partners[facility] & set).map(move |other| (self.weights[(facility, other)], other))
    }

    /// The piece of a set that holds this facility.
    pub(super) fn piece(&self, set: Bits, facility: usize) -> Bits {
        let (mut piece, mut new) = (0, 1 << facility);
        while new != 0 {
            piece |= new;
            new = members(new).fold(0, |all, member| all | self.partners[member]) & set & !piece;
        }
        piece
    }

    /// The pieces that a set falls into.
    pub(super) fn pieces(&self, mut set: Bits) -> impl Iterator<Item = Bits> {
        std::iter::from_fn(move || {
            let piece = self.piece(set, members(set).next()?);
            set &= !piece;
            Some(piece)
        })
    }
}

pub(super) fn members(set: Bits) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

pub(super) fn set_of(facilities: impl IntoIterator<Item = usize>) -> Bits {
    facilities.into_iter().fold(0, |set, facility| set | 1 << facility)
}
