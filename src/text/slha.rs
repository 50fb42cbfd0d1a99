//! A parameter card in the SUSY Les Houches Accord's format, as data.

use std::collections::{BTreeMap, BTreeSet};

use super::number::fortran_number;
use super::statements::{lines, plain_character};
use super::wording::{Parsed, quoted};

const MAX_FLAWS: usize = 10_000;
/// Every model reads these blocks, so a line in them that loses a value is refused at once.
const COMMON_BLOCKS: [&str; 5] = ["mass", "sminputs", "yukawa", "wolfenstein", "ckmblock"];
/// Their entries describe programs and particles, and may be text.
const DESCRIPTIVE_BLOCKS: [&str; 3] = ["qnumbers", "spinfo", "dcinfo"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DecayTable {
    /// `None` for MadGraph's `auto`.
    pub width: Option<f64>,
    /// Each branching ratio with its products' codes, sorted.
    pub channels: Vec<(f64, Vec<i32>)>,
}

/// Where a number stands in a card. A width is in the block `decay`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SlhaKey {
    /// In lower case.
    pub block: String,
    pub indices: Vec<i32>,
}

impl SlhaKey {
    pub fn new(block: &str, indices: &[i32]) -> Self {
        Self { block: block.to_ascii_lowercase(), indices: indices.to_vec() }
    }
}

impl std::fmt::Display for SlhaKey {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.block.to_uppercase())?;
        self.indices.iter().try_for_each(|index| write!(out, " {index}"))
    }
}

/// A line that is not understood. Whether it matters depends on the model.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flaw {
    /// Its block, with as many of its indices as can be read.
    pub key: Option<SlhaKey>,
    /// It names the line.
    pub message: String,
    /// The line was meant to give a number, and gives none.
    pub loses_value: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Slha {
    pub entries: BTreeMap<SlhaKey, f64>,
    /// By the code on the `DECAY` line.
    pub decays: BTreeMap<i32, DecayTable>,
    pub flaws: Vec<Flaw>,
    /// The sections that hold no parameters, such as `BLOCK QNUMBERS`.
    pub descriptions: BTreeSet<String>,
}

impl Slha {
    /// Reads a text that holds nothing but a card.
    pub fn read(text: &str) -> Parsed<Self> {
        let mut reader = SlhaReader::default();
        lines(text).try_for_each(|line| reader.read_line(&Line::new(line)))?;
        Ok(reader.card)
    }

    /// Reads the blocks that stand among other text. Any line that is no entry ends a block.
    pub fn find_in(text: &str) -> Parsed<Self> {
        let mut reader = SlhaReader::default();
        for line in lines(text).map(Line::new) {
            let is_card_text = match line.words()[..] {
                [] | ["block", _, ..] => true,
                ["decay", code, ..] => code.parse::<i32>().is_ok(),
                [first, ..] => looks_numeric(first) && !matches!(reader.section, Section::Outside),
            };
            if is_card_text {
                reader.read_line(&line)?;
            } else {
                reader.section = Section::Outside;
            }
        }
        let Self { flaws, .. } = &mut reader.card;
        flaws.retain(|flaw| flaw.key.is_some());
        Ok(reader.card)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty() && self.decays.is_empty()
    }

    /// An entry or a width. The inner `None` is a width of `auto`.
    pub fn get(&self, key: &SlhaKey) -> Option<Option<f64>> {
        match (key.block.as_str(), &key.indices[..]) {
            ("decay", [code]) => self.decays.get(code).map(|table| table.width),
            _ => self.entries.get(key).map(|&value| Some(value)),
        }
    }

    /// Those of the entries and the widths.
    pub fn keys(&self) -> impl Iterator<Item = SlhaKey> {
        self.entries.keys().cloned().chain(self.decays.keys().map(|&code| SlhaKey::new("decay", &[code])))
    }
}

/// Starts the comment on a width or ratio that we computed. The value follows, so that an edit of the line shows.
pub(crate) const COMPUTED: &str = "# spindecay computed ";

/// A line in lower case, without its comment.
struct Line(String);

impl Line {
    fn new(line: &str) -> Self {
        let content = line.split(['#', '!']).next().unwrap_or_default();
        let content = content.chars().filter_map(plain_character).collect::<String>().to_ascii_lowercase();
        // What an earlier run computed is computed again, so that it follows any change of the parameters.
        let computed = line.rsplit_once(COMPUTED).map(|(_, value)| value.trim());
        Self(match content.split_whitespace().collect::<Vec<_>>()[..] {
            ["decay", code, width] if Some(width) == computed => format!("decay {code} auto"),
            [ratio, ..] if Some(ratio) == computed => String::new(),
            _ => content,
        })
    }

