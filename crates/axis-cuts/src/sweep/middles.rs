//! The sets that may be the middle of a cheap chain. Listing the residents tells which of them are.

use geoqap_model::vectorized;

use super::anchors::Anchors;
use super::axis::Axis;
use super::bulk;
use super::diagram::Diagram;
use super::flows::Value;
use super::halt::Halt;
use super::jobs::Batches;
use super::memory::Meter;
use super::share::Share;
use super::stem::{Anchored, Grower, MAX_GROWTH, Stem};
use super::survey::{Survey, for_each_stem};
use crate::set::Facilities;

/// Among them are the middle sets of all chains up to `limit`, turned as the residents are.
pub(super) fn candidates(
    survey: &Survey,
    batches: &Batches,
    limit: Value,
    meter: &Meter,
) -> Result<Vec<Facilities>, Halt> {
    let Survey { flows, axis, capacity, .. } = *survey;
    let anchors = Anchors::new(survey, limit, Share::ALL, batches)?;
    let is_one_sided =
        axis.has_cheaper_side() && axis.posts.iter().all(|post| axis.middle - post.layer <= MAX_GROWTH);
    let results = batches.run(anchors.jobs(), &|job, deadline, words| {
        let mut collector = Collector {
            axis,
            limit,
            grower: Grower::new(flows, capacity, deadline),
            scratch: Diagram::new(),
            words,
        };
        let effort = anchors.run(job, deadline, &mut |post, anchor| {
            let (anchored, before) = (Anchored::new(axis, post, anchor), collector.words.len());
            if is_one_sided {
                collector.add_cheaper_sides(&anchored)?
            } else {
                collector.add_chains(&anchored)?
            }
            meter.add(size_of_val(&collector.words[before..]) as u64)
        })?;
        Ok(effort + collector.grower.effort())
    })?;
    let sets = bulk::sorted(batches.crew(), &results, &|_, words, sets| {
        sets.extend(words.iter().copied().map(Facilities::new));
    });
    bulk::release(batches.crew(), results);
    Ok(sets)
}

struct Collector<'a> {
    axis: &'a Axis,
    limit: Value,
    grower: Grower<'a>,
    scratch: Diagram,
    words: &'a mut Vec<u64>,
}

impl Collector<'_> {
    /// The cheaper side of a chain has at most half of its value, whatever the other side is. Beside its own
    /// mirror image it would be within the limit, so one of its posts is among the anchors.
    fn add_cheaper_sides(&mut self, anchored: &Anchored) -> Result<(), Halt> {
        let planted = vectorized(
            #[inline(always)]
            || self.grower.plant(anchored, self.limit),
        );
        planted?.map_or(Ok(()), |stem| self.grow_to_middle(anchored, stem))
    }

    fn grow_to_middle(&mut self, anchored: &Anchored, stem: Stem) -> Result<(), Halt> {
        let (axis, last) = (self.axis, self.axis.across(self.axis.middle));
        if stem.far_layers == last {
            self.words.push(self.grower.far.flows.opposite(stem.far).bits());
            return Ok(());
        }
        let to_come: Value = anchored.far(&stem).floors[last..stem.far_layers - 1].iter().sum();
        let (most, mut branches) =
            (axis.constant + (self.limit - axis.constant).div_euclid(2) - to_come, Vec::new());
        self.grower.scan_branches(anchored, &stem, (most, 0), &mut branches)?;
        branches.into_iter().try_for_each(|branch| self.grow_to_middle(anchored, stem.grown(branch)))
    }

    /// Adds the middle sets of an anchor's chains, and of their mirror images.
    fn add_chains(&mut self, anchored: &Anchored) -> Result<(), Halt> {
        let Self { axis, limit, grower, scratch, words } = self;
        let (flows, kept) = (grower.far.flows, axis.kept_behind(axis.middle));
        // The middle gap's layer, seen from the far end, and whether the residents see it from there.
        let views: Vec<(usize, bool)> = (0..=usize::from(axis.is_mirrored()))
            .map(|direction| direction != anchored.post.direction)
            .map(|faces_far| (if faces_far { axis.middle } else { axis.across(axis.middle) }, faces_far))
            .collect();
        for_each_stem(grower, anchored, *limit, &mut |grower, stems| {
            let last = &stems[stems.len() - 1];
            let mut room = 0;
            // A set on the stem is met from many anchors, and is better judged once than each time.
            if views.iter().any(|&(layer, _)| layer < last.far_layers) {
                let Some(far) = grower.far.solve(anchored.far(last), *limit - last.spent)? else {
                    return Ok(());
                };
                room = *limit - last.spent - far;
            }
            for &(layer, faces_far) in &views {
                let mut add = |far: Facilities| {
                    let set = if faces_far { far } else { flows.opposite(far) };
                    words.extend((kept - set).is_empty().then_some(set.bits()));
                };
                if let Some(stem) = stems.iter().find(|stem| stem.far_layers == layer) {
                    add(stem.far);
                } else {
                    scratch.truncate(0);
                    grower.far.link(anchored.far(last), room, layer, scratch)?;
                    grower.far.lowest_sets().for_each(add);
                }
            }
            Ok(())
        })
    }
}
