//! The cut bound where its chains are too many to search: each gap's cheapest cut is bounded by a semidefinite relaxation.
//!
//! An axis's `prices` make up for the gaps' sets not having to be nested. Each `gap` is then on its own. A `splitting`
//! looks for its multipliers, `inequalities` tighten it, and a small `tree` branches. Only [`Gap::bound`] proves anything.

mod descent;
mod gap;
mod inequalities;
mod prices;
mod splitting;
#[cfg(test)]
mod tests;
mod tree;

use geoqap_axis_cuts::{Refusal, Resources, root_bound};
use geoqap_model::{Axis, Cost, Matrix, Problem};

use self::gap::Gap;
use self::tree::Tree;
use crate::{Reduction, Residual, gilmore_lawler};

/// A step takes an eigenvalue decomposition, which no deadline can interrupt.
const MAX_SIZE: usize = 256;
/// Each gap needs one even at a stop. Scattered points have hundreds of gaps.
const MAX_GAPS: usize = 64;
/// Without a time limit, it ends after this many rounds.
const ROUNDS: usize = 20;
/// The share of the time that the prices may take.
const PRICING_SHARE: f64 = 0.2;

/// The sum of the axis minima or, with too many locations or axes to find them, a bound on it.
pub fn cut_bound(problem: &Problem, resources: &Resources) -> Result<Cost, Refusal> {
    root_bound(problem, resources).or_else(|refusal| match refusal {
        Refusal::TooLarge(_) | Refusal::TooLargeToSweep(_) => {
            let bound = relaxed_cut_bound(problem, Cost::MIN, resources).ok_or(refusal)?;
            // The first steps of the relaxation prove next to nothing.
            Ok(if resources.deadline.has_passed() { bound.max(gilmore_lawler(problem)) } else { bound })
        }
        _ => Err(refusal),
    })
}

/// A bound on the sum of the axis minima, which rises for as long as the deadline allows. `None` unless the distances are
/// rectilinear, with at most 256 free locations and 64 gaps, their matrices fit in memory, and there is hope
/// to pass the bound that is `known`.
pub fn relaxed_cut_bound(problem: &Problem, known: Cost, resources: &Resources) -> Option<Cost> {
    let (geometry, offset) = problem.geometry().rectilinear_part()?;
    let (size, gaps) =
        (problem.size() - problem.pins().len(), geometry.axes().iter().flat_map(Axis::gaps).count());
    let bytes = tree::BYTES_PER_PAIR * (gaps * size * size) as u64;
    (size <= MAX_SIZE && gaps <= MAX_GAPS && bytes <= resources.memory).then_some(())?;
    let (reduction, Resources { crew: executor, memory, deadline, .. }) =
        (Reduction::new(problem), resources);
    let (chains, mut total) = chains_of(reduction.residual(), geometry.axes(), offset);
    let (pricing, mut gaps) = (&deadline.share(PRICING_SHARE), Vec::new());
    for (chain, count) in executor.run(chains, |(chain, count)| (prices::priced(chain, pricing), count)) {
        for gap in chain {
            let (gap, constant) = if 2 * gap.size > gap.linear.len() { gap.reversed() } else { (gap, 0) };
            total += count as i128 * constant;
            add_counted(&mut gaps, gap, count);
        }
    }
    let bytes = memory / gaps.len().max(1) as u64;
    let mut trees = executor.run(gaps, |(gap, count)| (Tree::new(gap, bytes, deadline), count as i128));
    let most = trees.iter().map(|(tree, count)| count * tree.cheapest.ceil() as i128).sum::<i128>();
    (reduction.bound_from(total + most) > known).then_some(())?;
    for _ in 0..if deadline.remaining().is_some() { usize::MAX } else { ROUNDS } {
        let are_done = executor.run(trees.iter_mut().collect(), |(tree, _)| tree.advance(deadline));
        if deadline.has_passed() || are_done.into_iter().all(|is_done| is_done) {
            break;
        }
    }
    Some(reduction.bound_from(total + trees.iter().map(|(tree, count)| count * tree.bound()).sum::<i128>()))
}

/// The gaps of the axes that differ, each with how many axes it stands for; and what every layout pays besides. The
/// flows are symmetric, and the distances are those along the axes plus `offset`.
fn chains_of(residual: &Residual, axes: &[Axis], offset: i64) -> (Vec<(Vec<Gap>, usize)>, i128) {
    let (size, flows) = (residual.size(), residual.flows());
    let mut total = i128::from(offset) * flows.entries().iter().map(|&flow| i128::from(flow)).sum::<i128>();
    let mut linear = residual.linear().map(i128::from);
    let mut chains = Vec::new();
    for axis in axes {
        add_counted(&mut chains, gaps_of(axis, residual, &mut linear, &mut total), 1);
    }
    (chains, total + (0..size).filter_map(|facility| linear.row(facility).iter().min()).sum::<i128>())
}

/// Mirrored gaps, and the axes of a square, need to be bounded only once.
fn add_counted<T: PartialEq>(list: &mut Vec<(T, usize)>, item: T, count: usize) {
    match list.iter_mut().find(|entry| entry.0 == item) {
        Some(entry) => entry.1 += count,
        None => list.push((item, count)),
    }
}

/// The gaps take over what each facility pays at least on each line. That leaves `linear` with no negative entry.
fn gaps_of(axis: &Axis, residual: &Residual, linear: &mut Matrix<i128>, total: &mut i128) -> Vec<Gap> {
    let (size, position) = (residual.size(), |at: usize| axis.coordinate(residual.locations()[at]));
    let mut lines = Vec::from_iter((0..size).map(position));
    lines.sort_unstable();
    lines.dedup();
    let on_line = Matrix::from_fn(size, lines.len(), |i, line| {
        (0..size)
            .filter(|&at| position(at) == lines[line])
            .map(|at| linear[(i, at)])
            .min()
            .expect("a location")
    });
    *linear = Matrix::from_fn(size, size, |i, at| {
        linear[(i, at)] - on_line[(i, lines.partition_point(|&line| line < position(at)))]
    });
    // Each facility starts on the last line, and pays the difference for each gap that it lies behind.
    *total += (0..size).filter_map(|i| on_line.row(i).last()).sum::<i128>();
    let gap = |line: usize| Gap {
        weights: residual
            .flows()
            .map(|flow| 2 * i128::from(flow) * i128::from(lines[line] - lines[line - 1])),
        size: (0..size).filter(|&at| position(at) < lines[line]).count(),
        linear: (0..size).map(|i| on_line[(i, line - 1)] - on_line[(i, line)]).collect(),
    };
    (1..lines.len()).map(gap).collect()
}
