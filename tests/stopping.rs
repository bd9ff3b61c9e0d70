//! Limits and signals act wherever a solve is: reading, searching or writing.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::common::{BINARY, Folder, Run, number, signal, wait_until};

/// A solve whose input stays open and empty, and which has its signal handlers by now.
fn waiting(folder: &Folder, arguments: &str) -> Child {
    let child = folder.command(&format!("solve - {arguments}")).stdin(Stdio::piped()).spawn().unwrap();
    let status = format!("/proc/{}/status", child.id());
    let caught = |line: &str| u64::from_str_radix(line.strip_prefix("SigCgt:")?.trim(), 16).ok();
    // SIGUSR1 is signal 10, and the last to get its handler.
    wait_until(|| std::fs::read_to_string(&status).unwrap().lines().find_map(caught).unwrap() >> 9 & 1 == 1);
    child
}

/// Waits for the end, with standard input still open.
fn end_of(mut child: Child) -> Run {
    let _input = child.stdin.take();
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_signal_or_the_time_limit_ends_the_wait_for_standard_input() {
    let folder = Folder::new();
    for name in ["INT", "TERM", "USR1"] {
        let child = waiting(&folder, "");
        signal(&child, name);
        let run = end_of(child);
        assert!(run.status == 130 && run.stdout.is_empty() && run.stderr.contains("interrupted"), "{run:?}");
    }
    end_of(waiting(&folder, "--time-limit 0.1")).is_refused_with(&["time limit", "input"]);
}

#[test]
fn the_time_spent_reading_is_counted() {
    let mut child = waiting(&Folder::new(), "--json");
    std::thread::sleep(Duration::from_millis(300));
    child.stdin.take().unwrap().write_all(b"1 2 3").unwrap();
    assert!(end_of(child).json()["seconds"].as_f64().unwrap() >= 0.3);
}

#[test]
fn a_hangup_saves_the_search_unless_hangups_are_ignored() {
    for (handling, status) in [("--default-signal=HUP", "interrupted"), ("--ignore-signal=HUP", "time_limit")]
    {
        let folder = Folder::with_bundled(&["nug20"]);
        let limit = if status == "time_limit" { "--time-limit=1" } else { "--time-limit=100" };
        let mut command = Command::new("env");
        command
            .args([handling, BINARY])
            .args("solve nug20.dat --method glb --json --checkpoint search".split(' '));
        let child = command.arg(limit).current_dir(folder.path()).stdout(Stdio::piped()).spawn().unwrap();
        wait_until(|| folder.path().join("search").exists());
        signal(&child, "HUP");
        let stopped = end_of(child).json_with_status(if status == "time_limit" { 0 } else { 130 });
        assert_eq!(stopped["status"], status);
        let resumed = folder.run("solve nug20.dat --resume search --node-limit 0 --json").json();
        assert_eq!(number(&resumed, "nodes"), number(&stopped, "nodes"));
    }
}

#[test]
fn a_signal_ends_the_wait_for_a_pipes_reader() {
    let folder = Folder::with_bundled(&["nug6"]);
    folder.shell("mkfifo pipe").text();
    let child = folder.start("solve nug6.dat --output best.sln --svg pipe");
    wait_until(|| folder.path().join("best.sln").exists());
    signal(&child, "INT");
    let run = end_of(child);
    assert!(run.status == 130 && run.stderr.contains("waiting for its reader"), "{run:?}");
}

#[test]
fn the_progress_line_shows_on_a_terminal_before_the_input_has_come() {
    let folder = Folder::new();
    // `script` gives the solve a terminal. The input comes only once the line is on it.
    let script = r#"mkfifo late
        { for try in $(seq 3000); do grep -qs 'reading' screen && break; sleep 0.02; done; echo 1 2 3 > late; } &
        TERM=xterm script --quiet --flush --command "'$0' solve late" screen"#;
    let screen = folder.shell(script).text();
    assert!(screen.contains("] reading") && screen.contains("proved optimal"), "{screen:?}");
}
