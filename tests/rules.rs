//! Near, apart, few moves, shared places, and ways that go round.

use serde_json::{Value, json};

use crate::common::{Folder, geoqap};

const SHOP: &str = "--flow shop.csv --grid 3x2";

/// Six facilities that want to stand in a row, and a layout of them that costs 31.
fn shop() -> Folder {
    let folder = Folder::new();
    folder.write("shop.csv", "from,to,trips\nA,B,5\nB,C,4\nC,D,3\nD,E,2\nE,F,1\n");
    folder.write("today.csv", "facility,location\nA,1\nB,6\nC,2\nD,5\nE,4\nF,3\n");
    folder
}

fn objective(folder: &Folder, arguments: &str) -> Value {
    let mut result = folder.run(&format!("solve --json {arguments}")).json();
    assert_eq!(result["status"], "optimal");
    result["objective"].take()
}

#[test]
fn near_and_apart_cost_what_they_cost_and_check_names_the_broken_ones() {
    let folder = shop();
    assert_eq!(objective(&folder, SHOP), 15);
    assert_eq!(objective(&folder, &format!("{SHOP} --apart a,b=3 --near A,B=3 --output far.csv")), 25);
    folder.run(&format!("check {SHOP} --apart A,B=3 far.csv")).text();
    let verdict =
        folder.run(&format!("check {SHOP} --near A,B=2.5 far.csv --json --svg far.svg")).json_with_status(1);
    assert_eq!(
        verdict["faults"],
        json!(["the layout breaks the rule that A and B are at most 2.5 apart: they are 3 apart"])
    );
    assert!(folder.read("far.svg").contains("Cost 25, with 1 fault"));
    assert!(folder.run(&format!("info {SHOP} --near A,B=2")).text().contains("A and B are at most 2 apart"));
}

#[test]
fn a_rule_that_makes_no_sense_or_leaves_no_layout_is_refused() {
    let folder = shop();
    for (rule, phrase) in [
        ("--near A,B", "expected A,B=DISTANCE"),
        ("--near A=1", "two facilities"),
        ("--near A,Z=1", "unknown facility 'Z'"),
        ("--apart A,a=1", "named twice"),
        ("--apart A,B=far", "'far' is no distance"),
        ("--apart A,B=-1", "negative"),
        ("--near C,D=2 --apart A,B=4", "none keeps the rule that A and B are at least 4 apart"),
        ("--fix A=2 --apart A,B=3", "with these pins"),
        ("--max-moves 2", "needs --initial"),
        ("--initial today.csv --max-moves 3..2", "rising range"),
        ("--initial today.csv --max-moves 1 --fix A=2", "at most 1 facility moves"),
        ("--initial today.csv --max-moves 2..3 --part 1/2", "one number"),
        ("--method moves", "needs a limit on the moves"),
        ("--capacity 0", "1 or more"),
        ("--metric path", "needs --plan"),
        ("--capacity 2 --fix A=1 --fix B=1 --fix C=1", "location 1 takes 2"),
    ] {
        folder.run(&format!("solve {SHOP} {rule}")).is_refused_with(&[phrase]);
    }
    folder.run("solve --flow shop.csv --grid 2x1 --capacity 2").is_refused_with(&["room for (4)"]);
}

#[test]
fn a_range_of_moves_gives_each_saving_even_if_todays_layout_breaks_a_pin() {
    let (folder, rules) = (shop(), format!("{SHOP} --initial today.csv --fix A=2"));
    let result = folder.run(&format!("solve {rules} --max-moves 1..99 --json")).json();
    assert_eq!((&result["initial_objective"], &result["initial_keeps_rules"]), (&json!(31), &json!(false)));
    assert!(result["notes"].to_string().contains("breaks the pin A=2"));
    let savings = result["savings"].as_array().unwrap();
    assert_eq!(
        (savings.len(), &savings[0]["status"], &savings[0]["objective"]),
        (6, &json!("no_layout"), &Value::Null)
    );
    for (most, saving) in (2..).zip(&savings[1..]) {
        let alone = objective(&folder, &format!("{rules} --max-moves {most} --method glb"));
        assert_eq!((&saving["max_moves"], &saving["objective"]), (&json!(most), &alone));
        assert!(
            saving["saving"] == 31 - alone.as_i64().unwrap()
                && saving["moves"].as_array().unwrap().len() <= most
        );
    }
    assert_eq!(result["objective"], objective(&folder, &format!("{SHOP} --fix A=2")));
    assert!(
        folder.run(&format!("solve {rules} --max-moves 1..3")).text().contains("no layout keeps the rules")
    );
}

