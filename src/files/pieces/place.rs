//! A piece's place in its sample, which `split` writes into its head.

use std::io::Cursor;
use std::ops::Range;

use memchr::memmem;
use serde_json::{Value, json};

use crate::error::{ErrorKind, Result};
use crate::event::Event;
use crate::formats::{Kind, Reader};

const NAME: &str = "spindecay_piece";

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::files) struct PiecePlace {
    /// A digest of the whole sample's events.
    pub sample: u64,
    /// The piece's number, from 1.
    pub piece: u64,
    pub pieces: u64,
    pub events_before: u64,
    pub events: u64,
}

/// The sample's first events, from which a whole run infers pole masses: each row's code, status, mothers and mass.
#[derive(Default)]
pub(in crate::files) struct FirstEvents {
    events: Vec<String>,
}

impl FirstEvents {
    pub fn add(&mut self, event: &Event) {
        let rows = event.particles.iter().map(|row| {
            format!("{} {} {} {} {}", row.pdg, row.status, row.mothers[0], row.mothers[1], row.mass)
        });
        self.events.push(rows.collect::<Vec<_>>().join(","));
    }

    pub fn followed_by(&self, later: &Self) -> Self {
        Self { events: [&self.events[..], &later.events].concat() }
    }

    /// As a Les Houches file without momenta.
    pub fn reader(&self, name: &str) -> Result<Reader> {
        let mut text = "<LesHouchesEvents>\n<init>\n0 0 0 0 0 0 0 0 4 0\n</init>\n".to_owned();
        for event in &self.events {
            let rows: Vec<_> = event.split(',').filter_map(|row| row.rsplit_once(' ')).collect();
            text += &format!("<event>\n{} 0 1 0 0 0\n", rows.len());
            text.extend(rows.iter().map(|(integers, mass)| format!("{integers} 0 0 0 0 0 0 {mass} 0 9\n")));
            text += "</event>\n";
        }
        Reader::new(name, Cursor::new(text))
    }
}

impl PiecePlace {
    /// `None` if the file is not a piece.
    pub fn of(reader: &Reader) -> Result<Option<Self>> {
        Ok(PieceEntry::of(reader)?.map(|entry| entry.place))
    }

    pub fn to_json(&self) -> Value {
        let Self { sample, piece, pieces, events_before, events } = self;
        json!({ "sample": sample, "piece": piece, "of": pieces, "first_event": events_before + 1, "events": events })
    }

    pub fn from_json(json: &Value) -> Option<Self> {
        let number = |key: &str| json[key].as_u64();
        let place = Self {
            sample: number("sample")?,
            piece: number("piece")?,
            pieces: number("of")?,
            events_before: number("first_event")?.checked_sub(1)?,
            events: number("events")?,
        };
        (1..=place.pieces).contains(&place.piece).then_some(place)
    }

    /// The sample's head with this place in it.
    pub fn head(&self, reader: &Reader, first_events: &FirstEvents, later_kinds: &FirstEvents) -> Vec<u8> {
        let (head, mut json) = (reader.head(), self.to_json());
        json["masses"] = first_events.events.join(";").into();
        if !later_kinds.events.is_empty() {
            json["later_kinds"] = later_kinds.events.join(";").into();
        }
        let (at, element) = match reader.kind() {
            Kind::LesHouches => {
                let end = memmem::rfind(head, b"</header").or_else(|| memmem::rfind(head, b"<init"));
                (end.unwrap_or(0), format!("<{NAME}>\n{json}\n</{NAME}>\n"))
            }
            Kind::Hepmc3 => (head.len(), format!("A {NAME} {json}\n")),
        };
        [&head[..at], element.as_bytes(), &head[at..]].concat()
    }
}

/// Where a head has a piece's entry. HepMC3 may carry a Les Houches head, whose line ends are then `\|`.
pub(in crate::files) fn entry_span(head: &[u8]) -> Option<Range<usize>> {
    let find = |start: String, end: String| {
        let at = memmem::find(head, start.as_bytes())?;
        Some(at..at + memmem::find(&head[at..], end.as_bytes())? + end.len())
    };
    let element = |newline| find(format!("<{NAME}>{newline}"), format!("</{NAME}>{newline}"));
    ["\n", "\r\n", "\\|"].into_iter().find_map(element).or_else(|| find(format!("A {NAME} "), "\n".into()))
}

/// All that `split` writes into a piece's head.
pub(in crate::files) struct PieceEntry {
    pub place: PiecePlace,
    pub first_events: FirstEvents,
    /// The first event of each kind that those lack.
    pub later_kinds: FirstEvents,
}

impl PieceEntry {
    /// `None` if the file is not a piece.
    pub fn of(reader: &Reader) -> Result<Option<Self>> {
        let header = reader.header();
        let text = [&*header, reader.head()].into_iter().find_map(|head| Some(&head[entry_span(head)?]));
        let damaged = || {
            reader.error(ErrorKind::Format, format!("its {NAME} entry is damaged; split the sample again"))
        };
        text.map(|text| Self::parse(text).ok_or_else(damaged)).transpose()
    }

    fn parse(text: &[u8]) -> Option<Self> {
        let object = text.get(memchr::memchr(b'{', text)?..=memchr::memrchr(b'}', text)?)?;
        let json: Value = serde_json::from_slice(object).ok()?;
        let events = json["masses"].as_str()?.split(';').map(Into::into).collect();
        let later = json["later_kinds"].as_str().into_iter().flat_map(|text| text.split(';'));
        let later_kinds = FirstEvents { events: later.map(Into::into).collect() };
        Some(Self { place: PiecePlace::from_json(&json)?, first_events: FirstEvents { events }, later_kinds })
    }
}
