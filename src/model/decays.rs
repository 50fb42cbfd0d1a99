//! What a model says about the decays of its species.

use std::collections::BTreeSet;

use super::inputs::{Input, Source};
use super::lookup::Model;
use super::measured::{self, MeasuredTable, Measurement};
use super::theory::Spin;
use super::{pdg, tau};

impl Model {
    /// The particles that decay if the card has no `decay` line.
    pub fn default_parents(&self) -> impl Iterator<Item = i32> {
        pdg::PARENTS.into_iter().filter(|&code| self.has(code))
    }

    /// Whether its branching ratios are shares of its partial widths' sum, whatever width shapes its line. A width
    /// that it lacks is computed. Generators state these widths at higher orders, or as zero.
    pub fn takes_summed_width(&self, code: i32) -> bool {
        pdg::is_parent(code)
    }

    /// Whether its three-body decays are known to be negligible once a two-body one is open.
    pub fn decays_to_two_bodies(&self, code: i32) -> bool {
        self.conventions.has_standard_vertices && pdg::is_parent(code)
    }

    /// The boson that a decay to three fermions is written through, if no other diagram gives them.
    pub fn written_resonance(&self, parent: i32) -> Option<i32> {
        pdg::is_top(parent).then_some(pdg::W * parent.signum())
    }

    /// Whether a decay into all channels goes on through it. Light fermions and what is stable are left to the shower.
    pub fn decays_before_shower(&self, code: i32) -> bool {
        self.width(code) > 0.0
            && self.mass(code) > 0.0
            && !(pdg::is_fermion(code) && self.is_light_fermion(code))
    }

    pub fn is_massless_boson(&self, code: i32) -> bool {
        self.has(code) && self.mass(code) == 0.0 && matches!(self.spin(code), Spin::Vector | Spin::Tensor)
    }

    pub fn measurement(&self, code: i32) -> Option<&Measurement> {
        self.measurements.get(&code.abs())
    }

    /// The table of the particle with the positive code.
    pub fn measured_table(&self, code: i32) -> Option<&MeasuredTable> {
        match self.measurement(code)? {
            Measurement::Table(table) => Some(table),
            Measurement::OutOfRange { .. } => None,
        }
    }

    /// Whether this is a τ with its real mass, and so with its measured channels.
    pub fn is_real_tau(&self, code: i32) -> bool {
        pdg::is_tau(code) && self.measured_table(code).is_some()
    }

    /// Prepares the τ for its decay. Generators leave it massless or stable for their own convenience, so it gets the
    /// real mass if it has none, and the real width unless the card sets one. Returns a note if its mass changes.
    pub fn make_tau_real(&mut self) -> Option<String> {
        let is_massless = self.mass(pdg::TAU) == 0.0;
        let is_width_set = self.width_source(pdg::TAU) == Some(Source::Card) && self.width(pdg::TAU) > 0.0;
        let species = self.theory.species.iter_mut().find(|species| species.pdg == pdg::TAU)?;
        if is_massless {
            species.mass = tau::MASS;
            self.measurements.extend(measured::of_tau(tau::MASS));
        }
        if self.is_real_tau(pdg::TAU) && !is_width_set {
            self.set_computed_width(pdg::TAU, tau::WIDTH);
        }
        is_massless
            .then(|| format!("the model's tau is massless, so it is given {} GeV for its decay", tau::MASS))
    }

    /// Whether some of its decays have an effective vertex in place of a loop.
    pub fn has_effective_decays(&self, code: i32) -> bool {
        let has_it = |&index: &usize| self.theory.interactions[index].particles.last() == Some(&code);
        self.measured_table(code).is_some() && self.decay_only.keys().any(has_it)
    }

    /// Where the width comes from that shapes its line.
    pub fn width_source(&self, code: i32) -> Option<Source> {
        let name = Input::Width(code).name(&self.species_name(code));
        self.parameters.iter().find(|parameter| parameter.name == name).map(|parameter| parameter.source)
    }

    /// The sorted sets of so many products to which a single vertex takes it, whatever their masses.
    pub fn vertex_decays(&self, parent: i32, count: usize) -> BTreeSet<Vec<i32>> {
        let incoming = self.antiparticle(parent);
        let vertices = self.theory.interactions.iter().filter(|vertex| vertex.particles.len() == count + 1);
        let products_of = |particles: &[i32]| {
            let place = particles.iter().position(|&code| code == incoming)?;
            let mut products = [&particles[..place], &particles[place + 1..]].concat();
            products.sort_unstable();
            Some(products)
        };
        vertices.filter_map(|vertex| products_of(&vertex.particles)).collect()
    }

    /// The sum of these particles' masses.
    pub fn total_mass(&self, codes: &[i32]) -> f64 {
        codes.iter().map(|&code| self.mass(code)).sum()
    }

    /// The sorted products of the antiparticle's decay if `parent` is negative, and else the sorted products.
    pub fn conjugated_for(&self, parent: i32, products: &[i32]) -> Vec<i32> {
        let mut codes = Vec::from_iter(
            products.iter().map(|&code| if parent < 0 { self.antiparticle(code) } else { code }),
        );
        codes.sort_unstable();
        codes
    }
}
