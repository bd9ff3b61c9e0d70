//! The second stage: where in a table its names and its values are.
//!
//! Every shape comes out as a [`List`], a [`Block`], [`Points`], a [`Plan`] or [`Placements`](placements::Placements).
//! Titles, footers and remarks are left out here, and no number is read yet.
//!
//! `find` chooses the shape unless it is `stated`, `rivals` says where another shape fits too, and `amount` gives each
//! column of a list its role.

mod amount;
mod chart_letters;
mod find;
mod labelled;
mod list;
mod list_columns;
mod list_header;
mod list_layout;
mod list_rows;
mod margins;
mod matrix;
mod matrix_labels;
mod matrix_market;
mod name_column;
mod nameless;
mod pairing;
mod placement_lines;
mod placements;
mod plan;
mod plan_captions;
mod points;
mod rivals;
mod shapes;
mod size_line;
mod stated;
mod symbols;
mod triangle;
mod vocabulary;

pub(crate) use find::find;
pub(crate) use margins::with_way_out;
pub(crate) use matrix_market::mirror_factor;
pub(crate) use placements::find_placements;
pub(crate) use plan::{Plan, find_plan};
pub(crate) use points::{Points, Purpose, find_points};
pub(crate) use shapes::{Block, List, Region, Subject};
pub(crate) use symbols::{mark_crosses, mark_ratings};
pub(crate) use vocabulary::{COSTS, DISTANCES, FLOWS, LINKS, ONE_WAY, TWO_WAY, Topic};
