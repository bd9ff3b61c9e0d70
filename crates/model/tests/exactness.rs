//! Numbers stay exact, and what would not fit is refused.

use geoqap_model::text::{NumberError, parse_decimal};
use geoqap_model::{
    Decimal, Facility, Instance, InstanceError, Layout, Location, MAX_COST, MAX_LOCATIONS, Matrix, Problem,
    Sense,
};

fn pair<T: Copy + Default>(entry: T) -> Matrix<T> {
    Matrix::from_rows(&[[T::default(), entry], [T::default(); 2]])
}

fn decimal(text: &str) -> Decimal {
    parse_decimal(text).unwrap()
}

#[test]
fn numbers_are_read_without_rounding() {
    for (text, value) in [
        ("-12", "-12"),
        ("+.5", "0.5"),
        ("7.", "7"),
        ("1.50E+3", "1500"),
        ("25e-3", "0.025"),
        ("−0.0", "0"),
        ("100.0", "100"),
    ] {
        assert_eq!(decimal(text).to_string(), value);
    }
    for text in ["", ".", "-", "1_000", "1e", "e5", "--1", "1.2.3", "0x10", "1 2"] {
        assert_eq!(parse_decimal(text), Err(NumberError::NotANumber), "{text:?}");
    }
    for text in ["1e29", "1e-29", "1e99999999999", "0.12345678901234567890123456789"] {
        assert_eq!(parse_decimal(text), Err(NumberError::TooManyDigits), "{text:?}");
    }
    assert_eq!(parse_decimal("-Inf"), Err(NumberError::NotFinite));
}

#[test]
fn decimal_costs_come_back_in_the_users_units() {
    for (flow, distance, linear, cost) in [
        ("0.1", "0.3", "0", "0.03"),
        ("2.50", "4", "0.001", "10.001"),
        ("-1e-9", "1e-9", "0", "-0.000000000000000001"),
    ] {
        let linear = Matrix::from_rows(&[[decimal(linear), Decimal::ZERO], [Decimal::ZERO; 2]]);
        let instance =
            Instance::from_decimals(&pair(decimal(flow)), &pair(decimal(distance)), Some(&linear)).unwrap();
        assert_eq!(instance.in_user_units(instance.cost(&Layout::identity(2))).to_string(), cost);
    }
}

#[test]
fn costs_up_to_the_limit_are_taken_and_larger_ones_refused() {
    let largest = Instance::new(pair(1 << 30), pair(1 << 23)).unwrap();
    assert_eq!(
        Problem::new(&largest.clone().with_sense(Sense::Maximize)).cost(&Layout::identity(2)),
        -MAX_COST
    );
    for refused in [
        largest.with_linear(pair(1)),
        Instance::new(pair((1 << 30) + 1), pair(1 << 23)),
        Instance::new(pair(i64::MIN), pair(0)),
        Instance::from_points(pair(1), Matrix::from_rows(&[[i64::MIN, i64::MIN], [i64::MAX, i64::MAX]])),
        Instance::from_decimals(&pair(decimal("1e-20")), &pair(decimal("1e-20")), None),
        Instance::from_decimals(&pair(decimal("1")), &pair(decimal("1")), Some(&pair(decimal("1e-20")))),
    ] {
        assert_eq!(refused, Err(InstanceError::TooLarge));
    }
}

#[test]
fn parts_that_do_not_fit_each_other_are_refused() {
    let message = |outcome: Result<Instance, InstanceError>| outcome.unwrap_err().to_string();
    let instance = || Instance::on_grid(pair(1), 3, 1).unwrap().with_pin(Facility(0), Location(2)).unwrap();
    assert!(message(Instance::on_grid(pair(1), 1, 1)).contains("more facilities (2) than locations (1)"));
    assert!(message(Instance::on_grid(pair(1), MAX_LOCATIONS + 1, 1)).contains("limit"));
    assert!(message(Instance::on_grid(pair(1), usize::MAX, 2)).contains("limit"));
    assert!(message(Instance::on_grid(Matrix::filled(0, 0, 0), 2, 2)).contains("no facilities"));
    assert!(message(instance().with_linear(pair(1))).contains("must be 2x3"));
    assert!(message(instance().with_pin(Facility(1), Location(2))).contains("both pinned to location 3"));
    assert!(message(instance().with_pin(Facility(2), Location(0))).contains("only 2 facilities"));
    assert_eq!(instance().with_pin(Facility(0), Location(2)), Ok(instance()));
}
