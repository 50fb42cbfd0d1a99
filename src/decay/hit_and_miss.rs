//! The paper's method, steps 3 to 5: flat decay phase space for all parents at once, kept with the probability
//! that the ratio of matrix elements has against the universal bound.

use super::boson::{self, BosonDecay};
use super::top::TopDecay;
use super::{Decay, Effort, LineShapes, Parent, Random, until_hit};
use crate::amplitude::Amplitudes;
use crate::error::Result;
use crate::model::{Model, pdg};
use crate::spin::Density;
use crate::spin::{self, Matrix};

#[derive(Debug, Default)]
pub(crate) struct HitAndMiss {
    density: Density,
    decays: Vec<Decay>,
    /// Each decay's matrix over its bound.
    matrices: Vec<Matrix>,
}

impl HitAndMiss {
    /// Fills in each parent's products.
    pub fn decay(
        &mut self,
        amplitudes: &Amplitudes,
        parents: &mut [Parent],
        shapes: &LineShapes,
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<()> {
        self.density.set(amplitudes)?;
        until_hit(|| {
            self.propose(parents, shapes, random)?;
            // The bound for several parents is the product of their own: eqs. (fnupp) and (ftopnupp).
            let scaled = parents
                .iter()
                .zip(&self.decays)
                .map(|(parent, decay)| decay.matrix(bound(parent, decay, shapes)));
            self.matrices.clear();
            self.matrices.extend(scaled);
            Ok(is_hit(self.weight(parents), random, effort).then_some(()))
        })?;
        for index in 0..parents.len() {
            parents[index].products = self.decays[index].products();
            if parents[index].channel.has_tau() {
                parents[index].products.helicities = Some(self.draw_helicities(index, parents, random));
            }
        }
        Ok(())
    }

    /// The same with a host's matrix elements. `ratio` gets the parents with their products, and returns the
    /// decayed over the undecayed matrix element, divided by each parent's [`host_bound`].
    pub fn decay_with(
        &mut self,
        mut ratio: impl FnMut(&[Parent]) -> Result<f64>,
        parents: &mut [Parent],
        shapes: &LineShapes,
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<()> {
        until_hit(|| {
            self.propose(parents, shapes, random)?;
            parents
                .iter_mut()
                .zip(&self.decays)
                .for_each(|(parent, decay)| parent.products = decay.products());
            Ok(is_hit(ratio(parents)?, random, effort).then_some(()))
        })
    }

    /// Step 3.
    fn propose(&mut self, parents: &[Parent], shapes: &LineShapes, random: &mut Random) -> Result<()> {
        self.decays.clear();
        for parent in parents {
            self.decays.push(flat_decay(parent, shapes, random)?);
        }
        Ok(())
    }

    /// Step 4.
    fn weight(&mut self, parents: &[Parent]) -> f64 {
        self.density.trace_with(parents.iter().map(|parent| parent.channel.parent).zip(&self.matrices))
    }

    /// Draws the helicities of one decay, given all angles and the helicities drawn so far.
    fn draw_helicities(&mut self, index: usize, parents: &[Parent], random: &mut Random) -> [f64; 2] {
        let (decay, mut options) = (self.decays[index], Vec::new());
        decay.for_each_term(|term| {
            self.matrices[index] = Matrix::default();
            spin::add_projector(&mut self.matrices[index], term.weight, &term.state);
            options.push((self.weight(parents).max(0.0), self.matrices[index], term.helicities));
        });
        let weights = options.iter().map(|option| option.0);
        let (_, matrix, helicities) = options[random.index(weights.clone(), weights.sum())];
        self.matrices[index] = matrix;
        helicities
    }
}

/// Step 5.
fn is_hit(weight: f64, random: &mut Random, effort: &mut Effort) -> bool {
    effort.trials += 1;
    effort.overweights += u64::from(weight > 1.0 + 1e-9);
    random.uniform() < weight
}

/// A decay from phase space. A top's bound depends on q², so it shapes the proposal, or it would bias q².
pub(super) fn flat_decay(parent: &Parent, shapes: &LineShapes, random: &mut Random) -> Result<Decay> {
    let Parent { channel, mass, .. } = *parent;
    let direction = random.direction();
    if !parent.is_top() {
        return Ok(Decay::Boson(BosonDecay::new(mass, channel.pair_masses, channel.couplings, direction)));
    }
    let shape = parent.w_shape(shapes);
    let lightest = parent.top_masses(mass, shape.lowest, shapes);
    let envelope = (1.0 - (shape.lowest / mass).powi(2)) * lightest.largest_d();
    let masses = until_hit(|| {
        let masses = parent.top_masses(mass, shape.draw(random), shapes);
        Ok((random.uniform() * envelope < masses.phase_space() * masses.largest_d()).then_some(masses))
    })?;
    let mut decay = TopDecay::new(masses, channel.parent < 0);
    decay.cos_theta = random.symmetric();
    decay.axes = [random.across(direction), direction];
    Ok(Decay::Top(decay))
}

pub(super) fn bound(parent: &Parent, decay: &Decay, shapes: &LineShapes) -> f64 {
    match decay {
        Decay::Top(decay) => decay.masses.bound(),
        Decay::Boson(_) => {
            boson::bound(parent.mass, shapes.of(parent.channel.parent).pole, parent.channel.couplings)
        }
    }
}

/// The paper's bound on the decayed over the undecayed matrix element, for one parent, with every coupling,
/// colour and Breit-Wigner denominator: eqs. (Allupp2) and (Alnubupp2).
pub(crate) fn host_bound(parent: &Parent, shapes: &LineShapes, model: &Model) -> f64 {
    let Parent { channel, mass, products, .. } = *parent;
    let own = shapes.of(channel.parent);
    let numerator = if parent.is_top() {
        let couplings = channel.couplings.left.powi(2) * model.mixing.between(pdg::TOP, channel.state.quark);
        let masses = parent.top_masses(mass, products.w_mass, shapes);
        couplings.powi(2) * masses.bound() / shapes.of(pdg::W).denominator(products.w_mass)
    } else {
        boson::bound(mass, own.pole, channel.couplings)
    };
    model.multiplicity(channel.state) * numerator / own.denominator(mass)
}
