//! Stored paths under another cutoff.

use std::collections::BTreeSet;

use geoqap_model::{Cost, Location, Problem, qaplib};

use super::{resources, sweep_of};
use crate::sweep::pass::gap_of;
use crate::{Choice, CutPath, CutSearch, Outcome};

/// Some dozen layouts of nug30 cost less.
const CUTOFF: Cost = 6146;

/// A stored path says whether a stem grew late, since that depends on the cutoff.
#[test]
fn a_path_is_followed_whether_or_not_its_stems_would_now_grow_late() {
    let problem = Problem::new(&qaplib::read_instance(geoqap_testkit::bundled("nug30")).unwrap());
    let mut sweeps = [60, 1 << 20].map(|length| sweep_of(&problem, length).unwrap());
    sweeps.iter_mut().for_each(|sweep| sweep.set_ceiling(CUTOFF, &resources()).unwrap());
    let mut longest = Vec::new();
    for (writer, reader) in [(&sweeps[0], &sweeps[1]), (&sweeps[1], &sweeps[0])] {
        let (mut path, mut taken) = (writer.path(), Vec::new());
        let (root, mut stem_lengths) = (path.visit_root(None, CUTOFF), BTreeSet::new());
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
            stem_lengths.insert(
                taken
                    .iter()
                    .position(|choice| gap_of(choice.gap as usize).0 != gap_of(taken[0].gap as usize).0),
            );
        });
        longest.push(stem_lengths.pop_last());
    }
    assert!(longest[0] > longest[1], "{longest:?}");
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
