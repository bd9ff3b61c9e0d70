//! Which cell means which pair: triangles, numbers as names, locations, distances, costs and pins.

use crate::common::*;
use geoqap_model::{Facility, Instance, Layout, Location, Matrix};
use geoqap_tables::{Grid, GridError, Places, ReadError, read_instance, with_linear, with_pin};

fn with_locations(text: &str) -> Result<Instance, ReadError> {
    Ok(read_instance(&table(LIST)?, &Places::Locations(table(text)?))?.instance)
}

fn with_distances(text: &str) -> Result<Instance, ReadError> {
    Ok(read_instance(&table(LIST)?, &Places::Distances(table(text)?))?.instance)
}

#[test]
fn a_symmetric_table_counts_each_pair_twice_and_a_triangle_once() {
    for (text, cost, note) in
        [("0,5\n5,0\n", 10, "twice"), ("0,5\n0,0\n", 5, "once"), (",A,B\nA,,\nB,5,\n", 5, "once")]
    {
        let reading = on_grid(&table(text).unwrap()).unwrap();
        assert_eq!(reading.instance.cost(&Layout::identity(2)), cost);
        assert!(reading.notes[0].contains(note), "{:?}", reading.notes);
    }
}

#[test]
fn a_triangle_without_names_keeps_its_empty_row_and_column() {
    let upper = Matrix::from_rows(&[[0, 5, 2], [0, 0, 3], [0, 0, 0]]);
    for text in [",5,2\n,,3\n,,\n", "-,5,2\n,-,3\n,,-\n", "0 5 2\n0 0 3\n0 0 0\n", "Flows\n\n,5,2\n,,3\n,,\n"]
    {
        assert_eq!(flows(text).unwrap().flows(), &upper, "{text:?}");
    }
    assert_eq!(flows(",,\n5,,\n2,3,\n").unwrap().flows(), &upper.transposed());
    assert_refused(flows(",5,2\n,,3\n"), "unclear where the matrix starts");
    assert_refused(flows("5,\n2,3\n"), "unclear where the matrix starts");
}

#[test]
fn a_matrix_without_names_reads_right_or_not_at_all_wherever_its_cells_are_empty() {
    let mut read = 0;
    for pattern in 1_u32..1 << 12 {
        let mut bits = (0..12).map(|bit| pattern >> bit & 1);
        let mut entry =
            |row: usize, column: usize| i64::from(bits.next().unwrap()) * (11 + 4 * row + column) as i64;
        let matrix = Matrix::from_fn(4, 4, |row, column| if row == column { 0 } else { entry(row, column) });
        let cell = |&entry: &i64| if entry == 0 { String::new() } else { entry.to_string() };
        let line = |row| matrix.row(row).iter().map(cell).collect::<Vec<_>>().join(",") + "\n";
        let text: String = (0..4).map(line).collect();
        if let Ok(instance) = flows(&text) {
            assert_eq!(instance.flows(), &matrix, "{text}");
            read += 1;
        }
    }
    assert!(read > 4000, "only {read} were read");
}

#[test]
fn numbers_serve_as_names_where_that_is_clear() {
    for text in
        [",10,20\n10,0,5\n20,3,0\n", "from,20,10\n10,5,\n20,,3\n", "from,to,amount\n20,10,3\n10,20.0,5\n"]
    {
        let instance = flows(text).unwrap();
        assert_eq!(instance.flows(), &Matrix::from_rows(&[[0, 5], [3, 0]]), "{text:?}");
        assert_eq!(instance.facility_names().unwrap(), ["10", "20"]);
    }
    assert_refused(flows(",1,2\n1,,7\n2,7,\n"), "could be names or values");
    assert_refused(flows("1,2,5\n2,3,4\n1,3,2\n"), "a matrix or a list");
}

#[test]
fn departments_may_be_named_like_the_header_of_a_list() {
    let instance = flows("from,Source,Target\nSource,0,5\nTarget,3,0\n").unwrap();
    assert_eq!(instance.flows(), &Matrix::from_rows(&[[0, 5], [3, 0]]));
}

