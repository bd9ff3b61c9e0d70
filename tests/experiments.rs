//! `geoqap bench`: what the experiments report, never how long they take.

use crate::common::{Folder, geoqap};

/// One column of a CSV file without quotes.
fn column(csv: &str, name: &str) -> Vec<String> {
    let mut rows = csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let index = rows.next().unwrap().iter().position(|&heading| heading == name).expect(name);
    rows.map(|row| row[index].to_owned()).collect()
}

#[test]
fn bounds_puts_ours_beside_the_papers() {
    let folder = Folder::new();
    assert!(folder.run("bench bounds --max-size 8").text().contains("Table 2"));
    let csv = folder.read("results/bounds.csv");
    assert_eq!([column(&csv, "glb"), column(&csv, "paper_glb")], [["82", "186"]; 2]);
    assert_eq!(
        [column(&csv, "cuts"), column(&csv, "cuts_tuned")[..1].to_vec()],
        [vec!["64", "192"], vec!["86"]]
    );
    assert!(folder.read("results/bounds.svg").contains("<polyline"));
}

#[test]
fn depth_counts_one_root_for_each_method() {
    let folder = Folder::with_bundled(&["nug12"]);
    folder.run("bench depth nug12.dat --csv d.csv --svg d.svg").text();
    let csv = folder.read("d.csv");
    let rows = column(&csv, "depth").into_iter().zip(column(&csv, "nodes"));
    assert_eq!(rows.filter(|row| row.0 == "0").map(|row| row.1).collect::<Vec<_>>(), ["1"; 4]);
    assert!(folder.read("d.svg").contains("nug12"));
}

#[test]
fn scaling_with_a_fixed_incumbent_searches_one_tree_and_marks_surplus_threads() {
    let folder = Folder::with_bundled(&["nug12"]);
    let surplus = std::thread::available_parallelism().unwrap().get() + 1;
    let line =
        format!("bench scaling nug12.dat --threads {surplus} --method lb --repeats 2 --fixed-incumbent");
    let text = folder.run(&line).text();
    assert!(text.contains("Projection") && text.contains("on 1024 workers"), "{text}");
    let csv = folder.read("results/scaling-nug12.csv");
    assert_eq!(column(&csv, "nodes")[0], column(&csv, "nodes")[1]);
    assert_eq!(column(&csv, "note"), ["", "more threads than cores"]);
}

#[test]
fn scaling_covers_the_sweep_and_the_dnn_tree() {
    let folder = Folder::with_bundled(&["nug12"]);
    for method in ["sweep", "dnn"] {
        let text =
            folder.run(&format!("bench scaling nug12.dat --threads 2 --method {method} --repeats 1")).text();
        assert!(text.contains(&format!("with {method}")) && text.contains("on 1024 workers"), "{text}");
        assert!(!text.contains("critical path       0.0000 s"), "{text}");
    }
}

#[test]
fn estimate_has_an_error_bar_and_refuses_what_the_sweep_cannot_take() {
    let folder = Folder::with_bundled(&["nug15"]);
    let estimate = folder.run("bench estimate nug15.dat --one-in 2 --json").json();
    let amount = |field: &str| estimate[field].as_f64().unwrap();
    assert!(
        estimate["objective"] == 1150 && amount("nodes_error") > 0.0 && amount("drawn") < amount("anchors")
    );
    assert!(
        amount("processor_seconds") > amount("preparation_seconds") && amount("preparation_seconds") > 0.0
    );
    folder.write("odd.dat", "3\n0 1 2\n3 0 4\n5 6 0\n0 7 1\n2 0 9\n4 3 0\n");
    folder.run("bench estimate odd.dat").is_refused_with(&["odd", "rectilinear"]);
}

#[cfg(unix)]
#[test]
fn solve_times_a_peer_and_says_when_it_fails_or_disagrees() {
    let folder = Folder::with_bundled(&["nug8"]);
    let row = |peer| {
        folder
            .run_arguments(&["bench", "solve", "nug8.dat", "--repeats", "2", "--json", "--peer", peer])
            .json()[0]
            .take()
    };
    let agreeing = row("test -f {} && echo cost 214.");
    assert!(agreeing["is_right"] == true && agreeing["ratio"].is_f64() && agreeing["note"].is_null());
    assert_eq!(row("echo 216 {}")["note"], "the peer does not print this objective");
    assert!(row("false {}")["ratio"].is_null());
}

#[test]
fn auto_is_timed_beside_the_best_method_or_compared_by_its_gap() {
    let rows = geoqap(&[
        "bench",
        "auto",
        "instances/nug12.dat",
        "instances/sko49.dat",
        "--time-limit",
        "0.6",
        "--json",
    ])
    .json();
    assert!(rows[0]["ratio"].as_f64().unwrap() > 0.0 && rows[0]["best_gap"] == 0.0, "{rows}");
    assert!(rows[1]["ratio"].is_null() && rows[1]["best_gap"].as_f64().unwrap() > 0.0, "{rows}");
}
