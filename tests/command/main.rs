//! Runs the `spindecay` command on small files that have the traits of real generators' output.

mod cards;
mod consumers;
mod dialects;
mod faults;
mod file_api;
mod folder;
mod hepmc3;
mod jobs;
mod limits;
mod normalisation;
mod output;
mod pieces;
mod plot;
mod records;
mod redecay;
mod sample;
mod spin;
mod spin_weights;
mod words;
