//! Computed numbers are rounded, and what is reported stays true of the unrounded ones.

use fastrand::Rng;
use geoqap_model::text::{NumberError, Source, decimal_of, parse_rounded};
use geoqap_model::{
    Decimal, DistanceKind, Facility, Instance, InstanceError, Layout, Location, Matrix, Problem, Sense,
    qaplib,
};
use geoqap_testkit::for_each_layout;

fn decimals(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix<Decimal> {
    Matrix::from_fn(rows, columns, |row, column| decimal_of(entry(row, column)).unwrap())
}

/// Entries of every kind that people compute, and some that they type.
fn random_matrix(rng: &mut Rng, rows: usize, columns: usize) -> Matrix<Decimal> {
    let (kind, scale) = (rng.usize(..6), [1e-9, 1.0, 1.0, 1e4][rng.usize(..4)]);
    decimals(rows, columns, |_, _| match kind {
        0 => scale * rng.f64(),
        1 => scale * (rng.f64() - 0.5),
        2 => scale * f64::from(rng.u8(..40)) / 7.0,
        3 => 0.1 * f64::from(rng.u8(..9)) + 0.2,
        4 => [6.123233995736766e-17, 2_f64.sqrt(), 1e3][rng.usize(..3)],
        _ => f64::from(rng.u8(..9)),
    })
}

/// The judge multiplies the decimals themselves, to 28 digits.
#[test]
fn costs_bounds_and_the_tolerance_are_true_of_every_layout() {
    let (rng, mut rounded) = (&mut Rng::with_seed(2), 0);
    for round in 0..600 {
        let (facilities, locations) = (rng.usize(2..=4), 4);
        let unit = Decimal::from(if round % 5 == 0 { 1_000_000_000_000_u64 } else { 1 });
        let flows = random_matrix(rng, facilities, facilities).map(|flow| flow * unit);
        let linear = rng.bool().then(|| random_matrix(rng, facilities, locations));
        let at_once = linear.as_ref().filter(|_| round % 2 == 0);
        let (distances, mut instance) = if rng.bool() {
            let points = random_matrix(rng, locations, 2);
            let points = points.map(|at| (at + points[(0, 0)] * Decimal::from(round % 3 * 1000)) / unit);
            let apart = |from, to| (0..2).map(|axis| (points[(from, axis)] - points[(to, axis)]).abs()).sum();
            (
                Matrix::from_fn(locations, locations, apart),
                Instance::from_decimal_points_rounded(&flows, &points, at_once).unwrap(),
            )
        } else {
            let distances = random_matrix(rng, locations, locations).map(|distance| distance / unit);
            (distances.clone(), Instance::from_decimals_rounded(&flows, &distances, at_once).unwrap())
        };
        if let Some(linear) = linear.as_ref().filter(|_| at_once.is_none()) {
            instance = instance.with_decimal_linear_rounded(linear).unwrap();
        }
        let tolerance = instance.tolerance();
        let maximised = instance.clone().with_sense(Sense::Maximize);
        for_each_layout(facilities, locations, &[], |layout| {
            let at = |facility| layout[Facility(facility)].0;
            let traffic = |from| {
                (0..facilities).map(|to| flows[(from, to)] * distances[(at(from), at(to))]).sum::<Decimal>()
            };
            let own =
                |facility| linear.as_ref().map_or(Decimal::ZERO, |linear| linear[(facility, at(facility))]);
            let exact: Decimal = (0..facilities).map(|facility| traffic(facility) + own(facility)).sum();
            let [lower, upper] =
                [&instance, &maximised].map(|instance| instance.stated_bound(instance.cost(layout)));
            for cost in [exact, instance.stated_cost(layout)] {
                assert!(lower <= cost && cost <= upper, "round {round}: {lower} {cost} {upper}");
                assert!(
                    (cost - lower).max(upper - cost) <= tolerance,
                    "round {round}: {lower} {cost} {upper}"
                );
            }
            assert!(instance.has_cost(layout, exact), "round {round}");
        });
        let largest = |matrix: &Matrix<Decimal>| matrix.entries().iter().map(Decimal::abs).max().unwrap();
        let dearest_term =
            largest(&flows) * largest(&distances) + linear.as_ref().map_or(Decimal::ZERO, largest);
        let allowed = (dearest_term / Decimal::from(10_000)).max(Decimal::new(1, 20));
        assert!(tolerance <= allowed, "round {round}: {tolerance} of {dearest_term}");
        rounded += usize::from(!tolerance.is_zero());
    }
    assert!((450..600).contains(&rounded), "{rounded} were rounded");
}

#[test]
fn what_fits_stays_exact_and_whole_numbers_are_never_rounded() {
    let (flows, distances) =
        (decimals(3, 3, |i, j| 0.125 * (i + 2 * j) as f64), decimals(3, 3, |i, j| 1e-7 * (i ^ j) as f64));
    let instance = Instance::from_decimals_rounded(&flows, &distances, Some(&flows));
    assert_eq!(instance, Instance::from_decimals(&flows, &distances, Some(&flows)));
    assert_eq!(instance.unwrap().tolerance(), Decimal::ZERO);
    let huge = decimals(3, 3, |_, _| 1e9);
    assert_eq!(Instance::from_decimals_rounded(&huge, &huge, None), Err(InstanceError::TooLarge));
}

#[test]
fn rounding_keeps_the_structure_that_the_fast_methods_need() {
    let rng = &mut Rng::with_seed(7);
    let flows = decimals(12, 12, |_, _| rng.f64());
    let kind = |apart: &dyn Fn(f64, f64) -> f64, xs: [f64; 4], ys: [f64; 3]| {
        let distances =
            decimals(12, 12, |a, b| apart((xs[a % 4] - xs[b % 4]).abs(), (ys[a / 4] - ys[b / 4]).abs()));
        Problem::new(&Instance::from_decimals_rounded(&flows, &distances, None).unwrap()).geometry().kind()
    };
    let (xs, ys) = ([0.0, 1.0, 2.0, 3.0], [0.0, 1.0, 2.0]);
    assert_eq!(kind(&|x, y| (x + y) * 10.0 / 3.0, xs, ys), DistanceKind::UnitGrid);
    for _ in 0..20 {
        assert_eq!(
            kind(&|x, y| x + y, xs.map(|x| x + rng.f64()), ys.map(|y| y + rng.f64())),
            DistanceKind::Rectilinear
        );
        let unit = rng.f64();
        assert_eq!(kind(&|x, y| unit * x.hypot(y), xs, ys), DistanceKind::Metric);
    }
    let points = decimals(12, 2, |at, axis| 5000.1 + [at % 4, at / 4][axis] as f64 * 2_f64.sqrt());
    let surveyed = Instance::from_decimal_points_rounded(&flows, &points, None).unwrap();
    assert_eq!(Problem::new(&surveyed).geometry().kind(), DistanceKind::UnitGrid);

    let apart = decimals(3, 3, |i, j| i.abs_diff(j) as f64);
    let whole = |entry: &dyn Fn(f64) -> f64| {
        let flows = decimals(3, 3, |i, j| entry((3 * i + j) as f64));
        Instance::from_decimals_rounded(&flows, &apart, None).unwrap().flows().clone()
    };
    assert_eq!(whole(&|flow| 0.1 * flow).entries(), [0, 1, 2, 3, 4, 5, 6, 7, 8]);
    let daily = whole(&|flow| flow / 7.0);
    assert_eq!(daily.map(|flow| flow / daily.common_divisor()).entries(), [0, 1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn a_rounded_instance_keeps_its_names_and_pins_and_is_written_unrounded() {
    let source = Source::new("a.dat", "2\n0 0.3333333333333333\n0 0\n0 1.4142135623730951\n7 0\n");
    let instance = qaplib::parse_instance(&source).unwrap();
    assert_eq!(
        qaplib::parse_instance(&Source::new("b.dat", qaplib::instance_text(&instance))).as_ref(),
        Ok(&instance)
    );
    assert_eq!(qaplib::solution_text(&instance, &Layout::identity(2)), "2 0.471404520791032\n1 2\n");

    let named = instance
        .with_facility_names(vec!["a".into(), "b".into()])
        .unwrap()
        .with_pin(Facility(0), Location(0));
    let instance = named.unwrap().with_decimal_linear(&decimals(2, 2, |_, _| 0.25)).unwrap();
    assert_eq!((instance.facility_name(Facility(1)), instance.pins().len()), ("b".into(), 1));
    assert_eq!(instance.stated_cost(&Layout::identity(2)).to_string(), "0.971404520791032");
}

#[test]
fn digits_past_those_of_a_decimal_are_cut_off_visibly() {
    for (text, value) in [
        ("6.123233995736766e-17", "0.0000000000000000612323399573"),
        ("-1e-300", "-0.0000000000000000000000000001"),
        ("12.00000000000000000000000000000000000000005", "12.00000000000000000000000001"),
    ] {
        assert_eq!(parse_rounded(text).unwrap().to_string(), value);
    }
    assert_eq!(parse_rounded("1e29"), Err(NumberError::TooManyDigits));
    assert_eq!(decimal_of(f64::NAN), Err(NumberError::NotFinite));
}
