//! `--best`, `--within` and `--differ`, from the command line to the files.

use std::collections::BTreeSet;
use std::time::Duration;

use geoqap_model::{Layout, Problem, qaplib};
use geoqap_testkit::{Images, bundled, corpus};
use serde_json::Value;

use crate::common::{Folder, geoqap, number, wait_until};

const NUG12_WITHIN_8: [i64; 6] = [578, 582, 586, 586, 586, 586];

fn layouts(result: &Value) -> &[Value] {
    result["layouts"].as_array().expect("a list")
}

fn costs(result: &Value) -> Vec<i64> {
    layouts(result).iter().map(|layout| number(layout, "objective")).collect()
}

#[test]
fn a_list_is_shown_saved_and_drawn_and_any_of_its_layouts_is_read_back() {
    let folder = Folder::with_bundled(&["nug12"]);
    let text = folder.run("solve nug12.dat --within 1.5% --output list.csv --svg list.svg").text();
    assert!(text.contains("6, proved complete") && text.contains("2   582          +4  4 ("), "{text}");
    let picture = folder.read("list.svg");
    assert!(picture.contains("Layout 2: cost 582, 4 moved") && picture.contains("Layout 4: cost 586"));
    assert!(!picture.contains("Layout 5"));

    let result = folder.run("solve nug12.dat --best 2 --svg list.svg --output two.csv --json").json();
    assert_eq!(folder.read("list.svg").matches("#d5f0dc").count(), 4);
    assert!(
        result["layouts_complete"] == true && result["permutation"] == layouts(&result)[0]["permutation"]
    );
    let second = folder.run("check nug12.dat two.csv#2 --json").json();
    for field in ["objective", "permutation", "assignment"] {
        assert_eq!(second[field], layouts(&result)[1][field]);
    }
    let first = folder.run("check nug12.dat list.csv --json").json();
    assert!(
        first["stated_objective"] == 578 && first["notes"][0].as_str().unwrap().contains("layout 1 of 6")
    );
    assert_eq!(folder.run("solve nug12.dat --initial list.csv#6 --json").json()["saving"], 8);
    assert!(folder.run("solve nug12.dat --json").json().get("layouts").is_none());
}

#[test]
fn what_cannot_be_listed_or_picked_is_refused() {
    let folder = Folder::with_bundled(&["nug12"]);
    folder.run("solve nug12.dat --best 2 --output list.csv").text();
    folder.run("solve nug12.dat --output one.csv").text();
    for (line, cause) in [
        ("solve nug12.dat --best 0", "1 or more"),
        ("solve nug12.dat --within=-2", "zero or more"),
        ("solve nug12.dat --differ 3", "--best"),
        ("check nug12.dat list.csv#3", "list.csv: there is no layout 3: it has 2 layouts"),
        ("check nug12.dat one.csv#2", "one.csv: layout 2 was asked for, but this is no list"),
        ("solve nug12.dat --initial list.csv#2 --output list.csv", "would overwrite"),
    ] {
        folder.run(line).is_refused_with(&[cause]);
    }
}

#[test]
fn decimals_names_and_maximising_carry_over_to_a_list() {
    let folder = Folder::new();
    folder.write("flows.csv", "from,to,flow\n=A1,<b>,0.5\n<b>,\"c, d\",0.25\n");
    let instance = "--flow flows.csv --grid 3x1 --maximize";
    let list =
        |within| folder.run(&format!("solve {instance} --within {within} --output list.csv --json")).json();
    assert_eq!(["0.24", "0.25", "39%", "40%"].map(|within| layouts(&list(within)).len()), [1, 2, 2, 3]);
    assert!(folder.read("list.csv").contains("3,0.75,'=A1,"));
    assert_eq!(folder.run(&format!("check {instance} list.csv#2 --json")).json()["objective"], 1);
}

