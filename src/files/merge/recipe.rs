//! What the heads of runs with one process, model and card have in common.

use crate::formats::Reader;
use crate::settings::run_card_lines;
use crate::text::number::fortran_number;
use crate::text::record::earlier_cards;
use crate::text::statements::{lines, statements, without_comment};
use crate::text::tags::Outline;

/// How the names of the run card's entries start that shape the events. Others, such as seeds, differ between runs.
const PHYSICS_ENTRIES: [&str; 22] = [
    "lpp",
    "polbeam",
    "pdlabel",
    "lhaid",
    "scale",
    "dsqrt",
    "fixed_",
    "dynamical_scale",
    "ickkw",
    "xqcut",
    "bwcutoff",
    "me_frame",
    "parton_shower",
    "cut_decays",
    "maxjetflavor",
    "pt",
    "xpt",
    "eta",
    "dr",
    "mm",
    "ht",
    "misset",
];
/// The statements of a decay's card that each job has for itself.
const PER_JOB: [&str; 4] = ["set seed", "set first_event", "set model_path", "launch"];

#[derive(PartialEq)]
pub(super) struct Recipe {
    model: Vec<String>,
    parameters: Vec<String>,
    run_card: Vec<String>,
    /// The process lines, the names of the weights and the cards of the decays.
    lines: Vec<String>,
}

impl Recipe {
    pub fn of(reader: &Reader) -> Self {
        let header = String::from_utf8_lossy(&reader.header()).into_owned();
        let outline = Outline::of(
            &header,
            &["mg5proccard", "mgruncard", "slha", "mgparamcard", "madspin", "spindecay"],
        );
        let texts = |name| outline.texts(&header, name);
        let commands =
            |text: &str| statements(&text.to_lowercase()).into_iter().map(|statement| statement.text);
        let generation: Vec<String> = texts("mg5proccard").iter().flat_map(|card| commands(card)).collect();
        let cards = earlier_cards(&texts("madspin"), &texts("spindecay"));
        let decays: Vec<String> = cards.iter().flat_map(|card| commands(&card.text)).collect();
        let is_shared = |line: &&String| !starts_with_any(line, &PER_JOB) && !line.starts_with("import ");
        let mut shared = named_lines(reader.head());
        shared.extend(generation.iter().filter(|line| line.starts_with("define ")).cloned());
        shared.extend(decays.iter().filter(is_shared).cloned());
        let mut run_card: Vec<String> = texts("mgruncard")
            .iter()
            .flat_map(|card| run_card_lines(card))
            .flatten()
            .filter_map(|(name, value)| physics_entry(name, value))
            .collect();
        run_card.sort_unstable();
        let parameter_cards = [texts("slha"), texts("mgparamcard")].concat();
        Self {
            model: generation.iter().chain(&decays).filter_map(|line| model_name(line)).collect(),
            parameters: parameter_cards
                .iter()
                .flat_map(|card| lines(card))
                .map(without_comment)
                .flat_map(plain_words)
                .collect(),
            run_card,
            lines: shared,
        }
    }

    /// Names the part that differs, in the plural.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let differences = [
            (self.model != other.model, "models"),
            (self.lines != other.lines, "process lines, weight names or decay cards"),
            (self.parameters != other.parameters, "parameter cards"),
            (self.run_card != other.run_card, "run cards"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }
}

fn starts_with_any(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}

/// The process lines and the weights' names, wherever a head of either format has them.
fn named_lines(head: &[u8]) -> Vec<String> {
    let head = String::from_utf8_lossy(head).to_lowercase();
    let lines = head.lines().flat_map(|line| line.split("\\|")).map(str::trim);
    let named = lines.filter(|line| starts_with_any(line, &["generate ", "add process ", "<weight ", "w "]));
    named.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

/// Without its folder, which differs between machines.
fn model_name(statement: &str) -> Option<String> {
    let rest = statement.strip_prefix("import model ").or_else(|| statement.strip_prefix("add model "))?;
    Some(rest.split(' ').next()?.trim_end_matches('/').rsplit('/').next()?.to_owned())
}

/// A line's words, with each number in one spelling.
fn plain_words(line: &str) -> impl Iterator<Item = String> {
    line.split_whitespace()
        .map(|word| fortran_number(word).map_or_else(|| word.to_lowercase(), |value| value.to_string()))
}

fn physics_entry(name: &str, value: &str) -> Option<String> {
    let name = name.to_lowercase();
    starts_with_any(&name, &PHYSICS_ENTRIES)
        .then(|| format!("{name} {}", plain_words(value).collect::<String>()))
}
