//! One step of a decay, as a node of its tree.

use std::sync::OnceLock;

use super::kinds::{Form, Kind};
use super::line_shape::LineShape;
use super::products::StepProduct;
use super::random::Random;
use crate::amplitude::Rules;

/// A part of a parent's window, over which one envelope serves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub line: LineShape,
    pub envelope: f64,
    /// No weight is less than this part of the envelope.
    pub floor: f64,
    /// The envelope times the area of the line, summed over this band and those below it.
    pub running_sum: f64,
}

/// One of the steps that another stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alternative {
    pub step: usize,
    /// The probability with which it is drawn.
    pub share: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub parent: i32,
    /// The number of the parent's spin states.
    pub states: usize,
    pub colour: i32,
    pub line: LineShape,
    pub products: Vec<StepProduct>,
    pub form: Form,
    pub rules: Rules,
    /// The sum of the products' masses, with every later resonance at the lower end of its window.
    pub threshold: f64,
    /// The sum of the final particles' masses, those of later steps included. A τ counts as final.
    pub final_masses: f64,
    /// The rows that it and its later steps add to a record.
    pub rows: usize,
    /// The mean cτ in mm, if it is long enough to matter.
    pub lifetime: f64,
    /// If there are any, it only stands for these, and has the first one's products and form. A drawn product names
    /// the one that it took.
    pub alternatives: Vec<Alternative>,
    /// The bands of the window: for a production amplitude that is on shell, and for one that is off shell.
    pub bands: [OnceLock<Vec<Band>>; 2],
}

impl Step {
    /// A closed form lets its W leave its window.
    #[inline]
    pub fn is_open_at(&self, mass: f64) -> bool {
        if self.form.includes_later_steps() {
            mass > self.final_masses * (1.0 + 1e-3) + 1e-9
        } else {
            mass > self.threshold
        }
    }

    /// The lowest mass that is drawn for the parent.
    pub fn lowest_mass(&self) -> f64 {
        self.line.lowest.max(self.threshold).max(1e-3 * self.line.pole)
    }

    /// The index of one of its alternatives, if it has any.
    #[inline]
    pub fn draw_alternative(&self, random: &mut Random) -> Option<usize> {
        let shares = self.alternatives.iter().map(|option| option.share);
        (!self.alternatives.is_empty()).then(|| self.alternatives[random.index(shares, 1.0)].step)
    }

    /// Whether it and all that it stands for are drawn from the τ's measured currents.
    pub fn has_only_tau_currents(&self, steps: &[Self]) -> bool {
        self.form.tau_channel().is_some()
            && self
                .alternatives
                .iter()
                .all(|alternative| steps[alternative.step].has_only_tau_currents(steps))
    }

    /// Whether it is one of the two forms that the paper works out.
    pub fn has_paper_form(&self) -> bool {
        self.form.paper_form().is_some()
    }
}
