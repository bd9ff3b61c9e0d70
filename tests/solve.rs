//! `geoqap solve` and `geoqap info` on QAPLIB files.

use crate::common::{Folder, Run, geoqap, number};
use serde_json::json;

#[test]
fn the_readmes_first_command_proves_nug15_and_draws_its_grid() {
    let text = geoqap(&["solve", "instances/nug15.dat"]).text();
    for phrase in ["proved optimal", "objective    1150", "nodes", "time"] {
        assert!(text.contains(phrase), "{text}");
    }
    let rows: Vec<&str> = text.lines().filter(|line| line.starts_with('│')).collect();
    assert_eq!(rows.iter().map(|row| row.matches('│').count()).collect::<Vec<_>>(), [6; 3]);
}

#[test]
fn the_json_and_the_solution_file_hold_the_same_proved_layout() {
    let folder = Folder::with_bundled(&["nug12"]);
    let result = folder.run("solve nug12.dat --method lb --threads 3 --output best.sln --json").json();
    let fields = ["status", "objective", "lower_bound", "method", "threads"].map(|field| &result[field]);
    assert_eq!(json!(fields), json!(["optimal", 578, 578, "lb", 3]));
    assert!(result["nodes"].as_u64() > Some(0) && result["seconds"].is_f64());
    let verdict = folder.run("check nug12.dat best.sln --json").json();
    assert_eq!((&verdict["objective"], &verdict["permutation"]), (&json!(578), &result["permutation"]));

    let restarted = folder.run("solve nug12.dat --initial best.sln --node-limit 0 --json").json();
    assert_eq!(restarted["permutation"], result["permutation"]);
}

#[test]
fn a_single_facility_on_standard_input_is_solved_by_a_named_method() {
    let result = Folder::new().run_with_input("solve - --json", "1\n3\n-4\n5\n").json();
    assert_eq!(
        json!([result["objective"], result["permutation"], result["method"]]),
        json!([-7, [1], "heuristic"])
    );
}

#[test]
fn each_limit_gives_its_status_with_a_layout_and_a_true_bound() {
    let folder = Folder::with_bundled(&["nug20"]);
    for (limit, status) in
        [("--time-limit 0.2", "time_limit"), ("--node-limit 50", "node_limit"), ("--gap 30", "gap_limit")]
    {
        let result = folder.run(&format!("solve nug20.dat --method glb --json {limit}")).json();
        assert_eq!(result["status"], status);
        assert!(number(&result, "lower_bound") <= 2570 && number(&result, "objective") >= 2570);
        assert_eq!(result["permutation"].as_array().unwrap().len(), 20);
    }
}

#[test]
fn the_output_says_which_graphs_were_valid() {
    let folder = Folder::new();
    folder.write("not-metric.dat", "3\n0 1 2\n3 0 1\n1 1 0\n0 1 9\n1 0 1\n9 1 0\n");
    folder.write("asymmetric.dat", "3\n0 1 2\n3 0 1\n1 1 0\n0 1 9\n2 0 1\n9 1 0\n");
    assert!(folder.run("solve not-metric.dat --method lb").text().contains("not metric"));
    assert!(folder.run("solve asymmetric.dat --method lb").text().contains("not symmetric"));
    folder.run("solve asymmetric.dat --method cuts").is_refused_with(&["asymmetric", "rectilinear"]);
}

#[test]
fn a_bad_file_gets_its_place_and_cause_and_status_two() {
    let folder = Folder::new();
    for (contents, phrases) in [
        ("", &["empty"][..]),
        ("2\n0 1\n1 0\n0 1\n", &["line 4", "ends after 6 numbers"]),
        ("2\n0 1\n1 x\n0 1\n1 0\n", &["line 3", "'x' is not a number"]),
        ("2\n0 9000000000000\n1 0\n0 9000000000\n1 0\n", &["line 2", "too large"]),
        ("2000000000\n1 2 3\n", &["line 1", "limit of 1024"]),
    ] {
        folder
            .write("bad.dat", contents)
            .run("solve bad.dat")
            .is_refused_with(&[&["bad.dat"], phrases].concat());
    }
    folder.run("solve missing.dat").is_refused_with(&["missing.dat"]);
}

#[test]
fn bad_arguments_are_refused_before_any_work() {
    let folder = Folder::with_bundled(&["nug30"]);
    for (arguments, phrase) in [
        ("--threads 0", "threads"),
        ("--time-limit nan", "seconds"),
        ("--memory-limit lots", "4G"),
        ("--output nowhere/best.sln", "folder does not exist"),
        ("--method cuts --memory-limit 50M", "MiB"),
    ] {
        folder.run(&format!("solve nug30.dat {arguments}")).is_refused_with(&[phrase]);
    }
}

#[test]
fn info_shows_geometry_symmetries_and_an_estimate_for_each_method() {
    let info = geoqap(&["info", "instances/nug12.dat", "--json"]).json();
    assert_eq!(json!([info["axes"], info["symmetries"], info["best_known"]]), json!([[4, 3], 4, 578]));
    let estimates = info["estimates"].as_array().unwrap();
    assert!(["glb", "lb", "cuts", "sweep"].iter().zip(estimates).all(|(name, row)| row["method"] == *name));
    assert_eq!(
        estimates.iter().filter(|row| row["seconds"].is_f64() && row["memory_bytes"].is_u64()).count(),
        estimates.len()
    );
}

#[test]
fn a_generated_instance_has_its_planted_optimum() {
    let folder = Folder::new();
    let summary =
        folder.run("generate --grid 5x3 --planted --seed 4 -o p.dat --solution p.sln --json").json();
    assert_eq!(folder.run("solve p.dat --json").json()["objective"], summary["optimum"]);
    assert_eq!(folder.run("check p.dat p.sln --json").json()["objective"], summary["optimum"]);
}

#[test]
fn completions_and_manual_pages_cover_the_flags() {
    let folder = Folder::new();
    assert!(folder.run("completions bash").text().contains("--checkpoint-every"));
    folder.run("manual pages").text();
    assert!(folder.read("pages/geoqap-bench-scaling.1").contains("incumbent"));
}

#[test]
fn rust_log_chooses_levels_and_targets_and_overrides_the_flag() {
    let folder = Folder::with_bundled(&["nug12"]);
    let log = |filter: &str, flag: &str| {
        let mut command = folder.command(&format!("solve nug12.dat --method cuts {flag}"));
        Run::from(command.env("RUST_LOG", filter).output().unwrap()).stderr
    };
    assert!(log("debug", "").contains("DEBUG"));
    assert!(log("warn, geoqap_axis_cuts=debug,", "").contains("catalogue"));
    assert!(!log("geoqap_bnb=debug", "").contains("catalogue"));
    assert_eq!(log("off", "-vv"), "");
    assert!(log("geoqap=loud", "-vv").contains("DEBUG"));
}
