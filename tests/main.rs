//! The integration tests, as one program: each further one would take as long to build as a test to run.

mod accuracy;
mod cases;
mod cli;
mod cluster;
mod common;
mod conditional;
mod epinions;
mod estimnet;
mod exact;
mod family;
mod field_files;
mod fields;
mod fixed;
mod gof;
mod likelihoods;
mod refusals;
mod released;
mod report;
mod rules;
mod runs;
mod simulate;
mod suggest;
mod table;
mod terms;
mod verdicts;