    fn text(&self) -> &str {
        let Self(text) = self;
        text.trim()
    }

    fn words(&self) -> Vec<&str> {
        self.text().split_whitespace().collect()
    }

    fn blame(&self, fault: &str) -> String {
        format!("SLHA line {}: {fault}", quoted(self.text()))
    }
}

/// What the next line of numbers belongs to.
#[derive(Clone, Default)]
enum Section {
    #[default]
    Outside,
    Descriptive,
    Block(String),
    Decay(i32),
}

#[derive(Default)]
struct SlhaReader {
    card: Slha,
    section: Section,
}

impl SlhaReader {
    fn read_line(&mut self, line: &Line) -> Parsed<()> {
        let words = line.words();
        match (&words[..], self.section.clone()) {
            ([], _) => {}
            (["block", name, rest @ ..], _) => self.start_block(line, name, rest),
            (["decay", code, rest @ ..], _) => self.start_table(line, code, rest)?,
            (["xsection", ..], _) => self.describe("XSECTION".into()),
            ([first, ..], _) if !looks_numeric(first) => {
                self.doubt(line, None, &format!("{} starts no block, decay table or entry", quoted(first)));
            }
            (_, Section::Outside) => {
                let message = line.blame("it stands in no block");
                self.card.flaws.push(Flaw { key: None, message, loses_value: true });
            }
            (_, Section::Descriptive) => {}
            (_, Section::Block(block)) => self.read_entry(line, &block, &words)?,
            (_, Section::Decay(code)) => match channel(&words) {
                Ok(channel) => self.card.decays.entry(code).or_default().channels.push(channel),
                Err(fault) => self.lose(line, SlhaKey::new("decay", &[code]), &fault)?,
            },
        }
        if self.card.flaws.len() > MAX_FLAWS {
            return Err(format!("SLHA text has more than {MAX_FLAWS} lines that are not understood").into());
        }
        Ok(())
    }

    fn describe(&mut self, title: String) {
        self.card.descriptions.insert(title);
        self.section = Section::Descriptive;
    }

    fn start_block(&mut self, line: &Line, name: &str, rest: &[&str]) {
        if DESCRIPTIVE_BLOCKS.contains(&name) {
            return self.describe(format!("BLOCK {}", name.to_uppercase()));
        }
        self.section = Section::Block(name.into());
        // The accord lets a block state the scale at which it was computed.
        let rest = rest.concat();
        if !rest.is_empty() && rest.strip_prefix("q=").and_then(fortran_number).is_none() {
            self.doubt(line, None, "only a scale, as in `Q= 1000`, may follow the block's name");
        }
    }

    fn start_table(&mut self, line: &Line, code: &str, rest: &[&str]) -> Parsed<()> {
        let Ok(code) = code.parse() else {
            self.section = Section::Outside;
            self.doubt(line, None, &format!("{} is not a PDG code", quoted(code)));
            return Ok(());
        };
        self.section = Section::Decay(code);
        let key = SlhaKey::new("decay", &[code]);
        let width = match rest {
            ["auto" | "auto@nlo", ..] => None,
            _ => Some(value_of(rest).map_err(|fault| line.blame(&fault))?),
        };
        if self.card.decays.insert(code, DecayTable { width, channels: Vec::new() }).is_some() {
            self.doubt(line, Some(key.clone()), "it replaces an earlier width and table");
        }
        self.doubt_remainder(line, key, &rest[1..]);
        Ok(())
    }

    fn read_entry(&mut self, line: &Line, block: &str, words: &[&str]) -> Parsed<()> {
        let indices: Vec<i32> = words[..words.len() - 1].iter().map_while(|word| word.parse().ok()).collect();
        let key = SlhaKey::new(block, &indices);
        let rest = &words[indices.len()..];
        let value = match value_of(rest) {
            Ok(value) => value,
            Err(fault) => return self.lose(line, key, &fault),
        };
        if let Some(earlier) =
            self.card.entries.insert(key.clone(), value).filter(|&earlier| earlier != value)
        {
            self.doubt(line, Some(key.clone()), &format!("it replaces the earlier value {earlier}"));
        }
        self.doubt_remainder(line, key, &rest[1..]);
        Ok(())
    }

    fn doubt_remainder(&mut self, line: &Line, key: SlhaKey, words: &[&str]) {
        if !words.is_empty() {
            self.doubt(line, Some(key), &format!("{} is not used", quoted(&words.join(" "))));
        }
    }

    fn doubt(&mut self, line: &Line, key: Option<SlhaKey>, fault: &str) {
        self.card.flaws.push(Flaw { key, message: line.blame(fault), loses_value: false });
    }

