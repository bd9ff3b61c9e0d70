//! The solver, through its public interface.

mod common;
mod exactness;
mod forbidden;
mod limits;
mod lists;
mod moving_nodes;
mod parts;
mod rules;
mod stored_trees;
mod sweep;
mod threads_as_processes;
mod without_proof;

use geoqap_bnb::Cluster;
