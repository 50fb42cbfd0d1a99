//! Lines that are inserted into MadGraph's files, between two marks by which they are taken out again.
//!
//! Only gridpacks need them. With `madspin=ON`, MadGraph fails before it has made one, whichever program decays.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

const OPENING: &str = "# Inserted by `spindecay madgraph enable`.\n";
const CLOSING: &str = "# `spindecay madgraph disable` removes the lines up to here.\n";

pub(super) struct Insertion {
    /// Within the installation.
    pub file: &'static str,
    /// The lines go before the only line that starts with this, and take its indentation.
    before: &'static str,
    lines: &'static str,
}

pub(super) const INSERTIONS: [Insertion; 2] = [
    Insertion {
        file: "madgraph/interface/madevent_interface.py",
        before: "with misc.TMP_variable(self, 'run_name', self.run_name):",
        lines: "# A gridpack's warm-up makes no events, so the decay step below would fail.\n\
                return self.exec_cmd('create_gridpack', postcmd=False)\n",
    },
    Insertion {
        file: "Template/LO/bin/internal/Gridpack/run.sh",
        before: "if [[ -e ${DIR}/Events/GridRun_${seed}/",
        lines: include_str!("gridpack_result.sh"),
    },
];

impl Insertion {
    /// The text with these lines in place of any earlier ones, or `None` if it has no single place for them.
    pub fn added_to(&self, text: &str) -> Option<String> {
        let text = without_insertions(text);
        let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
        let places: Vec<usize> =
            (0..lines.len()).filter(|&index| lines[index].trim_start().starts_with(self.before)).collect();
        let [place] = places[..] else { return None };
        let indentation = lines[place].strip_suffix(lines[place].trim_start())?;
        let marked = [OPENING].into_iter().chain(self.lines.split_inclusive('\n')).chain([CLOSING]);
        lines.splice(place..place, marked.flat_map(|line| [indentation, line]));
        Some(lines.concat())
    }
}

/// A mark that has lost its partner stays, so that nothing of MadGraph's is removed with it.
pub(super) fn without_insertions(text: &str) -> String {
    let (mut kept, mut opening) = (Vec::new(), None);
    for line in text.split_inclusive('\n') {
        if line.trim_start() == OPENING {
            opening = Some(kept.len());
        }
        kept.push(line);
        if let Some(start) = opening.take_if(|_| line.trim_start() == CLOSING) {
            kept.truncate(start);
        }
    }
    kept.concat()
}

/// Gives the path a new file with the old one's permissions and date. Writing in place would also change the other
/// installations that share the file through a hard link, as conda's do.
pub(super) fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    let mut new = NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    new.write_all(text.as_bytes())?;
    new.as_file().set_permissions(metadata.permissions())?;
    new.as_file().set_modified(metadata.modified()?)?;
    new.persist(path)?;
    Ok(())
}
