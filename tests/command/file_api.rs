//! The Rust interface to files, against the command.

use spindecay::{Decayer, Event, EventReader, EventRewriter, Remarks};

use crate::folder::Folder;
use crate::output::events;
use crate::sample::TOP_PAIR;

#[test]
fn a_loop_over_a_file_gives_the_commands_events() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Folder::with(TOP_PAIR.file(500));
    let mut input = EventReader::open(folder.path("in"))?;
    let mut decayer = Decayer::new(&input.settings("decay t > w+ b, w+ > e+ ve; decay z > e+ e-")?)?;
    let (mut file, mut event) = (EventRewriter::create(input, folder.path("own"), 1.0)?, Event::default());
    let mut remarks = Remarks::default();
    while file.read(&decayer, &mut event)?.is_some() {
        let outcome = decayer.decay(&mut event)?;
        file.write(&event, outcome.branching_factor)?;
        assert!(!remarks.after_event(&decayer).concat().contains("matched no particle"));
    }
    assert_eq!(file.finish()?, None);
    assert!(remarks.at_end(&decayer).concat().contains("matched no particle"));
    assert!(remarks.at_end(&decayer).is_empty());
    assert_eq!(decayer.run_summary().events(), 500);
    let expected = folder.decay("out", "--decay 't > w+ b, w+ > e+ ve'").text;
    assert_eq!(events(&String::from_utf8(folder.read("own"))?), events(&expected));
    Ok(())
}
