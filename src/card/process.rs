//! MadGraph's process syntax, which `generate` and `decay` lines share.

use super::names::{Labels, Unknown};
use super::text::quoted;
use super::values::order_range;
use super::{DiagramChoice, Parsed, ProcessLine};

const MAX_LEGS: usize = 32;
const MAX_WORDS: usize = 256;
const MAX_S_CHANNEL_CLAUSES: usize = 256;
pub(super) const MAX_PROCESSES: usize = 10_000;

/// An external particle, or a choice of them.
#[derive(Clone)]
pub(super) struct NamedLeg {
    pub name: String,
    pub codes: Vec<i32>,
    pub polarised: bool,
}

/// One `a b > c d` with its options.
#[derive(Clone, Default)]
pub(super) struct WrittenStep {
    pub incoming: Vec<NamedLeg>,
    pub outgoing: Vec<NamedLeg>,
    pub diagrams: DiagramChoice,
    pub nlo: bool,
}

/// A line split at its commas: the first step, then the decays of its products.
pub(super) struct Chain {
    pub steps: Vec<String>,
    /// The `@N`.
    pub number: Option<u32>,
}

impl Chain {
    pub fn read(line: &str) -> Parsed<Self> {
        let mut steps = vec![String::new()];
        let mut number = None;
        let (mut depth, mut in_braces) = (0usize, false);
        let mut rest = line;
        while let Some(character) = rest.chars().next() {
            rest = &rest[character.len_utf8()..];
            let step = steps.last_mut().expect("there is a first step");
            match character {
                '(' => depth += 1,
                ')' => depth = depth.checked_sub(1).ok_or("a `)` has no `(`")?,
                ',' if !in_braces => steps.push(String::new()),
                '@' => {
                    let digits = rest.trim_start();
                    rest = digits.trim_start_matches(|character: char| character.is_ascii_digit());
                    let digits = digits[..digits.len() - rest.len()].parse::<u32>();
                    let read = digits.map_err(|_| "`@` takes a whole number, as in `@1`")?;
                    if number.replace(read).is_some_and(|earlier| earlier != read) {
                        return Err("a line has one `@N` at most".into());
                    }
                }
                _ => {
                    in_braces = character == '{' || in_braces && character != '}';
                    step.push(character);
                }
            }
        }
        if depth > 0 {
            return Err("a `(` has no `)`".into());
        }
        Ok(Self { steps, number })
    }
}

impl WrittenStep {
    pub fn read(text: &str, labels: &Labels, policy: Unknown) -> Parsed<Self> {
        let mut step = Self::default();
        let text = step.take_corrections(text)?;
        let text = step.take_orders(&text)?;
        let spaced = text.replace("$$", " \n ").replace('$', " $ ").replace('\n', "$$");
        let spaced = spaced.replace('/', " / ").replace('>', " > ").replace('|', " | ").replace(" {", "{");
        let words: Vec<&str> = spaced.split_whitespace().filter(|word| !word.starts_with("--")).collect();
        if words.len() > MAX_WORDS {
            return Err(format!("a process has more than {MAX_WORDS} words"));
        }

        let mut sections = words.chunk_by(|_, next| !matches!(*next, "/" | "$" | "$$"));
        let legs: Vec<&[&str]> = sections.next().unwrap_or_default().split(|&word| word == ">").collect();
        let (incoming, s_channels, outgoing) = match legs[..] {
            [incoming, outgoing] => (incoming, &[][..], outgoing),
            [incoming, s_channels, outgoing] => (incoming, s_channels, outgoing),
            [_] => return Err("a `>` must stand between the incoming and the outgoing particles".into()),
            _ => return Err("there are too many `>`; a comma separates the steps of a decay chain".into()),
        };
        if incoming.is_empty() || outgoing.is_empty() {
            return Err("there must be particles on both sides of the `>`".into());
        }
        step.incoming = read_legs(incoming, labels, policy)?;
        step.outgoing = read_legs(outgoing, labels, policy)?;
        step.diagrams.required_s_channels = read_s_channels(s_channels, labels, policy)?;
        for section in sections {
            let codes = labels.union(&section[1..].join(" "), policy)?;
            match section[0] {
                "/" => step.diagrams.forbidden_propagators.extend(codes),
                "$$" => step.diagrams.forbidden_s_channels.extend(codes),
                // A single `$` cuts phase space and keeps every diagram.
                _ => {}
            }
        }
        Ok(step)
    }

    /// Removes `[QCD]` and its like.
    fn take_corrections(&mut self, text: &str) -> Parsed<String> {
        let Some((before, rest)) = text.split_once('[') else { return Ok(text.to_owned()) };
        let (inside, after) = rest.split_once(']').ok_or("a `[` has no `]`")?;
        self.nlo = !["noborn", "loonly", "sqrvirt", "tree"].iter().any(|mode| inside.contains(mode));
        Ok(format!("{before} {after}"))
    }

