//! Stored paths, in a sweep that runs in another way.

use std::collections::BTreeSet;

use geoqap_model::{Cost, Location};

use super::{bundled, resources, sweep_of, variant, variants};
use crate::sweep::runtime::Thresholds;
use crate::sweep::tree::gap_of;
use crate::{Choice, CutPath, CutSearch, Outcome};

/// Some dozen layouts of nug30 cost less.
const CUTOFF: Cost = 6146;

/// A stored path says whether a partial chain grew past the middle, since that depends on the cutoff.
#[test]
fn a_path_is_followed_whether_or_not_its_partial_chains_would_now_grow_past_the_middle() {
    let (problem, threads) = (bundled("nug30"), resources(1));
    let thresholds =
        [Thresholds { list_length: 60, widest_half: 6, ..Thresholds::default() }, Thresholds::default()];
    let mut sweeps = thresholds.map(|thresholds| sweep_of(&problem, thresholds, &threads).unwrap());
    sweeps.iter_mut().for_each(|sweep| sweep.set_ceiling(CUTOFF, &threads).unwrap());
    let mut longest = Vec::new();
    for (writer, reader) in [(&sweeps[0], &sweeps[1]), (&sweeps[1], &sweeps[0])] {
        let (mut path, mut taken) = (writer.path(), Vec::new());
        let (root, mut growths) = (path.visit_root(None, CUTOFF), BTreeSet::new());
        for_each_leaf(&mut *path, root, &mut taken, &mut |taken, places| {
            let mut again = reader.path();
            let mut outcome = again.visit_root(None, CUTOFF);
            for (depth, &choice) in taken.iter().enumerate() {
                let child = again.locate(depth, choice, choice).next().expect("the same child");
                outcome = again.visit(depth, child, taken.get(depth + 1).map(|next| next.gap), CUTOFF);
            }
            assert!(
                reader.has_path(taken) && outcome == Outcome::Leaf && again.places(taken.len()) == places
            );
            growths.insert(
                taken
                    .iter()
                    .position(|choice| gap_of(choice.gap as usize).0 != gap_of(taken[0].gap as usize).0),
            );
        });
        longest.push(growths.pop_last());
    }
    assert!(longest[0] > longest[1], "{longest:?}");
}

/// A checkpoint holds hashes of both, and may be resumed on any machine.
#[test]
fn every_variant_has_the_same_definition_and_the_same_anchors() {
    let problem = bundled("nug20");
    let tree = |number| {
        let threads = resources(1 + number % 3);
        let mut sweep = sweep_of(&problem, variant(number), &threads).unwrap();
        sweep.set_ceiling(2590, &threads).unwrap();
        (sweep.definition(), std::mem::take(&mut sweep.round.roots))
    };
    let first = tree(0);
    assert!(first.1.len() > 100 && variants().skip(1).all(|number| tree(number) == first));
}

fn for_each_leaf(
    path: &mut dyn CutPath,
    outcome: Outcome,
    taken: &mut Vec<Choice>,
    take: &mut dyn FnMut(&[Choice], Vec<Location>),
) {
    let depth = taken.len();
    match outcome {
        Outcome::Leaf => take(taken, path.places(depth)),
        Outcome::Branched(children) => {
            for child in 0..children {
                taken.push(path.choice(depth, child));
                let outcome = path.visit(depth, child, None, CUTOFF);
                for_each_leaf(path, outcome, taken, take);
                taken.pop();
            }
        }
        _ => {}
    }
}
