//! Changes to a layout that leave its cost alone.

use std::borrow::Cow;
use std::collections::HashMap;
use std::num::Wrapping;

use crate::{Cost, Facility, Location, Matrix, Problem};

/// Any subset of the symmetries is safe to use, so the search for them may give up.
const MAX_PERMUTATIONS: usize = 4096;
const MAX_COMPARISONS: usize = 20_000_000;

/// The symmetries of a [`Problem`] that its linear term, its pins, its forbidden places and its rules respect.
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
        let (size, linear) = (problem.size(), problem.linear());
        // No cost is as large as this mark.
        let costs = Matrix::from_fn(size, size, |i, k| {
            if problem.is_allowed(Facility(i), Location(k)) { linear[(i, k)] } else { Cost::MAX }
        });
        let rules = &problem.rules().list;
        let costs =
            marked(&costs, rules.len(), |rule, i, k| rules[rule].marks_place(Facility(i), Location(k)));
        let distances = marked(problem.distances(), rules.len(), |rule, k, l| {
            rules[rule].marks_locations([k, l].map(Location))
        });
        let facility_colours = colours(&costs, |facility| pinned(facility, |pin| pin.0.0));
        let location_colours = colours(&costs.transposed(), |location| pinned(location, |pin| pin.1.0));
        let location_twins = twins(&distances, &location_colours);

        let mut search = PermutationSearch {
            distances: &distances,
            is_symmetric: problem.weights().is_some(),
            colours: &location_colours,
            twins: &location_twins,
            fingerprints: fingerprints(&distances),
            image: Vec::new(),
            is_taken: vec![false; size],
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

/// A matrix whose entries are equal where those of `matrix` are, and so are their marks by each of the rules.
fn marked(matrix: &Matrix, rules: usize, mark: impl Fn(usize, usize, usize) -> bool) -> Cow<'_, Matrix> {
    if rules == 0 {
        return Cow::Borrowed(matrix);
    }
    let mut values = matrix.entries().to_vec();
    values.sort_unstable();
    values.dedup();
    let (mut classes, mut count) =
        (matrix.map(|entry| values.partition_point(|&it| it < entry)), values.len());
    for rule in 0..rules {
        let mut halves = vec![[None; 2]; std::mem::take(&mut count)];
        classes = Matrix::from_fn(matrix.rows(), matrix.columns(), |row, column| {
            let half = &mut halves[classes[(row, column)]][usize::from(mark(rule, row, column))];
            count += usize::from(half.is_none());
            *half.get_or_insert(count - 1)
        });
    }
    Cow::Owned(classes.map(|class| class as i64))
}

/// Equal colours for equal rows, except that each pinned index gets a colour of its own.
fn colours(linear: &Matrix, pin: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
    let mut first = HashMap::new();
    (0..linear.rows()).map(|index| *first.entry((linear.row(index), pin(index))).or_insert(index)).collect()
}

/// Spreads a number over all bits.
fn scramble(number: i64) -> Wrapping<u64> {
    Wrapping(fastrand::Rng::with_seed(number as u64).u64(..))
}

/// A hash of each row's multiset of entries. Symmetries map a row only to one with an equal hash.
fn fingerprints(matrix: &Matrix) -> Vec<Wrapping<u64>> {
    (0..matrix.rows()).map(|row| matrix.row(row).iter().copied().map(scramble).sum()).collect()
}

/// For each index, the first one of its colour that it can be exchanged with, keeping the matrix.
fn twins(matrix: &Matrix, colours: &[usize]) -> Vec<usize> {
    let size = matrix.rows();
    // Sparse rows agree in long stretches, so comparing all pairs of them would take cubic time.
    // A checksum of each index's row and column, less the pair's own entries, rules out nearly all.
    let keys: Vec<_> = (0..size as i64).map(|index| [scramble(2 * index), scramble(2 * index + 1)]).collect();
    let mut checksums = vec![Wrapping(0); size];
    for a in 0..size {
        for (b, entry) in matrix.row(a).iter().map(|&entry| Wrapping(entry as u64)).enumerate() {
            checksums[a] += entry * keys[b][0];
            checksums[b] += entry * keys[a][1];
        }
    }
    let are_twins = |a: usize, b: usize| {
        let between = matrix[(b, a)];
        let without = |own: usize, other: usize| {
            checksums[own] - Wrapping(between as u64) * (keys[other][0] + keys[other][1])
        };
        let alike_to = |c| matrix[(a, c)] == matrix[(b, c)] && matrix[(c, a)] == matrix[(c, b)];
        colours[a] == colours[b]
            && without(a, b) == without(b, a)
            && matrix[(a, b)] == between
            && (0..size).all(|c| c == a || c == b || alike_to(c))
    };
    (0..size).map(|b| (0..b).find(|&a| are_twins(a, b)).unwrap_or(b)).collect()
}

struct PermutationSearch<'a> {
    distances: &'a Matrix,
    is_symmetric: bool,
    colours: &'a [usize],
    twins: &'a [usize],
    fingerprints: Vec<Wrapping<u64>>,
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
                    && (self.is_symmetric || distances[(earlier, next)] == distances[(its_image, target)])
            })
    }
}
