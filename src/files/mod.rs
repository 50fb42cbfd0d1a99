//! Work on whole files, for the command and for programs. Nothing here prints or knows the command line.

mod analysis;
mod decay;
mod error;
mod event_reader;
mod event_rewriter;
mod file_decay;
mod in_memory;
mod input;
mod merge;
mod normalisation;
mod output;
mod pieces;
mod pipeline;
mod prepare;

pub(crate) use self::analysis::{PlotOptions, SpinOptions, plot, spin, weigh};
pub(crate) use self::decay::{Brief, DecayOptions, DecayReport, Task, decay, warning_lines};
pub use self::error::FileError;
pub(crate) use self::error::refusal;
pub use self::event_reader::EventReader;
pub use self::event_rewriter::EventRewriter;
pub use self::file_decay::{FileDecay, FileSummary};
pub(crate) use self::input::{Addition, Card, Cards};
pub(crate) use self::merge::{Merged, merge};
pub(crate) use self::output::{default_name, unfinished, write_to_standard_output};
pub(crate) use self::pieces::split;
pub use self::pipeline::FileProgress;
pub(crate) use self::pipeline::Watcher;
pub(crate) use self::prepare::{Prepared, prepare};
