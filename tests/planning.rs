//! A planner's questions: where may each facility go, and what is gained over today?

use crate::common::Folder;
use serde_json::json;

const ROW: &str = "--flow f.csv --grid 3x1";

fn plant() -> Folder {
    let folder = Folder::new();
    folder.write("f.csv", "from,to,trips\nSaw,Drill,8\nDrill,Pack,4\nSaw,Pack,1\n");
    folder.write("today.csv", "Bay;Department\n3;Drill\n1;Saw\n2;Pack\n");
    folder
}

#[test]
fn an_initial_layout_gives_the_saving_and_the_fewest_moves() {
    let folder = plant();
    for seed in 0..4 {
        let result = folder.run(&format!("solve {ROW} --initial today.csv --seed {seed} --json")).json();
        assert_eq!([&result["initial_objective"], &result["objective"], &result["saving"]], [21, 14, 7]);
        assert_eq!(
            result["moves"],
            json!([{"facility": "Drill", "from": "3", "to": "2"}, {"facility": "Pack", "from": "2", "to": "3"}])
        );
        assert!(result["notes"].to_string().contains("today.csv: read the places of 3 facilities"));
    }
    let text = folder.run(&format!("solve {ROW} --initial today.csv")).text();
    assert!(text.contains("7 (33.3%)") && text.contains("Drill: 3 -> 2"), "{text}");

    let worst = folder.run(&format!("solve {ROW} --initial today.csv --maximize --json")).json();
    assert_eq!((&worst["saving"], &worst["moves"]), (&json!(0), &json!([])));
    assert!(folder.run(&format!("solve {ROW} --json")).json().get("saving").is_none());
}

#[test]
fn a_saved_layout_reads_back_with_either_matrix_first() {
    let folder = plant();
    let (line, flows) = ("0 1 2 3 1 0 1 2 2 1 0 1 3 2 1 0", "0 0 9 1 0 0 0 7 0 0 0 3 0 0 0 0");
    folder.write("a.dat", format!("4 {flows} {line}")).write("b.dat", format!("4 {line} {flows}"));
    for input in [ROW, "a.dat", "b.dat"] {
        let best = folder.run(&format!("solve {input} --output best.csv --json")).json();
        let rows = best["assignment"].as_array().unwrap().iter();
        let rows: String =
            rows.map(|it| format!("{},{}\n", it["facility"], it["location"]).replace('"', "")).collect();
        assert_eq!(folder.read("best.csv"), format!("facility,location\n{rows}"));
        let verdict = folder.run(&format!("check {input} best.csv --json")).json();
        assert_eq!(
            [&verdict["objective"], &verdict["permutation"]],
            [&best["objective"], &best["permutation"]]
        );
        assert_eq!(
            folder.run(&format!("solve {input} --initial best.csv --json")).json()["moves"],
            json!([])
        );
    }
}

#[test]
fn the_contents_tell_a_table_from_a_solution_file() {
    let folder = plant();
    folder
        .write("old.csv", "3 21\n1 3 2\n")
        .write("list.csv", "1,3,2\n")
        .write("pairs.txt", "1 1\n2 3\n3 2\n");
    for file in ["old.csv", "list.csv", "pairs.txt", "today.csv"] {
        assert_eq!(folder.run(&format!("check {ROW} {file} --json")).json()["objective"], 21, "{file}");
    }
    let verdict =
        folder.run_with_input(&format!("check {ROW} - --json"), "Saw,1\nDrill,3\n").json_with_status(1);
    assert!(verdict["faults"][0].to_string().contains("'Pack' has no location"), "{verdict}");
}

#[test]
fn forbidden_places_bind_solve_and_check() {
    let folder = plant();
    folder.write("x.csv", "facility,location,cost\nDrill,2,X\n");
    for rule in ["--forbid drill=2", "--linear x.csv"] {
        assert_eq!(folder.run(&format!("solve {ROW} {rule} --json")).json()["objective"], 17);
    }
    assert_eq!(folder.run("solve --flow f.csv --grid 4x1 --forbid *=2 --json").json()["objective"], 19);
    let verdict = folder.run(&format!("check {ROW} --forbid Drill=3 --forbid Saw=1 today.csv --json"));
    assert_eq!(
        verdict.json_with_status(1)["faults"][1],
        "the layout puts Drill on 3, which is forbidden to it"
    );
    for (rules, phrase) in [
        ("--forbid Dril=3", "--forbid 'Dril=3': unknown facility"),
        ("--forbid Saw=2 --fix Saw=2", "forbidden to it"),
        (
            "--linear x.csv --forbid Saw=2 --forbid Pack=2",
            "Saw, Drill and Pack compete for locations 1 and 3",
        ),
    ] {
        folder.run(&format!("solve {ROW} {rules}")).is_refused_with(&[phrase]);
    }
}

#[test]
fn charts_plans_links_and_metrics_reach_the_solver() {
    let folder = plant();
    folder.write("chart.csv", "Saw\nDrill,A\nPack,X,I\n").write("plan.csv", "P,Q\n#,R\n");
    folder.write("links.csv", "from,to,metres\np,q,2\nq,r,3\n");
    for (input, cost) in [
        ("--flow chart.csv --grid 3x1 --ratings A=10,X=-3", 6.0),
        ("--flow f.csv --plan plan.csv", 14.0),
        ("--flow f.csv --plan plan.csv --metric euclidean", 12.0 + 2_f64.sqrt()),
        ("--flow f.csv --grid 3x1 --metric squared", 16.0),
        ("--flow f.csv --links links.csv", 33.0),
    ] {
        let found = folder.run(&format!("solve {input} --json")).json()["objective"].as_f64().unwrap();
        assert!((found - cost).abs() < 1e-12, "{input}: {found}");
    }
    folder.run("solve --flow f.csv --links links.csv --metric squared").is_refused_with(&["--metric"]);
}
