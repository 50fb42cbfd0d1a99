//! A file written again, event by event, under a program's control.

use std::path::Path;

use super::error::FileError;
use super::event_reader::EventReader;
use super::output::{self, Output};
use crate::decayer::Decayer;
use crate::error::Error;
use crate::event::Event;
use crate::formats::{Purpose, Scaling};
use crate::shower_record::DecayScope;

const CHUNK_LENGTH: usize = 96 << 10;

/// Copies a file with the decays that a program gives its events. All else in them is kept, and an event that is
/// not written is left out. The output appears only with [`finish`](Self::finish).
pub struct EventRewriter {
    input: EventReader,
    output: Output,
    text: Vec<u8>,
}

impl EventRewriter {
    /// The name's ending chooses the format, as for the command. `cross_section_factor` multiplies the file's
    /// cross sections.
    pub fn create(
        input: EventReader,
        path: impl AsRef<Path>,
        cross_section_factor: f64,
    ) -> Result<Self, FileError> {
        Self::start(input, path.as_ref(), cross_section_factor).map_err(FileError)
    }

    fn start(mut input: EventReader, path: &Path, factor: f64) -> Result<Self, Error> {
        output::check_distinct(&[Path::new(input.reader.name())], &[path])?;
        output::check_distinct(&input.files_read, &[path])?;
        let kind = output::kind_of(path)?.unwrap_or(input.reader.kind());
        input.translation = input.reader.translation(kind)?;
        let (scaling, mut text) = (Scaling::uniform(input.translation.sample(), factor), Vec::new());
        input.codec = input.translation.codec(&scaling);
        input.translation.write_head(input.reader.head(), None, &scaling, &mut text);
        Ok(Self { input, output: Output::create(path)?, text })
    }

    /// Fills `event` for `decayer`, and returns its weight, or `None` after the last. Rows of a HepMC3 record
    /// that are outside the hard process have status 0.
    pub fn read(&mut self, decayer: &Decayer, event: &mut Event) -> Result<Option<f64>, FileError> {
        self.input.read_for(Purpose::Decay(DecayScope::of(decayer)), event)
    }

    /// Writes the event last read, as it came or as the decayer left it, with its weights times `factor`.
    pub fn write(&mut self, event: &Event, factor: f64) -> Result<(), FileError> {
        self.input.write(event, factor, &mut self.text)?;
        if self.text.len() < CHUNK_LENGTH {
            return Ok(());
        }
        self.output.write_text(std::mem::take(&mut self.text)).map_err(FileError)
    }

    /// Passes over any events that are left, and gives the output its name. Returns a warning if the input did not
    /// end properly.
    pub fn finish(self) -> Result<Option<String>, FileError> {
        let Self { input: EventReader { mut reader, translation, mut batch, .. }, mut output, mut text } =
            self;
        while reader.next(&mut batch).map_err(FileError)? {}
        let warning = reader.write_tail(&*translation, &mut text);
        output.write_text(text).and_then(|()| output.close()?.publish()).map_err(FileError)?;
        Ok(warning)
    }
}
