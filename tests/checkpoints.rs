//! A long proof survives signals, kills, damage and a full disk.
#![cfg(unix)]

use std::process::Command;
use std::time::Duration;

use crate::common::{Folder, geoqap, number};

#[test]
fn killed_at_random_moments_a_solve_ends_with_the_same_optimum_and_nodes() {
    let mut rng = fastrand::Rng::with_seed(0);
    for (name, method, optimum) in [("nug15", "lb", 1150), ("nug20", "cuts", 2570), ("nug20", "sweep", 2570)]
    {
        let folder = Folder::with_bundled(&[name]);
        folder.run(&format!("solve {name}.dat --output best.sln")).text();
        // The root bounds of a run without time decide the sweep's first round, so all searches share one start.
        folder
            .run(&format!(
                "solve {name}.dat --method {method} --initial best.sln --time-limit 0 --checkpoint start"
            ))
            .text();
        let nodes =
            folder.run(&format!("solve {name}.dat --method {method} --resume start --json")).json()["nodes"]
                .take();
        let resume =
            format!("solve {name}.dat --json --resume search --checkpoint search --checkpoint-every 0");
        let is_finished = || folder.read("search").contains("\"open\":[]");

        // A search may end before the kill comes, so there are as many searches as it takes.
        let mut kills_on_the_way = 0;
        while kills_on_the_way < 5 {
            folder.write("search", folder.read("start"));
            while !is_finished() {
                let before = folder.read("search");
                let mut child = folder.start(&format!("{resume} --threads {}", rng.usize(1..4)));
                crate::common::wait_until(|| folder.read("search") != before);
                std::thread::sleep(Duration::from_micros(rng.u64(..8000)));
                child.kill().unwrap();
                child.wait().unwrap();
                kills_on_the_way += usize::from(!is_finished());
            }
            let result = folder.run(&resume).json();
            assert!(result["status"] == "optimal" && result["objective"] == optimum, "{result}");
            assert_eq!(result["nodes"], nodes);
        }
    }
}

fn listed_costs(result: &serde_json::Value) -> Vec<i64> {
    assert!(result["status"] == "optimal" && result["layouts_complete"] == true, "{result}");
    result["layouts"].as_array().unwrap().iter().map(|layout| number(layout, "objective")).collect()
}

#[test]
fn killed_among_its_slices_a_sweep_still_lists_every_layout() {
    let (folder, mut rng) = (Folder::with_bundled(&["nug20"]), fastrand::Rng::with_seed(0));
    let solve = "solve nug20.dat --json --method sweep --best 150 --threads 2";
    let (whole, mut sliced_kills) = (listed_costs(&folder.run(solve).json()), 0);
    let limited = format!("{solve} --memory-limit 13300K --checkpoint search --checkpoint-every 0");
    folder.run(&format!("{limited} --node-limit 1")).text();
    let resume = format!("{limited} --resume search");
    while sliced_kills < 8 && !folder.read("search").contains("\"open\":[]") {
        let (before, mut child) = (folder.read("search"), folder.start(&resume));
        crate::common::wait_until(|| folder.read("search") != before);
        std::thread::sleep(Duration::from_micros(rng.u64(..60_000)));
        child.kill().unwrap();
        child.wait().unwrap();
        sliced_kills += usize::from(folder.read("search").contains("\"slice\""));
    }
    assert!(sliced_kills > 0);
    assert_eq!(listed_costs(&folder.run(&resume).json()), whole);
}

/// It was saved in a later slice of its last round, with some of its list still to be found.
#[test]
fn a_checkpoint_of_version_six_resumes_in_its_slice() {
    let solve = ["solve", "instances/nug20.dat", "--json", "--best", "150"];
    let resumed = geoqap(&[&solve[..], &["--resume", "tests/fixtures/nug20-slice-v6.checkpoint"]].concat());
    assert_eq!(listed_costs(&resumed.json()), listed_costs(&geoqap(&solve).json()));
}

#[test]
fn ctrl_c_and_sigterm_print_the_best_layout_and_save_the_search() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::with_bundled(&["nug20"]);
        let child = folder.start("solve nug20.dat --method glb --json --checkpoint search");
        crate::common::wait_until(|| folder.path().join("search").exists());
        crate::common::signal(&child, signal);
        let stopped = crate::common::Run::from(child.wait_with_output().unwrap()).json_with_status(130);
        assert!(stopped["status"] == "interrupted" && number(&stopped, "lower_bound") <= 2570);

        let resumed = folder.run("solve nug20.dat --resume search --node-limit 1 --json").json();
        assert_eq!(resumed["nodes"], stopped["nodes"].as_u64().unwrap() + 1);
    }
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_untouched() {
    let folder = Folder::with_bundled(&["nug12", "nug15"]);
    folder.run("solve nug12.dat --method glb --node-limit 99 --checkpoint good").text();
    let good = folder.read("good");
    for (contents, arguments, cause) in [
        (good.replace("\"nodes\":99", "\"nodes\":98"), "nug12.dat", "checksum does not match"),
        (good[..good.len() / 2].into(), "nug12.dat", "ends before its checksum"),
        (good.replace("checkpoint 1", "checkpoint 99"), "nug12.dat", "format version"),
        (String::new(), "nug12.dat", "not a geoqap checkpoint"),
        (good.clone(), "nug15.dat", "another instance"),
        (good.clone(), "nug12.dat --fix 1=1", "other pins"),
        (good.clone(), "nug12.dat --maximize", "another sense"),
        (good.clone(), "nug12.dat --method cuts", "made by the method glb"),
    ] {
        let run = folder
            .write("search", &contents)
            .run(&format!("solve {arguments} --resume search --checkpoint search"));
        run.is_refused_with(&["search: cannot resume", cause]);
        assert_eq!(folder.read("search"), contents);
    }
}

