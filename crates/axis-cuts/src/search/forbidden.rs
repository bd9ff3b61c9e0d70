//! Forbidden places. The chains ignore them, which keeps their bounds valid, and the search prunes with them.

use super::block::Block;
use super::plan::Plan;
use super::set::{Facilities, Locations};

impl Plan {
    /// Whether forbidden places leave some block's facility without a location, or its location without
    /// a facility. For blocks of one point each, that is just when their layout uses a forbidden place.
    #[inline(always)]
    pub(crate) fn forbids(&self, blocks: &[Block]) -> bool {
        self.allowed.as_ref().is_some_and(|allowed| !can_be_filled(allowed, blocks))
    }
}

fn can_be_filled(allowed: &[Locations], blocks: &[Block]) -> bool {
    // The facilities that are in no block are the fillers. They are twins, so one speaks for all.
    let fillers = blocks.iter().fold(Facilities::first(allowed.len()), |rest, block| rest - block.facilities);
    let for_fillers = fillers.ranks().next().map_or(Locations::EMPTY, |filler| allowed[filler]);
    blocks.iter().all(|block| {
        let (vacancies, mut taken) = (block.vacancies(), block.locations & for_fillers);
        if taken.len() < vacancies {
            return false;
        }
        if vacancies == 0 {
            taken = Locations::EMPTY;
        }
        let has_location = |facility: usize| {
            let own = allowed[facility] & block.locations;
            taken = taken | own;
            !own.is_empty()
        };
        block.facilities.ranks().all(has_location) && taken == block.locations
    })
}
