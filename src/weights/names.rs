//! The names of the weights that a run adds, in their order: other parameters, other spin states, and the terms of
//! `expand_in` up to the second degree. Higher terms, the interference between polarisations and the polarisations
//! follow as they are met.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::expansion::{SeenTerms, Term};
use super::points::corrected_points;
use super::polarisations::labels;
use super::polynomials::{Powers, degree};
use crate::error::{Error, ErrorKind, Result};
use crate::settings::{Options, POLARISATION_PREFIX, SPIN_WEIGHTS, TERM_PREFIX};
use crate::setup::Setup;

const MAX_WEIGHTS: usize = 5000;
const FEWER_TERMS: &str = "`set expand_order 2` writes only the linear and quadratic terms";

fn check_count(weights: usize) -> Result<()> {
    if weights > MAX_WEIGHTS {
        return Err(Error::new(ErrorKind::Limit, format!("there are more than {MAX_WEIGHTS} weights")));
    }
    Ok(())
}

#[derive(Clone)]
pub(super) struct WeightNames {
    pub all: Vec<String>,
    /// How many of the first weights repeat that of an event in which nothing decays. The others are 0.
    pub repeating: usize,
    /// The place of the interference, which comes with the first polarisation weight.
    pub interference: Option<usize>,
    /// The place of each term of `expand_in`.
    terms: BTreeMap<Powers, usize>,
    signatures: Vec<Signature>,
    /// The names are published, so that no event can add one.
    pub is_closed: bool,
}

/// Some parents, in the order of an event's rows.
#[derive(Clone)]
struct Signature {
    parents: Vec<i32>,
    /// The place of each combination of their labels, with the last parent's varying fastest.
    places: Vec<usize>,
}

impl WeightNames {
    pub fn new(setup: &Setup) -> Result<Self> {
        let options = &setup.settings.options;
        check_count(options.reweights.len() + corrected_points(&setup.settings).len())?;
        let spin_weights = SPIN_WEIGHTS.into_iter().filter(|_| options.spin_weights).map(String::from);
        let all: Vec<String> =
            options.reweights.iter().map(|point| point.id.clone()).chain(spin_weights).collect();
        let count = options.expanded.len();
        let mut names = Self {
            repeating: all.len() + usize::from(count > 0),
            all,
            interference: None,
            terms: BTreeMap::new(),
            signatures: Vec::new(),
            is_closed: false,
        };
        // An index beyond the parameters stands for none.
        let pairs = (0..=count).filter(|_| count > 0).flat_map(|a| (a..=count).map(move |b| [a, b]));
        let powers = |pair: [usize; 2]| {
            (0..count).map(|at| pair.iter().filter(|&&index| index == at).count() as u8).collect()
        };
        names.declare_terms(pairs.map(powers).collect(), options)?;
        Ok(names)
    }

    /// Declares all that the terms of some events' factors can make.
    pub fn declare_products(&mut self, seen: &SeenTerms, options: &Options) -> Result<()> {
        self.declare_terms(seen.products(options.expansion_order, MAX_WEIGHTS).into_iter().collect(), options)
    }

    /// The place of a term, which is declared if it is new and matters.
    pub fn place_of_term(&mut self, term: &Term, options: &Options) -> Result<Option<usize>> {
        if term.is_significant && !self.terms.contains_key(&term.powers) {
            if self.is_closed {
                let name = term_name(&term.powers, options);
                let message = format!(
                    "it has the term {name}, which the head lacks since no trial event had it; {FEWER_TERMS}"
                );
                return Err(Error::new(ErrorKind::Card, message));
            }
            self.declare_terms(vec![term.powers.clone()], options)?;
        }
        Ok(self.terms.get(&term.powers).copied())
    }

    /// The parameters that the weight at this place has a power of, if it is a term.
    pub fn parameters_of(&self, place: usize, options: &Options) -> Vec<String> {
        let powers = self.terms.iter().filter(|&(_, &known)| known == place).flat_map(|(powers, _)| powers);
        let present = options.expanded.iter().zip(powers).filter(|&(_, &power)| power > 0);
        present.map(|(parameter, _)| parameter.spelling.clone()).collect()
    }

