//! The weights of an event that is already decayed.

use super::state::Decayer;
use crate::card::WrittenDecay;
use crate::decay::Product;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, Particle, status};
use crate::kinematics::RestFrame;
use crate::model::pdg;
use crate::setup::Setup;
use crate::spin::{self, Density};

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
        self.weigh_after(event, |_, _| Ok(())).map(|all| all.0)
    }

    /// Whether an event has decays to weigh.
    #[cfg(feature = "cli")]
    pub(crate) fn can_weigh(&self, event: &Event) -> bool {
        event::check(event).is_err() || !decayed_parents(&event.particles, &self.setup).is_empty()
    }

    /// With the squared amplitude of each parent's decay. `choose_route` gets the undecayed event before its
    /// amplitude is evaluated.
    pub(crate) fn weigh_after(
        &mut self,
        event: &Event,
        choose_route: impl FnOnce(&mut Self, &Event) -> Result<()>,
    ) -> Result<(Weights, Vec<f64>)> {
        event::check(event)?;
        let (rows, mut undecayed) = (&event.particles, event.clone());
        let parents = decayed_parents(rows, &self.setup);
        if parents.is_empty() {
            return Err(Error::new(
                ErrorKind::NoHardProcess,
                "no top, W or Z has a tree-level decay to fermions",
            ));
        }
        let new_rows = event::remove_products(&mut undecayed.particles, &parents);
        let old_row = |row| parents.iter().copied().find(|&parent| new_rows[parent] == Some(row));
        self.run.finder.read(&undecayed.particles, |row| old_row(row).is_some(), &mut self.run.hard)?;
        self.run.production.is_weighing = true;
        let production =
            self.begin(&undecayed).and_then(|()| choose_route(self, &undecayed)).and_then(|()| {
                let named = |own: &Self, cause: Error| {
                    Error::new(
                        cause.kind(),
                        format!("{} cannot be weighed: {cause}", own.run.hard.name(&own.setup.model)),
                    )
                };
                self.check_hard_process()
                    .and_then(|()| self.squared_amplitude(&undecayed))
                    .map_err(|cause| named(self, cause))
            });
        self.run.production.is_weighing = false;
        let (production, run, model) = (production?, &mut self.run, &self.setup.model);

        let (mut matrices, mut decays) = (Vec::new(), Vec::new());
        for (body, row) in run.hard.parents().filter_map(|(_, body)| Some((body, old_row(body.row)?))) {
            let frames = &run.production.frames;
            let own = RestFrame::with_mass(frames.enter(body.momentum), body.mass);
            let mut products = products_of(rows, row);
            products.iter_mut().for_each(|product| {
                product.momentum = own.enter(frames.enter(run.rest_frame.enter(product.momentum)))
            });
            let matrix =
                run.weighed_chains.matrix((body.pdg, body.mass), &products, None, event.strong_coupling())?;
            decays.push(spin::trace(&matrix) / model.spin_states(body.pdg) as f64);
            matrices.push((model.spin_states(body.pdg), matrix));
        }
        let mut density = Density::default();
        density.set(&run.production.amplitudes)?;
        let spin_weight = density.trace_with(matrices.iter().map(|(states, matrix)| (*states, matrix)))
            / decays.iter().product::<f64>();
        if !spin_weight.is_finite() {
            return Err(Error::new(
                ErrorKind::Kinematics,
                "a decay has no amplitude, or its momenta do not fit its masses",
            ));
        }
        Ok((Weights { spin_weight, production }, decays))
    }
}

fn children(rows: &[Particle], mother: Option<usize>) -> impl Iterator<Item = usize> {
    let decayed_mother = |row: usize| rows[row].mother().filter(|&at| rows[at].status == status::DECAYED);
    (0..rows.len()).filter(move |&row| {
        matches!(rows[row].status, status::OUTGOING | status::DECAYED) && decayed_mother(row) == mother
    })
}

/// The decayed rows that a `generate` line has as final particles. Without one, they are the tops, W's and Z's,
/// or else the outermost.
fn decayed_parents(rows: &[Particle], setup: &Setup) -> Vec<usize> {
    let is_decayed =
        |row: &usize| rows[*row].status == status::DECAYED && children(rows, Some(*row)).nth(1).is_some();
    for line in &setup.settings.processes {
        let (mut pending, mut parents, mut found) =
            (Vec::from_iter(children(rows, None).map(|row| (row, false))), Vec::new(), 0);
        while let Some((row, is_in_chain)) = pending.pop() {
            let code = rows[row].pdg;
            let is_named = line.outgoing.iter().any(|leg| leg.codes.contains(&code));
            let is_chained = line.decays.iter().any(|decay: &WrittenDecay| decay.decays_particle(code))
                && !(setup.model.is_built_in && pdg::is_parent(code));
            found += usize::from(is_named && !is_in_chain);
            if is_decayed(&row) && (is_chained || !(is_named || is_in_chain)) {
                pending.extend(children(rows, Some(row)).map(|child| (child, is_in_chain || is_chained)));
            } else if is_decayed(&row) {
                parents.push(row);
            } else if !is_named && !is_in_chain && !line.nlo {
                found += rows.len();
            }
        }
        if (line.outgoing.len()..=line.outgoing.len() + usize::from(line.nlo)).contains(&found)
            && !parents.is_empty()
        {
            return parents;
        }
    }
    let known: Vec<usize> = event::complete_decays(rows).iter().map(|decay| decay.parent).collect();
    let has_others = || children(rows, None).count() > 1 || !setup.model.is_built_in;
    let outermost = children(rows, None)
        .filter(is_decayed)
        .filter(|&row| setup.model.mass(rows[row].pdg) > 0.0 && has_others());
    if known.is_empty() { outermost.collect() } else { known }
}

fn products_of(rows: &[Particle], parent: usize) -> Vec<Product> {
    let (mut products, mut pending) = (Vec::new(), vec![(parent, None)]);
    while let Some((mother, place)) = pending.pop() {
        for row in children(rows, Some(mother)) {
            let own = &rows[row];
            // A copy is the same particle.
            if children(rows, Some(row)).count() == 1 {
                pending.push((row, place));
                continue;
            }
            let mass = if own.has_consistent_mass() { own.mass.abs() } else { own.momentum.mass() };
            pending.push((row, Some(products.len())));
            products.push(Product::new(own.pdg, place, own.momentum, mass));
        }
    }
    products
}
