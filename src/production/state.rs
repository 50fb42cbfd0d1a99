//! The parents' spin state, as the production leaves it.

use num_complex::Complex64;

use super::helicity::HelicityFrames;
use super::route::Route;
use super::signed::SignedState;
use super::treatment::Treatment;
use crate::amplitude::{Amplitudes, Point};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Frames, HardProcess};
use crate::kinematics::Vector;
use crate::model::Model;
use crate::settings::Frame;
use crate::spin::{self, Density};
use crate::steps::Random;

/// What the parents' spin state rests on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SpinSource {
    /// The parents are unpolarised and independent.
    Nothing,
    /// Their SPINUP, which is the same at every parameter point.
    Helicities,
    /// The model's amplitudes, with their square at the masses that the event came with.
    Amplitudes { squared: f64 },
    /// The host's matrix elements, with the undecayed one at those masses.
    Host { squared: f64 },
}

impl SpinSource {
    pub fn squared(self) -> Option<f64> {
        match self {
            Self::Amplitudes { squared } | Self::Host { squared } => Some(squared),
            Self::Nothing | Self::Helicities => None,
        }
    }

    pub fn is_amplitudes(self) -> bool {
        matches!(self, Self::Amplitudes { .. })
    }

    /// Whether [`SpinState::amplitudes`] holds the state.
    pub fn fills_amplitudes(self) -> bool {
        matches!(self, Self::Helicities | Self::Amplitudes { .. })
    }
}

/// Which rows of the amplitudes are wanted. A row belongs to one state of colour and of the other legs' helicities.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows {
    /// The uniform numbers that draw one row, if one is wanted.
    pub drawn_by: Option<[f64; 2]>,
    /// All rows are wanted, with the frames of their helicities, even if one is drawn.
    pub keeps_all: bool,
}

impl Rows {
    pub const ALL: Self = Self { drawn_by: None, keeps_all: true };
}

/// How an event's spin state came about.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Correlation {
    pub route: Route,
    pub rows: Rows,
    pub source: SpinSource,
    pub treatment: Treatment,
    /// The part of an interference sample's spin weight that the decays do not change. It is 1 for any other.
    pub weight: f64,
    /// The mean of that spin weight over all decays of this event. Only its mean over the events is 1.
    pub mean_weight: f64,
}

#[derive(Default)]
pub(crate) struct SpinState {
    /// All rows, unless a drawn one was all that was wanted.
    pub amplitudes: Amplitudes,
    /// The true state, if it is not positive. The amplitudes are then only what the decays are drawn from.
    pub signed: Option<Box<SignedState>>,
    pub(super) drawn_row: Vec<Complex64>,
    pub(super) has_drawn_row: bool,
    /// From the hard process's rest frame to the amplitudes' frame.
    pub frames: Frames,
    pub point: Point,
    pub helicity_frames: HelicityFrames,
}

impl SpinState {
    /// For parents that are decayed in the hard process's rest frame, without amplitudes.
    #[inline]
    pub fn clear(&mut self) {
        self.frames.clear();
        self.has_drawn_row = false;
        self.signed = None;
    }

    /// The true squared amplitude over that of the amplitudes.
    #[inline]
    pub fn net_share(&self) -> f64 {
        self.signed.as_ref().map_or(1.0, |signed| signed.net_share())
    }

    /// The true density matrix, with a trace of 1. It needs all rows.
    pub fn write_density(&self, density: &mut Density) -> Result<()> {
        let Some(signed) = &self.signed else { return density.set(&self.amplitudes) };
        density.set_entries(&signed.matrix.entries, 1.0 / signed.matrix.trace());
        Ok(())
    }

    /// The parents' spin state, for one state of the other legs.
    #[inline]
    pub fn row_to_decay(&self, random: &mut Random) -> &[Complex64] {
        if self.has_drawn_row { &self.drawn_row } else { self.amplitudes.row_at(random.uniform()) }
    }

    /// The axis along which a leg's spin is its helicity in this frame, or else in the sample's.
    pub fn helicity_axis(&self, leg: usize, frame: Option<&Frame>) -> Option<Vector> {
        self.helicity_frames.axis(&self.point, leg, frame)
    }

    /// The same for a parent, by its place among the parents.
    pub fn parent_axis(&self, parent: usize, frame: Option<&Frame>) -> Option<Vector> {
        let legs = &self.helicity_frames.legs;
        self.helicity_axis((0..legs.len()).filter(|&leg| legs[leg].is_parent).nth(parent)?, frame)
    }

    /// In place of amplitudes, puts each parent into the state of its SPINUP.
    pub fn take_helicities(&mut self, hard: &HardProcess, event: &Event, model: &Model) -> Result<()> {
        let mut values = vec![Complex64::ONE];
        for (_, body) in hard.parents() {
            let states = model.spin_states(body.pdg);
            let stated = event.particles[body.row].spin;
            let is_stated = |&helicity: &i32| states == 1 || f64::from(helicity) == stated;
            let Some(helicity) = spin::helicities(states).find(is_stated) else {
                let message = format!(
                    "the {} in row {} has SPINUP {stated}, which is no helicity",
                    model.name(body.pdg),
                    body.row + 1
                );
                return Err(Error::new(ErrorKind::NoAmplitude, message));
            };
            let state = spin::helicity_state(states, Some(body.momentum.vector().direction()), helicity);
            values = values
                .iter()
                .flat_map(|value| state[..states].iter().map(move |part| value * part))
                .collect();
        }
        self.amplitudes.dimension = values.len();
        self.amplitudes.values = values;
        Ok(())
    }
}
