//! Several ranks on this machine, over shared memory.
#![cfg(feature = "mpi")]

use std::process::{Command, Stdio};

use crate::common::{BINARY, Folder, Run, number, signal, wait_until};

/// `mpirun` with the words of `line`, in which `geoqap` is the binary.
fn mpirun(folder: &Folder, line: &str) -> Command {
    let mut mpirun = Command::new("mpirun");
    mpirun.args("--oversubscribe --timeout 120 --mca pml ob1 --mca btl self,vader".split(' '));
    mpirun.args(["--mca", "oob_tcp_if_include", "lo"]);
    // Containers run their tests as root, which Open MPI refuses unless it is told twice.
    mpirun.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    mpirun.args(line.split(' ').map(|word| if word == "geoqap" { BINARY } else { word }));
    mpirun.current_dir(folder.path()).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    mpirun
}

fn launch(folder: &Folder, line: &str) -> Run {
    mpirun(folder, line).output().expect("mpirun").into()
}

fn on_ranks(folder: &Folder, ranks: usize, line: &str) -> Run {
    launch(folder, &format!("--bind-to none -n {ranks} geoqap {line} --mpi"))
}

#[test]
fn a_checkpoint_moves_between_one_process_and_several_and_no_node_is_lost() {
    for (name, method, optimum) in [("nug15", "lb", 1150), ("nug20", "cuts", 2570), ("nug20", "sweep", 2570)]
    {
        let folder = Folder::with_bundled(&[name]);
        let found =
            on_ranks(&folder, 3, &format!("solve {name}.dat --method {method} --output best.sln --json"))
                .json();
        assert!(found["status"] == "optimal" && found["objective"] == optimum && found["processes"] == 3);

        let start = format!("solve {name}.dat --method {method} --initial best.sln --json");
        let nodes = folder.run(&start).json()["nodes"].as_u64().unwrap();
        let leg = format!("--node-limit {} --checkpoint search", nodes / 3);
        assert_eq!(on_ranks(&folder, 3, &format!("{start} {leg}")).json()["nodes"], nodes / 3);
        let resume = format!("solve {name}.dat --resume search --json");
        assert_eq!(folder.run(&format!("{resume} {leg}")).json()["status"], "node_limit");
        let result = on_ranks(&folder, 2, &format!("{resume} --threads 2")).json();
        assert!(result["status"] == "optimal" && result["nodes"] == nodes, "{result}");
    }
}

#[test]
fn ranks_list_together_what_one_process_lists() {
    let (folder, solve) =
        (Folder::with_bundled(&["nug15"]), "solve nug15.dat --method lb --within 12 --json");
    let [alone, together] = [folder.run(solve), on_ranks(&folder, 3, solve)].map(|run| {
        let result = run.json();
        assert_eq!(result["layouts_complete"], true);
        Vec::from_iter(result["layouts"].as_array().unwrap().iter().map(|layout| number(layout, "objective")))
    });
    assert!(alone.len() > 5 && together == alone);
}

#[test]
fn a_time_limit_stops_all_ranks_with_a_true_bound() {
    let result =
        on_ranks(&Folder::with_bundled(&["nug30"]), 2, "solve nug30.dat --method lb --time-limit 1 --json")
            .json();
    assert!(result["status"] == "time_limit" && number(&result, "lower_bound") <= 6124, "{result}");
}

#[test]
fn bad_input_ends_all_ranks() {
    on_ranks(&Folder::with_bundled(&["nug6"]), 2, "solve nug6.dat --resume missing")
        .is_refused_with(&["cannot resume"]);
}

#[test]
fn a_rank_that_fails_alone_aborts_the_job() {
    let folder = Folder::with_bundled(&["nug6"]);
    // With this setting mpirun, like a plain srun, lets the other ranks wait for one that has left.
    let patient = "--mca orte_abort_on_non_zero_status 0 --mca orte_allowed_exit_without_sync 1";
    let line = format!("{patient} -n 1 geoqap solve nug6.dat --mpi : -n 1 geoqap solve missing.dat --mpi");
    let run = launch(&folder, &line);
    assert!(run.status == 2 && run.stderr.contains("missing.dat"), "{run:?}");
    on_ranks(&folder, 2, "solve nug6.dat --output no/best.sln").is_refused_with(&["does not exist"]);
}

#[test]
fn a_single_process_is_warned_of() {
    let folder = Folder::with_bundled(&["nug6"]);
    for ranks in [1, 2] {
        let run = on_ranks(&folder, ranks, "solve nug6.dat --json");
        assert_eq!(run.stderr.contains("single process"), ranks == 1, "{run:?}");
        assert_eq!(run.json()["processes"], ranks);
    }
}

#[test]
fn ranks_divide_only_the_cores_that_they_share() {
    let folder = Folder::with_bundled(&["nug6"]);
    let threads = |options: &str| {
        number(&launch(&folder, &format!("{options} geoqap solve nug6.dat --mpi --json")).json(), "threads")
    };
    assert_eq!(threads("--bind-to none -n 2"), (threads("--bind-to none -n 1") + 1) / 2);
    if std::thread::available_parallelism().unwrap().get() >= 4 {
        assert_eq!(threads("--use-hwthread-cpus --map-by slot:PE=2 -n 2"), 2);
    }
}

#[test]
fn a_signal_to_mpirun_saves_the_layout_and_the_search() {
    for name in ["USR1", "TERM"] {
        let folder = Folder::with_bundled(&["nug20"]);
        let solve = "solve nug20.dat --method glb --threads 1 --json";
        let line = format!(
            "--mca odls_base_sigkill_timeout 2 -n 2 geoqap {solve} --mpi --checkpoint search --output best.sln"
        );
        let child = mpirun(&folder, &line).spawn().unwrap();
        wait_until(|| folder.path().join("search").exists());
        std::thread::sleep(std::time::Duration::from_millis(200));
        signal(&child, name);
        let run = Run::from(child.wait_with_output().unwrap());
        assert!(name != "USR1" || run.status == 130 && run.stdout.contains("\"interrupted\""), "{run:?}");
        folder.run("check nug20.dat best.sln").text();
        let resumed = folder.run(&format!("{solve} --resume search --node-limit 0")).json();
        assert!(number(&resumed, "nodes") > 0, "{name}");
    }
}
