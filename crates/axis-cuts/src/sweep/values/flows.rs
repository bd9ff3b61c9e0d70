//! The free facilities and the flows among them, laid out for vector code.

use super::value::VALUE_BITS;
use crate::search::{Facilities, MAX_MEMBERS, Plan};

const CHUNK: usize = 16;

pub(crate) struct Flows {
    pub(crate) all: Facilities,
    /// The largest class of twins, such as the empty places. Only their number in a set matters,
    /// so a set always holds the first of them, counted from whichever end of the axis it faces.
    pub(crate) fillers: Facilities,
    filler_runs: Vec<Facilities>,
    pub(crate) weights: Box<[[i64; MAX_MEMBERS]; MAX_MEMBERS]>,
    pub(crate) lightest: i64,
    pub(crate) heaviest: i64,
    /// Each gap's cost is rounded down by this many bits, so that a sum of values stays a lower bound.
    pub(crate) shift: u32,
}

impl Flows {
    pub(crate) fn new(plan: &Plan) -> Self {
        let size = plan.size();
        let mut weights = Box::new([[0; MAX_MEMBERS]; MAX_MEMBERS]);
        (0..size).for_each(|row| weights[row][..size].copy_from_slice(plan.weights.row(row)));
        let pairs = || (0..size).flat_map(|row| plan.weights.row(row)[..row].iter().copied());
        let fillers = plan.twins.iter().copied().max_by_key(|class| (class.len(), *class));
        let fillers = fillers.unwrap_or(Facilities::EMPTY);
        let span: i64 = plan.axes.iter().flat_map(|axis| &axis.stages[0]).map(|stage| stage.span).sum();
        Self {
            all: Facilities::first(size),
            fillers,
            filler_runs: (0..=fillers.len()).map(|count| fillers.earliest(count)).collect(),
            weights,
            lightest: pairs().min().unwrap_or(0),
            heaviest: pairs().max().unwrap_or(0),
            shift: (i64::BITS - span.leading_zeros()).saturating_sub(VALUE_BITS),
        }
    }

    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.all.len() as usize
    }

    /// The first `count` fillers.
    #[inline(always)]
    pub(crate) fn filler_run(&self, count: u32) -> Facilities {
        self.filler_runs[count as usize]
    }

    /// The set behind the same gap, seen from the other end of the axis.
    #[inline(always)]
    pub(crate) fn opposite(&self, set: Facilities) -> Facilities {
        (self.all - set - self.fillers) | self.filler_run((self.fillers - set).len())
    }

    /// Each facility's flow to the members of `set`.
    #[inline(never)]
    pub(crate) fn flows_to(&self, set: Facilities) -> [i64; MAX_MEMBERS] {
        let mut flows = [0; MAX_MEMBERS];
        geoqap_model::vectorized(
            #[inline(always)]
            || {
                for (chunk, flows) in
                    flows.as_chunks_mut::<CHUNK>().0.iter_mut().enumerate().take(self.size().div_ceil(CHUNK))
                {
                    let mut sums = [0_i64; CHUNK];
                    for member in set.ranks() {
                        for (sum, weight) in sums.iter_mut().zip(&self.weights[member][chunk * CHUNK..]) {
                            *sum = sum.wrapping_add(*weight);
                        }
                    }
                    *flows = sums;
                }
            },
        );
        flows
    }
}