    /// Appends the new ones by their degree, and then in the order of the card's parameters.
    fn declare_terms(&mut self, mut terms: Vec<Powers>, options: &Options) -> Result<()> {
        terms.retain(|powers| degree(powers) <= options.expansion_order && !self.terms.contains_key(powers));
        if !terms.is_empty() && self.all.len() + terms.len() > MAX_WEIGHTS {
            let message = format!(
                "`expand_in` gives more than {MAX_WEIGHTS} weights; {FEWER_TERMS}, or take fewer parameters"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        terms.sort_by_key(|powers| (degree(powers), Reverse(powers.clone())));
        for powers in terms {
            let name = term_name(&powers, options);
            if self.all.contains(&name) {
                return Err(Error::new(ErrorKind::Card, format!("two weights would have the name {name}")));
            }
            self.terms.insert(powers, self.all.len());
            self.all.push(name);
        }
        Ok(())
    }

    /// The places of these parents' polarisation weights, which are declared if they are new.
    pub fn places_of(
        &mut self,
        parents: impl Iterator<Item = i32> + Clone,
        setup: &Setup,
    ) -> Result<&[usize]> {
        let is_theirs = |known: &Signature| parents.clone().eq(known.parents.iter().copied());
        let index = self.signatures.iter().position(is_theirs).unwrap_or(self.signatures.len());
        if index == self.signatures.len() {
            let parents: Vec<i32> = parents.collect();
            let places = self.declare(&parents, setup)?;
            self.signatures.push(Signature { parents, places });
        }
        Ok(&self.signatures[index].places)
    }

    fn declare(&mut self, parents: &[i32], setup: &Setup) -> Result<Vec<usize>> {
        let labels_of = |code: i32| labels(&setup.settings, setup.model.spin(code));
        let labelled: Vec<i32> =
            parents.iter().copied().filter(|&code| !labels_of(code).is_empty()).collect();
        if labelled.is_empty() {
            return Ok(Vec::new());
        }
        let mut combinations: Vec<Vec<usize>> = vec![Vec::new()];
        for &code in &labelled {
            let longer = |start: Vec<usize>| {
                (0..labels_of(code).len()).map(move |label| [&start[..], &[label]].concat())
            };
            combinations = combinations.into_iter().flat_map(longer).collect();
            check_count(combinations.len())?;
        }
        let order = naming_order(&labelled, setup);
        let name_of = |combination: &Vec<usize>| {
            let part = |&parent: &usize| {
                let (label, _) = &labels_of(labelled[parent])[combination[parent]];
                format!("{}:{label}", labelled[parent])
            };
            format!("{POLARISATION_PREFIX}{}", order.iter().map(part).collect::<Vec<_>>().join("_"))
        };
        let names: Vec<String> = combinations.iter().map(name_of).collect();
        if !self.all.contains(&names[0]) {
            if self.is_closed {
                let message = "no earlier event has its parents, so the head declares no polarisation weights for them; \
                               read the events from a file, which can be searched for all kinds of event";
                return Err(Error::new(ErrorKind::Card, message));
            }
            check_count(self.all.len() + usize::from(self.interference.is_none()) + names.len())?;
            self.interference.get_or_insert_with(|| {
                self.all.push(format!("{POLARISATION_PREFIX}interference"));
                self.all.len() - 1
            });
            combinations
                .sort_by_key(|combination| Vec::from_iter(order.iter().map(|&parent| combination[parent])));
            self.all.extend(combinations.iter().map(name_of));
        }
        Ok(names.iter().filter_map(|name| self.all.iter().position(|known| known == name)).collect())
    }
}

/// As `eft_0`, or `eft_A_A_B` for A² B.
fn term_name(powers: &Powers, options: &Options) -> String {
    let factors = options.expanded.iter().zip(powers);
    let factors: Vec<&str> = factors
        .flat_map(|(parameter, &power)| std::iter::repeat_n(&*parameter.spelling, power.into()))
        .collect();
    format!("{TERM_PREFIX}{}", if factors.is_empty() { "0".into() } else { factors.join("_") })
}

/// The order in which a name lists these parents, whatever that of the rows: that of the process lines or, without
/// them, tops before W's before Z's and particles before antiparticles. Identical parents keep the order of their rows.
fn naming_order(parents: &[i32], setup: &Setup) -> Vec<usize> {
    let lines = &setup.settings.sample.processes;
    let line = lines
        .iter()
        .find(|line| parents.iter().all(|code| line.outgoing.iter().any(|leg| leg.codes.contains(code))));
    let mut order: Vec<usize> = (0..parents.len()).collect();
    order.sort_by_key(|&parent| {
        let code = parents[parent];
        let alike_before = parents[..parent].iter().filter(|&&other| other == code).count();
        let legs = line.iter().flat_map(|line| &line.outgoing).enumerate();
        let leg = legs
            .filter(|(_, leg)| leg.codes.contains(&code))
            .map(|(index, _)| index)
            .take(alike_before + 1)
            .last();
        (leg, setup.model.spin_states(code), Reverse(code.unsigned_abs()), code < 0)
    });
    order
}