#[test]
fn rules_speak_of_the_real_facilities_when_the_distances_come_first() {
    let result = geoqap(&["solve", "instances/nug12.dat", "--apart", "1,2=5", "--json"]).json();
    let place = |facility: usize| {
        result["assignment"][facility]["location"].as_str().unwrap().parse::<i64>().unwrap() - 1
    };
    assert_eq!((place(0) % 4 - place(1) % 4).abs() + (place(0) / 4 - place(1) / 4).abs(), 5);
    assert!(result["notes"].to_string().contains("name rows of the second"));
}

#[test]
fn a_limit_before_any_layout_prints_none_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("all.csv", format!("{}\n", ["1"; 19].join(",")).repeat(19));
    let rules: String = (1..=19).flat_map(|a| (1..a).map(move |b| format!(" --apart {a},{b}=2"))).collect();
    let solve = format!("solve --flow all.csv --grid 6x6 --node-limit 1 --output best.csv{rules}");
    let result = folder.run(&format!("{solve} --json")).json();
    assert_eq!(
        (&result["status"], &result["objective"], &result["permutation"]),
        (&json!("node_limit"), &Value::Null, &Value::Null)
    );
    assert!(
        folder.run(&solve).text().contains("no layout found") && !folder.path().join("best.csv").exists()
    );
}

#[test]
fn shared_places_show_in_plans_pictures_and_layouts_that_read_back() {
    let folder = shop();
    folder.write("tables.csv", "name,x,y,Seats\nT1,0,0,2\nDoor,1,0,0\nT2,2,0,4\n");
    let tables = "--flow shop.csv --locations tables.csv";
    for output in ["best.csv", "best.sln"] {
        let text =
            folder.run(&format!("solve {tables} --method cuts --output {output} --svg best.svg")).text();
        assert!(text.contains("3 3 3 3 1 1") && text.contains("│ E,") && text.contains("(Door)"), "{text}");
        assert!(folder.run(&format!("check {tables} {output}")).text().contains("costs 4"));
    }
    assert!(folder.read("best.svg").contains("<title>E, F at T1</title>"));
    folder.write("full.csv", folder.read("best.csv").replace("D,T2", "D,T1"));
    assert!(folder.run(&format!("check {tables} full.csv")).stdout.contains("'T1' takes only 2"));
    assert_eq!(objective(&folder, &format!("{tables} --capacity 2")), 6);
    assert!(folder.run(&format!("bound {tables} --certificate proof.json")).stderr.contains("not written"));

    folder.write("tables.csv", "name,x,y,capacity\nT1,0,0,2.5\nT2,2,0,4\n");
    folder.run(&format!("solve {tables}")).is_refused_with(&["tables.csv", "'2.5' is no capacity"]);
}

#[test]
fn a_certificate_does_not_hold_once_places_are_shared() {
    let folder = shop();
    folder.run(&format!("bound {SHOP} --certificate proof.json")).text();
    assert_eq!(folder.run(&format!("check {SHOP} --capacity 2 proof.json")).status, 1);
}

