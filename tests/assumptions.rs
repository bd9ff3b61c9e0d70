//! What is assumed of a table stands in the result, and a flag settles it.

use crate::common::{Folder, number};

const FLOWS: &str = "From,To,Trips\nSaw,Drill,6\nSaw,Paint,2\nDrill,Paint,3\n";

/// Each is a table `t`, the arguments, the objective, and then flags that settle the assumption, with their objectives.
type Case = (&'static str, &'static str, i64, &'static [(&'static str, i64)]);

const CASES: &[Case] = &[
    (
        "From,To,Width\nP,Q,2\nQ,R,2\n",
        "--flow f --links t",
        26,
        &[("--length Width", 26), ("--length none", 13)],
    ),
    (
        "Aisle,From,To\n1,P,Q\n2,Q,R\n",
        "--flow f --links t",
        13,
        &[("--length none", 13), ("--length Aisle", 18)],
    ),
    (
        "from,to\nP,Q\nQ,P\nQ,R\nR,P\n",
        "--flow f --links t --fix Saw=R",
        11,
        &[("--direction links=one-way", 13)],
    ),
    (
        ",P,Q,R\nP,0,1,2\nQ,,0,1\nR,,,0\n",
        "--flow f --distance t",
        13,
        &[("--direction distance=both-ways", 13)],
    ),
    (
        ",Saw,Q,R\nSaw,0,1,1\nQ,1,0,2\nR,1,2,0\n",
        "--flow f --distance t",
        13,
        &[("--fix Saw=Saw", 14), ("--exact-names", 13)],
    ),
    (
        "From,To,Trips,Pallets\na,b,5,2\n",
        "--flow t --grid 2x1",
        5,
        &[("--amount Pallets", 2), ("--columns To,From,3", 5)],
    ),
    ("1,2\n2,3\n", "--flow t --grid 3x1", 4, &[("--shape bare-matrix", 4), ("--shape bare-list", 2)]),
    (",a,b,c\na,0,2,2\nb,5,0,5\nc,5,2,7\n", "--flow t --grid 3x1", 7, &[("--shape matrix", 28)]),
    (",a,b,Heads\na,0,2,9\nb,5,0,4\n", "--flow t --grid 3x1", 24, &[("--shape matrix", 24)]),
    (",a,b,c\na,-,A,X\nb,,-,U\nc,,,-\n\nA,9\nX,-2\n", "--flow t --grid 3x1", 2, &[("--ratings A=9,X=-2", 5)]),
    ("From,To,Rating\na,b,A\nb,a,A\nb,c,O\n", "--flow t --grid 3x1", 5, &[("--direction one-way", 9)]),
    (
        "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 5\n",
        "--flow t --grid 2x1",
        5,
        &[("--direction one-way", 5), ("--direction both-ways", 10)],
    ),
    ("P,0,0,0\nQ,1,0,0\nR,2,0,5\n", "--flow f --locations t", 38, &[("--columns locations=1,2,3", 13)]),
    ("Stores,,\nA1,A2,A3\n", "--flow f --plan t", 13, &[("--shape plan=bare-matrix", 13)]),
];

#[test]
fn an_assumption_stands_in_the_result_and_is_refused_if_strict_until_a_flag_settles_it() {
    for &(table, line, objective, ways_out) in CASES {
        let folder = Folder::new();
        folder.write("f", FLOWS).write("t", table);
        let result = folder.run(&format!("solve {line} --json")).json();
        assert_eq!(
            (number(&result, "objective"), result["assumptions"].as_array().unwrap().len()),
            (objective, 1),
            "{result}"
        );
        folder
            .run(&format!("solve {line} --strict"))
            .is_refused_with(&["--strict", result["assumptions"][0].as_str().unwrap()]);
        for (flag, objective) in ways_out {
            assert_eq!(
                folder.run(&format!("solve {line} {flag} --strict --json")).json()["objective"],
                *objective,
                "{table} {flag}"
            );
        }
    }
    let folder = Folder::new();
    folder.write("f", FLOWS).write("t", CASES[0].0);
    let text = folder.run("solve --flow f --links t").text();
    assert!(text.lines().nth(2).unwrap().starts_with("assumed "), "{text}");
}

