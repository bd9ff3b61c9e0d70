//! `solve --part` and `merge`.

use serde_json::json;

use crate::common::{Folder, geoqap, number};

#[test]
fn merge_names_what_is_left_until_the_parts_make_a_proof() {
    let folder = Folder::with_bundled(&["nug20"]);
    let solve = |part: u32, more: &str| {
        folder.run(&format!("solve nug20.dat --part {part}/5 --checkpoint p{part} --json {more}")).json()
    };
    let part = solve(1, "");
    assert!(
        part["status"] == "part_done" && part["part"] == "1/5" && part["part_bound"] == part["objective"]
    );
    assert!(number(&part, "lower_bound") < 2570);
    solve(2, "--node-limit 3");

    let early = folder.run("merge p2 p1 --json").json();
    assert!(
        early["status"] == "incomplete"
            && early["missing"] == json!([3, 4, 5])
            && early["unfinished"] == json!([2])
    );
    assert!(number(&early, "lower_bound") < 2570);
    let text = folder.run("merge p1 p2").text();
    assert!(
        ["not proved", "1 of 5 finished", "3-5", "2 (p2)"].iter().all(|phrase| text.contains(phrase)),
        "{text}"
    );

    solve(2, "--resume p2");
    (3..=5).for_each(|part| _ = solve(part, "--threads 1 --seed 7"));
    let proof = folder.run("merge p1 p2 p3 p4 p5 --json --output best.sln").json();
    assert!(proof["status"] == "optimal" && proof["objective"] == 2570 && proof["lower_bound"] == 2570);
    assert!(folder.run("check nug20.dat best.sln").text().contains("2570"));
    let drawn = folder.run("merge nug20.dat p1 p2 p3 p4 p5 --svg best.svg").text();
    assert!(
        drawn.contains("proved optimal") && drawn.contains('┌') && folder.read("best.svg").contains("<svg")
    );
}

#[test]
fn merge_gives_decimal_costs_and_upper_bounds_as_solve_does() {
    let folder = Folder::new();
    folder.write("flows.csv", "from,to,flow\nA,B,1.25\nB,C,3.5\nC,D,0.75\nA,E,2\nE,F,1.1\nB,F,0.3\n");
    let instance = "--flow flows.csv --grid 3x2 --maximize";
    let whole = folder.run(&format!("solve {instance} --json")).json();
    for part in 1..=2 {
        folder.run(&format!("solve {instance} --part {part}/2 --checkpoint p{part}")).text();
    }
    for line in ["merge p1 p2 --json".into(), format!("merge p1 p2 --json {instance} --output best.csv")] {
        let merged = folder.run(&line).json();
        assert!(
            ["status", "sense", "objective", "upper_bound"].iter().all(|field| merged[field] == whole[field]),
            "{merged}"
        );
    }
    assert_eq!(folder.read("best.csv").lines().count(), 7);
}

#[test]
fn bad_parts_and_merges_are_refused_and_lose_nothing() {
    let folder = Folder::with_bundled(&["nug12", "nug15"]);
    for part in ["0/4", "5/4", "3", "a/b"] {
        folder.run(&format!("solve nug12.dat --part {part}")).is_refused_with(&["--part", "3/64"]);
    }
    folder.run("solve nug12.dat --part 1/2 --checkpoint first").text();
    let saved = folder.read("first");
    folder.write("cut", &saved[..saved.len() / 2]).write("empty", "");
    folder.run("merge cut first").is_refused_with(&["cut", "damaged"]);
    folder.run("merge empty first").is_refused_with(&["empty", "not a geoqap checkpoint"]);
    folder.run("merge nug15.dat first").is_refused_with(&["first", "another instance"]);
    folder.run("merge nug12.dat").is_refused_with(&["no checkpoint"]);
    folder.run("merge first --svg plan.svg").is_refused_with(&["needs the instance"]);
    folder.run("merge first --output first").is_refused_with(&["overwrite"]);
    folder.run("solve nug12.dat --part 2/2 --checkpoint first").text();
    assert_eq!(folder.read("first.previous"), saved);
}

/// The first part was saved before it had found the optimum, which the second does not hold.
#[test]
fn checkpoints_of_version_three_still_resume_and_merge() {
    let fixtures = [1, 2].map(|part| format!("tests/fixtures/nug20-sweep-{part}-of-2-v3.checkpoint"));
    let merged = |first: &str| geoqap(&["merge", first, &fixtures[1], "--json"]).json();
    let before = merged(&fixtures[0]);
    assert!(before["unfinished"] == json!([1]) && number(&before, "objective") > 2570);
    let folder = Folder::new();
    let resumed = folder.path().join("resumed").display().to_string();
    geoqap(&["solve", "instances/nug20.dat", "--resume", &fixtures[0], "--checkpoint", &resumed]).text();
    assert!(merged(&resumed)["status"] == "optimal" && merged(&resumed)["objective"] == 2570);
}
