//! A host's own matrix elements in place of the built-in amplitudes, as in the paper.

use crate::amplitude::Point;
use crate::decay::{ColourTags, append_products};
use crate::decay::{Parent, RowStyle, host_bound};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{HardProcess, Particle, status};
use crate::kinematics::RestFrame;
use crate::setup::Setup;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The two incoming legs, then the outgoing ones in the event's order.
    Undecayed,
    /// The same rows with the parents at status 2, then the products as a decay would append them.
    Decayed,
}

/// A host's own squared matrix elements, normalised as in the paper, at momenta in the hard rest frame.
pub(crate) type MatrixElements = Box<dyn FnMut(Stage, &[Particle]) -> f64 + Send>;

pub(crate) struct Host {
    matrix_elements: MatrixElements,
    rows: Vec<Particle>,
    legs: usize,
    parent_rows: Vec<usize>,
    /// The undecayed matrix element at the latest point.
    undecayed: f64,
}

impl Host {
    pub fn new(matrix_elements: MatrixElements) -> Self {
        Self { matrix_elements, rows: Vec::new(), legs: 0, parent_rows: Vec::new(), undecayed: 0.0 }
    }

    /// `point` is the clean point of `hard`.
    pub fn undecayed(&mut self, hard: &HardProcess, point: &Point) -> Result<f64> {
        let incoming = hard.incoming.len();
        let legs = hard.incoming.iter().chain(hard.outgoing()).zip(&point.legs).enumerate();
        self.rows.clear();
        self.rows.extend(legs.map(|(index, (body, leg))| {
            let (status, mothers) = if index < incoming {
                (status::INCOMING, [0; 2])
            } else {
                (status::OUTGOING, [1, incoming as i32])
            };
            Particle { mothers, ..Particle::new(body.pdg, status, leg.momentum, leg.mass) }
        }));
        self.legs = self.rows.len();
        self.parent_rows.clear();
        self.parent_rows.extend(hard.parents().map(|(index, _)| incoming + index));
        self.undecayed = self.call(Stage::Undecayed)?;
        Ok(self.undecayed)
    }

    /// The decayed over the undecayed matrix element at the latest point, over the universal bound.
    pub fn ratio(&mut self, parents: &[Parent], setup: &Setup) -> Result<f64> {
        self.rows.truncate(self.legs);
        let mut bound = self.undecayed;
        for (parent, &row) in parents.iter().zip(&self.parent_rows) {
            let frame = RestFrame::with_mass(self.rows[row].momentum, parent.mass);
            // The matrix element needs the whole chain, even if the record will not have it.
            let (style, tags) = (RowStyle::default(), &mut ColourTags::default());
            append_products(&mut self.rows, row, parent, style, tags, |momentum| frame.leave(momentum));
            bound *= host_bound(parent, &setup.channels.steps);
        }
        Ok(self.call(Stage::Decayed)? / bound)
    }

    fn call(&mut self, stage: Stage) -> Result<f64> {
        let value = (self.matrix_elements)(stage, &self.rows);
        if value >= 0.0 && value.is_finite() {
            return Ok(value);
        }
        let which = if stage == Stage::Undecayed { "undecayed" } else { "decayed" };
        let message =
            format!("the host's {which} matrix element is {value}, but it must be finite and not negative");
        Err(Error::new(ErrorKind::Callback, message))
    }
}
