//! A bad table gets a message with the cell and the cause, and never a panic.

use crate::common::*;
use fastrand::Rng;
use geoqap_model::text::Source;
use geoqap_tables::{
    Direction, Places, ReadError, Shape, Table, TableOptions, read_instance, read_layout, with_linear,
};

#[test]
fn each_fault_is_reported_at_its_cell() {
    for (text, message) in [
        (MATRIX.replace("Café,0,0,4", "Café,0,4"), "t.csv: row 3, column 4: ragged row"),
        (MATRIX.replace("Café,0,0,4", "\n\nCafé,0,0,4,1"), "row 5, column 5: ragged row"),
        ("0,1,2\n1,0\n2,1,0\n".into(), "row 2, column 3: ragged row"),
        (LIST.replace("1250.5", "1250,5"), "row 2, column 4: ragged row"),
        (MATRIX.replace("\nCafé", "\nBar"), "row 3, column 1: unknown name 'Bar'"),
        (
            MATRIX.replace("\nCafé", "\nsaw"),
            "row 3, column 1: repeated name 'saw': it is also in row 2, column 1",
        ),
        (MATRIX.replace(",Café", ",Saw"), "row 1, column 3: repeated name"),
        (MATRIX.replace(",Café", ","), "row 1, column 3: this column has values and no name"),
        (MATRIX.replace("Paint shop,1,0,0\n", ""), "no row for the name 'Paint shop'"),
        (MATRIX.replace(",4", ",NaN"), "row 3, column 4: 'NaN' is not a finite number"),
        (MATRIX.replace(",4", ",4 kg"), "row 3, column 4: '4 kg' is not a number"),
        (MATRIX.replace(",4", ",9000000000000000000"), "row 3, column 4: costs are too large"),
        (MATRIX.replace("Paint shop", "Total"), "'Total' does not hold the sums"),
        (LIST.replace("Café,Paint", ",Paint"), "row 4, column 1: a name is missing"),
        (LIST.replace("\nCafé", "\n\"Café"), "row 4, column 1: a quote opens here"),
        (format!("{LIST}D,E,1\n"), "more facilities (5) than locations (4) in the grid; they are 'Saw', "),
        ("from,to,trips,volume\nA,B,1,2\n".into(), "either 'trips' or 'volume'"),
        ("from bay,from dept,to,amount\nA,B,C,2\n".into(), "either 'from bay' or 'from dept'"),
        ("from,to,amount\n".into(), "a header and no rows"),
        ("0,1,2,3\n1,0,2,3\n".into(), "must be square"),
        (" \n,,\n".into(), "the table is empty"),
    ] {
        assert_refused(flows(text), message);
    }
}

#[test]
fn too_many_names_or_columns_are_refused_before_a_matrix_is_made() {
    let list: String = (0..5000).map(|index| format!("a{index},b{index},1\n")).collect();
    assert_refused(flows(list), "row 513, column 1: there are more names than the limit of 1024");
    assert_refused(flows("1,".repeat(100_000)), "over the limit of 1024");
}

#[test]
fn mangled_tables_never_panic_in_any_role() {
    let samples = [
        LIST,
        MATRIX,
        "0,1,2\n1,0,3\n2,3,0\n",
        "name,x,y\nA,0,0\nB,1,0\nC,1,1\n",
        ",1,Total\n1,2,2\nTotal,2,2\n",
        "A,1\n",
        r#"[{"from": 0, "to": 1, "n": 2}, {"to": "x", "from": null}]"#,
        "[[0, 1], [2, 0]]",
        "3\n0 1 4\n1 2 5\n",
        "3\n1 1 1\n0 1 2\n1 0 3\n2 3 0\n",
        "0\n4 0\n1 2 0\n",
        "No,Name,1,2\n1,A,x,5 kg\n2,B,NA,x\n\nSource: a\n",
        ",A,B,C\nA,1,2\nB,3\nC\n",
        "a,b\nb,c\n",
        ",A,B,E\nA,-,A1,X\nB,,-,e\nE,,,-\n\nA = near\nX = far\n",
        "Hall plan\n,1,2\nA,P,#\nB,Q,R\n",
        "Saw,1\nCafé,3\nPaint shop,2\n",
        "from,to,one-way\np,q,yes\nq,p,\n",
        " [,1] [,2]\n[1,] 0 1\n[2,] 2 0\n",
        "from,to,n\nA,B,1\n,C,2\nA Total,,3\nB,C,0.3333333333333333\n",
        "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 5\n",
    ];
    let pieces: [&[u8]; 16] = [
        b",",
        b";",
        b"\n",
        b"\"",
        b"-",
        b" ",
        b"x",
        b"Total",
        b"to",
        b"1e99",
        b"9999999999999999999",
        b".",
        b"\xff",
        b"\t",
        b"# ",
        b"\n,",
    ];
    let (rng, clean) = (&mut Rng::with_seed(5), table(LIST).unwrap());
    let (plant, mut read, mut refused) = (on_grid(&clean).unwrap().instance, 0, 0);
    for _ in 0..6000 {
        let mut bytes = samples[rng.usize(..samples.len())].as_bytes().to_vec();
        for _ in 0..rng.usize(1..5) {
            let start = rng.usize(..=bytes.len());
            let end = bytes.len().min(start + [0, 1, 2, 6, 40][rng.usize(..5)]);
            bytes.splice(start..end, pieces[rng.usize(..pieces.len())].repeat(rng.usize(..3)));
        }
        let mut options = TableOptions::default();
        if rng.bool() {
            let shapes = [Shape::Matrix, Shape::BareMatrix, Shape::List, Shape::BareList];
            options.shape = shapes.get(rng.usize(..6)).copied();
            let columns = ["1,2", "3,1,2", ",1", "2,", "from,to", "1,2,3,4"].get(rng.usize(..12));
            options.columns = columns.iter().flat_map(|names| names.split(',')).map(String::from).collect();
            options.sheet =
                ["A1:C3", "B2:D9", "A2:A2", "B1:ZZ2000"].get(rng.usize(..10)).map(ToString::to_string);
            (options.is_declared, options.direction) =
                (rng.bool(), rng.bool().then_some(Direction::BothWays));
        }
        let Ok(table) = Table::parse(&Source::new("t.csv", bytes), &options) else { continue };
        let outcomes = [
            on_grid(&table).map(drop),
            with_linear(plant.clone(), &table).map(drop),
            read_instance(&clean, &Places::Locations(table.clone())).map(drop),
            read_instance(&clean, &Places::Plan(table.clone())).map(drop),
            read_instance(&clean, &Places::Links(table.clone())).map(drop),
            read_layout(&plant, &table).map(drop).map_err(|error| ReadError::new("t.csv", error)),
            read_instance(&clean, &Places::Distances(table)).map(drop),
        ];
        read += outcomes.iter().flatten().count();
        for error in outcomes.into_iter().filter_map(Result::err) {
            assert!(error.to_string().starts_with("t.csv"), "{error}");
            refused += 1;
        }
    }
    assert!(read > 250 && refused > 1000, "{read} read, {refused} refused");
}
