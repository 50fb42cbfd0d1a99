//! The stages of an event's decay.

use std::sync::Arc;

use super::smearing::choose_smeared;
use super::state::Decayer;
use super::state::Run;
use super::tally::Warning;
use crate::card::{Method, Settings, SpinMode, Uncorrelated};
use crate::decay::{self, Effort, OffShellRatio, Parent, Random, RowStyle, Sampler, Selection};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, GroupPlace, HardProcess, centre};
use crate::kinematics::RestFrame;
use crate::model::pdg;
use crate::production::{Host, MatrixElements};
use crate::setup::Setup;
use crate::summary::{Summary, Treatment};

/// The draws after which a parent counts as too light for all of its channels.
const MAX_CHANNEL_DRAWS: usize = 10_000;

impl Decayer {
    /// Another for the same run, which shares this one's channels and plans.
    #[cfg(feature = "cli")]
    pub(crate) fn fork(&self) -> Result<Self> {
        Ok(Self {
            setup: Arc::clone(&self.setup),
            run: Run::new(&self.setup, self.run.weighing.variations_anew())?,
        })
    }

    /// Returns the event's random numbers, or `None` if it has nothing to decay.
    pub(super) fn begin_decay(&mut self, event: &Event) -> Result<Option<Random>> {
        let (rows, Setup { channels, settings, .. }) = (&event.particles, Arc::as_ref(&self.setup));
        if settings.fixed_order && event.group.is_none() {
            return Err(Error::new(
                ErrorKind::Card,
                "`fixed_order` is set, but the event is in no <eventgroup>",
            ));
        }
        self.run.finder.read(
            rows,
            |row| settings.only_helicity || channels.decays(rows[row].pdg),
            &mut self.run.hard,
        )?;
        if self.run.hard.parents().next().is_none() {
            return Ok(None);
        }
        let run = event.host_key.map_or([settings.seed, event.number], |key| [key, u64::MAX]);
        // Adding zero makes the two zeros one.
        let momenta = self.run.hard.outgoing().iter().flat_map(|body| body.momentum.vector().to_array());
        let random =
            Random::keyed(run.into_iter().chain(momenta.map(|component| (component + 0.0).to_bits())));
        self.begin(event)?;
        Ok(Some(random))
    }

    /// Takes the hard process that was just read to its rest frame, and finds its subprocess.
    pub(super) fn begin(&mut self, event: &Event) -> Result<()> {
        let (setup, run) = (&*self.setup, &mut self.run);
        if run.production.cache.is_full(setup) {
            run.tally.absorb(&mut run.production.cache, setup);
        }
        run.warnings.clear();
        run.is_balanced = run.hard.is_balanced();
        run.rest_frame = centre(&mut run.hard)?;
        if setup.settings.only_helicity {
            run.hard.bodies.iter_mut().for_each(|body| body.open = false);
        }
        if let Some((_, parent)) =
            run.hard.parents().find(|(_, parent)| !(parent.mass > 0.0 && parent.momentum.e > 0.0))
        {
            let message =
                format!("the {} in row {} has no rest frame", setup.model.name(parent.pdg), parent.row + 1);
            return Err(Error::new(ErrorKind::Kinematics, message));
        }
        run.is_balanced |= run.production.begin((&run.hard, &run.rest_frame), event, setup);
        Ok(())
    }

