//! Floor plans typed into cells, and the metrics that measure them.

use geoqap_model::{Decimal, Instance, Layout, Location, Metric};
use geoqap_tables::{Places, ReadError, Reading, read_measured_instance};
use rust_xlsxwriter::Format;

use crate::common::*;
use crate::workbooks::saved;

const HALL: &str = "A1 0 0, A2 1 0, A3 2 0, B1 0 1, B3 2 1";

fn on_plan(plan: impl AsRef<[u8]>, metric: Metric) -> Result<Reading, ReadError> {
    read_measured_instance(&table("from,to\nSaw,Pack\n")?, &Places::Plan(table_of_names(plan)?), metric)
}

fn places(instance: &Instance) -> String {
    let points =
        instance.points().unwrap().map(|at| Decimal::new(at, instance.distance_places()).normalize());
    let place =
        |at| format!("{} {} {}", instance.location_name(Location(at)), points[(at, 0)], points[(at, 1)]);
    (0..instance.locations()).map(place).collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn assert_plans(cases: &[(&str, &str, &str)]) {
    assert_cases_of(
        |text| on_plan(text, Metric::Rectilinear).map(|it| (places(&it.instance), said(&it))),
        cases,
    );
}

#[test]
fn each_named_cell_is_a_location_in_any_dialect() {
    assert_plans(&[
        ("A1,A2,A3 / B1,#,B3", HALL, "5 locations in a plan of 3 columns and 2 rows, with 1 blocked cell"),
        ("A1;A2;A3 / B1;;B3", HALL, ""),
        ("A1\tA2\tA3 / B1\t-\tB3", HALL, ""),
        ("A1  A2  A3 / B1  .   B3", HALL, ""),
        ("# Hall / # # # # # / # A1 A2 A3 # / # B1 # B3 #", HALL, "the comment"),
        ("# ,A1,A2,A3 / ###,B1,#,B3", HALL, ""),
        ("| A1 | A2 | A3 | / |---|---|---| / | B1 | # | B3 |", HALL, "1 blocked cell"),
        (",,, / ,A1,A2,A3 / ,B1,,B3", HALL, ""),
        ("1,2,3 / 4,#,6", "1 0 0, 2 1 0, 3 2 0, 4 0 1, 6 2 1", ""),
        ("A1 / B1,B2", "A1 0 0, B1 0 1, B2 1 1", ""),
        ("A1 / B1", "A1 0 0, B1 0 1", ""),
        ("Bay 1,,Bay 2 / ,, / Bay 3,,", "Bay 1 0 0, Bay 2 2 0, Bay 3 0 2", "such as row 2"),
    ]);
}

#[test]
fn captions_and_rulers_are_no_locations() {
    assert_plans(&[
        (
            "Plan of hall 2,, / A1,A2,A3 / B1,#,B3 /  / North is up",
            HALL,
            "captions (row 1 'Plan of hall 2', row 5",
        ),
        ("```csv / A1,A2,A3 / B1,#,B3 / ```", HALL, "captions"),
        (",1,2,3 / A,A1,A2,A3 / B,B1,#,B3", HALL, "a numbering"),
        ("0,1,2 / A1,A2,A3 / B1,,B3", HALL, "a numbering"),
        ("A,B / A1,B1", "A1 0 0, B1 1 0", "taken to number the columns"),
        ("1,A1 / 2,B1", "A1 0 0, B1 0 1", "taken to number the rows"),
        (",Col 1,Col 2,Col 3 / Row 1,A1,A2,A3 / Row 2,B1,#,B3", HALL, "a numbering"),
        ("Ground floor,,Upper floor / A1,,B1", REFUSED, "a plan has one floor"),
        ("name,x,y / P,0,1 / Q,2,3", REFUSED, "--locations"),
        ("Hall,, / ,, / A1,A2,A3", "A1 0 0, A2 1 0, A3 2 0", "captions (row 1 'Hall')"),
        ("Goods in, / B1,B2", "B1 0 0, B2 1 0", "'Goods in' is taken as a caption"),
        ("Goods in,# / B1,B2", "Goods in 0 0, B1 0 1, B2 1 1", ""),
        ("A1,A2 / Floor 2, / B1,B2", REFUSED, "a plan has one floor"),
        ("A1,X / B1,B2", "A1 0 0, X 1 0, B1 0 1, B2 1 1", "if it is none"),
        ("A1,Aisle / B1,Aisle", "A1 0 0, B1 0 1", "'Aisle' is taken as no location"),
        ("A1,Dock / B1,Dock", REFUSED, "row 2, column 2: repeated name 'Dock'"),
        ("A1 A2 A3 / B1    B3", REFUSED, "write # in each"),
        ("#,# / #,#", REFUSED, "no location"),
    ]);
}

#[test]
fn merged_cells_are_one_location_at_their_centre() {
    let plan = saved("A1,A2,A3\n,,B3\n,,C3", |sheet| {
        _ = sheet.merge_range(3, 1, 4, 2, "Big", &Format::new()).unwrap()
    });
    let reading = on_plan(plan, Metric::Rectilinear).unwrap();
    assert_eq!(places(&reading.instance), "A1 0 0, A2 1 0, A3 2 0, Big 0.5 1.5, B3 2 1, C3 2 2");
    assert!(reading.notes[0].contains("merged cells"), "{:?}", reading.notes);
}

#[test]
fn each_metric_is_exact_unless_a_root_is_not() {
    let measure = |plan: &str, metric| {
        let instance = on_plan(rows(plan), metric).unwrap().instance;
        (instance.stated_cost(&Layout::identity(2)).to_string(), instance.tolerance().is_zero())
    };
    let far = "P,,,, / ,,,, / ,,,, / #,,,,Q";
    assert_eq!(measure(far, Metric::Rectilinear), ("7".into(), true));
    assert_eq!(measure(far, Metric::Euclidean), ("5".into(), true));
    assert_eq!(measure(far, Metric::Squared), ("25".into(), true));
    assert_eq!(measure("P,# / #,Q", Metric::Euclidean), ("1.4142135623731".into(), false));
}
