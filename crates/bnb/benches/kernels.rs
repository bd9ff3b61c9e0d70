//! The kernels that a solve spends its time in.

#[allow(dead_code, reason = "only the filter is timed")]
#[path = "../src/cut_tree/block.rs"]
mod block;

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use geoqap_axis_cuts::{Catalogue, Plan, Resources, Tables, root_bound};
use geoqap_lb_core::{gilmore_lawler, least_assignment, tabu};
use geoqap_model::{Cost, Deadline, Matrix, Problem, qaplib, vectorized};
use geoqap_node_bound::{NodeBound, Strength};

use self::block::{CutList, Quota};

/// The steps that the root of the assignment tree takes when it is not pruned.
const ROOT_STEPS: u64 = 200;

fn bundled(name: &str) -> Problem {
    Problem::new(&qaplib::read_instance(geoqap_testkit::bundled(name)).expect("a bundled instance"))
}

fn good_cost(problem: &Problem) -> Cost {
    problem.cost(&tabu::search(problem, 0, 10_000, &Deadline::never()))
}

fn cut_method(criterion: &mut Criterion) {
    let (problem, resources) = (bundled("nug20"), Resources::new(1, 1 << 30, Deadline::never()));
    criterion.bench_function("tables/nug20", |bencher| bencher.iter(|| root_bound(&problem, &resources)));

    let catalogue = Plan::new(&problem)
        .and_then(|plan| Tables::build(plan, &resources, &|_| {}))
        .and_then(|tables| Catalogue::new(tables, good_cost(&problem), &resources))
        .expect("a small grid");
    let middles: Vec<_> = catalogue.middles().map(|(_, cuts)| cuts).collect();
    let (cuts, fixed) = (middles[0], middles[1][0].set);
    let (quotas, mut list) = ([Quota { among: fixed, count: fixed.len() / 2 }], CutList::default());
    let mut group = criterion.benchmark_group("compatibility filter");
    group.throughput(Throughput::Elements(cuts.len() as u64)).bench_function("nug20", |bencher| {
        bencher.iter(|| {
            vectorized(
                #[inline(always)]
                || list.filter(black_box(cuts), &quotas, u32::MAX),
            )
        });
    });
}

fn node_bounds(criterion: &mut Criterion) {
    for (title, strength, steps) in
        [("node GLB", Strength::Glb, 1), ("tuning step", Strength::Lb, ROOT_STEPS)]
    {
        let mut group = criterion.benchmark_group(title);
        for name in ["nug15", "nug30"] {
            let problem = bundled(name);
            let (bound, cutoff) = (NodeBound::new(&problem, strength), good_cost(&problem));
            let mut path = bound.path(u64::MAX);
            group
                .throughput(Throughput::Elements(steps))
                .bench_function(name, |bencher| bencher.iter(|| path.bound_root(cutoff)));
        }
    }
}

fn root_bounds(criterion: &mut Criterion) {
    let (problem, mut rng) = (bundled("sko49"), fastrand::Rng::with_seed(1));
    criterion
        .bench_function("root GLB/sko49", |bencher| bencher.iter(|| gilmore_lawler(black_box(&problem))));
    for size in [16, 256] {
        let costs = Matrix::from_fn(size, size, |_, _| rng.i128(0..10_000));
        criterion.bench_function(&format!("assignment/{size}"), |bencher| {
            bencher.iter(|| least_assignment(black_box(&costs), &Deadline::never()));
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    cut_method(&mut criterion);
    node_bounds(&mut criterion);
    root_bounds(&mut criterion);
    criterion.final_summary();
}
