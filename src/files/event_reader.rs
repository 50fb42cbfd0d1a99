//! A file's events, one at a time.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use super::error::{FileError, refusal};
use super::input::{Addition, Cards, complete_settings, files_read};
use super::pieces::PiecePlace;
use crate::error::Error;
use crate::event::Event;
use crate::formats::{Batch, Codec, Purpose, Reader, Translation};
use crate::settings::Settings;

/// Reads a Les Houches or HepMC3 file as a stream.
pub struct EventReader {
    pub(super) reader: Reader,
    pub(super) translation: Box<dyn Translation>,
    pub(super) codec: Box<dyn Codec>,
    pub(super) batch: Batch,
    /// The batch's events that have been handed out.
    pub(super) taken: usize,
    first_event: u64,
    /// The files that the settings were read from, which no output may replace.
    pub(super) files_read: Vec<PathBuf>,
}

impl EventReader {
    /// Opens a file, plain or compressed, and reads its head. `-` is standard input.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Reader::open(path.as_ref()).and_then(Self::new).map_err(FileError)
    }

    /// Reads a file that is in memory.
    pub fn of_text(text: Vec<u8>) -> Result<Self, FileError> {
        Reader::new("the text", Cursor::new(text)).and_then(Self::new).map_err(FileError)
    }

    fn new(reader: Reader) -> Result<Self, Error> {
        let translation = reader.translation(reader.kind())?;
        let codec = translation.unscaled_codec();
        let first_event = 1 + PiecePlace::of(&reader)?.map_or(0, |place| place.events_before);
        Ok(Self {
            reader,
            translation,
            codec,
            batch: Batch::default(),
            taken: 0,
            first_event,
            files_read: Vec::new(),
        })
    }

    /// The Les Houches header and `<init>` block, which a HepMC3 file may carry too.
    pub fn header(&self) -> Vec<u8> {
        self.reader.header().into_owned()
    }

    /// In pb, if the file states one.
    pub fn cross_section(&self) -> Option<f64> {
        let sample = self.translation.sample();
        (!sample.processes.is_empty()).then(|| sample.cross_section())
    }

    /// The settings that the command would use with this card's text: the header's, the card's, and the pole
    /// masses that the next events show. Events are from now on numbered as the command would.
    pub fn settings(&mut self, card: &str) -> Result<Settings, FileError> {
        let cards = Cards { file: None, additions: vec![Addition::program_card(card)] };
        let mut settings = cards.settings(&self.reader).map_err(FileError)?;
        complete_settings(&mut settings, &mut self.reader, &*self.translation).map_err(FileError)?;
        self.first_event = settings.options.first_event;
        self.files_read.extend(files_read(&settings));
        Ok(settings)
    }

    /// Fills `event` with the next hard process and any decays that it has, without a shower. Returns its weight,
    /// or `None` after the last. The event knows its number and its place in an `<eventgroup>`.
    pub fn read(&mut self, event: &mut Event) -> Result<Option<f64>, FileError> {
        self.read_for(Purpose::Inspect, event)
    }

    pub(super) fn read_for(&mut self, purpose: Purpose, event: &mut Event) -> Result<Option<f64>, FileError> {
        if self.taken == self.batch.len() {
            self.taken = 0;
            if !self.reader.next(&mut self.batch).map_err(FileError)? {
                return Ok(None);
            }
        }
        let index = self.taken;
        self.taken += 1;
        let weight = self.batch.read(index, self.first_event, &mut *self.codec, purpose, event);
        weight.map(Some).map_err(|fault| FileError(self.batch.locate(index, fault)))
    }

    /// Appends the event last read, as `event` now has it.
    pub(super) fn write(&mut self, event: &Event, factor: f64, out: &mut Vec<u8>) -> Result<(), FileError> {
        let index =
            self.taken.checked_sub(1).ok_or_else(|| FileError(refusal("no event is in hand to write")))?;
        let written = self.codec.write(self.batch.event(index), event, factor, out);
        written.map_err(|fault| FileError(self.batch.locate(index, fault)))
    }
}
