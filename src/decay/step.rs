//! One step of a decay, and the particles that it leaves.

use std::sync::{Arc, OnceLock};

use super::boson::Chiral;
use super::line_shape::LineShape;
use super::splitting::Splitting;
use super::top::TopMasses;
use crate::amplitude::Rules;
use crate::event::Particle;
use crate::kinematics::Momentum;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// The paper's V → f f̄.
    Boson(Chiral),
    /// The paper's t → q W with the W's decay, or their CP image. The coupling is the first step's.
    Top {
        is_antitop: bool,
        coupling: f64,
    },
    General(Arc<Splitting>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StepProduct {
    pub pdg: i32,
    /// With which it is written, unless it decays.
    pub mass: f64,
    pub colour: i32,
    /// Its helicity is written, since a shower decays it by that.
    pub has_helicity: bool,
    /// The index of its own step.
    pub decay: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub parent: i32,
    pub states: usize,
    pub colour: i32,
    pub line: LineShape,
    pub products: Vec<StepProduct>,
    pub form: Form,
    pub rules: Rules,
    /// With every later resonance at the lower end of its window.
    pub threshold: f64,
    /// Of all later steps too: the final particles' masses, and the rows.
    pub final_masses: f64,
    pub rows: usize,
    /// The mean cτ in mm, if it is long enough to matter.
    pub lifetime: f64,
    /// Parts of the window, each with an envelope and the running sum of their weights: for an amplitude that is
    /// on shell, and for one that is off shell.
    pub(super) spectra: [OnceLock<Vec<(LineShape, f64, f64)>>; 2],
}

impl Step {
    /// A closed form lets its W leave its window.
    pub fn is_open_at(&self, mass: f64) -> bool {
        match self.form {
            Form::General(_) => mass > self.threshold,
            _ => mass > self.final_masses * (1.0 + 1e-3) + 1e-9,
        }
    }

    /// Of its window.
    pub(super) fn lowest_mass(&self) -> f64 {
        self.line.lowest.max(self.threshold).max(1e-3 * self.line.pole)
    }

    /// The products of a closed form.
    #[inline(always)]
    pub(super) fn pair(&self) -> &[StepProduct; 2] {
        self.products.first_chunk().expect("a step has two products or more")
    }

    pub(super) fn pair_masses(&self) -> [f64; 2] {
        self.pair().each_ref().map(|product| product.mass)
    }

    /// Of a step of the top's form.
    #[inline]
    pub(super) fn boson<'a>(&self, steps: &'a [Self]) -> &'a Self {
        &steps[self.pair()[1].decay.unwrap_or_default()]
    }

    pub(super) fn is_antitop(&self) -> bool {
        matches!(self.form, Form::Top { is_antitop: true, .. })
    }

    #[inline]
    pub(super) fn top_masses(&self, steps: &[Self], top: f64, w: f64) -> TopMasses {
        let boson = self.boson(steps);
        let [fermion, antifermion] = boson.pair_masses();
        let (up, down) = if self.is_antitop() { (antifermion, fermion) } else { (fermion, antifermion) };
        TopMasses { top, w, w_pole: boson.line.pole, quark: self.products[0].mass, up, down }
    }

    /// The line shape of the W that a top of this mass has room for.
    #[inline]
    pub(super) fn w_shape(&self, steps: &[Self], top: f64) -> LineShape {
        let boson = self.boson(steps);
        boson.line.between(boson.final_masses, top - self.products[0].mass)
    }
}

/// A particle of a drawn decay. Each step's stand together, before those of later steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Product {
    pub pdg: i32,
    /// An earlier product, or `None` for the parent.
    pub mother: Option<usize>,
    /// In the parent's rest frame.
    pub momentum: Momentum,
    pub mass: f64,
    /// In its mother's rest frame.
    pub helicity: f64,
    /// For each colour slot: 0 and 1 continue its mother's, and siblings share any other number.
    pub colour_lines: [u8; 2],
    pub colour: i32,
    /// The index of its own step.
    pub decay: Option<usize>,
    pub lifetime: f64,
}

impl Product {
    #[inline]
    pub fn new(pdg: i32, mother: Option<usize>, momentum: Momentum, mass: f64) -> Self {
        let helicity = Particle::UNKNOWN_SPIN;
        Self {
            pdg,
            mother,
            momentum,
            mass,
            helicity,
            colour_lines: [0, 1],
            colour: 1,
            decay: None,
            lifetime: 0.0,
        }
    }

    #[inline]
    pub(super) fn of(own: &StepProduct, mother: Option<usize>, momentum: Momentum) -> Self {
        Self { colour: own.colour, decay: own.decay, ..Self::new(own.pdg, mother, momentum, own.mass) }
    }
}
