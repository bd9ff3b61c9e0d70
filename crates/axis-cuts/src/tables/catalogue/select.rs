//! Picks the cheapest sets of a layer and sorts them, in parallel and within a cap.

use super::Cut;
use crate::tables::programme::lane::{LANES, Lane};
use crate::tables::programme::shape::Band;
use crate::{Refusal, Resources};

/// Sets are counted in this many classes of excess, to find how many classes fit under the cap.
const CLASSES: usize = 1024;
/// The fewest cuts that are worth a sorting task of their own.
const CUTS_PER_TASK: usize = 1 << 12;
const MAX_TASKS: usize = 256;

/// The sets of a layer, each with its excess.
pub(super) trait Source: Sync {
    /// Reports every cut of the band whose excess is below `reach`, a row at a time. Each scan is
    /// then compiled once, whatever is done with its cuts.
    fn scan(&self, band: &Band, reach: u32, report: &mut dyn FnMut(&[Cut]));
}

/// All cuts with an excess below `reach`, sorted.
pub(super) struct Selection {
    pub(super) cuts: Vec<Cut>,
    pub(super) reach: u32,
}

/// Selects the cuts below `reach`, or below as high a lower reach as keeps them within `cap`.
/// Needs room for twice the selection while it works.
pub(super) fn select(
    source: &dyn Source,
    bands: &[Band],
    reach: u32,
    cap: usize,
    resources: &Resources,
) -> Result<Selection, Refusal> {
    let class_shift = (reach as usize).div_ceil(CLASSES).next_power_of_two().ilog2();
    let class_of = |cut: Cut| (cut.excess >> class_shift) as usize;
    let batches: Vec<&[Band]> = bands.chunks(bands.len().div_ceil(MAX_TASKS)).collect();

    let counts = resources.run(batches.clone(), |bands| {
        let mut counts = vec![0_u32; CLASSES];
        scan(source, bands, reach, |cut| counts[class_of(cut)] += 1);
        counts
    })?;
    let mut class_sizes = vec![0; CLASSES];
    for counts in &counts {
        class_sizes.iter_mut().zip(counts).for_each(|(size, &count)| *size += count as usize);
    }
    let mut total = 0;
    let fits = |&&size: &&usize| {
        total += size;
        total <= cap
    };
    let classes = class_sizes.iter().take_while(fits).count();
    let reach = (classes << class_shift).min(reach as usize) as u32;

    // Each batch files its cuts by class, so that ranges of classes can be sorted independently.
    let filed = resources.run(batches.into_iter().zip(counts).collect(), |(bands, counts)| {
        let mut ends = vec![0];
        ends.extend(
            counts[..classes]
                .iter()
                .scan(0, |end, &count| Some(*end + count as usize).inspect(|&next| *end = next)),
        );
        let (mut cuts, mut next) = (vec![Cut::NONE; ends[classes]], ends.clone());
        scan(source, bands, reach, |cut| {
            cuts[next[class_of(cut)]] = cut;
            next[class_of(cut)] += 1;
        });
        (cuts, ends)
    })?;

    let mut cuts = bytemuck::zeroed_vec(class_sizes[..classes].iter().sum());
    let (mut tasks, mut rest) = (Vec::new(), &mut cuts[..]);
    let (mut first, mut length) = (0, 0);
    for (class, size) in class_sizes[..classes].iter().enumerate() {
        length += size;
        if length >= CUTS_PER_TASK || class + 1 == classes {
            tasks.push((first..class + 1, rest.split_off_mut(..length).expect("counted above")));
            (first, length) = (class + 1, 0);
        }
    }
    resources.run(tasks, |(classes, sorted): (_, &mut [Cut])| {
        let mut room = &mut *sorted;
        for class in classes {
            for (cuts, ends) in &filed {
                let cuts = &cuts[ends[class]..ends[class + 1]];
                room.split_off_mut(..cuts.len()).expect("counted above").copy_from_slice(cuts);
            }
        }
        sorted.sort_unstable();
    })?;
    Ok(Selection { cuts, reach })
}

fn scan(source: &dyn Source, bands: &[Band], reach: u32, mut report: impl FnMut(Cut)) {
    for band in bands {
        source.scan(band, reach, &mut |cuts| cuts.iter().copied().for_each(&mut report));
    }
}

/// Reports the index and value of each entry below `limit`. They are expected to be few.
#[inline(always)]
pub(super) fn for_each_below<L: Lane>(entries: &[L], limit: u64, mut report: impl FnMut(usize, u64)) {
    let Some(most) = limit.checked_sub(1).map(L::clamped) else { return };
    let (vectors, tail) = entries.as_chunks::<LANES>();
    for (at, vector) in vectors.iter().enumerate() {
        let mut hits = 0_u16;
        for (lane, &entry) in vector.iter().enumerate() {
            hits |= u16::from(entry <= most) << lane;
        }
        for lane in crate::Set::<()>::new(hits.into()).ranks() {
            report(at * LANES + lane, vector[lane].into());
        }
    }
    for (at, &entry) in tail.iter().enumerate() {
        if entry <= most {
            report(vectors.len() * LANES + at, entry.into());
        }
    }
}
