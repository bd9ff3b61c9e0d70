//! A layout that knows what each swap would change.
//!
//! A swap moves every other swap's change by one product (Taillard 1991). Those of its own two
//! facilities follow from what each facility would cost on each location, which it moves by an
//! outer product. Both updates pass over the facilities that have no flow with the two.

use geoqap_model::{Deadline, vectorized};

use super::landscape::Landscape;
use super::lanes::{Lane, add_outer_product, for_lanes, subtract};
use super::tiles::{Access, Tiles};

/// Setting up takes cubic time, so with more locations it gives up at the deadline.
const MAX_QUICK_SIZE: usize = 256;

pub(super) struct Swaps<'a, L> {
    landscape: &'a Landscape<'a, L>,
    pub(super) places: Vec<usize>,
    pub(super) tiles: Tiles<L>,
    /// What each free facility would cost on each location, with all others where they are, row after row.
    costs: Vec<L>,
    /// What it costs where it is.
    staying: Vec<L>,
    /// For each term, how the last swap's two facilities differ in their flows with each facility,
    /// and in their distances from it.
    differences: Vec<[Vec<L>; 2]>,
    scratch: [Vec<L>; 2],
    /// The swaps that would break a rule.
    barred: Vec<(usize, usize)>,
}

impl<'a, L: Lane> Swaps<'a, L> {
    pub(super) fn new(landscape: &'a Landscape<L>, places: Vec<usize>, deadline: &Deadline) -> Option<Self> {
        let (roster, width) = (&landscape.roster, landscape.linear.columns());
        let mut costs = landscape.linear.entries().to_vec();
        for (other, &place) in places.iter().enumerate() {
            if places.len() > MAX_QUICK_SIZE && deadline.has_passed() {
                return None;
            }
            for term in &landscape.terms {
                add_outer_product(
                    &mut costs,
                    &term.flows.row(other)[..roster.movers],
                    term.distances.row(place),
                );
            }
        }
        let zeros = vec![L::default(); width];
        let mut staying = zeros.clone();
        (0..roster.free).for_each(|a| staying[a] = costs[a * width + places[a]]);
        let (tiles, scratch) = (Tiles::new(roster.movers, roster.free), [zeros.clone(), zeros]);
        let differences = vec![scratch.clone(); landscape.terms.len()];
        let mut swaps =
            Self { landscape, places, tiles, costs, staying, differences, scratch, barred: Vec::new() };
        for a in 0..roster.movers {
            swaps.renew_changes(a);
            for b in (a + 1..roster.free).filter(|&b| roster.may_swap(&swaps.places, a, b)) {
                swaps.tiles.set_access(a, b, Access::Open);
            }
        }
        swaps.update_tiles();
        Some(swaps)
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        let Landscape { roster, terms, .. } = self.landscape;
        let (from, to) = (self.places[a], self.places[b]);
        self.places.swap(a, b);
        for (term, [f, g]) in terms.iter().zip(&mut self.differences) {
            let by_location = &mut self.scratch[0];
            subtract(f, term.flows.row(a), term.flows.row(b));
            subtract(by_location, term.distances.row(to), term.distances.row(from));
            add_outer_product(&mut self.costs, &f[..roster.movers], by_location);
            for (g, &place) in g.iter_mut().zip(&self.places[..roster.free]) {
                *g = by_location[place];
            }
            for ((staying, f), g) in self.staying.iter_mut().zip(&*f).zip(&*g) {
                *staying = staying.plus(f.times(*g));
            }
        }
        let width = self.staying.len();
        (self.staying[a], self.staying[b]) = (self.costs[a * width + to], self.costs[b * width + from]);
        for moved in [a, b] {
            self.renew_changes(moved);
            if roster.problem.has_forbidden() {
                self.renew_access(moved);
            }
        }
        self.update_tiles();
    }

    fn heed_rules(&mut self) {
        let (roster, Self { tiles, barred, places, .. }) = (&self.landscape.roster, self);
        for (a, b) in barred.drain(..).filter(|&(a, b)| roster.may_swap(places, a, b)) {
            tiles.set_access(a, b, Access::Open);
        }
        roster.problem.rules().bar_swaps(&roster.locations(places), &mut |a, b| {
            let (a, b) = (roster.ranks[a].min(roster.ranks[b]), roster.ranks[a].max(roster.ranks[b]));
            if a < roster.movers && b < roster.free {
                tiles.bar(a, b);
                barred.push((a, b));
            }
        });
    }

    fn update_tiles(&mut self) {
        if !self.landscape.roster.problem.rules().is_empty() {
            self.heed_rules();
        }
        self.differences.iter().for_each(|[f, g]| self.tiles.update(f.as_chunks().0, g.as_chunks().0));
    }

    /// Works out the swaps of `a` afresh, and adds what the next update will take off them.
    #[inline(never)]
    fn renew_changes(&mut self, a: usize) {
        let (Landscape { roster, terms, .. }, here) = (self.landscape, self.places[a]);
        let (places, width) = (&self.places[..roster.free], self.staying.len());
        let [changes, ways] = &mut self.scratch;
        let (own_costs, distances) =
            (&self.costs[a * width..][..width], &terms[0].distances.row(here)[..width]);
        let others = places.iter().zip(self.costs.chunks_exact(width));
        for ((change, way), (&there, costs)) in changes.iter_mut().zip(ways.iter_mut()).zip(others) {
            (*change, *way) = (own_costs[there].plus(costs[here]), distances[there]);
        }
        if let Some(back) = terms.get(1) {
            ways.iter_mut()
                .zip(places)
                .for_each(|(way, &there)| *way = way.plus(back.distances[(here, there)]));
        }
        let (changes, ways, staying) = (&mut changes[..width], &ways[..width], &self.staying[..width]);
        let (out, back) = (terms[0].flows.row(a), terms[terms.len() - 1].flows.row(a));
        vectorized(
            #[inline(always)]
            || {
                let own = staying[a];
                for_lanes(changes, [out, back, ways, staying], |change, [out, back, way, staying]| {
                    change.plus(out.plus(back).times(way)).minus(own).minus(staying)
                });
                for [f, g] in &self.differences {
                    let (own_f, own_g) = (f[a], g[a]);
                    for_lanes(changes, [f, g], |change, [f, g]| {
                        change.plus(own_f.minus(f).times(own_g.minus(g)))
                    });
                }
                self.tiles.set_changes(a, changes.as_chunks().0);
            },
        );
    }

    fn renew_access(&mut self, moved: usize) {
        let roster = &self.landscape.roster;
        let partners = if moved < roster.movers { roster.free } else { roster.movers };
        for other in (0..partners).filter(|&other| other != moved) {
            let (a, b) = (moved.min(other), moved.max(other));
            if !roster.may_swap(&self.places, a, b) {
                self.tiles.set_access(a, b, Access::Never);
            } else if self.tiles.access(a, b) == Access::Never {
                self.tiles.set_access(a, b, Access::Open);
            }
        }
    }
}