    /// Removes coupling orders such as `qed<=2`, `qcd^2==4` and `np = 1`.
    fn take_orders(&mut self, text: &str) -> Parsed<String> {
        let is_relation = |character| matches!(character, '=' | '<' | '>');
        let mut kept = String::new();
        let mut rest = text;
        while let Some(start) = rest.find(is_relation) {
            let (before, tail) = rest.split_at(start);
            let after = tail.trim_start_matches(is_relation);
            let relation = &tail[..tail.len() - after.len()];
            let (others, name) = before.trim_end().rsplit_once(' ').unwrap_or(("", before.trim_end()));
            // A lone `>` is the process's arrow, unless it follows the name of a coupling.
            if relation == ">" && !matches!(name, "qcd" | "qed") && !name.ends_with("^2") {
                kept.extend([before, relation]);
                rest = after;
                continue;
            }
            let (value, remainder) = after.trim_start().split_once(' ').unwrap_or((after.trim_start(), ""));
            self.set_order(name, &format!("{relation}{value}"))?;
            kept.extend([others, " "]);
            rest = remainder;
        }
        Ok(kept + rest)
    }

    fn set_order(&mut self, name: &str, constraint: &str) -> Parsed<()> {
        // The powers of α and α_s in a cross section are those of e and g in its amplitude.
        let order = match name.trim_end_matches("^2") {
            "qcd" | "as" => &mut self.diagrams.qcd_order,
            "qed" | "aew" => &mut self.diagrams.qed_order,
            _ => return Ok(()),
        };
        // A negative order counts from the leading one, which is the default.
        if constraint.contains('-') {
            return Ok(());
        }
        let (mut least, mut most) = order_range(constraint)?;
        if name.ends_with("^2") {
            // An odd power is the interference of the two amplitudes around its half.
            most = if least == most { most.div_ceil(2) } else { most / 2 };
            least = if constraint.starts_with("==") { least / 2 } else { least.div_ceil(2).min(most) };
        }
        let (earlier_least, earlier_most) = order.unwrap_or((least, most));
        *order = Some((least.max(earlier_least), most.min(earlier_most)));
        Ok(())
    }
}

fn read_legs(words: &[&str], labels: &Labels, policy: Unknown) -> Parsed<Vec<NamedLeg>> {
    let mut legs = Vec::new();
    for word in words {
        // `w+{0}` is polarised, and `!a!` is a tagged photon.
        let (name, polarised) = word.split_once('{').map_or((*word, false), |(name, _)| (name, true));
        let name = name.replace('!', "");
        // `2j` is `j j`.
        let bare = name.trim_start_matches(|character: char| character.is_ascii_digit());
        let repeated = !bare.is_empty() && labels.codes(&name, Unknown::Skip)?.is_empty();
        let (count, name) = match name[..name.len() - bare.len()].parse::<usize>() {
            Ok(count @ 1..) if repeated => (count, bare),
            _ => (1, name.as_str()),
        };
        if count > MAX_LEGS - legs.len() {
            return Err(format!("a process has more than {MAX_LEGS} particles"));
        }
        let leg = NamedLeg { name: name.to_owned(), codes: labels.codes(name, policy)?, polarised };
        legs.extend(std::iter::repeat_n(leg, count));
    }
    Ok(legs)
}

/// `a b | c` asks for both a and b, or for c. The result says the same as: one of each entry.
pub(super) fn read_s_channels(words: &[&str], labels: &Labels, policy: Unknown) -> Parsed<Vec<Vec<i32>>> {
    let mut clauses = vec![Vec::new()];
    for alternative in words.split(|&word| word == "|") {
        if clauses.len() * alternative.len() > MAX_S_CHANNEL_CLAUSES {
            return Err(format!("{} has too many alternatives", quoted(&words.join(" "))));
        }
        let mut widened = Vec::new();
        for name in alternative {
            let codes = labels.codes(name, policy)?;
            widened.extend(clauses.iter().map(|clause| {
                let added = codes.iter().filter(|code| !clause.contains(*code));
                clause.iter().chain(added).copied().collect::<Vec<i32>>()
            }));
        }
        clauses = widened;
    }
    Ok(clauses)
}

/// The production step of a `generate` or `add process` line, and whether it polarises a beam.
pub(super) fn read_process(line: &str, labels: &Labels, policy: Unknown) -> Parsed<(ProcessLine, bool)> {
    let chain = Chain::read(line)?;
    let step = WrittenStep::read(&chain.steps[0], labels, policy)?;
    let polarised = step.outgoing.iter().filter(|leg| leg.polarised).flat_map(|leg| leg.codes.clone());
    let process = ProcessLine {
        id: chain.number.and_then(|number| number.try_into().ok()),
        polarised: polarised.collect(),
        outgoing: step.outgoing.into_iter().map(|leg| leg.codes).collect(),
        nlo: step.nlo,
        diagrams: step.diagrams,
    };
    Ok((process, step.incoming.iter().any(|leg| leg.polarised)))
}
