//! Decays as they are written, in `decay` lines and in the chains of `generate` lines.

use super::step::{Dialect, Doubt, LineReader, Mode, NamedLeg, WrittenStep};
use super::words::{Flagless, split};
use crate::amplitude::Rules;
use crate::model::pdg;
use crate::model::tau::{self, Class};
use crate::text::{Parsed, quoted};

const MAX_NESTING: usize = 30;
const MAX_STEPS: usize = 100;

/// A step, with the decays of its products.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WrittenDecay {
    pub parent: NamedLeg,
    /// With none, as in `decay t1`, it takes all channels, and so do its products.
    pub products: Vec<NamedLeg>,
    pub rules: Rules,
    /// It has `[QED]` or the like.
    pub is_loop: bool,
    pub decays: Vec<WrittenDecay>,
}

impl WrittenDecay {
    /// The first step, as in `t > w+ b`.
    pub fn spelling(&self) -> String {
        let products: Vec<&str> = self.products.iter().map(|leg| leg.name.as_str()).collect();
        format!("{} > {}", self.parent.name, products.join(" "))
    }

    /// This step and all later ones.
    pub fn steps(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.decays.iter().flat_map(Self::steps)).collect()
    }

    /// Whether the step itself leaves out any diagram.
    pub fn is_restricted(&self) -> bool {
        self.rules != Rules::default()
    }

    pub fn decays_particle(&self, code: i32) -> bool {
        self.parent.codes.contains(&code) || self.decays.iter().any(|later| later.decays_particle(code))
    }

    /// Whether it is a τ's own step, and not one for all particles of which the τ happens to be one.
    pub fn is_of_tau(&self) -> bool {
        let is_tau = |&code: &i32| pdg::is_tau(code);
        if self.products.is_empty() {
            self.parent.codes.iter().all(is_tau)
        } else {
            self.parent.codes.iter().any(is_tau)
        }
    }

    /// The set of a τ's channels that it asks for, if it names no products.
    pub fn tau_class(&self) -> Option<Class> {
        let named = |leg: &NamedLeg| Class::NAMES.into_iter().find(|(name, _)| *name == leg.name);
        let class = match &self.products[..] {
            [] => Some(Class::All),
            [leg] => named(leg).map(|(_, class)| class),
            _ => None,
        };
        class.filter(|_| self.parent.codes.iter().all(|&code| pdg::is_tau(code)))
    }

    pub fn is_polarised(&self) -> bool {
        self.products.iter().chain([&self.parent]).any(|leg| leg.helicities.is_some())
    }

    /// Whether it asks for all channels, as in `z > all all`.
    pub fn is_inclusive(&self) -> bool {
        self.products.iter().all(|leg| leg.name == "all")
    }

    pub(super) fn change_rules(&mut self, change: &impl Fn(&mut Rules)) {
        change(&mut self.rules);
        self.decays.iter_mut().for_each(|later| later.change_rules(change));
    }

    fn leads_to(&self, decay: &Self) -> bool {
        self.products.iter().any(|leg| leg.codes.iter().any(|code| decay.parent.codes.contains(code)))
    }

    /// Without parentheses a step may belong to a product of the step before. Returns it if it belongs to none.
    fn adopt(&mut self, decay: Self) -> Option<Self> {
        if self.leads_to(&decay) {
            self.decays.push(decay);
            return None;
        }
        self.decays.iter_mut().rev().try_fold(decay, |decay, earlier| earlier.adopt(decay))
    }
}

/// Removes each `@N` from the words, and returns N.
pub(super) fn take_number(words: &mut Vec<&str>) -> Parsed<Option<u32>> {
    let mut number = None;
    while let Some(at) = words.iter().position(|&word| word == "@") {
        let read = words.get(at + 1).and_then(|digits| digits.parse().ok());
        let read = read.ok_or("`@` takes a whole number, as in `@1`")?;
        if number.replace(read).is_some_and(|earlier| earlier != read) {
            return Err("a line has one `@N` at most".into());
        }
        words.drain(at..at + 2);
    }
    Ok(number)
}

