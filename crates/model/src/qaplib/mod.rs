//! QAPLIB's file formats: `.dat` for instances and `.sln` for solutions.

use std::path::Path;

use crate::{Instance, Matrix};

/// Why a file cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

/// Reads the instance in a `.dat` file.
pub fn read_instance(path: impl AsRef<Path>) -> Result<Instance, ReadError> {
    let fail = |cause: &dyn std::fmt::Display| ReadError(format!("{}: {cause}", path.as_ref().display()));
    let text = std::fs::read_to_string(&path).map_err(|error| fail(&error))?;
    let numbers: Vec<i64> =
        text.split_whitespace().map(str::parse).collect::<Result<_, _>>().map_err(|error| fail(&error))?;
    let n = numbers[0] as usize;
    let matrix = |index: usize| Matrix::from_fn(n, n, |i, j| numbers[1 + index * n * n + i * n + j]);
    Instance::new(matrix(0), matrix(1)).map_err(|error| fail(&error))
}
