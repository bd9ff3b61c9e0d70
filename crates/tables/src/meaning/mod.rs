//! The third stage: what the regions of the tables say, and the instance that they make.

mod assemble;
mod chart;
mod directions;
mod distances;
mod flows;
mod layout;
mod layout_csv;
mod layout_list;
mod letters;
mod linear;
mod links;
mod locations;
mod members;
mod numbers;
mod pairs;
mod paths;
mod pins;
mod pivot;
mod plan;
mod site;
mod square;
mod totals;
mod values;
mod walks;

pub use assemble::{Reading, read_instance, read_instance_with, read_measured_instance};
pub use layout::{LayoutReading, read_layout};
pub use layout_csv::{layout_csv, layouts_csv};
pub use linear::{read_linear, with_linear};
pub use pins::{find_forbidden, find_pair, with_exact_pin, with_pin};
pub use site::{PlaceOptions, Places, Travel};
