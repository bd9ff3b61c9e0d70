//! The search on a catalogue: it starts with the middle gap of every axis open.

use std::ops::Range;

use geoqap_model::{Cost, Location};

use super::{Catalogue, Cut, GapId};
use crate::Plan;
use crate::search::Facilities;
use crate::search::{
    Block, Choice, CutPath, CutSearch, CutSource, Descent, GapLinks, ListedCut, Outcome, Start, Successors,
    follows_links,
};

impl ListedCut for Cut {
    #[inline(always)]
    fn set(self) -> Facilities {
        self.set.widened()
    }

    #[inline(always)]
    fn excess(self) -> u32 {
        self.excess
    }
}

impl CutSource for Catalogue {
    type Cut = Cut;

    const SORTS_TIES: bool = true;

    #[inline(always)]
    fn plan(&self) -> &Plan {
        &self.tables.plan
    }

    #[inline(always)]
    fn gaps(&self) -> &[GapLinks] {
        &self.links
    }

    #[inline(always)]
    fn twins(&self) -> &[Facilities] {
        &self.tables.plan.twins
    }

    fn bound(&self, excess: u32) -> Cost {
        self.bound(excess)
    }

    #[inline(always)]
    fn successors<'a>(
        &'a self,
        request: Successors<Cut>,
        buffer: &'a mut Vec<Cut>,
        effort: &mut u64,
    ) -> &'a [Cut] {
        let list = (GapId(request.gap), request.within.narrowed(), request.reach, request.recurs);
        self.counted_successors(list, buffer, effort)
    }
}

impl CutSearch for Catalogue {
    fn path(&self) -> Box<dyn CutPath + '_> {
        Box::new(CataloguePath {
            catalogue: self,
            descent: Descent::new(self.plan()),
            slack_of: (Cost::MIN, 0),
        })
    }

    fn has_path(&self, path: &[Choice]) -> bool {
        follows_links(self.plan(), &self.links, self.middles().map(|(gap, _)| gap.0).collect(), path)
    }
}

struct CataloguePath<'a> {
    catalogue: &'a Catalogue,
    descent: Descent<'a, Cut>,
    /// A cutoff, and the slack that it leaves.
    slack_of: (Cost, u32),
}

impl CataloguePath<'_> {
    #[inline(always)]
    fn slack(&mut self, cutoff: Cost) -> u32 {
        if self.slack_of.0 != cutoff {
            self.slack_of =
                (cutoff, self.catalogue.slack(cutoff.min(self.catalogue.ceiling().unwrap_or(cutoff))));
        }
        self.slack_of.1
    }
}

impl CutPath for CataloguePath<'_> {
    fn visit_root(&mut self, gap: Option<u32>, cutoff: Cost) -> Outcome {
        let (catalogue, slack) = (self.catalogue, self.slack(cutoff));
        let (facilities, locations) = catalogue.everything();
        let everything = Block { facilities: facilities.widened(), locations: locations.widened() };
        let middles = catalogue.middles().map(|(gap, cuts)| (gap.0, everything, Start::Shared(cuts)));
        if self.descent.start(&[everything], 0, middles, slack) {
            self.descent.branch(catalogue, 0, gap, cutoff)
        } else {
            Outcome::Pruned
        }
    }

    fn visit(&mut self, depth: usize, child: usize, gap: Option<u32>, cutoff: Cost) -> Outcome {
        let slack = self.slack(cutoff);
        geoqap_model::vectorized(
            #[inline(always)]
            || self.descent.visit(self.catalogue, (depth, child), gap, (cutoff, slack)),
        )
    }

    fn choice(&self, depth: usize, child: usize) -> Choice {
        self.descent.choice(depth, child)
    }

    fn child_bound(&self, depth: usize, child: usize) -> Cost {
        self.catalogue.bound(self.descent.child_excess(depth, child))
    }

    fn locate(&self, depth: usize, first: Choice, last: Choice) -> Range<usize> {
        self.descent.locate(depth, first, last)
    }

    fn places(&self, depth: usize) -> Vec<Location> {
        self.descent.places(self.catalogue.plan(), depth)
    }

    fn take_effort(&mut self) -> u64 {
        std::mem::take(&mut self.descent.effort)
    }
}
