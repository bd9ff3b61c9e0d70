//! Seeded random instances and brute force: the judge of every bound and search in geoqap.
//!
//! ```
//! use geoqap_testkit::{Shape, optimum, random_instance};
//!
//! let instance = random_instance(7, 5, Shape::Holes);
//! assert_eq!(optimum(&instance), optimum(&random_instance(7, 5, Shape::Holes)));
//! ```

mod brute_force;
mod random;

use std::path::{Path, PathBuf};

pub use brute_force::{best_completion, for_each_layout, optimum};
pub use random::{Shape, plain_instance, random_instance};

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The path of `instances/NAME.dat`.
pub fn bundled(name: &str) -> PathBuf {
    workspace().join(format!("instances/{name}.dat"))
}

/// The folder of an optional corpus of further instances, if there is one: that named by
/// `GEOQAP_CORPUS`, or else `shared` beside the checkout. It holds `qaplib/` and `odd-files/`.
pub fn corpus() -> Option<PathBuf> {
    let folder =
        std::env::var_os("GEOQAP_CORPUS").map_or_else(|| workspace().join("../shared"), PathBuf::from);
    folder.join("qaplib/values.tsv").is_file().then_some(folder)
}
