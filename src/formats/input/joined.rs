//! Parts an input into the files that were joined to make it, as by `cat`.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use memchr::memmem;

use super::reader::{Reader, Truncation, open_file};
use super::stream::{End, Stream, cannot_read};
use crate::error::Result;

const CLOSINGS: [&[u8]; 2] = [b"</LesHouchesEvents", b"HepMC::Asciiv3-END"];
const OPENINGS: [&[u8]; 4] = [b"<?xml", b"<LesHouchesEvents", b"HepMC::Version", b"HepMC::Asciiv3-START"];
/// Longer than any of those, so that none is missed at the end of the text in hand.
const OVERLAP: usize = 32;

/// Calls `visit` with a reader for each file in turn, which it must read to its end.
pub(crate) fn for_each_joined(path: &Path, mut visit: impl FnMut(Reader) -> Result<()>) -> Result<()> {
    let name = path.display().to_string();
    let file = open_file(path)?;
    let stream = Arc::new(Mutex::new(Stream::new(file).map_err(|cause| cannot_read(&name, &cause))?));
    for part in 1.. {
        let name = if part == 1 { name.clone() } else { format!("{name} (part {part})") };
        let reader = Reader::new(&name, JoinedPart { stream: Arc::clone(&stream), is_closed: false })?;
        visit(reader.on_truncation(Truncation::Refuse))?;
        if stream.lock().unwrap_or_else(PoisonError::into_inner).text().is_empty() {
            break;
        }
    }
    Ok(())
}

/// The text of one file. It ends at the first opening line after a closing one.
struct JoinedPart {
    stream: Arc<Mutex<Stream>>,
    is_closed: bool,
}

impl Read for JoinedPart {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        while stream.text().len() < buffer.len() + OVERLAP && stream.end().is_none() {
            stream.extend();
        }
        let text = stream.text();
        match stream.end() {
            Some(End::Truncated(_)) if text.is_empty() => return Err(io::Error::other("it is truncated")),
            Some(End::Failed(cause)) => return Err(io::Error::other(cause.clone())),
            _ => {}
        }
        let window = &text[..text.len().min(buffer.len() + OVERLAP)];
        let marks = if self.is_closed { &OPENINGS[..] } else { &CLOSINGS };
        let mut length = window.len().min(buffer.len());
        if let Some(at) =
            marks.iter().filter_map(|mark| memmem::find(window, mark)).min().filter(|&at| at < length)
        {
            length = at + usize::from(!self.is_closed);
            self.is_closed = true;
        }
        buffer[..length].copy_from_slice(&text[..length]);
        stream.consume(length);
        Ok(length)
    }
}
