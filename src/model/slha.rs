//! A parameter card in the SUSY Les Houches Accord's format, as data.

use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DecayTable {
    /// `None` for MadGraph's `auto`.
    pub width: Option<f64>,
    /// Each branching ratio with its products' codes, sorted.
    pub channels: Vec<(f64, Vec<i32>)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Slha {
    /// By the block's name, in lower case, and the entry's indices.
    pub entries: BTreeMap<(String, Vec<i32>), f64>,
    /// By the code on the `DECAY` line.
    pub decays: BTreeMap<i32, DecayTable>,
}

/// What the next line of numbers belongs to.
enum SlhaSection {
    Nothing,
    Block(String),
    Decay(i32),
}

/// In these blocks an entry that is not a number is a mistake. In others it may be text.
const NUMERIC_BLOCKS: [&str; 5] = ["mass", "sminputs", "yukawa", "wolfenstein", "ckmblock"];

impl Slha {
    /// Unless it is `strict`, the text may hold other things, and any line that is not an entry ends a block.
    pub fn read(text: &str, strict: bool) -> Result<Self, String> {
        let mut card = Self::default();
        let mut section = SlhaSection::Nothing;
        for line in text.split(['\n', '\r']) {
            let content = line.split('#').next().unwrap_or_default().to_ascii_lowercase();
            let words: Vec<&str> = content.split_whitespace().collect();
            card.read_line(&words, &mut section, strict).map_err(|word| {
                format!("SLHA line {}: {} is not a number", excerpt(line.trim()), excerpt(word))
            })?;
        }
        Ok(card)
    }

    /// The error is the word that should have been a number.
    fn read_line<'a>(
        &mut self,
        words: &[&'a str],
        section: &mut SlhaSection,
        strict: bool,
    ) -> Result<(), &'a str> {
        let word = |index: usize| words.get(index).copied().unwrap_or_default();
        match (word(0), &*section) {
            ("", _) => {}
            ("block", _) => {
                let is_skipped = matches!(word(1), "" | "qnumbers" | "spinfo" | "dcinfo");
                *section = if is_skipped { SlhaSection::Nothing } else { SlhaSection::Block(word(1).into()) };
            }
            ("decay", _) => {
                // A header may also hold a MadSpin card, whose `decay` lines have names.
                *section = word(1).parse().map_or(SlhaSection::Nothing, SlhaSection::Decay);
                if let SlhaSection::Decay(code) = *section {
                    let is_auto = word(2).starts_with("auto");
                    let width = if is_auto { None } else { Some(fortran_number(word(2)).ok_or(word(2))?) };
                    self.decays.insert(code, DecayTable { width, channels: Vec::new() });
                }
            }
            ("xsection", _) => *section = SlhaSection::Nothing,
            (_, SlhaSection::Nothing) => {}
            (first, _) if fortran_number(first).is_none() => {
                if !strict {
                    *section = SlhaSection::Nothing;
                }
            }
            (first, SlhaSection::Block(block))
                if NUMERIC_BLOCKS.contains(&block.as_str()) && words.len() != 3 =>
            {
                if let Ok(key) = first.parse() {
                    self.entries.insert((block.clone(), vec![key]), fortran_number(word(1)).ok_or(word(1))?);
                }
            }
            (_, SlhaSection::Block(block)) => {
                let leading = words[..words.len() - 1].iter();
                let indices: Vec<i32> = leading.map_while(|word| word.parse().ok()).collect();
                match fortran_number(word(indices.len())) {
                    Some(value) => drop(self.entries.insert((block.clone(), indices), value)),
                    None if NUMERIC_BLOCKS.contains(&block.as_str()) => return Err(word(indices.len())),
                    None => {}
                }
            }
            (first, SlhaSection::Decay(code)) => {
                let mut products: Vec<i32> =
                    words.iter().skip(2).map_while(|word| word.parse().ok()).collect();
                if let (Some(ratio), Ok(count)) = (fortran_number(first), word(1).parse())
                    && (1..=products.len()).contains(&count)
                {
                    products.truncate(count);
                    products.sort_unstable();
                    self.decays.entry(*code).or_default().channels.push((ratio, products));
                }
            }
        }
        Ok(())
    }
}

/// Fortran writes `1d3`, and drops the letter from an exponent of three digits.
fn fortran_number(word: &str) -> Option<f64> {
    let letterless = || {
        let (mantissa, exponent) = word.split_at(word.rfind(['+', '-'])?);
        format!("{mantissa}e{exponent}").parse().ok()
    };
    word.replace('d', "e").parse().ok().or_else(letterless).filter(|number: &f64| number.is_finite())
}

/// Somebody's text as a message may show it: quoted, short and printable.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 120;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    const CARD: &str = "Block SPINFO\n 1 Name\nBLOCK NMix Q= 1d3\n 1 2 -1D-1 # comment\rblock alpha\n -0.11\n\
        Block QNUMBERS 9\n 1 0\nBlock mass\n 6 173\n 25 1.25+2\n</slha>\n 5 4.7\n\
        DECAY 6 1.5\n 1.0 2 24 5\nXSECTION 1e4 2212 2212\n 0 1 0 0\nDECAY 25 Auto\ndecay t > w+ b";

    #[test]
    fn entries_and_tables_are_read() {
        let card = Slha::read(CARD, false).unwrap();
        let entries: Vec<_> =
            card.entries.iter().map(|((block, at), value)| (&**block, &at[..], *value)).collect();
        assert_eq!(
            entries,
            [
                ("alpha", &[][..], -0.11),
                ("mass", &[6], 173.0),
                ("mass", &[25], 125.0),
                ("nmix", &[1, 2], -0.1)
            ]
        );
        assert_eq!(card.decays[&6], DecayTable { width: Some(1.5), channels: vec![(1.0, vec![5, 24])] });
        assert_eq!(card.decays[&25].width, None);
        assert_eq!(Slha::read(CARD, true).unwrap().entries[&("mass".into(), vec![5])], 4.7);
    }

    #[test]
    fn a_mass_or_a_width_must_be_a_number() {
        assert_eq!(Slha::read("block mass\n 6 x", true).unwrap_err(), "SLHA line `6 x`: `x` is not a number");
        assert!(Slha::read("decay 6 nan", true).is_err());
        assert!(Slha::read("block other\n 6 x", true).is_ok());
    }
}
