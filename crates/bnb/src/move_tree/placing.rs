//! A set of movers, of whom some have their new places, and the Gilmore-Lawler bound on the rest.

use geoqap_model::{Cost, MAX_COST};

use super::MoveTree;

/// What a move costs that cannot be made. A few of these still fit in a cost.
const BARRED: Cost = 64 * MAX_COST;

#[derive(Default)]
pub(super) struct Placing {
    /// The movers that have their places, and those that wait for one.
    pub(super) placed: Vec<(usize, usize)>,
    pub(super) waiting: Vec<usize>,
    /// The place of each free seat.
    pub(super) seats: Vec<usize>,
    /// The cost without those that wait.
    pub(super) cost: Cost,
}

/// Tables with a row for each mover that waits, and a column for each free seat.
#[derive(Default)]
pub(super) struct Tables {
    /// What the mover adds to the cost of those that have a place.
    pub(super) linear: Vec<Cost>,
    /// Twice what it adds at least to the bound.
    pub(super) reduced: Vec<Cost>,
    /// Each mover's flows with the others, falling and without zeros; and how many those are.
    flows: Vec<Cost>,
    ranks: Vec<usize>,
    ways: Vec<Cost>,
}

impl Placing {
    /// Becomes the set in which all wait.
    #[inline(always)]
    pub(super) fn start(&mut self, tree: &MoveTree, movers: &[usize]) {
        let (MoveTree { changes, places, .. }, homes) = (tree, &tree.places.homes);
        self.placed.clear();
        self.waiting.clear();
        self.waiting.extend(movers);
        self.seats.clear();
        self.seats.extend(movers.iter().map(|&mover| homes[mover]).chain(places.vacancies.iter().copied()));
        self.cost = changes.cost;
        for (rank, &i) in movers.iter().enumerate() {
            // The flows among the movers would be taken off twice.
            self.cost -= changes.costs[(i, homes[i])];
            for term in &changes.terms {
                let (flows, distances) = (term.flows.row(i), term.distances.row(homes[i]));
                self.cost += movers[..rank].iter().map(|&j| flows[j] * distances[homes[j]]).sum::<Cost>();
            }
        }
    }

    /// Becomes `parent` with one more mover on a place, where it `adds` this much.
    #[inline(always)]
    pub(super) fn descend(&mut self, parent: &Self, (mover, place): (usize, usize), adds: Cost) {
        self.placed.clone_from(&parent.placed);
        self.placed.push((mover, place));
        self.waiting.clone_from(&parent.waiting);
        self.waiting.retain(|&other| other != mover);
        self.seats.clone_from(&parent.seats);
        self.seats.remove(parent.seats.iter().position(|&own| own == place).expect("a free seat"));
        self.cost = parent.cost + adds;
    }

    /// Twice a lower bound, unless it reaches `limit`. The assignment problem is bounded by the least of each row, and
    /// then of each column if no seat is spare.
    #[inline(always)]
    pub(super) fn bound(&self, tree: &MoveTree, limit: Cost, tables: &mut Tables) -> Option<Cost> {
        let (rows, columns) = (self.waiting.len(), self.seats.len());
        self.fill_linear(tree, tables);
        self.fill_costs(tree, tables);
        let mut bound = 2 * self.cost;
        for row in tables.reduced.chunks_exact_mut(columns.max(1)) {
            let least = row.iter().copied().min().filter(|&least| least < BARRED / 2)?;
            row.iter_mut().for_each(|cost| *cost -= least);
            bound += least;
        }
        for column in (0..columns).filter(|_| rows == columns) {
            let least = (0..rows).map(|row| tables.reduced[row * columns + column]).min()?;
            (0..rows).for_each(|row| tables.reduced[row * columns + column] -= least);
            bound = Some(bound + least).filter(|&bound| bound < limit)?;
        }
        (bound < limit).then_some(bound)
    }

    #[inline(always)]
    fn fill_linear(
        &self,
        MoveTree { changes, places, .. }: &MoveTree,
        Tables { linear, ways, .. }: &mut Tables,
    ) {
        linear.clear();
        for costs in self.waiting.iter().map(|&i| changes.costs.row(i)) {
            linear.extend(self.seats.iter().map(|&k| costs[k]));
        }
        let movers =
            self.waiting.iter().map(|&j| (j, None)).chain(self.placed.iter().map(|&(j, to)| (j, Some(to))));
        for (j, to) in movers {
            for term in &changes.terms {
                let (flows, from) = (term.flows.row(j), term.distances.row(places.homes[j]));
                ways.clear();
                ways.extend(self.seats.iter().map(|&k| to.map_or(0, |to| term.distances[(to, k)]) - from[k]));
                for (row, &i) in linear.chunks_exact_mut(ways.len().max(1)).zip(&self.waiting) {
                    if flows[i] != 0 {
                        row.iter_mut().zip(&*ways).for_each(|(cost, way)| *cost += flows[i] * way);
                    }
                }
            }
        }
    }

    /// A mover's flows cost least when the largest meets the nearest seat, and a negative one the farthest.
    #[inline(always)]
    fn fill_costs(&self, MoveTree { changes, places, .. }: &MoveTree, tables: &mut Tables) {
        let (Tables { linear, reduced, flows, ranks, ways }, columns) = (tables, self.seats.len());
        flows.clear();
        ranks.clear();
        for shares in self.waiting.iter().map(|&i| changes.shares.row(i)) {
            let start = flows.len();
            flows.extend(self.waiting.iter().map(|&j| shares[j]).filter(|&flow| flow != 0));
            flows[start..].sort_unstable_by(|a, b| b.cmp(a));
            ranks.push(flows.len() - start);
        }
        reduced.clear();
        reduced.resize(linear.len(), BARRED);
        let distances = &changes.terms[changes.terms.len() - 1].distances;
        for (column, &k) in self.seats.iter().enumerate() {
            ways.clear();
            ways.extend(self.seats.iter().map(|&l| distances[(k, l)]));
            ways.swap_remove(column);
            ways.sort_unstable();
            let mut rest = &flows[..];
            for (row, (&i, &count)) in self.waiting.iter().zip(&*ranks).enumerate() {
                let own = rest.split_off(..count).expect("it was counted");
                if places.may_go(i, k) {
                    let farthest = &ways[ways.len() - count..];
                    let products = own.iter().zip(&*ways).zip(farthest);
                    let traffic: Cost =
                        products.map(|((&flow, near), far)| flow * if flow > 0 { near } else { far }).sum();
                    reduced[row * columns + column] = 2 * linear[row * columns + column] + traffic;
                }
            }
        }
    }
}
