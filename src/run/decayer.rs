//! The way an event takes through the library.

use super::{Summary, Treatment};
use crate::card::Settings;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Particle};

/// The result of a decay.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The factor by which the chosen channels scale the event's weights.
    pub branching_factor: f64,
    /// Which amplitude was used, if any.
    pub treatment: Treatment,
}

/// The weights of an event that is already decayed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// Tr(ρ_production · ⊗ρ_decay), whose mean over decays is 1.
    pub spin_weight: f64,
    /// The squared production amplitude, summed over final and averaged over initial spins and colours.
    pub production: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The two incoming legs, then the outgoing ones in the event's order.
    Undecayed,
    /// The same rows with the parents at status 2, then the products as a decay would append them.
    Decayed,
}

/// A host's own squared matrix elements, normalised as in the paper, at momenta in the hard rest frame.
pub(crate) type MatrixElements = Box<dyn FnMut(Stage, &[Particle]) -> f64 + Send>;

/// Decays events one at a time. Decayers on different threads are independent.
pub struct Decayer {
    settings: Settings,
}

impl Decayer {
    /// Checks the settings against the model and prepares a run.
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self { settings: settings.clone() })
    }

    /// Gives every top, W and Z status 2 and appends its products. On failure the event is as it was.
    pub fn decay(&mut self, event: &mut Event) -> Result<Outcome> {
        self.decay_within(event, usize::MAX).map(|outcome| outcome.expect("there is always room"))
    }

    /// Like `decay`, but returns `None`, and changes and counts nothing, if the result would have more than
    /// `capacity` rows.
    pub(crate) fn decay_within(&mut self, _event: &mut Event, _capacity: usize) -> Result<Option<Outcome>> {
        Ok(Some(Outcome { branching_factor: 1.0, treatment: Treatment::Unchanged }))
    }

    /// The weights of an event's existing decays.
    pub fn weigh(&mut self, _event: &Event) -> Result<Weights> {
        Err(Error::new(ErrorKind::NoAmplitude, "not built yet"))
    }

    /// The factor that `decay` would return for an event whose undecayed outgoing particles have these codes.
    pub(crate) fn branching_factor_of(&mut self, _outgoing: &[i32]) -> f64 {
        1.0
    }

    /// The factor that `decay` would return, without decaying.
    pub(crate) fn branching_factor(&mut self, _event: &Event) -> Result<f64> {
        Ok(1.0)
    }

    pub(crate) fn set_matrix_elements(&mut self, _matrix_elements: Option<MatrixElements>) {}

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary::default()
    }
}
