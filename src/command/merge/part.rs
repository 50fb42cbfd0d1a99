//! What a first reading shows of one input.

use std::hash::Hasher;
use std::path::{Path, PathBuf};

use memchr::memmem;
use rustc_hash::FxHasher;

use crate::command::Done;
use crate::command::place::Place;
use crate::command::seal::Seal;
use crate::event::Event;
use crate::formats::{Batch, Kind, Purpose, Reader, Sample, Scaling};

pub(super) struct Part {
    pub name: String,
    pub path: PathBuf,
    /// Among the files that were joined in that one, from 0.
    pub position: usize,
    pub kind: Kind,
    pub sample: Sample,
    pub place: Option<Place>,
    pub seal: Option<Seal>,
    /// The head's lines that runs of one process and card share.
    pub recipe: Vec<String>,
    pub events: u64,
    pub weight_sum: f64,
    /// Of the events' text.
    pub digest: u64,
    tail: Vec<u8>,
}

impl Part {
    pub fn read(mut reader: Reader, path: &Path, position: usize) -> Done<Self> {
        let (name, kind) = (reader.name().to_owned(), reader.kind());
        let translation = reader.translation(kind)?;
        let mut codec = translation.codec(&Scaling::uniform(translation.sample(), 1.0));
        let (mut batch, mut event, mut digest) = (Batch::default(), Event::default(), FxHasher::default());
        let (mut weight_sum, mut estimate) = (0.0, None);
        // Salvaging is no remedy here.
        let without_advice =
            |message: String| message.split("; `spindecay decay").next().unwrap_or_default().to_owned();
        while reader.next(&mut batch).map_err(without_advice)? {
            for index in 0..batch.len() {
                let weight = codec.read(batch.event(index), Purpose::Copy, &mut event);
                weight_sum += weight.map_err(|fault| batch.describe(index, fault))?;
                estimate = codec.estimate().or(estimate);
                digest.write(batch.event(index).text);
            }
        }
        let mut tail = Vec::new();
        if reader.write_tail(&*translation, &mut tail).is_some() {
            return Err(format!("{name} lacks its closing line, so it may be truncated"));
        }
        let seal = Seal::take(&mut tail);
        if Seal::take(&mut tail).is_some() {
            return Err(format!("{name} was decayed twice; merge the pieces after each decay"));
        }
        Ok(Self {
            name,
            path: path.to_owned(),
            position,
            kind,
            sample: translation.sample().updated(estimate),
            place: seal.as_ref().map(|seal| seal.place.clone()).or(Place::of(&reader)?),
            seal,
            recipe: recipe(reader.head()),
            events: reader.events(),
            weight_sum,
            digest: digest.finish(),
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

/// The process, the further weights, and the cards of decays without what each job sets for itself.
fn recipe(head: &[u8]) -> Vec<String> {
    const SHARED: [&str; 5] = ["generate ", "add process ", "decay ", "<weight ", "w "];
    const OWN: [&str; 7] = ["seed ", "set seed", "set first_event", "import ", "launch", "#", "<spindecay "];
    let (mut in_card, mut recipe) = (false, Vec::new());
    for line in String::from_utf8_lossy(head).to_lowercase().lines() {
        let is_tool = line.starts_with("t spindecay\\|");
        for line in line.split("\\|").map(str::trim).filter(|line| !line.is_empty()) {
            in_card = line.starts_with("<spindecay ") || in_card && !line.starts_with("</spindecay>");
            let starts = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
            if (in_card || is_tool) && !starts(&OWN) || starts(&SHARED) {
                recipe.push(line.split_whitespace().collect::<Vec<_>>().join(" "));
            }
        }
    }
    recipe
}