/// Splits a chain at the commas that are in no parentheses.
pub(super) fn items<'a, 'w>(words: &'a [&'w str]) -> Parsed<Vec<&'a [&'w str]>> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    let has_many_steps = words.iter().filter(|&&word| word == ",").count() > MAX_STEPS;
    for (at, &word) in words.iter().enumerate() {
        match word {
            "(" => depth += 1,
            ")" => depth = depth.checked_sub(1).ok_or("a `)` has no `(`")?,
            "," if depth == 0 => items.push(&words[std::mem::replace(&mut start, at + 1)..at]),
            _ => {}
        }
        if depth > MAX_NESTING || has_many_steps {
            return Err(format!("a chain has more than {MAX_STEPS} steps or {MAX_NESTING} levels").into());
        }
    }
    items.push(&words[start..]);
    if depth > 0 { Err("a `(` has no `)`".into()) } else { Ok(items) }
}

impl LineReader<'_> {
    /// Reads what follows `decay`: a chain or a lone name, and its `@N` group.
    pub fn decay(&mut self, line: &str) -> Parsed<(WrittenDecay, Option<u32>)> {
        let Flagless { text, loop_filter, harmless } = Flagless::of(line)?;
        if loop_filter.is_some() {
            return Err("a decay has no loops to filter".into());
        }
        self.doubts.extend(harmless.into_iter().map(Doubt::Harmless));
        let mut words = split(&text)?;
        let group = take_number(&mut words)?;
        let decay = self.chain(&words, Dialect::Decay)?;
        for step in decay.steps() {
            if step.is_polarised() {
                return Err("a decay cannot select a polarisation; remove the braces".into());
            } else if step.tau_class().is_some() || decay.products.is_empty() {
                continue;
            } else if step.products.is_empty() {
                return Err("inside a chain only a tau may stand without `>` and products".into());
            } else if let Some(leg) = step
                .products
                .iter()
                .find(|leg| Class::NAMES.iter().any(|(name, _)| *name == leg.name && leg.codes.is_empty()))
            {
                return Err(format!(
                    "{} stands for whole decays of a tau, as in `ta- > {}`",
                    quoted(&leg.name),
                    leg.name
                )
                .into());
            } else if !(2..=if step.is_of_tau() { tau::MAX_PRODUCTS } else { 4 })
                .contains(&step.products.len())
            {
                return Err("a step leads to two, three or four particles, and a tau's to six at most".into());
            }
        }
        Ok((decay, group))
    }

    /// Reads `t > w+ b, w+ > e+ ve`, with or without parentheses around it.
    pub(super) fn chain(&mut self, words: &[&str], dialect: Dialect) -> Parsed<WrittenDecay> {
        let items = items(words)?;
        let closing = items[0].iter().rposition(|&word| word == ")");
        let mut decay = match closing.filter(|_| items[0][0] == "(").map(|at| items[0][1..].split_at(at - 1))
        {
            Some((inner, [_, after @ ..])) if dialect == Dialect::Process && inner.contains(&",") => {
                self.doubts.extend((!after.is_empty()).then(|| Doubt::Overruled(after.concat())));
                self.chain(inner, dialect)?
            }
            Some((inner, rest)) => self.chain(&[inner, &rest[1..]].concat(), dialect)?,
            None => self.decay_step(items[0], dialect)?,
        };
        for item in &items[1..] {
            let Some(stray) = decay.adopt(self.chain(item, dialect)?) else { continue };
            if dialect == Dialect::Decay {
                let [stray, step] = [&stray.parent.name, &decay.spelling()].map(|text| quoted(text));
                return Err(format!("{stray} is not a product of {step}").into());
            }
            self.doubts.push(Doubt::Overruled(stray.spelling()));
        }
        Ok(decay)
    }

    fn decay_step(&mut self, words: &[&str], dialect: Dialect) -> Parsed<WrittenDecay> {
        if words.is_empty() {
            return Err("a decay is missing; write one like `t > w+ b, w+ > e+ ve`".into());
        }
        // A name alone asks for all of its decays.
        if let ([_], Dialect::Decay) = (words, dialect)
            && let Some(parent) = self.legs(words)?.pop()
        {
            let rules = Rules::default();
            return Ok(WrittenDecay {
                parent,
                products: Vec::new(),
                rules,
                is_loop: false,
                decays: Vec::new(),
            });
        }
        let WrittenStep { incoming, outgoing, rules, mode, .. } = self.step(words, dialect)?;
        let [parent] =
            incoming.try_into().map_err(|_| "one parent stands before the `>`; write a line for each")?;
        Ok(WrittenDecay {
            parent,
            products: outgoing,
            rules,
            is_loop: mode != Mode::Tree,
            decays: Vec::new(),
        })
    }
}
