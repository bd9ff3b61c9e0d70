//! The kernels of the root bounds: GLB, the assignment solver, LB and its tuning.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion};
use geoqap_lb_core::{Method, Settings, gilmore_lawler, least_assignment};
use geoqap_model::{Deadline, Matrix, Problem};
use geoqap_testkit::{Shape, plain_instance};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let never = Deadline::never();
    for size in [16, 49, 256] {
        let problem = Problem::new(&plain_instance(1, size, Shape::Grid));
        criterion.bench_with_input(BenchmarkId::new("glb", size), &problem, |bencher, problem| {
            bencher.iter(|| gilmore_lawler(black_box(problem)));
        });
        let mut rng = fastrand::Rng::with_seed(1);
        let costs = Matrix::from_fn(size, size, |_, _| rng.i128(0..10_000));
        criterion.bench_with_input(BenchmarkId::new("assignment", size), &costs, |bencher, costs| {
            bencher.iter(|| least_assignment(black_box(costs), &never));
        });
    }
    let problem = Problem::new(&plain_instance(1, 16, Shape::Grid));
    for method in [Method::Lb, Method::LbTuned] {
        criterion.bench_function(&format!("{}/16", method.name()), |bencher| {
            bencher.iter(|| method.bound(black_box(&problem), &Settings::default(), &never));
        });
    }
    criterion.final_summary();
}