    fn lose(&mut self, line: &Line, key: SlhaKey, fault: &str) -> Parsed<()> {
        if COMMON_BLOCKS.contains(&key.block.as_str()) {
            return Err(line.blame(fault).into());
        }
        self.card.flaws.push(Flaw { key: Some(key), message: line.blame(fault), loses_value: true });
        Ok(())
    }
}

fn looks_numeric(word: &str) -> bool {
    word.trim_start_matches(['+', '-', '.', ',']).starts_with(|first: char| first.is_ascii_digit())
}

fn real(word: &str) -> Result<f64, String> {
    fortran_number(word).ok_or_else(|| {
        let has_decimal_comma = fortran_number(&word.replace(',', ".")).is_some();
        let hint = if has_decimal_comma { "; write a decimal point" } else { "" };
        format!("{} is not a number{hint}", quoted(word))
    })
}

/// The number that these words start with. A digit after it may be a part of it that a space has cut off.
fn value_of(words: &[&str]) -> Result<f64, String> {
    let [first, rest @ ..] = words else { return Err("the value is missing".into()) };
    let value = real(first)?;
    match rest.iter().find(|word| word.contains(|character: char| character.is_ascii_digit())) {
        Some(word) => Err(format!("{} follows the value", quoted(word))),
        None => Ok(value),
    }
}

/// A decay table's row: the ratio, the number of products and their codes.
fn channel(words: &[&str]) -> Result<(f64, Vec<i32>), String> {
    let [ratio, count, codes @ ..] = words else { return Err("the products are missing".into()) };
    let ratio = real(ratio)?;
    let code = |word: &&str| word.parse().map_err(|_| format!("{} is not a PDG code", quoted(word)));
    let mut products = codes.iter().map(code).collect::<Result<Vec<i32>, _>>()?;
    if products.is_empty() || count.parse() != Ok(products.len()) {
        return Err(format!("it lists {} products, and not {}", products.len(), quoted(count)));
    }
    products.sort_unstable();
    Ok((ratio, products))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CARD: &str = "Block SPINFO\n 1 Name\nBLOCK NMix Q= 1d3\n 1 2 \u{2212}1D-1 # comment\rblock alpha\n -0.11\n\
        Block QNUMBERS 9\n 1 0\nBlock mass\n 6 173! top\n 25 1.25+2\n</slha>\n 5 4.7\n\
        DECAY 6 1.5\n 1.0 2 24 5\nXSECTION 1e4 2212 2212\n 0 1 0 0\nDECAY 25 Auto\ndecay t > w+ b";

    #[test]
    fn entries_and_tables_are_read() {
        let card = Slha::find_in(CARD).unwrap();
        let entries: Vec<_> = card.entries.iter().map(|(key, value)| format!("{key} {value}")).collect();
        assert_eq!(entries, ["ALPHA -0.11", "MASS 6 173", "MASS 25 125", "NMIX 1 2 -0.1"]);
        assert_eq!(card.decays[&6], DecayTable { width: Some(1.5), channels: vec![(1.0, vec![5, 24])] });
        assert_eq!((card.decays[&25].width, card.flaws.len()), (None, 0));
        let whole = Slha::read(CARD).unwrap();
        assert_eq!((whole.entries[&SlhaKey::new("mass", &[5])], whole.flaws.len()), (4.7, 2));
    }

    #[test]
    fn a_mass_or_a_width_must_be_a_number() {
        let error = Slha::read("block mass\n 6 x").unwrap_err();
        assert_eq!(error.to_string(), "SLHA line `6 x`: `x` is not a number");
        for text in
            ["decay 6 nan", "decay 6", "decay 6 1 .5", "block mass\n 6 1.73 e+02", "block mass\n 6, 173"]
        {
            assert!(Slha::read(text).is_err(), "{text}");
        }
    }

    #[test]
    fn no_other_line_is_skipped() {
        for (text, loses_value, words) in [
            ("block new\n 2 3,0", true, "decimal point"),
            ("block new\n 2 = 3.0", true, "`=`"),
            ("block new\n 2 3.0 GeV", false, "`gev`"),
            ("block new\n 2 3.0\n 2 4.0", false, "earlier value 3"),
            ("block new 2 3.0", false, "scale"),
            ("blok new", false, "`blok`"),
            (" 2 3.0", true, "no block"),
            ("decay 6 1\n 0,5 2 5 24", true, "decimal point"),
            ("decay 6 1\n 0.5 2 5 24 22", true, "3 products"),
            ("decay 6 1\n 0.5 2 b 24", true, "`b`"),
            ("decay 6 1\ndecay 6 2", false, "earlier width"),
        ] {
            let flaws = Slha::read(text).unwrap().flaws;
            assert!(flaws[0].loses_value == loses_value && flaws[0].message.contains(words), "{flaws:?}");
        }
    }
}
