//! Seeded random instances and brute force: the judge of every bound and search in geoqap.
//!
//! ```
//! use geoqap_testkit::{Shape, optimum, random_instance};
//!
//! let instance = random_instance(7, 5, Shape::Holes);
//! assert_eq!(optimum(&instance), optimum(&random_instance(7, 5, Shape::Holes)));
//! ```

mod brute_force;
mod forbidden;
mod images;
mod large;
mod random;
mod rules;

use std::path::{Path, PathBuf};

pub use brute_force::{best_completion, for_each_layout, optimum};
pub use forbidden::with_random_forbidden;
pub use images::{Image, Images};
pub use large::LargeGrid;
pub use random::{Shape, plain_instance, random_instance, sparse_instance};
pub use rules::{Ruled, ruled_instance};

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The path of `instances/NAME.dat`.
pub fn bundled(name: &str) -> PathBuf {
    workspace().join(format!("instances/{name}.dat"))
}

/// The folder that `GEOQAP_CORPUS` names, if it is set. It holds `qaplib/` and `odd-files/`.
///
/// # Panics
/// If no corpus is there, since the tests on it would otherwise pass without running.
pub fn corpus() -> Option<PathBuf> {
    std::env::var_os("GEOQAP_CORPUS").map(|name| corpus_in(Path::new(&name)))
}

/// Each crate's tests run in a folder of their own, so a relative name counts from the workspace.
fn corpus_in(name: &Path) -> PathBuf {
    let folder = workspace().join(name);
    let is_whole = folder.join("qaplib/values.tsv").is_file() && folder.join("odd-files").is_dir();
    assert!(is_whole, "GEOQAP_CORPUS is {name:?}, which lacks qaplib/values.tsv or odd-files/");
    folder
}

#[cfg(test)]
mod tests {
    #[test]
    #[should_panic(expected = "lacks qaplib/values.tsv")]
    fn a_mistyped_corpus_fails() {
        super::corpus_in("instances".as_ref());
    }
}
