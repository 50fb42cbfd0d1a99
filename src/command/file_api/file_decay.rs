//! `spindecay decay` as a call.

use std::fmt::{self, Display, Formatter};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use super::FileError;
use crate::client::RunSummary;
use crate::command::arguments::DecayArguments;
use crate::command::brief::Brief;
use crate::command::decay;
use crate::command::summary::Report;
use crate::command::watcher::{FileProgress, watching};

/// The decay of a file, with the options of `spindecay decay` and the same result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FileDecay {
    /// A Les Houches or HepMC3 file.
    pub input: PathBuf,
    /// Its ending chooses the format. The file appears only once it is whole.
    pub output: PathBuf,
    /// A card's file.
    pub card_file: Option<PathBuf>,
    /// A card's text, which follows the file's.
    pub card: String,
    /// Overrides the cards' seed.
    pub seed: Option<u64>,
    /// The number of the input's first event in its sample.
    pub first_event: Option<u64>,
    /// All cores if not given.
    pub threads: Option<NonZero<u16>>,
    /// Keeps the whole events of a truncated input.
    pub salvage: bool,
}

impl FileDecay {
    /// With no card, so that everything decays to all open channels.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { input: input.into(), output: output.into(), ..Self::default() }
    }

    /// Decays the file. It prints nothing.
    pub fn run(&self) -> Result<FileSummary, FileError> {
        self.run_watched(|_| ControlFlow::Continue(()))
    }

    /// Like `run`, and calls `watcher` on this thread after every 100 kB or so of text. `Break` ends the run with an
    /// error, and no file is written or changed.
    pub fn run_watched(
        &self,
        watcher: impl FnMut(FileProgress) -> ControlFlow<()> + 'static,
    ) -> Result<FileSummary, FileError> {
        let Self { input, output, card_file, card, seed, first_event, threads, salvage } = self.clone();
        let arguments = DecayArguments {
            input,
            output,
            card: card_file,
            card_text: Some(card).filter(|text| !text.is_empty()),
            seed,
            first_event,
            threads: threads.map(NonZero::get),
            salvage,
            ..DecayArguments::default()
        };
        watching(Box::new(watcher), || decay::run(&arguments)).map(FileSummary).map_err(FileError)
    }
}

/// What the decay of a file did. It prints as the command's short summary.
pub struct FileSummary(Report);

impl FileSummary {
    /// The counts, notes and warnings.
    pub fn run_summary(&self) -> RunSummary {
        RunSummary(self.0.summary.clone())
    }

    /// What `--json` writes, with the cross sections and branching factors.
    pub fn json(&self) -> String {
        self.0.json()
    }
}

impl Display for FileSummary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Brief(&self.0).fmt(out)
    }
}

impl fmt::Debug for FileSummary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.json())
    }
}