    /// Returns the rows that they add.
    pub(super) fn draw_channels(&mut self, event: &Event, random: &mut Random) -> Result<usize> {
        let (all, Run { production, hard, parents, channels, warnings, shared, .. }) =
            (&self.setup.channels, &mut self.run);
        let subprocess = &production.cache.subprocesses[production.subprocess];
        if channels.len() != subprocess.parents.len() || parents.len() != channels.len() {
            channels.resize(subprocess.parents.len(), 0);
            parents.resize_with(channels.len(), Parent::default);
        }
        if event.group == Some(GroupPlace::Later) {
            share_decays(shared, hard, &self.setup, parents)?;
            return Ok(parents.iter().map(|parent| all.rows(parent.channel)).sum());
        }
        let mut closed = None;
        'draws: for _ in 0..MAX_CHANNEL_DRAWS {
            subprocess.selection.draw(random, channels);
            let mut rows = 0;
            for (position, (index, body)) in hard.parents().enumerate() {
                let (parent, channel) = (&mut parents[position], channels[position]);
                (parent.body, parent.channel, parent.step, parent.mass) =
                    (index, channel, all.all[channel].step, body.mass);
                (parent.is_smeared, parent.has_shape) = (false, false);
                if !all.steps[parent.step].is_open_at(parent.mass) {
                    closed = Some(body);
                    continue 'draws;
                }
                rows += all.rows(channel);
            }
            if closed.is_some() {
                warnings.push(Warning::ClosedChannel);
            }
            return Ok(rows);
        }
        let which = closed.map(|body| {
            format!("the {} in row {}, of {} GeV,", self.setup.model.name(body.pdg), body.row + 1, body.mass)
        });
        Err(Error::new(
            ErrorKind::Kinematics,
            format!("{} is too light for its decays", which.unwrap_or_default()),
        ))
    }

    /// Returns whether any mass changed.
    #[inline(never)]
    pub(super) fn draw_masses(
        &mut self,
        event: &Event,
        on_shell: Option<f64>,
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<bool> {
        let (setup, Run { production, hard, parents, shuffled, warnings, finder, workspace, .. }) =
            (&*self.setup, &mut self.run);
        if event.group.is_some()
            || !choose_smeared((hard, &finder.followers), event, setup, parents, warnings)
        {
            return Ok(false);
        }
        let steps = &setup.channels.steps;
        // A boson's longitudinal state grows like 1 / m, which an amplitude on the pole would miss.
        let has_boson = || {
            production.host.is_none()
                && parents.iter().any(|parent| parent.is_smeared && steps[parent.step].states > 2)
        };
        let mode = setup.settings.spin_mode;
        let is_off_shell =
            on_shell > Some(0.0) && (mode == SpinMode::Full || (mode == SpinMode::Auto && has_boson()));
        if is_off_shell {
            production.leave_shell();
        }
        let mut ratio = |shuffled: &HardProcess| match production.evaluate(shuffled, event, setup) {
            // The masses need not fit into a Born point.
            Err(error) if error.kind() == ErrorKind::Kinematics => Ok(0.0),
            other => {
                Ok(Some(other? / on_shell.unwrap_or(1.0)).filter(|ratio| ratio.is_finite()).unwrap_or(0.0))
            }
        };
        let ratio = is_off_shell.then_some(&mut ratio as OffShellRatio<'_>);
        let mut sampler = Sampler { steps, cuts: &setup.settings.cuts, workspace, random, effort };
        let is_shuffled = decay::draw_masses(hard, parents, ratio, &mut sampler, shuffled)?;
        production.is_off_shell = is_off_shell && is_shuffled;
        if !is_shuffled {
            warnings.push(Warning::NoMassesFound);
            if is_off_shell {
                production.evaluate(hard, event, setup)?;
            }
        } else if on_shell.is_some() && production.host.is_some() {
            // A host's two matrix elements must see the same masses as the decays.
            production.evaluate(shuffled, event, setup)?;
        }
        Ok(is_shuffled)
    }

    pub(super) fn draw_angles(
        &mut self,
        event: &Event,
        is_correlated: bool,
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<()> {
        let (
            setup,
            Run {
                production, parents, workspace, sequential, hit_and_miss, shared, hard, rest_frame, ..
            },
        ) = (&*self.setup, &mut self.run);
        let sampler = &mut Sampler {
            steps: &setup.channels.steps,
            cuts: &setup.settings.cuts,
            workspace,
            random,
            effort,
        };
        if let Some(place) = event.group {
            if place == GroupPlace::First {
                sequential.decay(None, parents, sampler)?;
                shared.clone_from(parents);
            }
            // Only the host's frame is the same for an event and its counter-events.
            for parent in parents {
                let (momentum, frames) = (hard.bodies[parent.body].momentum, &production.frames);
                let [hosts, own] = [rest_frame.leave(momentum), frames.enter(momentum)]
                    .map(|p| RestFrame::with_mass(p, parent.mass));
                parent.products.iter_mut().for_each(|product| {
                    product.momentum =
                        own.enter(frames.enter(rest_frame.enter(hosts.leave(product.momentum))))
                });
            }
            return Ok(());
        }
        match (&mut production.host, setup.settings.method) {
            _ if !is_correlated => sequential.decay(None, parents, sampler),
            (Some(host), _) => {
                hit_and_miss.decay_with(|parents| host.ratio(parents, setup), parents, sampler)
            }
            (None, Method::HitAndMiss) => hit_and_miss.decay(&production.amplitudes, parents, sampler),
            (None, Method::Sequential) => {
                sequential.decay(Some(production.row_to_decay(sampler.random)), parents, sampler)
            }
        }
    }

    /// The products go from their parent's rest frame through the amplitudes' frame and the hard process's, so
    /// that no boost of the host's frame can change their distribution.
    pub(super) fn write(&self, event: &mut Event, is_shuffled: bool) {
        let (Setup { channels, settings, .. }, run) = (&*self.setup, &self.run);
        let (rows, frames) = (&mut event.particles, &run.production.frames);
        let hard = if is_shuffled { &run.shuffled } else { &run.hard };
        if is_shuffled {
            decay::write_reshuffled(rows, [&run.hard, hard], &run.finder.followers, &run.rest_frame);
        }
        let mut tags = decay::ColourTags::default();
        for parent in &run.parents {
            let body = &hard.bodies[parent.body];
            let own = RestFrame::with_mass(frames.enter(body.momentum), parent.mass);
            let is_swapped =
                settings.is_w_first && pdg::is_top(body.pdg) && parent.products[1].pdg.abs() == pdg::W;
            let style = RowStyle {
                colour: channels.steps[parent.step].colour,
                is_cut_short: channels.all[parent.channel].hides_w_decay,
                is_swapped,
            };
            let to_host = |momentum| run.rest_frame.leave(frames.leave(own.leave(momentum)));
            decay::append_products(rows, body.row, (parent, style), &mut tags, to_host);
        }
    }

    pub(super) fn count(&mut self, treatment: Treatment, effort: Effort) {
        let Run { tally, parents, warnings, production, .. } = &mut self.run;
        tally.count(parents, effort, warnings);
        tally.settled.counts[treatment as usize] += 1;
        production.cache.subprocesses[production.subprocess].counts[treatment as usize] += 1;
    }

    pub(super) fn factor(&self, treatment: Treatment) -> f64 {
        let subprocess = &self.run.production.cache.subprocesses[self.run.production.subprocess];
        if treatment == Treatment::Passed || self.setup.settings.only_helicity {
            1.0
        } else {
            subprocess.selection.factor
        }
    }

    /// The factor that `decay` would return for an event whose undecayed outgoing particles have these codes.
    pub(crate) fn branching_factor_of(&self, outgoing: &[i32]) -> f64 {
        let parents: Vec<i32> = outgoing.iter().copied().filter(|&code| self.decays(code)).collect();
        if parents.is_empty() { 1.0 } else { Selection::new(&self.setup.channels, &parents).factor }
    }

    /// The factor that `decay` would return, without decaying.
    pub(crate) fn branching_factor(&mut self, event: &Event) -> Result<f64> {
        event::check(event)?;
        let stripped = self.stripped(event)?;
        let (event, earlier) = stripped.as_ref().map_or((event, 1.0), |own| (&own.0, own.1));
        let Some(mut random) = self.begin_decay(event)? else { return Ok(1.0) };
        let may_pass = self.setup.settings.uncorrelated == Uncorrelated::Pass;
        let treatment = if may_pass { self.correlate(event, &mut random)?.0 } else { Treatment::Born };
        Ok(if treatment == Treatment::Passed { 1.0 } else { self.factor(treatment) / earlier })
    }

    pub(crate) fn set_matrix_elements(&mut self, matrix_elements: Option<MatrixElements>) {
        self.run.production.host = matrix_elements.map(Host::new);
    }

    /// Whether the card has this particle decayed.
    pub(crate) fn decays(&self, code: i32) -> bool {
        self.setup.channels.decays(code)
    }

    pub(crate) fn has_only_the_papers_decays(&self) -> bool {
        let Setup { channels, settings, .. } = &*self.setup;
        let is_closed = |step: usize| {
            pdg::is_parent(channels.steps[step].parent)
                && !matches!(channels.steps[step].form, decay::Form::General(_))
        };
        !settings.is_w_first && channels.all.iter().all(|channel| is_closed(channel.step))
    }

    pub(crate) fn has_sextets(&self) -> bool {
        let is_sextet = |colour: i32| colour.abs() == 6;
        let mut steps = self.setup.channels.steps.iter();
        steps.any(|step| is_sextet(step.colour) || step.products.iter().any(|own| is_sextet(own.colour)))
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.setup.settings
    }

    pub(crate) fn summary(&self) -> Summary {
        self.run.tally.summary(&self.run.production.cache, &self.setup)
    }
}

/// Gives a later member of a fixed-order group the decays of its first.
#[cold]
fn share_decays(shared: &[Parent], hard: &HardProcess, setup: &Setup, parents: &mut [Parent]) -> Result<()> {
    let mut free: Vec<&Parent> = shared.iter().collect();
    for (parent, (index, body)) in parents.iter_mut().zip(hard.parents()) {
        let is_same = |own: &&Parent| {
            setup.channels.steps[own.step].parent == body.pdg && (own.mass / body.mass - 1.0).abs() < 1e-5
        };
        let fault = "the members of its event group differ in their parents or in those masses";
        let same = free.iter().position(is_same).ok_or_else(|| Error::new(ErrorKind::Kinematics, fault))?;
        parent.clone_from(free.remove(same));
        for product in &mut parent.products {
            product.momentum = product.momentum * (body.mass / parent.mass);
        }
        (parent.body, parent.mass) = (index, body.mass);
    }
    Ok(())
}
