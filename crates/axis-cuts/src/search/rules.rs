//! The problem's rules. The chains ignore them, and the search prunes with them.

use geoqap_model::Choices;

use super::block::Block;
use super::plan::Plan;
use super::set::Locations;

impl Plan {
    /// Whether the rules plainly leave no layout in which each facility stays in its block. `choices` is scratch.
    #[inline(never)]
    pub(super) fn rules_out(&self, blocks: &[Block], choices: &mut Choices) -> bool {
        let loose = blocks.iter().filter(|block| block.vacancies() > 0);
        let for_fillers = loose.fold(Locations::EMPTY, |all, block| all | block.locations);
        for &facility in self.rules.facilities() {
            let Ok(rank) = self.facilities.binary_search(&facility) else {
                choices.reset(facility, &self.choices);
                continue;
            };
            let block = blocks.iter().find(|block| block.facilities.contains(rank));
            let locations =
                block.map_or(for_fillers, |block| block.locations).ranks().map(|at| self.locations[at]);
            choices.set(facility, locations.filter(|&location| self.choices.allows(facility, location)));
        }
        !self.rules.narrow(choices)
    }
}
