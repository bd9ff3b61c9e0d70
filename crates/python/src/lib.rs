//! `geoqap._native`: hands Python's calls to [`geoqap_cli::call`]. The package around it is in `python/`.
#![cfg(feature = "extension")]

mod convert;
#[path = "../../../bin/embedded.rs"]
mod embedded;
mod supervise;

/// The compiled part of geoqap. It is private, and `_native.pyi` describes it.
#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::panic::catch_unwind;
    use std::path::PathBuf;

    use geoqap_cli::call::{self as calls, Call};
    use geoqap_model::qaplib;
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;

    use crate::convert::{Members, Table};
    use crate::embedded;
    use crate::supervise::{Watchers, supervise};

    #[pymodule_export]
    use crate::supervise::Refusal;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_LOCATIONS: usize = geoqap_model::MAX_LOCATIONS;

    /// The status that a panic gives any Rust program.
    const PANICKED: u8 = 101;

    /// The JSON, the names of the facilities and of the locations, and the layout of a solve.
    type Answer = (String, [Option<Vec<String>>; 2], Option<Drawing>);

    #[pyclass(frozen)]
    struct Drawing(calls::Drawing);

    #[pymethods]
    impl Drawing {
        fn plan(&self, py: Python<'_>) -> String {
            py.detach(|| self.0.plan())
        }

        fn picture(&self, py: Python<'_>) -> String {
            py.detach(|| self.0.picture())
        }
    }

    #[pyfunction]
    fn call(
        py: Python<'_>,
        arguments: Vec<OsString>,
        tables: Vec<(String, Table<'_>)>,
        members: Members,
        watchers: Watchers<'_>,
    ) -> PyResult<Answer> {
        let mut call = Call::new(arguments);
        call.tables = tables.into_iter().map(|(name, table)| (name, table.into())).collect();
        members.add_to(&mut call);
        let answer = supervise(py, call, &watchers)?;
        Ok((answer.json, answer.names, answer.drawing.map(Drawing)))
    }

    /// The size and the matrices of a QAPLIB file, and nothing else that it holds.
    #[pyfunction]
    fn plain_qaplib(py: Python<'_>, path: PathBuf) -> PyResult<String> {
        let text = py.detach(|| qaplib::read_instance(path).map(|instance| qaplib::instance_text(&instance)));
        text.map_err(|error| PyValueError::new_err(error.to_string()))
    }

    #[pyfunction]
    fn main(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        let command = || geoqap_cli::main_in_interpreter(launcher, arguments, embedded::INSTANCES);
        py.detach(|| catch_unwind(command).unwrap_or(PANICKED))
    }
}