#[test]
fn locations_are_read_by_header_or_by_position() {
    let distances = Matrix::from_rows(&[[0, 15, 50], [15, 0, 35], [50, 35, 0]]);
    for text in [
        "name,x,y\nA,0,0\nB,1.5,0\nC,2,3\n",
        "Hall 2\nY (m);Area;X (m);Bay\n0;9;0;A\n0;9;1,5;B\n3;9;2;C\n",
        "A,0,0\nB,1.5,0\nC,2,3\n",
        "name,x,y,z\nA,0,0,-1\nB,1.5,0,-1\nC,2,1,1\n",
    ] {
        let instance = with_locations(text).unwrap();
        assert_eq!((instance.distances(), instance.distance_places()), (&distances, 1), "{text:?}");
        assert_eq!(instance.location_names().unwrap(), ["A", "B", "C"]);
    }
    assert_refused(with_locations("name,x,y,floor\nA,0,0,1\n"), "column 4: to count travel between floors");
    assert_refused(with_locations("5,0,0\n3,1,0\n8,1,1\n"), "unclear which column");
    assert_refused(with_locations("name,x,y\nA,0,0\nB,1,\n"), "row 3, column 3: a coordinate is missing");
    assert_refused(with_locations("name,x,y\nA,0,0\na,1,0\n"), "row 3, column 1: repeated name 'a'");
    assert_refused(with_locations("name,x,y\nA,0,0\nB,1,0\n"), "more facilities (3) than locations (2)");
}

#[test]
fn a_distance_given_one_way_holds_both_ways() {
    let distances = Matrix::from_rows(&[[0, 4, 7], [4, 0, 5], [7, 5, 0]]);
    for text in [
        ",P,Q,R\nP,,4,7\nQ,,,5\nR,,,\n",
        "0,,\n4,0,\n7,5,0\n",
        "from,to,distance\nP,Q,4\nR,P,7\nQ,R,5\nQ,P,4\n",
    ] {
        assert_eq!(with_distances(text).unwrap().distances(), &distances, "{text:?}");
    }
    assert_eq!(with_distances("0,4,7\n1,0,5\n7,5,0\n").unwrap().distances()[(1, 0)], 1);
    assert_refused(with_distances("0,4,7\n0,0,5\n0,0,0\n"), "row 2, column 1: one triangle");
    assert_refused(with_distances("from,to,distance\nP,Q,4\nQ,R,5\n"), "no distance between 'P' and 'R'");
    assert_refused(with_distances("from,to,distance\nP,Q,4\nP,Q,5\n"), "row 3, column 3: repeated pair");
}

#[test]
fn the_linear_term_is_matched_by_name_or_number_and_scaled_with_the_flows() {
    let read = |text: &str| with_linear(flows(LIST)?, &table(text)?);
    for text in [
        "0,0,0,7\n0.25,0,0,0\n0,0,0,0\n",
        ",,,7\n0.25,,,\n,,,\n",
        ",4,3,2,1\nPaint shop,,,,\nsaw,7,,,\nCafé,,,,0.25\n",
        "Saw,0,0,0,7\nPaint shop,0,0,0,0\nCafé,0.25,0,0,0\n",
        "location,facility,cost\n4,Saw,7\n1,2,0.25\n",
    ] {
        let instance = read(text).unwrap_or_else(|error| panic!("{error} in {text:?}"));
        assert_eq!(
            instance.linear(),
            Some(&Matrix::from_rows(&[[0, 0, 0, 700], [25, 0, 0, 0], [0; 4]])),
            "{text:?}"
        );
        assert_eq!(instance.flows(), &tenths().map(|flow| 10 * flow));
    }
    assert_refused(read("1,2,3\n4,5,6\n7,8,9\n"), "needs 3 (facilities) and 4 (locations)");
    assert_refused(read("facility,location,cost\nOven,1,5\n"), "row 2, column 1: unknown facility 'Oven'");
    assert_refused(
        with_linear(read("Saw,1,2,3,4\nCafé,1,2,3,4\nPaint shop,1,2,3,4").unwrap(), &table("1").unwrap()),
        "already",
    );
}

