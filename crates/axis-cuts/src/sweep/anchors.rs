//! All anchors of an axis's chains up to a value, in jobs.

use geoqap_model::Deadline;

use super::axis::Post;
use super::flows::Value;
use super::gap_cost::Valued;
use super::gap_scan::{GapScan, Patch};
use super::halt::Halt;
use super::jobs::{self, Batches};
use super::memory::Meter;
use super::scan::END;
use super::share::Share;
use super::survey::Survey;

/// A job tells the meter of this many words at a time.
const METERED_WORDS: usize = 128;

/// The anchors of one post: from its list if that reaches far enough, and otherwise from a new scan.
enum Source<'a> {
    Listed(&'a [Valued]),
    Scanned { scan: GapScan<'a>, top: Value, patches: Vec<Patch> },
}

impl Source<'_> {
    fn jobs(&self) -> usize {
        jobs::count_for(match self {
            Self::Listed(anchors) => anchors.len(),
            Self::Scanned { patches, .. } => patches.len(),
        })
    }
}

pub(super) struct Anchors<'a> {
    sources: Vec<(Post, Source<'a>)>,
    share: Share,
}

impl<'a> Anchors<'a> {
    pub(super) fn new(
        survey: &Survey<'a>,
        limit: Value,
        share: Share,
        batches: &Batches,
    ) -> Result<Self, Halt> {
        let source = |post: Post| {
            let (top, list) = (survey.axis.top(post, limit), survey.axis.list(post));
            if top <= list.reach {
                return Ok((
                    post,
                    Source::Listed(&list.sets[..list.sets.partition_point(|entry| entry.value <= top)]),
                ));
            }
            let scan = GapScan { share, ..survey.scan(post.direction, post.layer) };
            Ok((post, Source::Scanned { scan, top, patches: scan.patches(top, batches)? }))
        };
        Ok(Self { sources: survey.axis.searched_posts().map(source).collect::<Result<_, _>>()?, share })
    }

    pub(super) fn jobs(&self) -> usize {
        self.sources.iter().map(|(_, source)| source.jobs()).sum()
    }

    /// All of them as words, in some lists that each belong to one post.
    pub(super) fn collect(&self, batches: &Batches, meter: &Meter) -> Result<Vec<(Post, Vec<u64>)>, Halt> {
        let results = batches.run(self.jobs(), &|job, deadline, words| {
            self.run(job, deadline, &mut |_, anchor| {
                words.extend(anchor.words());
                if words.len().is_multiple_of(METERED_WORDS) {
                    meter.add(8 * METERED_WORDS as u64)
                } else {
                    Ok(())
                }
            })
        })?;
        meter.check(&results)?;
        let posts = self.sources.iter().flat_map(|(post, source)| std::iter::repeat_n(*post, source.jobs()));
        Ok(posts.zip(results).collect())
    }

    /// Gives `take` the anchors of one job, with their measures. Returns the work of finding them.
    pub(super) fn run(
        &self,
        mut job: usize,
        deadline: &Deadline,
        take: &mut dyn FnMut(Post, Valued) -> Result<(), Halt>,
    ) -> Result<u64, Halt> {
        for (post, source) in &self.sources {
            let count = source.jobs();
            match source {
                _ if job >= count => job -= count,
                Source::Listed(anchors) => {
                    let mut own =
                        jobs::share(anchors, job, count).filter(|anchor| self.share.holds(anchor.set));
                    return own.try_for_each(|&anchor| take(*post, anchor)).map(|()| 0);
                }
                Source::Scanned { scan, top, patches } => {
                    let mut outcome = Ok(());
                    let effort =
                        scan.run(jobs::share(patches, job, count), *top, deadline, &mut |anchor| {
                            outcome = outcome.and_then(|()| take(*post, anchor));
                            if outcome.is_ok() { *top } else { END }
                        })?;
                    return outcome.map(|()| effort);
                }
            }
        }
        Ok(0)
    }
}
