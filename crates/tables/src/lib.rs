//! Reads a facility layout problem from the tables that people keep: CSV in its dialects, and
//! `.xlsx`. What is ambiguous is an error that names the file, the cell and the fix.
//!
//! ```
//! use geoqap_model::{Layout, text::Source};
//! use geoqap_tables::{Places, Table, TableOptions, read_instance, with_pin};
//!
//! let flows = Source::new("flows.csv", "From;To;Amount\nSaw;Paint;2,5\nPaint;Store;4\n");
//! let flows = Table::parse(&flows, &TableOptions::default())?;
//! let reading = read_instance(&flows, &Places::Grid("2x2".parse()?))?;
//! let instance = with_pin(reading.instance, "store=3")?;
//!
//! let cost = instance.cost(&Layout::identity(3));
//! assert_eq!(instance.in_user_units(cost).to_string(), "10.5");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod distances;
mod flows;
mod grid;
mod linear;
mod list;
mod locations;
mod matrix;
mod nameless;
mod names;
mod numbers;
mod pairs;
mod pins;
mod square;
mod table;

pub use assemble::{Places, Reading, read_instance};
pub use geoqap_model::text::ReadError;
pub use grid::{Grid, GridError};
pub use linear::with_linear;
pub use numbers::DecimalMark;
pub use pins::with_pin;
pub use table::{Table, TableOptions};
