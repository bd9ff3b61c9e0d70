//! Changes to a layout that leave its cost alone.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::{Facility, Location, Matrix, Problem};

/// Any subset of the symmetries is safe to use, so the search for them may give up.
const MAX_PERMUTATIONS: usize = 4096;
const MAX_COMPARISONS: usize = 20_000_000;

/// The symmetries of a [`Problem`] that its linear term and its pins respect.
#[derive(Clone, Debug)]
pub struct Symmetries {
    permutations: Vec<Vec<Location>>,
    is_complete: bool,
    facility_twins: Vec<usize>,
    location_twins: Vec<usize>,
}

impl Symmetries {
    /// Finds the symmetries of a problem.
    pub fn of(problem: &Problem) -> Self {
        let pinned = |index: usize, side: fn(&(Facility, Location)) -> usize| {
            problem.pins().iter().any(|pin| side(pin) == index).then_some(index)
        };
        let facility_colours = colours(problem.linear(), |facility| pinned(facility, |pin| pin.0.0));
        let location_colours =
            colours(&problem.linear().transposed(), |location| pinned(location, |pin| pin.1.0));
        let distances = problem.distances();
        let location_twins = twins(distances, &location_colours);

        let mut search = PermutationSearch {
            distances,
            colours: &location_colours,
            twins: &location_twins,
            fingerprints: fingerprints(distances),
            image: Vec::new(),
            is_taken: vec![false; problem.size()],
            found: Vec::new(),
            comparisons: 0,
        };
        let is_complete = search.extend();
        Self {
            permutations: search.found,
            is_complete,
            facility_twins: twins(problem.weights().unwrap_or(problem.flows()), &facility_colours),
            location_twins,
        }
    }

    /// Permutations of the locations that keep every cost, the identity left out.
    /// Those that differ only by exchanging twin locations are listed once.
    pub fn permutations(&self) -> &[Vec<Location>] {
        &self.permutations
    }

    /// Whether [`permutations`](Self::permutations) lists them all.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The first facility that can always change places with this one at no cost; perhaps itself.
    pub fn first_facility_twin(&self, facility: Facility) -> Facility {
        Facility(self.facility_twins[facility.0])
    }

    /// The first location that can always change occupants with this one at no cost; perhaps itself.
    pub fn first_location_twin(&self, location: Location) -> Location {
        Location(self.location_twins[location.0])
    }
}

/// Equal colours for equal rows, except that each pinned index gets a colour of its own.
fn colours(linear: &Matrix, pin: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
    let mut first = std::collections::HashMap::new();
    (0..linear.rows()).map(|index| *first.entry((linear.row(index), pin(index))).or_insert(index)).collect()
}

/// A hash of each row's multiset of entries. Symmetries map a row only to one with an equal hash.
fn fingerprints(matrix: &Matrix) -> Vec<u64> {
    let of_row = |row| {
        let mut entries = matrix.row(row).to_vec();
        entries.sort_unstable();
        let mut hasher = DefaultHasher::new();
        entries.hash(&mut hasher);
        hasher.finish()
    };
    (0..matrix.rows()).map(of_row).collect()
}

/// For each index, the first one of its colour that it can be exchanged with, keeping the matrix.
fn twins(matrix: &Matrix, colours: &[usize]) -> Vec<usize> {
    let size = matrix.rows();
    let are_twins = |a: usize, b: usize| {
        let alike_to = |c| matrix[(a, c)] == matrix[(b, c)] && matrix[(c, a)] == matrix[(c, b)];
        colours[a] == colours[b]
            && matrix[(a, b)] == matrix[(b, a)]
            && (0..size).all(|c| c == a || c == b || alike_to(c))
    };
    (0..size).map(|b| (0..b).find(|&a| are_twins(a, b)).unwrap_or(b)).collect()
}

struct PermutationSearch<'a> {
    distances: &'a Matrix,
    colours: &'a [usize],
    twins: &'a [usize],
    fingerprints: Vec<u64>,
    image: Vec<usize>,
    is_taken: Vec<bool>,
    found: Vec<Vec<Location>>,
    comparisons: usize,
}

impl PermutationSearch<'_> {
    /// Tries every image of the next location. Returns false once the search has given up.
    fn extend(&mut self) -> bool {
        let (next, size) = (self.image.len(), self.distances.rows());
        if next == size {
            if !self.image.is_sorted() {
                self.found.push(self.image.iter().copied().map(Location).collect());
            }
            return self.found.len() < MAX_PERMUTATIONS;
        }
        self.comparisons += size;
        let mut tried_twins = Vec::new();
        for target in 0..size {
            if self.is_taken[target] || tried_twins.contains(&self.twins[target]) || !self.fits(next, target)
            {
                continue;
            }
            tried_twins.push(self.twins[target]);
            self.image.push(target);
            self.is_taken[target] = true;
            if self.comparisons > MAX_COMPARISONS || !self.extend() {
                return false;
            }
            self.is_taken[target] = false;
            self.image.pop();
        }
        true
    }

    fn fits(&mut self, next: usize, target: usize) -> bool {
        let distances = self.distances;
        self.colours[next] == self.colours[target]
            && self.fingerprints[next] == self.fingerprints[target]
            && self.image.iter().enumerate().rev().all(|(earlier, &its_image)| {
                self.comparisons += 1;
                distances[(next, earlier)] == distances[(target, its_image)]
                    && distances[(earlier, next)] == distances[(its_image, target)]
            })
    }
}
