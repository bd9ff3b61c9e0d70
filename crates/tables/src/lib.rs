//! Reads a facility layout problem from the tables that people keep: CSV in its dialects, `.xlsx`,
//! `.xls`, `.ods`, JSON and Matrix Market.
//!
//! ```
//! use geoqap_model::{Layout, text::Source};
//! use geoqap_tables::{Places, Table, TableOptions, read_instance, with_pin};
//!
//! let flows = Source::new("flows.csv", "From;To;Amount\nSaw;Paint;2,5\nPaint;Store;4\nSumme;;6,5\n");
//! let flows = Table::parse(&flows, &TableOptions::default())?;
//! let reading = read_instance(&flows, &Places::Grid("2x2".parse()?))?;
//! assert_eq!(
//!     reading.summaries[0],
//!     "flows.csv: read 3 facilities, 2 pairs, total flow 6.5, from column 'Amount'; \
//!      left out totals (row 4 'Summe')"
//! );
//!
//! let instance = with_pin(reading.instance, "store=3")?;
//! assert_eq!(instance.stated_cost(&Layout::identity(3)).to_string(), "10.5");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A table goes through three stages, each of which knows only those before it:
//!
//! | Stage | Finds |
//! |---|---|
//! | `cells` | the text and the kind of each cell, whatever the file's format |
//! | `regions` | where the names and the values are: a list, a matrix, points, a plan or a layout |
//! | `meaning` | the numbers, the totals among them, who is who, and so the instance |
//!
//! Two rules hold throughout, and `account` keeps the record of both. Every filled cell is used, or reported as
//! left out, or the cause of a refusal that names the file, the cell and the way out. And a reading that another
//! ordinary one could replace is reported as an [assumption](Reading::assumptions), with the flag that settles it.
//!
//! What a file or its user states is never guessed at: see [`Shape`] and [`TableOptions::columns`].

mod account;
mod cells;
mod grid;
mod meaning;
mod names;
mod options;
mod ratings;
mod regions;

pub use cells::{Table, Value};
pub use geoqap_model::text::ReadError;
pub use grid::{Grid, GridError};
pub use meaning::{
    LayoutReading, PlaceOptions, Places, Reading, Travel, find_forbidden, find_pair, layout_csv, layouts_csv,
    read_instance, read_instance_with, read_layout, read_linear, read_measured_instance, with_exact_pin,
    with_linear, with_pin,
};
pub use options::{DecimalMark, Direction, Shape, TableOptions};
pub use ratings::{Ratings, RatingsError};
