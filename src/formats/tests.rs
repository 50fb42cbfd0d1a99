//! What a decay may add to an event reaches the file, from either format to either.

use std::io::Cursor;

use super::{Batch, Kind, NewWeight, Purpose, Reader, Scaling, Stamp};
use crate::event::Event;
use crate::shower_record::DecayScope;
use crate::{Decayer, Settings};

/// Property tests that give the same cases in every run.
pub(super) fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

const INPUT: &str = "<LesHouchesEvents version=\"1.0\">\n<init>\n2212 2212 7e3 7e3 0 0 0 0 -4 1\n8 1 8 1\n</init>\n\
    <event>\n4 1 8 100 0.0075 0.118\n2 -1 0 0 501 0 0 0 200 200 0 0 9\n-2 -1 0 0 0 501 0 0 -200 200 0 0 9\n\
    23 1 1 2 0 0 160 0 0 200 120 0 9\n25 1 1 2 0 0 -160 0 0 200 120 0 9\n\
    <rwgt>\n<wgt id='old'> 4 </wgt>\n<wgt id='NTrials'> 7 </wgt>\n</rwgt>\n</event>\n</LesHouchesEvents>\n";

/// Decays with a factor of 0.5 if there is a stamp, and copies otherwise.
fn rewrite(text: &str, kind: Kind, stamp: Option<&Stamp>) -> String {
    let mut reader = Reader::new("input", Cursor::new(text.to_owned())).unwrap();
    let translation = reader.translation(kind).unwrap();
    let scaling = Scaling::uniform(translation.sample(), 1.0);
    let (mut codec, mut batch, mut event, mut out) =
        (translation.codec(&scaling), Batch::default(), Event::default(), Vec::new());
    translation.write_head(reader.head(), stamp, &scaling, &mut out);
    reader.next(&mut batch).unwrap();
    let mut decayer =
        Decayer::new(&Settings::from_card("set spinmode none; decay z > e+ e-").unwrap()).unwrap();
    codec.read(batch.event(0), Purpose::Decay(DecayScope::of(&decayer)), &mut event).unwrap();
    if let Some(stamp) = stamp {
        codec.follow(stamp);
        decayer.decay(&mut event).unwrap();
        let boson = event.particles.iter_mut().find(|row| row.pdg == 23).unwrap();
        (boson.lifetime, boson.spin) = (3.0, -1.0);
        (event.weights, event.input_weight_factors, event.remark) =
            (vec![0.25], vec![(0, 3.0)], "1 0".into());
    }
    codec.write(batch.event(0), &event, stamp.map_or(1.0, |_| 0.5), &mut out).unwrap();
    translation.write_tail(&[], &mut out);
    String::from_utf8(out).unwrap()
}

#[test]
fn weights_lifetimes_spins_and_remarks_are_written() {
    let stamp = Stamp {
        new_weights: vec![NewWeight { id: "new".into(), description: "text".into() }],
        corrected_ids: vec!["old".into()],
        ..Stamp::default()
    };
    for input in [INPUT, &rewrite(INPUT, Kind::Hepmc3, None)] {
        let after = |text: &str, marker: &str| -> Vec<f64> {
            text.rsplit_once(marker)
                .unwrap()
                .1
                .split_whitespace()
                .map_while(|word| word.parse().ok())
                .collect()
        };
        let text = rewrite(input, Kind::LesHouches, Some(&stamp));
        assert_eq!(rewrite(&text, Kind::LesHouches, None).matches("<rwgt>").count(), 1);
        let plain = text.replace('\'', "\"");
        assert_eq!(
            ["old", "NTrials", "new"].map(|id| after(&plain, &format!("<wgt id=\"{id}\">"))[0]),
            [6.0, 7.0, 1.0]
        );
        for part in [
            "Events version=\"3.0\"",
            "<weight id=\"new\"> text",
            " 3.0000000000e+00 -1.\n",
            "\n<spindecay_density>1 0</",
        ] {
            assert!(text.contains(part), "{part} is not in {text}");
        }
        let text = rewrite(input, Kind::Hepmc3, Some(&stamp));
        assert_eq!(after(&text, "\nW "), [4.0, 6.0, 7.0, 1.0]);
        assert_eq!(after(&text, "\nV -4 0 [5] @"), [4.0, 0.0, 0.0, 5.0]);
        for part in ["NTrials\\|new\n", "\nA 5 spin -1.0", "\nA 0 spindecay_density 1 0\n", "\nP 8 -4 "] {
            assert!(text.contains(part), "{part} is not in {text}");
        }
    }
}
