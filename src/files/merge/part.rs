//! What a first reading shows of one input.

use std::hash::Hasher;
use std::path::{Path, PathBuf};

use memchr::memmem;
use rustc_hash::FxHasher;

use super::overlap::{Witnesses, fingerprint};
use super::recipe::Recipe;
use crate::error::Result;
use crate::event::Event;
use crate::files::error::refusal;
use crate::files::pieces::{PiecePlace, Seal};
use crate::formats::{Batch, DeclaredSample, Kind, Purpose, Reader};

pub(super) struct Part {
    pub name: String,
    pub path: PathBuf,
    /// Its place among the files that were joined in that one, from 0.
    pub position: usize,
    pub kind: Kind,
    pub sample: DeclaredSample,
    pub place: Option<PiecePlace>,
    pub seal: Option<Seal>,
    pub recipe: Recipe,
    pub events: u64,
    pub weight_sum: f64,
    /// A digest of the events' text.
    pub digest: u64,
    pub witnesses: Witnesses,
    tail: Vec<u8>,
}

impl Part {
    pub fn read(mut reader: Reader, path: &Path, position: usize) -> Result<Self> {
        let (name, kind) = (reader.name().to_owned(), reader.kind());
        let translation = reader.translation(kind)?;
        let mut codec = translation.unscaled_codec();
        let (mut batch, mut event, mut digest) = (Batch::default(), Event::default(), FxHasher::default());
        let mut witnesses = Witnesses::default();
        let (mut weight_sum, mut estimate) = (0.0, None);
        while reader.next(&mut batch)? {
            for index in 0..batch.len() {
                let weight = codec.read(batch.event(index), Purpose::Copy, &mut event);
                weight_sum += weight.map_err(|fault| batch.locate(index, fault))?;
                estimate = codec.estimate().or(estimate);
                witnesses.add(fingerprint(&event));
                digest.write(batch.event(index).text);
            }
        }
        let mut tail = Vec::new();
        if reader.write_tail(&*translation, &mut tail).is_some() {
            return Err(refusal(format!("{name} lacks its closing line, so it may be truncated")));
        }
        let seal = Seal::take(&mut tail);
        if Seal::take(&mut tail).is_some() {
            return Err(refusal(format!("{name} was decayed twice; merge the pieces after each decay")));
        }
        Ok(Self {
            name,
            path: path.to_owned(),
            position,
            kind,
            sample: translation.sample().updated(estimate),
            place: seal.as_ref().map(|seal| seal.place.clone()).or(PiecePlace::of(&reader)?),
            seal,
            recipe: Recipe::of(&reader),
            events: reader.events(),
            weight_sum,
            digest: digest.finish(),
            witnesses,
            tail,
        })
    }

    /// What follows its events in the output: the whole tail, or only the end of its last group.
    pub fn ending(&self, is_last: bool) -> &[u8] {
        const GROUP_END: &[u8] = b"</eventgroup>";
        let group = memmem::find(&self.tail, GROUP_END).map_or(0, |at| at + GROUP_END.len());
        if is_last { &self.tail } else { &self.tail[..group] }
    }
}