#[test]
fn stored_parts_with_shared_places_merge_and_resume() {
    let fixture = |part| format!("tests/fixtures/workshop-shared-{part}-of-2-v6.checkpoint");
    let (folder, first, second) = (Folder::new(), fixture(1), fixture(2));
    assert_eq!(geoqap(&["merge", &first, &second, "--json"]).json()["status"], "incomplete");
    let resumed = folder.path().join("first").to_string_lossy().into_owned();
    let instance =
        ["--flow", "instances/workshop/flows.csv", "--grid", "3x2", "--capacity", "2", "--apart", "1,2=2"];
    geoqap(&[&["solve", "--resume", &first, "--checkpoint", &resumed], &instance[..]].concat()).text();
    let merged = geoqap(&["merge", &resumed, &second, "--json"]).json();
    let whole = geoqap(&[&["solve", "--json"], &instance[..]].concat()).json();
    assert_eq!((&merged["status"], &merged["objective"]), (&whole["status"], &whole["objective"]));
    assert!(merged["permutation"].as_array().unwrap().iter().all(|place| place.as_u64() <= Some(6)));
}

#[test]
fn paths_go_round_walls_and_a_torus_wraps() {
    let folder = Folder::new();
    folder.write("two.csv", "from,to,trips\nP,Q,1\n");
    let longest = |places: &str| objective(&folder, &format!("--flow two.csv --maximize {places}"));
    assert_eq!(longest("--grid 5x4x2 --metric torus"), 2 + 2 + 1);
    for (plan, steps) in
        [("A1,#,A3\n.,#,.\n.,.,.\n", 6), ("A1,#,A3\nAisle,Aisle,Aisle\n", 4), ("A1,,A3\n", 2)]
    {
        folder.write("plan.csv", plan);
        assert_eq!(longest("--plan plan.csv --metric path"), steps);
    }
    folder.write("plan.csv", "A1,,A3\nB1,B2,B3\n");
    assert_eq!(longest("--plan plan.csv --metric path"), 4);
    folder
        .run("solve --flow two.csv --plan plan.csv --metric path --strict")
        .is_refused_with(&["empty cells are taken as blocked"]);
    folder.write("plan.csv", "A1,#,A3\n");
    folder
        .run("solve --flow two.csv --plan plan.csv --metric path")
        .is_refused_with(&["no path leads from 'A1' to 'A3'"]);
    folder.run("solve --flow two.csv --plan plan.csv --metric torus").is_refused_with(&["needs --grid"]);
}

#[test]
fn links_give_the_distances_and_locations_say_where_to_draw() {
    let folder = Folder::new();
    folder
        .write("two.csv", "from,to,trips\nP,Q,1\n")
        .write("links.csv", "from,to,length\nUp,East,7\nEast,West,2\n");
    folder.write("rooms.csv", "name,x,y,floor\nWest,0,0,-1\nEast,1,0,-1\nUp,1,0,Roof\n");
    let both = "--flow two.csv --links links.csv --locations rooms.csv --maximize";
    assert_eq!(objective(&folder, &format!("{both} --svg plan.svg")), 9);
    let picture = folder.read("plan.svg");
    assert!(picture.contains(">Floor -1<") && picture.contains(">Roof<"));
    assert_eq!(picture.matches("stroke=\"#dde1e6\"").count(), 2);

    folder.write("rooms.csv", "name,x,y\nWest,0,0\nEast,1,0\n");
    folder.run(&format!("solve {both}")).is_refused_with(&["'Up' is not in rooms.csv"]);
    folder.write("rooms.csv", "name,x,y\nWest,0,0\nEast,1,0\nUp,2,0\nShed,3,0\n");
    folder.run(&format!("solve {both}")).is_refused_with(&["no link leads to 'Shed'"]);
}

#[test]
fn long_names_that_differ_only_at_their_ends_or_middles_look_different() {
    let folder = Folder::new();
    let name = |middle: &str, end: &str| format!("{0} {middle} {0} {end}", "word ".repeat(12));
    folder.write(
        "long.csv",
        format!(
            "from,to,trips\n{},{},2\n{1},{},1\n",
            name("x", "East"),
            name("x", "West"),
            name("y", "West")
        ),
    );
    folder.run("solve --flow long.csv --grid 3x1 --svg long.svg").text();
    let picture = folder.read("long.svg");
    assert!(
        picture.contains("East</text>")
            && picture.contains(">no. 2<")
            && picture.contains(">no. 3<")
            && !picture.contains(">no. 1<")
    );
}
