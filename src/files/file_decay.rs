//! `spindecay decay` as a call.

use std::fmt::{self, Display, Formatter};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use super::decay::{Brief, DecayOptions, DecayReport, Task, decay};
use super::error::FileError;
use super::input::{Addition, Cards};
use super::pipeline::{FileProgress, unwatched};
use crate::decayer::RunSummary;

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
    /// Decays and writes only this many events, at the cross section of the whole sample.
    pub events: Option<NonZero<u64>>,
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
        self.run_watched(unwatched)
    }

    /// Like `run`, and calls `watcher` on this thread after every 100 kB or so of text. `Break` ends the run with an
    /// error, and no file is written or changed.
    pub fn run_watched(
        &self,
        mut watcher: impl FnMut(FileProgress) -> ControlFlow<()> + 'static,
    ) -> Result<FileSummary, FileError> {
        let card = (!self.card.is_empty()).then(|| Addition::program_card(&self.card));
        let additions = [card, self.seed.map(Addition::seed), self.first_event.map(Addition::first_event)];
        let options = DecayOptions {
            task: Task::Decay,
            input: self.input.clone(),
            output: self.output.clone(),
            cards: Cards::open(self.card_file.as_deref(), additions.into_iter().flatten())
                .map_err(FileError)?,
            json: None,
            events: self.events,
            threads: self.threads,
            salvage: self.salvage,
        };
        decay(&options, &mut watcher).map(|report| FileSummary { report }).map_err(FileError)
    }
}

/// What the decay of a file did. It prints as the command's short summary.
pub struct FileSummary {
    report: DecayReport,
}

impl FileSummary {
    /// The counts, notes and warnings.
    pub fn run_summary(&self) -> RunSummary {
        RunSummary::of(self.report.summary.clone())
    }

    /// What `--json` writes, with the cross sections and branching factors.
    pub fn json(&self) -> String {
        self.report.json()
    }
}

impl Display for FileSummary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Brief(&self.report).fmt(out)
    }
}

impl fmt::Debug for FileSummary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.json())
    }
}
