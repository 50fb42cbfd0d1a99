//! The weights of an event that is already decayed.

use super::Decayer;
use crate::decay::{Channel, Decay, Parent};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, CompleteDecay, Event, Particle};
use crate::kinematics::{Momentum, RestFrame};
use crate::model::FinalState;
use crate::spin::Density;

/// The weights of an event that is already decayed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// Tr(ρ_production · ⊗ρ_decay), whose mean over decays is 1.
    pub spin_weight: f64,
    /// The squared production amplitude, summed over final and averaged over initial spins and colours.
    pub production: f64,
}

impl Decayer {
    /// The weights of an event's existing decays. It never projects, and takes a decay at any mass.
    pub fn weigh(&mut self, event: &Event) -> Result<Weights> {
        self.weigh_after(event, |_, _| Ok(()))
    }

    /// `choose_route` gets the undecayed event before its amplitude is evaluated.
    pub(super) fn weigh_after(
        &mut self,
        event: &Event,
        choose_route: impl FnOnce(&mut Self, &Event) -> Result<()>,
    ) -> Result<Weights> {
        event::check(event)?;
        let decays = event::complete_decays(&event.particles);
        if decays.is_empty() {
            return Err(Error::new(
                ErrorKind::NoHardProcess,
                "no top, W or Z has a tree-level decay to fermions",
            ));
        }
        let mut undecayed = event.clone();
        let new_rows =
            event::strip_decays(&mut undecayed.particles, |row, _| decays.iter().any(|d| d.parent == row));
        let decay_in = |row| decays.iter().find(|decay| new_rows[decay.parent] == Some(row));
        self.reader.read(&undecayed.particles, |row| decay_in(row).is_some(), &mut self.hard)?;
        self.begin(&undecayed)?;
        choose_route(self, &undecayed)?;
        let production = self.check_hard_process().and_then(|()| self.squared_amplitude(&undecayed));
        let named = |cause: Error| {
            Error::new(cause.kind(), format!("{} cannot be weighed: {cause}", self.hard.name()))
        };
        let production = production.map_err(named)?;

        let mut matrices = Vec::new();
        for ((index, body), decay) in self.hard.parents().filter_map(|own| Some((own, decay_in(own.1.row)?)))
        {
            let frames = &self.production.frames;
            let own = RestFrame::with_mass(frames.enter(body.momentum), body.mass);
            let at_rest = |momentum| own.enter(frames.enter(self.rest_frame.enter(momentum)));
            let mut parent = self.parent_of(&event.particles, decay, at_rest);
            (parent.body, parent.mass) = (index, body.mass);
            matrices.push((body.pdg, Decay::of(&parent, &self.setup.shapes).normalised_matrix()));
        }
        let mut density = Density::default();
        density.set(&self.production.amplitudes)?;
        let spin_weight = density.trace_with(matrices.iter().map(|(code, matrix)| (*code, matrix)));
        if !spin_weight.is_finite() {
            return Err(Error::new(ErrorKind::Kinematics, "a decay's momenta do not fit its masses"));
        }
        Ok(Weights { spin_weight, production })
    }

    fn parent_of(
        &self,
        rows: &[Particle],
        decay: &CompleteDecay,
        at_rest: impl Fn(Momentum) -> Momentum,
    ) -> Parent {
        let (quark, pair) =
            (decay.quark.map(|row| &rows[row]), [&rows[decay.fermion], &rows[decay.antifermion]]);
        let mass =
            |row: &Particle| if row.has_consistent_mass() { row.mass.abs() } else { row.momentum.mass() };
        let state = FinalState {
            quark: quark.map_or(0, |row| row.pdg),
            fermion: pair[0].pdg,
            antifermion: pair[1].pdg,
        };
        let channel = Channel {
            quark_mass: quark.map_or(0.0, mass),
            pair_masses: pair.map(mass),
            ..Channel::new(rows[decay.parent].pdg, state, &self.setup.model)
        };
        let mut parent = Parent::new(0, channel, 0.0);
        parent.products.quark = quark.map(|row| at_rest(row.momentum)).unwrap_or_default();
        parent.products.pair = pair.map(|row| at_rest(row.momentum));
        parent.products.w_mass = (pair[0].momentum + pair[1].momentum).mass();
        parent
    }
}
