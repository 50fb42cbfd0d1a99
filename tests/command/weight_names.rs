//! A file's head names the polarisation weights of all its events.

use crate::folder::{Folder, decay};
use crate::sample::{TOP_PAIR, W_AND_Z, event, file};

const VECTORS: &str = "--set 'keep_weight_for_polarization_vector=[0,T]'";

fn declared(text: &str) -> usize {
    text.matches("<weight id=\"ms_pol").count()
}

#[test]
fn parents_that_come_late_get_their_weights_also_in_pieces() {
    let events = (0..150).map(|index| event(&if index < 149 { TOP_PAIR } else { W_AND_Z }.rows(index)));
    let folder = Folder::with(file(&events.collect::<String>()));
    let whole = folder.decay("out", VECTORS).text;
    assert_eq!((declared(&whole), whole.matches("<wgt id=\"ms_pol").count()), (5, 5 * 150));
    let script = format!(
        "\"$SPINDECAY\" split in --pieces 2 -o pieces && \"$SPINDECAY\" decay pieces/piece_001* -o - {VECTORS}"
    );
    assert_eq!(declared(&String::from_utf8(folder.succeed(&script).stdout).unwrap()), 5);
}

#[test]
fn decays_that_are_drawn_anew_get_polarisation_weights() {
    let flat = decay(W_AND_Z.file(3), "--set spinmode=none").text;
    assert_eq!(declared(&decay(flat, &format!("--set redecay=true {VECTORS}")).text), 5);
}
