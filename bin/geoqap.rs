//! The `geoqap` command.

mod embedded;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    return_freed_memory();
    geoqap_cli::main(embedded::INSTANCES)
}

/// By default glibc keeps large blocks that were freed, which can double what a run with a memory limit holds.
/// It reads the setting only when a process starts. If the restart fails, the run goes on as it is.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn return_freed_memory() {
    use std::env;
    use std::os::unix::process::CommandExt;

    const SETTING: &str = "MALLOC_MMAP_THRESHOLD_";
    let has_limit = env::args_os().any(|word| word.as_encoded_bytes().starts_with(b"--memory-limit"));
    if let Some(program) = env::current_exe().ok().filter(|_| has_limit && env::var_os(SETTING).is_none()) {
        let _ =
            std::process::Command::new(program).args(env::args_os().skip(1)).env(SETTING, "131072").exec();
    }
}