#[test]
fn a_list_that_went_through_a_spreadsheet_is_still_read() {
    let folder = Folder::new();
    folder.write("flows.csv", "from,to,flow\nA,B,1200.5\n");
    let list = "Plans\n\nLayout;Cost;Facility;Location\n1.0;1.200,5;A;1\n1.0;1.200,5;B;2\n2;2.401;A;1\n2;2.401;B;3\n";
    folder.write("list.csv", list).write("bad.csv", list.replace("1.0;", "x;"));
    let check = |file| folder.run(&format!("check --flow flows.csv --grid 3x1 {file} --json"));
    assert_eq!(check("list.csv").json()["stated_objective"], 1200.5);
    assert_eq!(check("list.csv#2").json()["stated_objective"], 2401);
    check("bad.csv#2").is_refused_with(&["row 4, column 1", "'x' is not the number of a layout"]);
}

#[test]
fn a_stopped_list_says_that_it_is_the_best_found() {
    let text =
        geoqap(&["solve", "instances/nug20.dat", "--best=3", "--method=glb", "--time-limit=0.2"]).text();
    assert!(text.contains("the best found, not proved complete"), "{text}");
}

#[test]
fn killed_at_random_moments_a_list_ends_the_same() {
    let mut rng = fastrand::Rng::with_seed(0);
    for search in ["--method lb --within 12", "--method sweep --best 6 --differ 8"] {
        let folder = Folder::with_bundled(&["nug15"]);
        let whole = folder.run(&format!("solve nug15.dat {search} --json")).json();
        folder.run(&format!("solve nug15.dat {search} --time-limit 0 --checkpoint search")).text();
        let resume = "solve nug15.dat --json --resume search --checkpoint search --checkpoint-every 0";
        for _ in (0..8).take_while(|_| !folder.read("search").contains("\"open\":[]")) {
            let (before, mut child) = (folder.read("search"), folder.start(resume));
            wait_until(|| folder.read("search") != before);
            std::thread::sleep(Duration::from_micros(rng.u64(..8000)));
            child.kill().unwrap();
            child.wait().unwrap();
        }
        let result = folder.run(resume).json();
        assert!(result["layouts_complete"] == true && layouts(&result).len() >= 6);
        // Ties among the optima can lead to other alternatives.
        assert!(costs(&result) == costs(&whole) || search.contains("--differ") && costs(&result)[0] == 1150);
    }
}

#[test]
fn checkpoints_of_version_five_still_resume_and_merge() {
    let fixture = |name| format!("tests/fixtures/nug12-list{name}-v5.checkpoint");
    let resumed = geoqap(&["solve", "instances/nug12.dat", "--json", "--resume", &fixture("")]).json();
    assert!(resumed["layouts_complete"] == true && costs(&resumed) == NUG12_WITHIN_8[..4], "{resumed}");
    let parts = ["-1-of-2", "-2-of-2"].map(fixture);
    for instance in [&[][..], &["instances/nug12.dat"]] {
        let merged = geoqap(&[&["merge", "--json"], instance, &[&parts[0], &parts[1]]].concat()).json();
        assert!(merged["layouts_complete"] == true && costs(&merged) == NUG12_WITHIN_8, "{merged}");
    }
    assert_eq!(geoqap(&["merge", "--json", &parts[0]]).json()["layouts_complete"], false);
}

#[test]
fn the_list_of_nug30_is_the_one_that_an_independent_search_found() {
    let Some(Ok(witnesses)) =
        corpus().map(|corpus| std::fs::read_to_string(corpus.join("witnesses/nug30.txt")))
    else {
        return;
    };
    let problem = Problem::new(&qaplib::read_instance(bundled("nug30")).unwrap());
    let images = Images::of(&problem);
    let kind = |numbers: Vec<usize>| {
        images.least(&problem.problem_layout(&Layout::from_numbers(&numbers, 30).unwrap()))
    };
    let of_line = |line: &str| kind(line.split(' ').skip(1).map(|number| number.parse().unwrap()).collect());
    let result = geoqap(&["solve", "instances/nug30.dat", "--within=24", "--json"]).json();
    let of_json = |layout: &Value| kind(serde_json::from_value(layout["permutation"].clone()).unwrap());
    assert_eq!(
        BTreeSet::from_iter(layouts(&result).iter().map(of_json)),
        witnesses.lines().map(of_line).collect()
    );
}
