//! Finds all anchors of an axis's chains up to a value, in jobs.

use std::collections::HashSet;

use geoqap_model::Deadline;

use super::context::AxisContext;
use super::layer_scan::{LayerScan, Subcube};
use super::own::OwnAnchors;
use super::segment::Segment;
use crate::search::Facilities;
use crate::sweep::runtime::{Batches, Halt, MemoryMeter, free_results, items_of_job, job_count};
use crate::sweep::values::{NO_VALUE, Value, Valued};

/// A job tells the meter of this many words at a time.
const METERED_WORDS: usize = 128;

/// The anchors of one segment: from its list if that reaches far enough, and otherwise from a new scan.
enum Source<'a> {
    Listed(&'a [Valued]),
    Scanned { scan: LayerScan<'a>, highest: Value, subcubes: Vec<Subcube> },
}

impl Source<'_> {
    fn jobs(&self) -> usize {
        job_count(match self {
            Self::Listed(anchors) => anchors.len(),
            Self::Scanned { subcubes, .. } => subcubes.len(),
        })
    }
}

pub(crate) struct AnchorFinder<'a> {
    sources: Vec<(Segment, Source<'a>)>,
    own: OwnAnchors,
}

impl<'a> AnchorFinder<'a> {
    pub(crate) fn new(
        context: &AxisContext<'a>,
        limit: Value,
        own: OwnAnchors,
        batches: &Batches,
    ) -> Result<Self, Halt> {
        let source = |segment: Segment| {
            let (highest, list) = (context.axis.highest_anchor(segment, limit), context.axis.list(segment));
            if highest <= list.reach {
                return Ok((
                    segment,
                    Source::Listed(&list.sets[..list.sets.partition_point(|entry| entry.value <= highest)]),
                ));
            }
            let scan = LayerScan { own, ..context.scan(segment.direction, segment.layer) };
            Ok((segment, Source::Scanned { scan, highest, subcubes: scan.subcubes(highest, batches)? }))
        };
        Ok(Self { sources: context.axis.searched_segments().map(source).collect::<Result<_, _>>()?, own })
    }

    /// Leaves out the subcubes that hold none of these sets.
    pub(crate) fn scan_only_for(&mut self, sets: &HashSet<Facilities>) {
        for (_, source) in &mut self.sources {
            if let Source::Scanned { scan, subcubes, .. } = source {
                subcubes.retain(|subcube| scan.holds_any(*subcube, sets));
            }
        }
    }

    pub(crate) fn jobs(&self) -> usize {
        self.sources.iter().map(|(_, source)| source.jobs()).sum()
    }

    /// Gives `take` all of them as words, as many at a time as fit into `bytes`, in lists that each belong to one segment.
    pub(crate) fn collect(
        &self,
        batches: &Batches,
        bytes: u64,
        mut take: impl FnMut(&[(Segment, &[u64])]) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let segments =
            self.sources.iter().flat_map(|(segment, source)| std::iter::repeat_n(*segment, source.jobs()));
        let segments = Vec::from_iter(segments);
        let job = |job, deadline: &Deadline, meter: &MemoryMeter, words: &mut Vec<u64>| {
            self.run(job, deadline, &mut |_, anchor| {
                words.extend(anchor.words());
                if words.len().is_multiple_of(METERED_WORDS) {
                    meter.add(8 * METERED_WORDS as u64)
                } else {
                    Ok(())
                }
            })
        };
        batches.run_in_groups((self.jobs(), bytes), job, |jobs, results| {
            take(&Vec::from_iter(
                jobs.iter().zip(&results).map(|(&job, words)| (segments[job], &words[..])),
            ))?;
            free_results(batches.crew(), results);
            Ok(())
        })
    }

    /// Gives `take` the anchors of one job, with their segments. Returns the work of finding them.
    pub(crate) fn run(
        &self,
        mut job: usize,
        deadline: &Deadline,
        take: &mut dyn FnMut(Segment, Valued) -> Result<(), Halt>,
    ) -> Result<u64, Halt> {
        for (segment, source) in &self.sources {
            let count = source.jobs();
            match source {
                _ if job >= count => job -= count,
                Source::Listed(anchors) => {
                    let mut anchors =
                        items_of_job(anchors, job, count).filter(|anchor| self.own.holds(anchor.set));
                    return anchors.try_for_each(|&anchor| take(*segment, anchor)).map(|()| 0);
                }
                Source::Scanned { scan, highest, subcubes } => {
                    let mut outcome = Ok(());
                    let effort =
                        scan.run(items_of_job(subcubes, job, count), *highest, deadline, &mut |anchor| {
                            outcome = outcome.and_then(|()| take(*segment, anchor));
                            if outcome.is_ok() { *highest } else { NO_VALUE }
                        })?;
                    return outcome.map(|()| effort);
                }
            }
        }
        unreachable!("one of its own jobs")
    }
}
