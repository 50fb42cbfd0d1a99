//! Event files of either format. Whatever is accepted must survive a copy, a decay and a conversion.

use std::io::Cursor;

use crate::decayer::Decayer;
use crate::error::Result;
use crate::event::Event;
use crate::formats::{Batch, Compression, Kind, NewWeight, Purpose, Reader, Scaling, Stamp};
use crate::settings::Settings;
use crate::shower_record::DecayScope;

/// Reads, copies, decays and converts a Les Houches file.
pub fn les_houches(bytes: &[u8]) {
    event_file(bytes);
}

/// The same for what follows the opening lines of a HepMC3 file.
pub fn hepmc3(bytes: &[u8]) {
    event_file(&[b"HepMC::Version 3.03.01\nHepMC::Asciiv3-START_EVENT_LISTING\n", bytes].concat());
}

fn event_file(bytes: &[u8]) {
    let Ok(kind) = open(bytes).map(|reader| reader.kind()) else { return };
    let Some(copy) = rewrite(bytes, kind, None) else { return };
    assert!(
        copy.is_mended || Compression::of_content(bytes).is_some() || copy.text == bytes,
        "a copy differs"
    );

    // Amplitudes would take nearly all of the time, and none of it in a parser.
    let card = format!(
        "set spinmode none; set width_t 2; set redecay {}; decay w- > ta- vt~; decay t > w+ b, w+ > all all",
        bytes.len() % 2
    );
    let settings = Settings::from_card(&card).expect("the card is valid");
    let mut decayer = Decayer::new(&settings).expect("the settings are valid");
    for kind in [Kind::LesHouches, Kind::Hepmc3] {
        if let Some(decayed) = rewrite(bytes, kind, Some(&mut decayer)) {
            let again = rewrite(&decayed.text, kind, None).expect("the output can be read");
            assert_eq!(again.events, copy.events, "events were lost or gained");
        }
    }
}

fn open(bytes: &[u8]) -> Result<Reader> {
    Reader::new("input", Cursor::new(bytes.to_vec()))
}

struct Rewritten {
    text: Vec<u8>,
    events: u64,
    /// The input did not end properly.
    is_mended: bool,
}

/// Returns `None` if the input is refused.
fn rewrite(bytes: &[u8], kind: Kind, mut decayer: Option<&mut Decayer>) -> Option<Rewritten> {
    let mut reader = open(bytes).ok()?;
    let translation = reader.translation(kind).ok()?;
    let scaling = Scaling::uniform(translation.sample(), if decayer.is_some() { 0.5 } else { 1.0 });
    let stamp = decayer.as_ref().map(|decayer| Stamp {
        seed: 1,
        card: "# ]]> --> </header>\nE 1 0 0".into(),
        new_weights: vec![NewWeight { id: "a \"<b>".into(), description: "-->".into() }; bytes.len() / 2 % 2],
        decays: true,
        events: Some(1),
        parameters: Some(decayer.used_parameters()),
        ..Stamp::default()
    });
    let (mut text, mut batch, mut event) = (Vec::new(), Batch::default(), Event::default());
    translation.write_head(reader.head(), stamp.as_ref(), &scaling, &mut text);
    let mut codec = translation.codec(&scaling);
    stamp.inspect(|stamp| codec.follow(stamp));
    while reader.next(&mut batch).ok()? {
        for source in (0..batch.len()).map(|index| batch.event(index)) {
            codec
                .read(
                    source,
                    decayer.as_deref().map(DecayScope::of).map_or(Purpose::Copy, Purpose::Decay),
                    &mut event,
                )
                .ok()?;
            codec.odd_weights(source);
            let factor = match &mut decayer {
                Some(decayer) => decayer.decay(&mut event).ok()?.branching_factor,
                None => 1.0,
            };
            codec.write(source, &event, factor, &mut text).ok()?;
        }
    }
    let is_mended = reader.write_tail(&*translation, &mut text).is_some();
    Some(Rewritten { text, events: reader.events(), is_mended })
}
