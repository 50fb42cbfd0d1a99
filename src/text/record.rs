//! How a header tells of the runs that decayed its events.
//!
//! Each of our runs has a `<spindecay>` element. MadGraph drops that when it rewrites a file, but keeps one
//! `<madspin>` block. So the block repeats the card of each run, after a line that says who ran it.

use super::statements::lines;

const PROGRAM: &str = "spindecay";
const SIGNATURE_WORDS: &str = " ran this card with seed ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Program {
    MadSpin,
    Spindecay,
    /// Its rule for branching ratios is not known.
    Other,
}

/// A card with which a sample was decayed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct EarlierCard {
    pub program: Program,
    pub text: String,
}

/// The comment that opens a run's part of the `<madspin>` block.
#[cfg(feature = "cli")]
pub(crate) fn signature(version: &str, seed: &str) -> String {
    format!("# {PROGRAM} {version}{SIGNATURE_WORDS}{seed}")
}

fn signer(line: &str) -> Option<Program> {
    let (program_and_version, _) = line.trim().strip_prefix("# ")?.split_once(SIGNATURE_WORDS)?;
    let (program, _) = program_and_version.split_once(' ')?;
    Some(if program == PROGRAM { Program::Spindecay } else { Program::Other })
}

/// The runs in the text of a `<madspin>` block. What precedes the first signature is MadSpin's.
fn cards_of_block(block: &str) -> Vec<EarlierCard> {
    let mut cards: Vec<EarlierCard> = Vec::new();
    for line in lines(block) {
        match (signer(line), cards.last_mut()) {
            (Some(program), _) => cards.push(EarlierCard { program, text: String::new() }),
            (None, Some(card)) => card.text.extend([line, "\n"]),
            (None, None) if line.trim().is_empty() => {}
            (None, None) => cards.push(EarlierCard { program: Program::MadSpin, text: format!("{line}\n") }),
        }
    }
    cards
}

/// The indices of the `<spindecay>` elements whose cards no `<madspin>` block repeats.
pub(crate) fn unrepeated(blocks: &[String], elements: &[String]) -> Vec<usize> {
    let mut repeats: Vec<EarlierCard> = blocks.iter().flat_map(|block| cards_of_block(block)).collect();
    let mut is_repeated = |element: &str| {
        let is_same = |card: &EarlierCard| {
            card.program == Program::Spindecay && card.text.split_whitespace().eq(element.split_whitespace())
        };
        repeats.iter().position(is_same).map(|index| repeats.remove(index)).is_some()
    };
    (0..elements.len()).filter(|&index| !is_repeated(&elements[index])).collect()
}

/// Each run once, oldest first, from the texts of a header's `<madspin>` blocks and `<spindecay>` elements.
pub(crate) fn earlier_cards(blocks: &[String], elements: &[String]) -> Vec<EarlierCard> {
    // A run that writes to the block also adds the runs before it, so those that it lacks came later.
    let later = unrepeated(blocks, elements)
        .into_iter()
        .map(|index| EarlierCard { program: Program::Spindecay, text: elements[index].clone() });
    blocks.iter().flat_map(|block| cards_of_block(block)).chain(later).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_run_counts_once_and_in_its_order() {
        let block = "\ndecay t > w+ b\n# spindecay 0.1.0 ran this card with seed 1\n  decay z > e+ e-\n";
        let elements = ["\ndecay z > e+ e-\n", "\ndecay z > e+ e-\n"].map(String::from);
        let cards = earlier_cards(&[block.into()], &elements);
        let found: Vec<_> = cards.iter().map(|card| (card.program, card.text.trim())).collect();
        let ours = (Program::Spindecay, "decay z > e+ e-");
        assert_eq!(found, [(Program::MadSpin, "decay t > w+ b"), ours, ours]);
    }
}