#[test]
fn pins_take_names_or_numbers() {
    let instance = || flows("from,to,amount\na=b,Saw,1\n").unwrap();
    let pinned = with_pin(with_pin(instance(), " saw = 1").unwrap(), "a=b=4").unwrap();
    assert_eq!(pinned.pins(), [(Facility(0), Location(3)), (Facility(1), Location(0))]);
    assert_eq!(with_pin(instance(), "2=3").unwrap().pins(), [(Facility(1), Location(2))]);
    assert_refused(with_pin(pinned, "Saw=2"), "pinned to both");
    assert_refused(with_pin(instance(), "a=b=0"), "unknown location '0': expected a number from 1 to 4");
    assert_refused(with_pin(instance(), "Saw"), "FACILITY=LOCATION");
    assert_refused(with_pin(flows("from,to,amount\n2,5,1\n").unwrap(), "1=1"), "unknown facility '1'");
}

#[test]
fn a_grid_is_numbered_row_by_row_and_has_a_limit() {
    let points = "3x2x2".parse::<Grid>().unwrap().points();
    assert_eq!([points.row(2), points.row(3), points.row(7)], [[2, 0, 0], [0, 1, 0], [1, 0, 1]]);
    for text in ["99999x99999", "33x32", "99999999999999999999999x1"] {
        assert_eq!(text.parse::<Grid>(), Err(GridError::TooLarge));
    }
    for text in ["", "4", "0x3", "4x-3", "4x3x2x1", "4x3.5"] {
        assert_eq!(text.parse::<Grid>(), Err(GridError::Malformed));
    }
}

#[test]
fn matrices_read_as_r_and_numpy_print_them() {
    let numbered = "1>2 10, 1>3 2, 2>3 5";
    assert_cases(&[
        (
            "> m /      [,1] [,2] [,3] / [1,]    0   10    2 / [2,]    0    0    5 / [3,]    0    0    0",
            numbered,
            "R's",
        ),
        (
            "     [,1] [,2] / [1,] 0 10 / [2,] 0 0 / [3,] 0 0 /      [,3] / [1,] 2 / [2,] 5 / [3,] 0",
            numbered,
            "",
        ),
        ("      [,1] [,2] [,3] / Saw 0 10 2 / Drill 0 0 5 / Pack 0 0 NA", PLANT, ""),
        ("     Saw Drill Pack / [1,] 0 10 2 / [2,] 0 0 5 / [3,] 0 0 0", PLANT, ""),
        ("     [,1] [,2] [,3] / [1,] 0 10 2 / [3,] 0 0 5 / [4,] 0 0 0", REFUSED, ""),
        ("[[ 0 10  2] /  [ 0  0  5] /  [ 0  0  0]]", numbered, ""),
    ]);
}

#[test]
fn a_small_matrix_that_could_be_meant_otherwise_is_an_assumption() {
    assert_cases(&[
        ("1,2 / 2,3", "1>1 1, 1>2 2, 2>1 2, 2>2 3", "--shape flow=bare-list reads it"),
        ("a,b / 1,2 / 2,3", "a>a 1, a>b 2, b>a 2, b>b 3", "--shape flow=list reads it"),
        ("0,1 / 0,2 / 1,0", "0>1 2, 1>0 1", "as a list of pairs"),
        ("0,1,2 / 1,0,7 / 2,0,0", "1>2 1, 1>3 2, 2>1 1, 2>3 7, 3>1 2", "--shape flow=matrix reads it"),
        ("from,1,2 / 1,0,7 / 2,0,0", "1>2 7", ""),
    ]);
    for plain in ["0,1\n3,0\n", "0,1,2\n1,0,1\n2,1,0\n", "0,5,7\n5,0,1\n7,1,0\n"] {
        assert_eq!(read(plain).unwrap().assumptions, [""; 0], "{plain}");
    }
}
