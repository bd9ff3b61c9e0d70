//! Reads tables from text.

#![allow(dead_code, reason = "each test file uses its own share of these")]

use geoqap_model::text::Source;
use geoqap_model::{Instance, Matrix};
use geoqap_tables::{Places, ReadError, Reading, Table, TableOptions, read_instance};

pub(crate) const LIST: &str =
    "from,to,amount\nSaw,Café,1250.5\nSaw,Paint shop,2\nCafé,Paint shop,4\nPaint shop,Saw,1\n";
pub(crate) const MATRIX: &str = ",Saw,Café,Paint shop\nSaw,0,1250.5,2\nCafé,0,0,4\nPaint shop,1,0,0\n";

/// The flows of [`LIST`] and [`MATRIX`], in tenths.
pub(crate) fn tenths() -> Matrix {
    Matrix::from_rows(&[[0, 12505, 20], [0, 0, 40], [10, 0, 0]])
}

pub(crate) fn table(contents: impl AsRef<[u8]>) -> Result<Table, ReadError> {
    Table::parse(&Source::new("t.csv", contents.as_ref()), &TableOptions::default())
}

pub(crate) fn on_grid(flows: &Table) -> Result<Reading, ReadError> {
    read_instance(flows, &Places::Grid("2x2".parse().unwrap()))
}

pub(crate) fn flows(contents: impl AsRef<[u8]>) -> Result<Instance, ReadError> {
    Ok(on_grid(&table(contents)?)?.instance)
}

#[track_caller]
pub(crate) fn assert_reads_as_clean(contents: impl AsRef<[u8]>) {
    let shown = String::from_utf8_lossy(contents.as_ref()).into_owned();
    let instance = flows(contents).unwrap_or_else(|error| panic!("{error} in {shown:?}"));
    assert_eq!((instance.flows(), instance.flow_places()), (&tenths(), 1), "{shown:?}");
    assert_eq!(instance.facility_names().unwrap(), ["Saw", "Café", "Paint shop"], "{shown:?}");
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, impl std::fmt::Display>, phrase: &str) {
    match outcome {
        Ok(value) => panic!("expected {phrase:?}, and read {value:?}"),
        Err(error) => assert!(error.to_string().contains(phrase), "no {phrase:?} in: {error}"),
    }
}
