//! MadGraph's process syntax, which `generate` and `decay` lines share.

use super::Parsed;
use super::names::{Labels, Unknown};
use super::text::quoted;
use super::values::{ANY_ORDER, helicities, order_range};
use crate::amplitude::{OrderLimit, Rules, WEIGHTED};

const MAX_LEGS: usize = 32;
const MAX_WORDS: usize = 256;
const MAX_S_CHANNEL_CLAUSES: usize = 256;
pub(super) const MAX_PROCESSES: usize = 10_000;

/// An external particle, or a choice of them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NamedLeg {
    pub name: String,
    pub codes: Vec<i32>,
    /// Those of its braces.
    pub helicities: Option<Vec<i32>>,
}

/// One `a b > c d` with its options.
#[derive(Clone, Default)]
pub(super) struct WrittenStep {
    pub incoming: Vec<NamedLeg>,
    pub outgoing: Vec<NamedLeg>,
    pub rules: Rules,
    /// It has `[QCD]` or the like, so events may have one more parton.
    pub nlo: bool,
    pub is_loop_induced: bool,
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
        step.rules.required_s_channels = read_s_channels(s_channels, labels, policy)?;
        for section in sections {
            let codes = labels.union(&section[1..].join(" "), policy)?;
            match section[0] {
                "/" => step.rules.forbidden_propagators.extend(codes),
                "$$" => step.rules.forbidden_s_channels.extend(codes),
                _ => step.rules.off_shell_s_channels.extend(codes),
            }
        }
        Ok(step)
    }

    /// Removes `[QCD]` and its like.
    fn take_corrections(&mut self, text: &str) -> Parsed<String> {
        let Some((before, rest)) = text.split_once('[') else { return Ok(text.to_owned()) };
        let (inside, after) = rest.split_once(']').ok_or("a `[` has no `]`")?;
        self.is_loop_induced = ["noborn", "virt"].iter().any(|mode| inside.contains(mode));
        self.nlo = !self.is_loop_induced && !["loonly", "tree"].iter().any(|mode| inside.contains(mode));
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
            if relation == ">" && !matches!(name, "qcd" | "qed" | "np") && !name.ends_with("^2") {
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
        let (own, is_squared, scale) = match name.trim_end_matches("^2") {
            "as" => ("qcd", true, 2),
            "aew" => ("qed", true, 2),
            own => (own, name.ends_with("^2"), 1),
        };
        if constraint.contains('-') {
            return Err(format!(
                "the negative order of {} is not supported; write the power itself",
                quoted(name)
            ));
        }
        let (least, most) = order_range(constraint)?;
        // 99 stands for no limit, which a model's hierarchy can exceed.
        let most = if most < ANY_ORDER {
            most * scale
        } else if own == WEIGHTED {
            constraint.trim_start_matches(['<', '=']).parse().unwrap_or(u32::MAX)
        } else {
            u32::from(u16::MAX)
        };
        let limits = if is_squared { &mut self.rules.squared_orders } else { &mut self.rules.orders };
        limits.push(OrderLimit { name: own.to_owned(), least: least * scale, most });
        Ok(())
    }
}

fn read_legs(words: &[&str], labels: &Labels, policy: Unknown) -> Parsed<Vec<NamedLeg>> {
    let mut legs = Vec::new();
    for word in words {
        // `w+{0}` is polarised, and `!a!` is a tagged photon.
        let (name, braces) = word.split_once('{').map_or((*word, None), |(name, rest)| (name, Some(rest)));
        let helicities = braces.map(|rest| helicities(rest.trim_end_matches('}'))).transpose()?;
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
        let leg = NamedLeg { name: name.to_owned(), codes: labels.codes(name, policy)?, helicities };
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
