//! An event with all that its decay drew: channels, masses, momenta, helicities and lifetimes.

use crate::decay::Parent;
use crate::event::{HardProcess, Particle, status};
use crate::model::{Model, pdg};
use crate::production::{Collision, Correlation, SpinState};
use crate::steps::{Product, RecordedTau, Step};

/// What the sampler drew for an event.
#[derive(Clone, Copy)]
pub(crate) struct Decays<'a> {
    /// The hard process with the parents' new masses, if any changed.
    pub shuffled: Option<&'a HardProcess>,
    /// If the amplitudes left the parents' shells, the masses that their legs had before. Else it is empty.
    pub on_shell_masses: &'a [f64],
    pub parents: &'a [Parent],
}

/// One parent's decay.
#[derive(Clone, Copy)]
pub(crate) struct DecayTree<'a> {
    /// The parent's index in the hard process.
    pub body: usize,
    pub pdg: i32,
    pub mass: f64,
    /// The first step of its channel. A record's decay may be in none of the card's channels.
    pub step: Option<usize>,
    /// In the parent's rest frame, with the axes of the spin state.
    pub products: &'a [Product],
    /// The final products have the masses that the steps list, which their closed forms rely on.
    pub has_listed_masses: bool,
    /// The mass was drawn within the window of the parent's line shape.
    pub is_smeared: bool,
    /// The proper decay length in mm, or 0 if none was drawn.
    pub lifetime: f64,
}

impl DecayTree<'_> {
    /// The decay of the product with this index or, for `None`, of the parent, if it is a τ's and follows a measured
    /// current. Outside the card's channels every τ's does, but that of a parent to three of the model's particles.
    pub(super) fn tau_decay(
        &self,
        place: Option<usize>,
        steps: &[Step],
        model: &Model,
    ) -> Option<RecordedTau> {
        let (code, step) = place
            .map_or((self.pdg, self.step), |index| (self.products[index].pdg, self.products[index].decay));
        let has_vertices = || match step {
            Some(step) => steps[step].form.tau_channel().is_none(),
            None => {
                place.is_none()
                    && self.products.len() == 3
                    && self.products.iter().all(|product| model.has(product.pdg))
            }
        };
        if !pdg::is_tau(code) || has_vertices() {
            return None;
        }
        let products = self.products.iter().filter(|product| product.mother == place);
        let rows = products
            .map(|product| Particle::new(product.pdg, status::OUTGOING, product.momentum, product.mass));
        RecordedTau::new(place.unwrap_or_default(), code, rows.collect(), model.tau_current)
    }
}

pub(crate) struct DecayedEvent<'a> {
    /// The event as it came.
    pub undecayed: Collision<'a>,
    /// Where the production was evaluated for the decays: the same, or with the parents off their shells.
    pub evaluated: Collision<'a>,
    pub correlation: &'a Correlation,
    /// The parents' spin state at the sample's parameter point.
    pub state: &'a SpinState,
    pub trees: Vec<DecayTree<'a>>,
}

impl<'a> DecayedEvent<'a> {
    pub fn drawn(
        undecayed: Collision<'a>,
        correlation: &'a Correlation,
        state: &'a SpinState,
        decays: Decays<'a>,
    ) -> Self {
        let off_shell = decays.shuffled.filter(|_| !decays.on_shell_masses.is_empty());
        let hard = off_shell.unwrap_or(undecayed.hard);
        let tree = |parent: &'a Parent| {
            let body = &undecayed.hard.bodies[parent.body];
            let is_stated = undecayed.event.particles[body.row].lifetime > 0.0;
            DecayTree {
                body: parent.body,
                pdg: body.pdg,
                mass: parent.mass,
                step: Some(parent.step),
                products: &parent.products,
                has_listed_masses: true,
                is_smeared: parent.is_smeared && decays.shuffled.is_some(),
                lifetime: if is_stated { 0.0 } else { parent.lifetime },
            }
        };
        Self {
            undecayed,
            evaluated: Collision { hard, on_shell_masses: decays.on_shell_masses, ..undecayed },
            correlation,
            state,
            trees: decays.parents.iter().map(tree).collect(),
        }
    }
}
