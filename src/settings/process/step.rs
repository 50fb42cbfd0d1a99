//! One `a b > c d` with its orders and its choice of propagators.

use super::braces::helicities;
use super::names::{Label, Labels};
use super::orders::ModelOrders;
use super::words::{ARROW_ADVICE, is_relation};
use crate::amplitude::Rules;
use crate::text::{Misreading, Parsed, quoted, unknown};

const MAX_LEGS: usize = 32;
const MAX_S_CHANNEL_CLAUSES: usize = 256;

/// An external particle, or a choice of them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NamedLeg {
    pub name: String,
    pub codes: Vec<i32>,
    /// The helicities that its braces select.
    pub helicities: Option<Vec<i32>>,
}

/// What square brackets ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Tree,
    /// `[QCD]` or `[real=QCD]`: events may have one more parton.
    Nlo,
    /// `[LOonly]`: Born events, whose orders follow the rules of NLO.
    BornOnly,
    /// `[noborn=QCD]` or `[sqrvirt=QCD]`
    LoopInduced,
    /// `[virt=QCD]`: the interference of loops and trees.
    Virtual,
}

const MODES: [(&str, Mode); 7] = [
    ("tree", Mode::Tree),
    ("all", Mode::Nlo),
    ("real", Mode::Nlo),
    ("LOonly", Mode::BornOnly),
    ("noborn", Mode::LoopInduced),
    ("sqrvirt", Mode::LoopInduced),
    ("virt", Mode::Virtual),
];

#[derive(Clone, Default)]
pub(super) struct WrittenStep {
    pub incoming: Vec<NamedLeg>,
    pub outgoing: Vec<NamedLeg>,
    pub rules: Rules,
    pub mode: Mode,
    /// The orders in its square brackets.
    pub perturbed: Vec<String>,
}

/// A word that leaves the rest of its line readable. What it costs depends on who wrote the line.
#[derive(Debug)]
pub(crate) enum Doubt {
    /// A leg's name is unknown, so no event has that leg.
    Leg(String),
    /// A name after `/` or `$`, or between two `>`, is unknown.
    Propagator(String),
    /// The model has no such coupling order.
    Order(String),
    /// MadGraph passes over these words too.
    Overruled(String),
    /// It has no bearing on any diagram.
    Harmless(String),
}

/// The one difference between the two kinds of line, besides what they may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// As MadGraph reads `generate`.
    Process,
    /// A label between two `>` asks for any of its particles, and orders may follow any parentheses.
    Decay,
}

/// Reads lines in the names of a model, and collects its doubts.
pub(crate) struct LineReader<'a> {
    pub labels: &'a Labels,
    pub orders: ModelOrders<'a>,
    pub doubts: Vec<Doubt>,
}

impl<'a> LineReader<'a> {
    pub fn new(labels: &'a Labels, order_names: &'a [String]) -> Self {
        Self { labels, orders: ModelOrders { names: order_names }, doubts: Vec::new() }
    }

    pub(super) fn step(&mut self, words: &[&str], dialect: Dialect) -> Parsed<WrittenStep> {
        let mut step = WrittenStep::default();
        let words = self.take_options(words, &mut step)?;
        let mut sections = words.chunk_by(|_, next| !matches!(*next, "/" | "$" | "$$"));
        let legs: Vec<&[&str]> = sections.next().unwrap_or_default().split(|&word| word == ">").collect();
        let (incoming, s_channels, outgoing) = match legs[..] {
            [incoming, outgoing] => (incoming, None, outgoing),
            [incoming, s_channels, outgoing] => (incoming, Some(s_channels), outgoing),
            [_] => return Err("a `>` must stand between the incoming and the outgoing particles".into()),
            _ => return Err("there are too many `>`; a comma separates the steps of a decay chain".into()),
        };
        if incoming.is_empty() || outgoing.is_empty() {
            return Err("there must be particles on both sides of the `>`".into());
        }
        let stem = incoming
            .last()
            .and_then(|name| name.strip_suffix('-').filter(|_| self.labels.find(name).is_none()));
        if stem.is_some_and(|stem| stem.is_empty() || self.labels.find(stem).is_some()) {
            return Err(ARROW_ADVICE.into());
        }
        step.incoming = self.legs(incoming)?;
        step.outgoing = self.legs(outgoing)?;
        if let Some(words) = s_channels {
            step.rules.required_s_channels = self.s_channels(words, dialect)?;
        }
        for section in sections {
            let [mark, names @ ..] = section else { continue };
            if names.is_empty() || names.contains(&">") {
                return Err(
                    format!("`{mark}` stands after the outgoing particles, with particles after it").into()
                );
            }
            let codes = self.propagators(names.iter().copied())?.codes();
            match *mark {
                "/" => step.rules.forbidden_propagators.extend(codes),
                "$$" => step.rules.forbidden_s_channels.extend(codes),
                _ => step.rules.off_shell_s_channels.extend(codes),
            }
        }
        Ok(step)
    }

