//! The start of a Les Houches file, plain or gzipped. The library reads this much without the command's formats.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use memchr::memmem;

use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Particle};
use crate::kinematics::Momentum;
use crate::settings::poles::SeenMasses;
use crate::text::number::fortran_number;
use crate::text::tags::{is_tag, on_comment_line, tag_end};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const FIRST_READ: usize = 64 << 10;
const LONGEST_HEAD: usize = 128 << 20;
/// The root element comes within this many bytes.
const LONGEST_PROLOGUE: usize = FIRST_READ;

pub(crate) struct EventFile {
    pub(super) name: String,
    /// All that comes before the first event.
    pub(super) header: Vec<u8>,
    pub(super) first_events: Vec<Event>,
}

impl EventFile {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let failure =
            |cause| Error::new(ErrorKind::File, format!("cannot read the header of {name}: {cause}"));
        let (header, first_events) = open(path).and_then(read_start).map_err(failure)?;
        Ok(Self { name, header, first_events })
    }
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    // What is read from a pipe would be lost to the host, and opening one can block.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut file = BufReader::new(File::open(path)?);
    let is_gzipped = file.fill_buf()?.starts_with(&GZIP_MAGIC);
    Ok(if is_gzipped { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) })
}

/// Doubles the text in hand until it has the head and the first events.
fn read_start(mut input: Box<dyn Read>) -> io::Result<(Vec<u8>, Vec<Event>)> {
    let mut text = Vec::new();
    loop {
        let wanted = text.len().max(FIRST_READ);
        let is_whole = input.by_ref().take(wanted as u64).read_to_end(&mut text)? < wanted;
        let prologue = &text[..text.len().min(LONGEST_PROLOGUE)];
        // A HepMC3 file can quote a Les Houches head, escaped, in its attributes.
        let is_hepmc = prologue.trim_ascii_start().starts_with(b"HepMC::");
        if is_hepmc || memmem::find(prologue, b"<LesHouchesEvents").is_none() {
            return Err(io::Error::other("it is not a Les Houches file, plain or gzipped"));
        }
        let (starts, events): (Vec<usize>, Vec<Event>) = events_in(&text).take(SeenMasses::EVENTS).unzip();
        let head = starts.first().copied().unwrap_or(text.len());
        if head > LONGEST_HEAD {
            return Err(io::Error::other(format!("its head is longer than {} MiB", LONGEST_HEAD >> 20)));
        }
        if is_whole || events.len() == SeenMasses::EVENTS || text.len() - head > SeenMasses::LONGEST_TEXT {
            text.truncate(head);
            if memmem::find(&text, b"</init").is_none() {
                return Err(io::Error::other("it has no whole <init> block"));
            }
            return Ok((text, events));
        }
    }
}

/// The whole events after the header, each with its offset. A malformed one is the host's to report.
fn events_in(text: &[u8]) -> impl Iterator<Item = (usize, Event)> {
    let header_end = memmem::rfind(text, b"</header").unwrap_or(0);
    let tags = memmem::find_iter(text, b"<event").filter(move |&at| at > header_end);
    let starts = tags.filter(|&at| is_tag(text, at, "event") && !on_comment_line(text, at));
    starts.filter_map(|at| {
        let body = &text[tag_end(text, at)?..];
        Some((at, rows_of(&body[..memchr::memchr(b'<', body)?])?))
    })
}

/// Reads the codes, statuses, mothers and masses.
fn rows_of(body: &[u8]) -> Option<Event> {
    let text = String::from_utf8_lossy(body);
    let lines = text.split(['\n', '\r']).filter(|line| !line.trim_start().starts_with('#'));
    let mut numbers = lines
        .flat_map(|line| line.split([' ', '\t', ',']))
        .filter(|word| !word.is_empty())
        .map(fortran_number);
    let [count, ..] = next_array::<6>(&mut numbers)?;
    let row = |_| {
        let [pdg, status, first_mother, last_mother, .., mass, _lifetime, _spin] =
            next_array::<13>(&mut numbers)?;
        let particle = Particle::new(pdg as i32, status as i32, Momentum::default(), mass);
        Some(Particle { mothers: [first_mother as i32, last_mother as i32], ..particle })
    };
    Some(Event { particles: (0..count as usize).map(row).collect::<Option<_>>()?, ..Event::default() })
}

fn next_array<const N: usize>(numbers: &mut impl Iterator<Item = Option<f64>>) -> Option<[f64; N]> {
    numbers.take(N).collect::<Option<Vec<f64>>>()?.try_into().ok()
}
