//! The final states that the labels of a written step stand for.

use std::collections::BTreeSet;

use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Spin};
use crate::settings::NamedLeg;

const MAX_FINAL_STATES: usize = 200_000;

/// The sorted sets of particles that these labels stand for and that have the parent's charge.
pub(crate) fn final_states(model: &Model, parent: i32, labels: &[NamedLeg]) -> Result<BTreeSet<Vec<i32>>> {
    let mut states = BTreeSet::from([Vec::new()]);
    for label in labels {
        if states.len() * label.codes.len() > 20 * MAX_FINAL_STATES {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("it has more than {MAX_FINAL_STATES} final states"),
            ));
        }
        let with = |state: &Vec<i32>, code: i32| {
            let (before, after) = state.split_at(state.partition_point(|&earlier| earlier < code));
            [before, &[code], after].concat()
        };
        states =
            states.iter().flat_map(|state| label.codes.iter().map(move |&code| with(state, code))).collect();
    }
    states.retain(|state| state.iter().map(|&code| model.charge(code)).sum::<i32>() == model.charge(parent));
    Ok(states)
}

/// The label `all` in a decay of this parent.
pub(crate) fn lighter_than(model: &Model, parent: i32) -> NamedLeg {
    let species = model.theory.species.iter();
    let lighter = species
        .filter(|species| species.mass.abs() < model.mass(parent) && species.spin != Spin::ThreeHalves);
    let codes = lighter.flat_map(|species| [species.pdg, model.antiparticle(species.pdg)]).collect();
    NamedLeg { name: "all".into(), codes, helicities: None }
}