    /// Reads the square brackets and the coupling orders, and returns the other words.
    fn take_options<'w>(&mut self, mut words: &[&'w str], step: &mut WrittenStep) -> Parsed<Vec<&'w str>> {
        let mut others = Vec::new();
        let mut has_brackets = false;
        while let [first, rest @ ..] = words {
            words = match rest {
                _ if first.starts_with('[') => {
                    if std::mem::replace(&mut has_brackets, true) {
                        return Err("a process has one pair of square brackets at most".into());
                    }
                    self.corrections(first.trim_matches(['[', ']']), step)?;
                    rest
                }
                [relation, value, after @ ..]
                    if self.is_order(first, relation, value, others.contains(&">")) =>
                {
                    let order = self.orders.read(first, relation, value)?;
                    if !self.orders.has(&order.limit.name) {
                        self.doubts.push(Doubt::Order(order.limit.name.clone()));
                    }
                    if !order.add_to(&mut step.rules) {
                        self.doubts.push(Doubt::Overruled([*first, relation, value].concat()));
                    }
                    after
                }
                _ if *first != ">" && first.starts_with(is_relation) => {
                    return Err(format!(
                        "{} is neither the arrow `>` nor part of a coupling order",
                        quoted(first)
                    )
                    .into());
                }
                _ => {
                    others.push(*first);
                    rest
                }
            };
        }
        Ok(others)
    }

    /// A `>` is the process's arrow unless it is a later one, between a name that is no particle's and a number.
    fn is_order(&self, name: &str, relation: &str, value: &str, follows_arrow: bool) -> bool {
        if relation != ">" {
            return relation.starts_with(is_relation) && !name.starts_with(is_relation) && follows_arrow;
        }
        let is_particle = self.labels.find(name).is_some() && !self.orders.has(&name.to_lowercase());
        follows_arrow && !is_particle && name.starts_with(char::is_alphabetic) && value.parse::<i32>().is_ok()
    }

    fn corrections(&mut self, text: &str, step: &mut WrittenStep) -> Parsed<()> {
        let (mode, orders) = match text.split_once('=') {
            Some((mode, orders)) => (mode.trim(), orders),
            None if text.trim().eq_ignore_ascii_case("loonly") => ("LOonly", "qcd"),
            None if text.trim().is_empty() => ("tree", ""),
            None => ("all", text),
        };
        let known = MODES.iter().find(|(name, _)| name.eq_ignore_ascii_case(mode));
        step.mode =
            known.map(|&(_, mode)| mode).ok_or_else(|| unknown("mode", mode, MODES.map(|(name, _)| name)))?;
        for order in orders.to_lowercase().split_whitespace() {
            if order == "all" {
                step.perturbed.extend(["qcd", "qed"].map(String::from));
            } else if self.orders.has(order) {
                step.perturbed.push(order.to_owned());
            } else {
                return Err(unknown("coupling order", order, self.orders.names));
            }
        }
        Ok(())
    }

    pub(super) fn legs(&mut self, words: &[&str]) -> Parsed<Vec<NamedLeg>> {
        let mut legs = Vec::new();
        for group in words.chunk_by(|name, next| !name.starts_with('{') && next.starts_with('{')) {
            let selected =
                group.get(1).map(|braces| helicities(braces.trim_matches(['{', '}']))).transpose()?;
            // `!a!` is a tagged photon, which has the same diagrams as any other.
            let word = group[0].replace('!', "");
            // `2j` is `j j`.
            let bare = word.trim_start_matches(|character: char| character.is_ascii_digit());
            let (count, name) = match word[..word.len() - bare.len()].parse::<usize>() {
                Ok(count @ 1..) if !bare.is_empty() && self.labels.find(&word).is_none() => (count, bare),
                _ => (1, word.as_str()),
            };
            if count > MAX_LEGS - legs.len() {
                return Err(format!("a process has more than {MAX_LEGS} particles").into());
            }
            let label = self.labels.combine([name])?;
            if name == "|" {
                return Err("a `|` stands only between two `>`".into());
            }
            self.doubts.extend(label.unknown.clone().map(Doubt::Leg));
            let helicities = selected.filter(|helicities| !helicities.is_empty());
            let leg = NamedLeg { name: self.labels.spelling(name), codes: label.codes(), helicities };
            legs.extend(std::iter::repeat_n(leg, count));
        }
        Ok(legs)
    }

    fn propagators<'w>(&mut self, words: impl IntoIterator<Item = &'w str>) -> Parsed<Label> {
        let label = self.labels.combine(words)?;
        self.doubts.extend(label.unknown.clone().map(Doubt::Propagator));
        Ok(label)
    }

    /// `a b | c` asks for both a and b, or for c. The result says the same as: one of each entry.
    pub(super) fn s_channels(&mut self, words: &[&str], dialect: Dialect) -> Parsed<Vec<Vec<i32>>> {
        let mut clauses = vec![Vec::new()];
        for names in words.split(|&word| word == "|") {
            if names.is_empty() {
                return Err("a particle is missing between two `>`, or beside a `|`".into());
            } else if dialect == Dialect::Decay {
                let any_of = |&name| self.propagators([name]).map(|label| label.codes());
                clauses = widened(&clauses, &names.iter().map(any_of).collect::<Parsed<Vec<_>>>()?)?;
                continue;
            }
            for all in self.propagators(names.iter().copied())?.alternatives {
                // An alternative of unknown particles can never be met.
                if !all.is_empty() {
                    clauses = widened(&clauses, &all.iter().map(|&code| vec![code]).collect::<Vec<_>>())?;
                }
            }
        }
        Ok(clauses)
    }

    /// Reads the value of `set require_s_channel`.
    pub fn required_s_channels(&mut self, text: &str) -> Parsed<Vec<Vec<i32>>> {
        let spaced = text.replace('|', " | ").replace(',', " ");
        self.s_channels(&spaced.split_whitespace().collect::<Vec<_>>(), Dialect::Decay)
    }

    /// What is wrong with a name of a [`Doubt`].
    pub fn misreading(&self, doubt: &Doubt) -> Misreading {
        match doubt {
            Doubt::Leg(name) | Doubt::Propagator(name) => self.labels.misreading(name),
            Doubt::Order(name) => {
                let capitals = self.orders.names.iter().map(|order| order.to_uppercase());
                unknown("coupling order", &name.to_uppercase(), capitals)
            }
            Doubt::Overruled(words) | Doubt::Harmless(words) => {
                format!("{} has no effect, as in MadGraph", quoted(words)).into()
            }
        }
    }
}

/// The clauses that are met where either all of `clauses` or all of `alternative` are.
fn widened(clauses: &[Vec<i32>], alternative: &[Vec<i32>]) -> Parsed<Vec<Vec<i32>>> {
    if clauses.len() * alternative.len() > MAX_S_CHANNEL_CLAUSES {
        return Err("the required propagators have too many alternatives".into());
    }
    let joined = |clause: &Vec<i32>, codes: &Vec<i32>| {
        clause.iter().chain(codes.iter().filter(|code| !clause.contains(code))).copied().collect()
    };
    Ok(alternative.iter().flat_map(|codes| clauses.iter().map(move |clause| joined(clause, codes))).collect())
}
