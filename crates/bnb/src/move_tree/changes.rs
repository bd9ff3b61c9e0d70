//! What one move changes the cost by, and what it can gain from other moves.

use geoqap_model::{Cost, Matrix};

use super::places::Places;

/// A facility j on the place l adds `flows[j][i] · distances[l][k]` to what facility i costs on k.
pub(super) struct Term {
    pub(super) flows: Matrix,
    pub(super) distances: Matrix,
}

pub(super) struct Changes {
    /// One for both directions if the distances are symmetric, and otherwise one for each.
    pub(super) terms: Vec<Term>,
    /// Twice a pair's cost is the sum of these flows, from either end, times the last term's distances.
    pub(super) shares: Matrix,
    /// The cost with all at home, and what each facility costs on each place if the others stay.
    pub(super) cost: Cost,
    pub(super) costs: Matrix,
}

impl Changes {
    pub(super) fn new(places: &Places) -> Self {
        let (problem, Places { homes, seats, .. }) = (places.problem, places);
        // Two seats of a place give its distance from itself.
        let distances = Matrix::from_fn(seats.len(), seats.len(), |k, l| {
            problem.distances()[(seats[k].start, seats[l].end - 1)]
        });
        let terms = match problem.weights() {
            Some(weights) => vec![Term { flows: weights.clone(), distances }],
            None => vec![
                Term { flows: problem.flows().transposed(), distances: distances.transposed() },
                Term { flows: problem.flows().clone(), distances },
            ],
        };
        let mut costs =
            Matrix::from_fn(homes.len(), seats.len(), |i, k| problem.linear()[(i, seats[k].start)]);
        for (Term { flows, distances }, (j, &home)) in
            terms.iter().flat_map(|term| homes.iter().enumerate().map(move |it| (term, it)))
        {
            for i in (0..homes.len()).filter(|&i| flows[(j, i)] != 0) {
                costs
                    .row_mut(i)
                    .iter_mut()
                    .zip(distances.row(home))
                    .for_each(|(cost, way)| *cost += flows[(j, i)] * way);
            }
        }
        let cost = problem.cost(&places.layout(homes, |_, _| true).expect("the homes have room"));
        let shares = problem.weights().cloned().unwrap_or_else(|| problem.flows().map(|flow| 2 * flow));
        Self { terms, shares, cost, costs }
    }

    /// The least that a move of facility i changes the cost by, with half of what the other moves can gain it. `None` if
    /// it has nowhere to go.
    ///
    /// If i goes from a to k, and j from b to l, their flow costs d(l,k) − d(l,a) − d(b,k) + d(b,a) more than the two
    /// moves do alone. The first difference is taken at the l that suits the flow best.
    pub(super) fn least(&self, places: &Places, i: usize) -> Option<Cost> {
        let (a, count) = (places.homes[i], places.count());
        let has_flow = |&j: &usize| self.terms.iter().any(|term| term.flows[(j, i)] != 0);
        let partners: Vec<usize> = (0..places.homes.len()).filter(has_flow).collect();
        let (mut gains, others) = (Vec::new(), places.most.saturating_sub(1));
        let of_place = |k: usize| {
            gains.clear();
            gains.resize(partners.len(), 0);
            // The two terms are each other's transposes, so the last one's rows are the first one's columns.
            for (Term { flows, distances }, mirror) in self.terms.iter().zip(self.terms.iter().rev()) {
                let ways = mirror.distances.row(k).iter().zip(mirror.distances.row(a)).enumerate();
                let ways = ways
                    .filter(|&(l, _)| l != k || places.seats[k].len() > 1)
                    .map(|(_, (to, from))| to - from);
                let (least, most) =
                    ways.fold((Cost::MAX, Cost::MIN), |(least, most), way| (least.min(way), most.max(way)));
                for (gain, &j) in gains.iter_mut().zip(&partners) {
                    let (flow, b) = (flows[(j, i)], places.homes[j]);
                    *gain +=
                        flow * (if flow > 0 { least } else { most } - distances[(b, k)] + distances[(b, a)]);
                }
            }
            gains.retain(|&gain| gain < 0);
            if gains.len() > others {
                gains.select_nth_unstable(others);
            }
            self.costs[(i, k)] - self.costs[(i, a)] + gains.iter().take(others).sum::<Cost>().div_euclid(2)
        };
        (0..count).filter(|&k| places.may_go(i, k)).map(of_place).min()
    }
}
