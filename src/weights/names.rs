//! The names of the weights that a run adds, in their order: other parameters, other spin states, the interference
//! between polarisations, and the polarisations.

use std::cmp::Reverse;

use super::polarisations::labels;
use crate::error::{Error, ErrorKind, Result};
use crate::setup::Setup;

const MAX_WEIGHTS: usize = 2000;
pub(super) const SPIN_WEIGHTS: [&str; 3] = ["spin_none", "spin_uncorrelated", "spin_helicity"];
const INTERFERENCE: &str = "ms_pol_interference";

pub(super) fn check_count(weights: usize) -> Result<()> {
    if weights > MAX_WEIGHTS {
        return Err(Error::new(ErrorKind::Limit, format!("there are more than {MAX_WEIGHTS} weights")));
    }
    Ok(())
}

#[derive(Clone)]
pub(super) struct WeightNames {
    pub all: Vec<String>,
    /// The place of the interference, which comes with the first polarisation weight.
    pub interference: usize,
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
    pub fn new(setup: &Setup) -> Self {
        let options = &setup.settings.options;
        let spin_weights = SPIN_WEIGHTS.into_iter().filter(|_| options.spin_weights).map(String::from);
        let all: Vec<String> =
            options.reweights.iter().map(|point| point.id.clone()).chain(spin_weights).collect();
        Self { interference: all.len(), all, signatures: Vec::new(), is_closed: false }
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
                format!("_{}:{label}", labelled[parent])
            };
            format!("ms_pol{}", order.iter().map(part).collect::<String>())
        };
        let names: Vec<String> = combinations.iter().map(name_of).collect();
        if !self.all.contains(&names[0]) {
            if self.is_closed {
                let message = "no earlier event has its parents, so the head declares no polarisation weights for them; \
                               read the events from a file, which can be searched for all kinds of event";
                return Err(Error::new(ErrorKind::Card, message));
            }
            check_count(self.all.len().max(self.interference + 1) + names.len())?;
            self.all.extend((self.all.len() == self.interference).then(|| INTERFERENCE.to_owned()));
            combinations
                .sort_by_key(|combination| Vec::from_iter(order.iter().map(|&parent| combination[parent])));
            self.all.extend(combinations.iter().map(name_of));
        }
        Ok(names.iter().filter_map(|name| self.all.iter().position(|known| known == name)).collect())
    }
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
