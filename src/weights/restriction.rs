//! What `pure_interference` keeps of the spin trace. Tr(ρ D) has the same terms whether some entries are taken out of
//! ρ or out of D, so the decay matrices are restricted, and every parameter point shares the restriction.

use num_complex::Complex64;

use super::decayed_event::DecayedEvent;
use super::spin_trace::DecayMatrix;
use crate::error::{Error, ErrorKind, Result};
use crate::settings::{InterferingStates, Settings};
use crate::spin::{self, Matrix};

/// The default keeps everything.
#[derive(Default)]
pub(super) struct Restriction<'a> {
    /// For each parent that is named, the states and the operator that leads to its helicities.
    parents: Vec<Option<(&'a InterferingStates, Matrix)>>,
    /// The event has no parent whose polarisations interfere.
    pub keeps_nothing: bool,
}

impl<'a> Restriction<'a> {
    pub fn of(
        event: &DecayedEvent<'_>,
        settings: &'a Settings,
        states_of: impl Fn(i32) -> usize,
    ) -> Result<Self> {
        let options = &settings.options;
        if options.interfering_states.is_empty() {
            return Ok(Self::default());
        }
        let named = event
            .trees
            .iter()
            .map(|tree| options.interfering_states.iter().find(|named| named.pdg == tree.pdg));
        if named.clone().flatten().all(InterferingStates::is_diagonal) {
            return Ok(Self { keeps_nothing: true, ..Self::default() });
        } else if !event.correlation.source.is_amplitudes() {
            return Err(Error::new(
                ErrorKind::NoAmplitude,
                "`pure_interference` needs the event's amplitudes",
            ));
        }
        let with_operator = |(parent, named): (usize, Option<&'a InterferingStates>)| {
            let axis = event.state.parent_axis(parent, options.weight_frame.as_ref());
            named.map(|named| (named, spin::to_helicities(states_of(named.pdg), axis, false)))
        };
        Ok(Self { parents: named.enumerate().map(with_operator).collect(), keeps_nothing: false })
    }

    #[inline]
    pub fn apply(&self, parent: usize, decay: &mut DecayMatrix) {
        let Some(Some((InterferingStates { sides: [first, second], .. }, operator))) =
            self.parents.get(parent)
        else {
            return;
        };
        let mut entries = spin::transformed(decay.states, operator, &decay.entries);
        for (row, a) in entries.iter_mut().zip(spin::helicities(decay.states)) {
            for (entry, b) in row.iter_mut().zip(spin::helicities(decay.states)) {
                if ![(a, b), (b, a)].iter().any(|(a, b)| first.contains(a) && second.contains(b)) {
                    *entry = Complex64::ZERO;
                }
            }
        }
        decay.entries = spin::transformed(decay.states, &spin::adjoint(operator), &entries);
    }
}