#[test]
fn tables_that_are_stated_or_plain_need_no_assumption() {
    let folder = Folder::new();
    folder.write("f", FLOWS).write("both", ",x,y,,Metres,P,Q\nx,0,4,,P,0,7\ny,1,0,,Q,7,0\n");
    for (table, line, objective) in [
        ("", "--flow both#A1:C3 --distance both#E1:G3", 35),
        ("", "--flow both#$B$2:$C$3 --shape bare-matrix --grid 2x1", 5),
        (
            r#"[{"src": "a", "dst": "A", "trips": 2.5e1}, {"trips": 3, "dst": "b", "src": "A"}]"#,
            "--flow t --grid 3x1",
            28,
        ),
        ("[[0, 1, 2], [1, 0, 3], [1, 1, 5]]", "--flow t --grid 3x1", 11),
        ("[[0, 1, 6], [1, 2, 3]]", "--flow t --grid 3x1", 9),
        ("4\n0 1 6\n1 2 3\n", "--flow t --grid 4x1 --fix 3=2", 12),
        ("Rating,From,To,Reason\nX,a,b,3\nE,b,c,1\n", "--flow t --grid 3x1 --amount Rating", 1),
        (",from,to\n0,a,b\n3,b,c\n", "--flow t --grid 3x1", 2),
        (",b,c\na,U,A\nb,,U\n", "--flow t --grid 3x1", 4),
        ("From,To,Length,Kind\nP,Q,1,one-way\nQ,R,1,one-way\nR,P,1,one-way\n", "--flow f --links t", 13),
        (
            "Spot,Left,Up\nP,0,0\nQ,1,0\nR,2,0\n",
            "--flow f --locations t --columns locations=Spot,Left,Up",
            13,
        ),
        (
            "Who,Where,Old,New\nSaw,2,1,50\n",
            "--flow f --grid 3x1 --linear t --columns linear=Who,Where,New",
            13,
        ),
    ] {
        folder.write("t", table);
        assert_eq!(
            folder.run(&format!("solve {line} --strict --json")).json()["objective"],
            objective,
            "{table}"
        );
    }
}

#[test]
fn what_cannot_be_meant_is_refused_with_a_way_out() {
    let folder = Folder::new();
    folder.write("f", FLOWS).write("plan", "A1,A2,A3\n");
    for (table, line, cause) in [
        (
            "No,Department,Bay\n1,Saw,A-1\n2,Drill,A-3\n3,Paint,A-2\n",
            "--flow f --plan plan --initial t",
            "'A-1'",
        ),
        ("1,Saw,A-1\n2,Drill,A-3\n3,Paint,A-2\n", "--flow f --plan plan --initial t", "'A-1'"),
        (r#"{"a": {"b": 1}}"#, "--flow t --grid 3x1", "a list of records"),
        (r#"[{"from": 1, "to": 2},]"#, "--flow t --grid 3x1", "line 1 column"),
        ("a,b,1\nb,c,two\n", "--flow t --grid 3x1", "--shape or --columns"),
        ("", "--flow f#H9:K12 --grid 3x1", "f#H9:K12: the table is empty"),
        (
            "",
            "--flow f --grid 3x1 --columns From,Too",
            "the columns to choose from are 'From', 'To', 'Trips'",
        ),
        ("", "--flow f --grid 3x1 --shape links=list", "--links, which is not given"),
        ("", "--flow f --grid 3x1 --length 3", "--length needs"),
    ] {
        folder.write("t", table).run(&format!("solve {line}")).is_refused_with(&[cause]);
    }
}

#[test]
fn huge_flows_over_tiny_distances_keep_their_digits() {
    let folder = Folder::new();
    let matrix = |seed: u64, unit: f64| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let row = |_| Vec::from_iter((0..6).map(|_| rng.f64() * unit));
        format!("{:?}", Vec::from_iter((0..6).map(row)))
    };
    let [plain, scaled] = [[1.0, 1.0], [1e15, 1e-15]].map(|units| {
        folder.write("f", matrix(1, units[0])).write("d", matrix(2, units[1]));
        folder.run("solve --flow f --distance d --json").json()
    });
    let share = |field: &str| scaled[field].as_f64().unwrap() / plain[field].as_f64().unwrap();
    assert_eq!(scaled["permutation"], plain["permutation"]);
    assert!(
        (share("objective") - 1.0).abs() < 1e-11 && (0.1..10.0).contains(&share("tolerance")),
        "{scaled}"
    );
}
