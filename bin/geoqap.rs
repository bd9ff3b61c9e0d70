//! The `geoqap` command.

fn main() -> std::process::ExitCode {
    geoqap_cli::main()
}
