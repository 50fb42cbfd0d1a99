//! What a Les Houches header says about the model and the process. A header need not be XML.

pub(super) mod elements;
pub(super) mod process_card;
mod reader;
mod run_card;
mod weights;
