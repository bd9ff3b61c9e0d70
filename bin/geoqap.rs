//! The `geoqap` command.

macro_rules! embedded {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../instances/", $name, ".dat")))),*]
    };
}

fn main() -> std::process::ExitCode {
    geoqap_cli::main(embedded![
        "nug6", "nug8", "nug12", "nug15", "nug20", "nug30", "ste36a", "sko42", "sko49"
    ])
}
