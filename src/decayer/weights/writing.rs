//! Gives an event its weights.

use super::Weighing;
use super::couplings::{Chain, SpinSource, corrected};
use crate::decayer::state::{Decayer, Run};
use crate::decayer::tally::Warning;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Event;
use crate::spin;
use crate::summary::Spread;

impl Decayer {
    /// The names of [`Event::weights`]. Those of polarisations are appended as each set of parents is first met.
    pub fn weight_names(&self) -> Vec<String> {
        self.run.weighing.names.all.clone()
    }

    /// The ids of the input's weights that follow the decay.
    #[cfg(feature = "cli")]
    pub(crate) fn corrected_ids(&self) -> Vec<String> {
        corrected(&self.setup.settings).iter().map(|point| point.id.clone()).collect()
    }

    /// The input's weights for other couplings that the header declares, each with the factor that makes it follow this
    /// event's decay. The branching factor comes on top.
    pub fn weight_corrections(&self, event: &Event) -> impl Iterator<Item = (&str, f64)> {
        let factor = |index: usize| event.input_weight_factors.get(index).map_or(1.0, |own| own.1);
        corrected(&self.setup.settings)
            .iter()
            .enumerate()
            .map(move |(index, point)| (&*point.id, factor(index)))
    }

    /// For an event in which nothing decays: it has no polarisation, and its amplitude is not known.
    pub(in crate::decayer) fn add_undecayed_weights(&mut self, event: &mut Event) {
        let added = self.setup.settings.reweights.len();
        if added > 0 {
            self.run.tally.warn(Warning::NotReweighted);
        }
        event.input_weight_factors.clear();
        event.weights.clear();
        event.weights.extend((0..self.run.weighing.names.all.len()).map(|index| f64::from(index < added)));
    }

    /// `squared` is what `correlate` gave. Returns the spin weight of a group's member, and else 1.
    pub(in crate::decayer) fn add_weights(
        &mut self,
        event: &mut Event,
        squared: Option<f64>,
        is_shuffled: bool,
    ) -> Result<f64> {
        let wants_polarisations = self.setup.settings.has_polarisation_weights();
        if !wants_polarisations && self.run.weighing.variations.is_empty() && event.group.is_none() {
            return Ok(1.0);
        }
        let source = match squared.filter(|_| self.run.production.host.is_none()) {
            None => SpinSource::Nothing,
            Some(0.0) => SpinSource::Helicities,
            Some(_) => SpinSource::Amplitudes,
        };
        let is_grouped = event.group.is_some() && source != SpinSource::Nothing;
        if is_grouped || wants_polarisations {
            self.find_decay_matrices(event)?;
        }
        let spin_weight = if is_grouped { self.spin_weight()? } else { 1.0 };
        self.run.weighing.values.clear();
        if wants_polarisations {
            self.weigh_polarisations(source)?;
        }
        let Weighing { values, names, .. } = &mut self.run.weighing;
        values.resize(names.all.len(), 0.0);
        event.input_weight_factors = self.weigh_couplings(event, source, is_shuffled)?;
        event.weights.clone_from(&self.run.weighing.values);
        Ok(spin_weight)
    }

    fn find_decay_matrices(&mut self, event: &Event) -> Result<()> {
        let (steps, Run { parents, weighing, .. }) = (&self.setup.channels.steps, &mut self.run);
        weighing.decays.clear();
        for parent in &*parents {
            let matrix = weighing.chains.relative_matrix(parent, steps, event.strong_coupling())?;
            weighing.decays.push((steps[parent.step].states, matrix));
        }
        Ok(())
    }

    /// Its mean over unpolarised decays is 1.
    fn spin_weight(&mut self) -> Result<f64> {
        let Weighing { density, decays, .. } = &mut self.run.weighing;
        density.set(&self.run.production.amplitudes)?;
        let whole = density.trace_with(decays.iter().map(|(states, matrix)| (*states, matrix)));
        Ok(decays
            .iter()
            .fold(whole, |weight, (states, matrix)| weight * *states as f64 / spin::trace(matrix)))
    }

    fn weigh_polarisations(&mut self, source: SpinSource) -> Result<()> {
        let (setup, Run { production, weighing, hard, .. }) = (&*self.setup, &mut self.run);
        let Weighing { names, polarisations, decays, values, .. } = weighing;
        let Some(first) = names.place_of(hard.parents().map(|(_, body)| body.pdg), setup)? else {
            return Ok(());
        };
        if source != SpinSource::Amplitudes {
            return Err(Error::new(
                ErrorKind::NoAmplitude,
                "polarisation weights need the event's amplitudes",
            ));
        }
        let axis = |index| production.parent_axis(index, setup.settings.weight_frame.as_ref());
        let parents =
            decays.iter().enumerate().map(|(index, (states, matrix))| (*states, matrix, axis(index)));
        polarisations.set(&production.amplitudes, parents)?;
        values.resize(first, 0.0);
        values[setup.settings.reweights.len()] = polarisations.weigh(values);
        Ok(())
    }

    /// Sets the card's weights, and returns the factors on the input's, whose production is in them already.
    fn weigh_couplings(
        &mut self,
        event: &Event,
        source: SpinSource,
        is_shuffled: bool,
    ) -> Result<Vec<(usize, f64)>> {
        let (setup, Run { production, parents, weighing, hard, shuffled, rest_frame, tally, .. }) =
            (&*self.setup, &mut self.run);
        let Some((nominal, others)) = weighing.variations.split_first_mut() else { return Ok(Vec::new()) };
        let point = if is_shuffled && production.is_off_shell { &*shuffled } else { &*hard };
        let chain = Chain { event, setup, hard: (hard, rest_frame), point, production, parents, source };
        let added = setup.settings.reweights.len();
        let nominal = nominal.factors(&chain, added > 0)?;
        let mut ratios = Vec::with_capacity(others.len());
        for (index, variation) in others.iter_mut().enumerate() {
            let own = variation.factors(&chain, index < added)?;
            ratios.push([own.production / nominal.production, own.decays / nominal.decays]);
        }
        let whole = ratios.iter().map(|[production, decays]| production * decays);
        weighing.values.iter_mut().take(added).zip(whole.clone()).for_each(|(value, ratio)| *value = ratio);
        let spreads = &mut tally.settled.spreads;
        if spreads.is_empty() {
            let points = setup.settings.reweights.iter().chain(corrected(&setup.settings));
            spreads.extend(points.map(|point| Spread::of(&point.id)));
        }
        spreads.iter_mut().zip(whole).for_each(|(spread, ratio)| spread.add(ratio));
        Ok(ratios[added..].iter().map(|[_, decays]| *decays).enumerate().collect())
    }
}
