//! The command as its users meet it. All of these tests are one binary, which is linked once.

mod assumptions;
mod bounds;
mod checkpoints;
mod common;
mod corpus;
mod experiments;
mod lists;
mod manual;
mod mpi;
mod offsets;
mod outputs;
mod parts;
mod pictures;
mod planning;
mod rules;
mod solve;
mod stopping;
mod tables;
