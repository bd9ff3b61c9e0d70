//! Times a command from its start to its exit.

use std::io;
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use geoqap_model::Deadline;

const POLL: Duration = Duration::from_millis(20);

/// What a command printed and how long it took, or `None` if it was killed at the deadline.
pub(super) fn time(command: &mut Command, deadline: &Deadline) -> io::Result<Option<(Output, Duration)>> {
    // In a group of its own, a shell can be killed together with all that it started.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let started = Instant::now();
    let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let kill = killer(&child);
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        sender.send(child.wait_with_output().map(|output| (output, started.elapsed())))
    });
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(finished) => return finished.map(Some),
            Err(RecvTimeoutError::Timeout) if !deadline.has_passed() => {}
            Err(_) => {
                kill();
                return Ok(None);
            }
        }
    }
}

/// Killing fails only if the command has ended meanwhile, which is as good.
#[cfg(unix)]
fn killer(child: &Child) -> impl FnOnce() + use<> {
    let group = rustix::process::Pid::from_child(child);
    move || _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL)
}

#[cfg(not(unix))]
fn killer(child: &Child) -> impl FnOnce() + use<> {
    let id = child.id().to_string();
    move || _ = Command::new("taskkill").args(["/F", "/T", "/PID", &id]).output()
}
