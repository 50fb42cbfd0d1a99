//! What `pure_interference` asks of the rest of a run.

use crate::decay::Channels;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::settings::{InterferingStates, NamedLeg, Settings, SpinMode};
use crate::spin;

pub(super) fn check_interference(
    settings: &Settings,
    model: &Model,
    channels: &Channels,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let options = &settings.options;
    if options.interfering_states.is_empty() {
        return Ok(());
    }
    let refuse = |fault: &str| Err(Error::new(ErrorKind::Card, format!("`pure_interference` {fault}")));
    if options.interfering_states.iter().all(InterferingStates::is_diagonal) {
        return refuse("names no two different polarisations, so nothing interferes");
    } else if options.spin_mode == SpinMode::None {
        return refuse("needs the spin correlations that `spinmode none` leaves out");
    } else if options.spin_weights || settings.has_polarisation_weights() {
        return refuse("selects one part of the spin state, so there can be no weights for others");
    }
    for InterferingStates { pdg, sides } in &options.interfering_states {
        let name = model.name(*pdg);
        let is_lacking =
            |helicity: &i32| spin::helicities(model.spin_states(*pdg)).all(|state| state != *helicity);
        let is_excluded = |leg: &NamedLeg| {
            let lacks = |kept: &Vec<i32>| {
                sides.iter().any(|side| side.iter().all(|helicity| !kept.contains(helicity)))
            };
            leg.codes.contains(pdg) && leg.helicities.as_ref().is_some_and(lacks)
        };
        if !channels.decays(*pdg) {
            return refuse(&format!("names the {name}, which the card does not decay"));
        } else if sides.iter().flatten().any(is_lacking) {
            return refuse(&format!("names a polarisation that the {name} does not have"));
        } else if settings.sample.processes.iter().flat_map(|line| &line.outgoing).any(is_excluded) {
            return refuse(&format!("names a polarisation of the {name} that the sample's braces leave out"));
        }
    }
    if options.wants_equal_weights {
        let warning = "`decay_output unweighted` is not followed: it would drop most events of `pure_interference`, which \
                       keep unequal weights and give the same distributions";
        warnings.push(warning.into());
    }
    Ok(())
}