#[test]
fn a_failed_write_warns_keeps_the_last_checkpoint_and_does_not_end_the_search() {
    let folder = Folder::with_bundled(&["nug12"]);
    folder.run("solve nug12.dat --method glb --node-limit 99 --checkpoint search").text();
    let before = folder.read("search");
    // With no room for files, every write fails as it would on a full disk.
    let script =
        "trap '' XFSZ; ulimit -f 0; exec \"$0\" solve nug12.dat --json --resume search --checkpoint search";
    let output =
        Command::new("sh").args(["-c", script, crate::common::BINARY]).current_dir(folder.path()).output();
    let run = crate::common::Run::from(output.unwrap());
    assert!(run.stderr.contains("cannot save the checkpoint"), "{run:?}");
    assert_eq!(run.json()["status"], "optimal");
    assert_eq!((folder.read("search"), folder.path().read_dir().unwrap().count()), (before, 2));
}

#[test]
fn a_new_search_keeps_a_copy_of_the_unfinished_one_that_it_replaces() {
    let folder = Folder::with_bundled(&["nug12"]);
    folder.run("solve nug12.dat --method glb --node-limit 99 --checkpoint search").text();
    let before = folder.read("search");
    folder.run("solve nug12.dat --checkpoint search").text();
    assert_eq!(folder.read("search.previous"), before);
}

/// Each fixture was saved before its search had found the optimum, so its open nodes must hold it.
#[test]
fn checkpoints_of_version_one_still_resume() {
    for method in ["lb", "cuts"] {
        let fixture = format!("tests/fixtures/nug15-{method}-v1.checkpoint");
        let resume =
            |limit| geoqap(&["solve", "instances/nug15.dat", "--json", "--resume", &fixture, limit]).json();
        assert!(number(&resume("--node-limit=0"), "objective") > 1150);
        let result = resume("--threads=2");
        assert!(result["status"] == "optimal" && result["objective"] == 1150 && result["method"] == method);
    }
}

/// It was saved in the sweep's last round, so no later one would find an optimum that its open nodes miss.
#[test]
fn a_checkpoint_of_version_two_still_resumes() {
    let fixture = "tests/fixtures/nug20-sweep-v2.checkpoint";
    let resume =
        |limit| geoqap(&["solve", "instances/nug20.dat", "--json", "--resume", fixture, limit]).json();
    assert_eq!(resume("--node-limit=0")["objective"], 2578);
    let result = resume("--threads=2");
    assert!(result["status"] == "optimal" && result["objective"] == 2570 && result["method"] == "sweep");
}

/// They hold hashes of their trees. So this also fails if a constant changes that stored paths or parts rely on.
#[test]
fn checkpoints_of_version_four_still_resume() {
    for (name, status) in [("sweep", "optimal"), ("cuts", "optimal"), ("sweep-1-of-2", "part_done")] {
        let fixture = format!("tests/fixtures/nug20-{name}-v4.checkpoint");
        let resume =
            |limit| geoqap(&["solve", "instances/nug20.dat", "--json", "--resume", &fixture, limit]).json();
        assert!(number(&resume("--node-limit=0"), "objective") > 2570);
        let result = resume("--threads=2");
        assert!(result["status"] == status && result["objective"] == 2570, "{result}");
    }
}

/// Its distances are hops less one, in the first matrix, which the release that saved it did not recognise.
#[test]
fn a_checkpoint_that_took_the_other_matrix_for_the_distances_still_resumes() {
    let fixture = "tests/fixtures/hops-first-glb-v1.checkpoint";
    let result = geoqap(&["solve", "tests/fixtures/hops-first.dat", "--json", "--resume", fixture]).json();
    assert!(
        result["status"] == "optimal" && result["objective"] == 350 && result["method"] == "glb",
        "{result}"
    );
}

/// The release that saved both fixtures took the constant for more axes, and 1,000 nodes lie between them.
#[test]
fn a_checkpoint_that_took_no_constant_off_the_distances_goes_on_in_its_own_tree() {
    let folder = Folder::new();
    folder.write("plus-two.dat", include_str!("fixtures/plus-two.dat"));
    folder.write("search", include_str!("fixtures/plus-two-cuts-v1.checkpoint"));
    folder.run("solve plus-two.dat --resume search --checkpoint search --threads 1 --node-limit 1000").text();
    let paths = |text: &str| {
        let body: serde_json::Value = serde_json::from_str(text.lines().nth(1).unwrap()).unwrap();
        let open = body["open"].as_array().unwrap().iter();
        open.map(|node| [node["path"].clone(), node["through"].clone()]).collect::<Vec<_>>()
    };
    assert_eq!(
        paths(&folder.read("search")),
        paths(include_str!("fixtures/plus-two-cuts-later-v1.checkpoint"))
    );
}

#[test]
fn auto_chooses_again_after_a_run_that_had_no_time_to_choose() {
    let folder = Folder::with_bundled(&["nug20"]);
    for hurried in ["--time-limit 0", "--method glb --node-limit 50"] {
        assert_ne!(
            folder.run(&format!("solve nug20.dat {hurried} --checkpoint search --json")).json()["method"],
            "cuts"
        );
        let resume = |method| folder.run(&format!("solve nug20.dat --resume search --json {method}")).json();
        assert_eq!(resume("--method glb --node-limit 1")["method"], "glb");
        let result = resume("");
        assert!(
            result["status"] == "optimal" && result["objective"] == 2570 && result["method"] == "cuts",
            "{result}"
        );
    }
}
