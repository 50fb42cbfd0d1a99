//! A piece's place in its sample, which `split` writes into its head.

use std::io::Cursor;
use std::ops::Range;

use memchr::memmem;
use serde_json::{Value, json};

use super::Done;
use super::poles::Masses;
use crate::card::Settings;
use crate::event::Event;
use crate::formats::{Kind, Reader, Translation};

const NAME: &str = "spindecay_piece";

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Place {
    /// A digest of the whole sample's events.
    pub sample: u64,
    /// From 1.
    pub piece: u64,
    pub pieces: u64,
    pub events_before: u64,
    pub events: u64,
}

/// The sample's first events, from which a whole run infers pole masses: each row's code, status, mothers and mass.
#[derive(Default)]
pub(super) struct FirstEvents(Vec<String>);

impl FirstEvents {
    pub fn add(&mut self, event: &Event) {
        let rows = event.particles.iter().map(|row| {
            format!("{} {} {} {} {}", row.pdg, row.status, row.mothers[0], row.mothers[1], row.mass)
        });
        self.0.push(rows.collect::<Vec<_>>().join(","));
    }

    /// As a Les Houches file without momenta.
    fn reader(&self, name: &str) -> Done<Reader> {
        let mut text = "<LesHouchesEvents>\n<init>\n0 0 0 0 0 0 0 0 4 0\n</init>\n".to_owned();
        for event in &self.0 {
            let rows: Vec<_> = event.split(',').filter_map(|row| row.rsplit_once(' ')).collect();
            text += &format!("<event>\n{} 0 1 0 0 0\n", rows.len());
            text.extend(rows.iter().map(|(integers, mass)| format!("{integers} 0 0 0 0 0 0 {mass} 0 9\n")));
            text += "</event>\n";
        }
        Reader::new(name, Cursor::new(text))
    }
}

impl Place {
    /// `None` if the file is not a piece.
    pub fn of(reader: &Reader) -> Done<Option<Self>> {
        Ok(read(reader)?.map(|(place, _)| place))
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
    pub fn head(&self, reader: &Reader, first_events: &FirstEvents) -> Vec<u8> {
        let (head, mut json) = (reader.head(), self.to_json());
        json["masses"] = first_events.0.join(";").into();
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

/// Where a head has its place. HepMC3 may carry a Les Houches head, whose line ends are then `\|`.
pub(super) fn span(head: &[u8]) -> Option<Range<usize>> {
    let find = |start: String, end: String| {
        let at = memmem::find(head, start.as_bytes())?;
        Some(at..at + memmem::find(&head[at..], end.as_bytes())? + end.len())
    };
    let element = |newline| find(format!("<{NAME}>{newline}"), format!("</{NAME}>{newline}"));
    ["\n", "\r\n", "\\|"].into_iter().find_map(element).or_else(|| find(format!("A {NAME} "), "\n".into()))
}

fn read(reader: &Reader) -> Done<Option<(Place, FirstEvents)>> {
    let header = reader.header();
    let Some(text) = [&*header, reader.head()].into_iter().find_map(|head| Some(&head[span(head)?])) else {
        return Ok(None);
    };
    let parse = || {
        let json: Value =
            serde_json::from_slice(text.get(memchr::memchr(b'{', text)?..=memchr::memrchr(b'}', text)?)?)
                .ok()?;
        Some((
            Place::from_json(&json)?,
            FirstEvents(json["masses"].as_str()?.split(';').map(Into::into).collect()),
        ))
    };
    parse()
        .map(Some)
        .ok_or_else(|| format!("{}: its {NAME} entry is damaged; split the sample again", reader.name()))
}

/// Gives the settings the poles that the sample's first events show and, for a piece, its first event's number.
pub(super) fn complete(
    settings: &mut Settings,
    reader: &mut Reader,
    translation: &dyn Translation,
) -> Done<Masses> {
    let masses = match read(reader)? {
        Some((place, first_events)) => {
            settings.first_event = settings.first_event.wrapping_add(place.events_before);
            let mut first = first_events.reader(reader.name())?;
            let translation = first.translation(Kind::LesHouches)?;
            Masses::of(&mut first, &*translation, settings.redecay)
        }
        None => Masses::of(reader, translation, settings.redecay),
    };
    masses.infer(settings);
    Ok(masses)
}
