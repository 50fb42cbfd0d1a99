//! The third stage: each parent's channel, mass and angles.

use super::prepare::Prepared;
use super::smearing::{choose_smeared, leaves_shell};
use super::tally::{EventLog, Warning};
use crate::decay::{self, HitAndMiss, OffShellRatio, Parent, Sampler, Selection, Sequential};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Frames, GroupPlace, HardProcess};
use crate::kinematics::RestFrame;
use crate::production::{Collision, Correlation, Production, SpinSource};
use crate::settings::Method;
use crate::setup::Setup;
use crate::steps::{Random, Workspace};
use crate::weights::Decays;

/// The draws after which a parent counts as too light for all of its channels.
const MAX_CHANNEL_DRAWS: usize = 10_000;

/// The event that is drawn for, with its random numbers.
pub(super) struct Draws<'a> {
    pub event: &'a Event,
    pub prepared: &'a Prepared<'a>,
    pub setup: &'a Setup,
    pub random: &'a mut Random,
    pub log: &'a mut EventLog,
}

impl Draws<'_> {
    #[inline(always)]
    fn sampler<'a>(&'a mut self, workspace: &'a mut Workspace) -> Sampler<'a> {
        let Setup { channels, settings, .. } = self.setup;
        Sampler {
            steps: &channels.steps,
            cuts: &settings.options.cuts,
            workspace,
            random: self.random,
            effort: &mut self.log.effort,
        }
    }
}

pub(super) struct Drawing {
    parents: Vec<Parent>,
    channels: Vec<usize>,
    shuffled: HardProcess,
    on_shell_masses: Vec<f64>,
    /// The decays of a fixed-order group, each in the rest frame that a boost from the host's frame reaches.
    group_decays: Vec<Parent>,
    sequential: Sequential,
    hit_and_miss: HitAndMiss,
    workspace: Workspace,
}

impl Drawing {
    pub fn new(setup: &Setup) -> Self {
        Self {
            parents: Vec::new(),
            channels: Vec::new(),
            shuffled: HardProcess::default(),
            on_shell_masses: Vec::new(),
            group_decays: Vec::new(),
            sequential: Sequential::default(),
            hit_and_miss: HitAndMiss::default(),
            workspace: Workspace::new(setup.settings.options.simd),
        }
    }

    /// Returns the number of rows that the channels add.
    #[inline]
    pub fn draw_channels(&mut self, selection: &Selection, draws: &mut Draws<'_>) -> Result<usize> {
        let all = &draws.setup.channels;
        let hard = draws.prepared.hard;
        let count = hard.parents().count();
        if self.parents.len() != count {
            self.channels.resize(count, 0);
            self.parents.resize_with(count, Parent::default);
        }
        if draws.event.group == Some(GroupPlace::Later) {
            self.take_group_decays(hard, draws.setup)?;
            return Ok(self.parents.iter().map(|parent| all.rows(parent.channel)).sum());
        }
        let mut closed = None;
        'draws: for _ in 0..MAX_CHANNEL_DRAWS {
            selection.draw(draws.random, &mut self.channels);
            let mut rows = 0;
            for ((parent, &channel), (index, body)) in
                self.parents.iter_mut().zip(&self.channels).zip(hard.parents())
            {
                parent.body = index;
                parent.channel = channel;
                parent.step = all.all[channel].step;
                parent.mass = body.mass;
                parent.is_smeared = false;
                parent.has_shape = false;
                if !all.steps[parent.step].is_open_at(parent.mass) {
                    closed = Some(body);
                    continue 'draws;
                }
                rows += all.rows(channel);
            }
            if closed.is_some() {
                draws.log.warn(Warning::ClosedChannel);
            }
            return Ok(rows);
        }
        let which = closed.map(|body| {
            format!("the {} in row {}, of {} GeV,", draws.setup.model.name(body.pdg), body.row + 1, body.mass)
        });
        Err(Error::new(
            ErrorKind::Kinematics,
            format!("{} is too light for its decays", which.unwrap_or_default()),
        ))
    }

    /// Draws the masses and angles of the channels that were drawn last. The spin state in `production` follows the
    /// masses where `spinmode` asks for that.
    #[inline]
    pub fn draw_momenta(
        &mut self,
        production: &mut Production,
        correlation: &Correlation,
        draws: &mut Draws<'_>,
    ) -> Result<Decays<'_>> {
        self.on_shell_masses.clear();
        let mut is_shuffled = false;
        if draws.event.group.is_some() {
            self.draw_for_group(&production.state.frames, draws)?;
        } else {
            is_shuffled = self.draw_masses(production, correlation, draws)?;
            // An interference of polarisations is largest where the whole trace, which draws decays, can vanish.
            let is_unpolarised = !draws.setup.settings.options.interfering_states.is_empty();
            let source = if is_unpolarised { SpinSource::Nothing } else { correlation.source };
            self.draw_angles(production, source, draws)?;
        }
        let shuffled = is_shuffled.then_some(&self.shuffled);
        Ok(Decays { shuffled, on_shell_masses: &self.on_shell_masses, parents: &self.parents })
    }

    /// Returns whether any mass changed.
    #[inline(never)]
    fn draw_masses(
        &mut self,
        production: &mut Production,
        correlation: &Correlation,
        draws: &mut Draws<'_>,
    ) -> Result<bool> {
        let Draws { event, prepared, setup, .. } = *draws;
        let Correlation { route, rows, source, .. } = correlation;
        if !choose_smeared(event, prepared, setup, &mut self.parents, draws.log) {
            return Ok(false);
        }
        let smeared = self.parents.iter().filter(|parent| parent.is_smeared);
        let smeared = smeared.map(|parent| prepared.hard.bodies[parent.body].pdg);
        let on_shell = source.squared().filter(|_| leaves_shell(smeared, *source, setup));
        if on_shell.is_some() {
            self.on_shell_masses.extend(production.state.point.legs.iter().map(|leg| leg.mass));
        }
        let collision = Collision { on_shell_masses: &self.on_shell_masses, ..prepared.collision(event) };
        let mut evaluate =
            |hard: &HardProcess| production.evaluate(Collision { hard, ..collision }, route, *rows);
        let mut ratio = |shuffled: &HardProcess| match evaluate(shuffled) {
            // The masses need not fit into a Born point.
            Err(error) if error.kind() == ErrorKind::Kinematics => Ok(0.0),
            other => {
                Ok(Some(other? / on_shell.unwrap_or(1.0)).filter(|ratio| ratio.is_finite()).unwrap_or(0.0))
            }
        };
        let ratio = on_shell.is_some().then_some(&mut ratio as OffShellRatio<'_>);
        let sampler = &mut draws.sampler(&mut self.workspace);
        let is_shuffled =
            decay::draw_masses(prepared.hard, &mut self.parents, ratio, sampler, &mut self.shuffled)?;
        if !is_shuffled {
            draws.log.warn(Warning::NoMassesFound);
            if on_shell.is_some() {
                evaluate(prepared.hard)?;
            }
        } else if let SpinSource::Host { .. } = source {
            // A host's two matrix elements must see the same masses as the decays.
            evaluate(&self.shuffled)?;
        }
        Ok(is_shuffled)
    }

    #[inline(always)]
    fn draw_angles(
        &mut self,
        production: &mut Production,
        source: SpinSource,
        draws: &mut Draws<'_>,
    ) -> Result<()> {
        let Self { parents, sequential, hit_and_miss, workspace, .. } = self;
        let setup = draws.setup;
        let sampler = &mut draws.sampler(workspace);
        let state = &production.state;
        match (source, &mut production.host, setup.settings.options.method) {
            (SpinSource::Nothing, ..) => sequential.decay(None, parents, sampler),
            (SpinSource::Host { .. }, Some(host), _) => {
                hit_and_miss.decay_with(|parents| host.ratio(parents, setup), parents, sampler)
            }
            (.., Method::HitAndMiss) => hit_and_miss.decay(&state.amplitudes, parents, sampler),
            (.., Method::Sequential) => {
                sequential.decay(Some(state.row_to_decay(sampler.random)), parents, sampler)
            }
        }
    }

    /// A group's first member draws unpolarised decays, and all members carry their spin weights.
    #[cold]
    fn draw_for_group(&mut self, frames: &Frames, draws: &mut Draws<'_>) -> Result<()> {
        if draws.event.group == Some(GroupPlace::First) {
            self.sequential.decay(None, &mut self.parents, &mut draws.sampler(&mut self.workspace))?;
            self.group_decays.clone_from(&self.parents);
        }
        // Only the host's frame is the same for an event and its counter-events.
        let Prepared { hard, rest_frame, .. } = draws.prepared;
        for parent in &mut self.parents {
            let momentum = hard.bodies[parent.body].momentum;
            let from_host = RestFrame::with_mass(rest_frame.leave(momentum), parent.mass);
            let from_amplitudes = RestFrame::with_mass(frames.enter(momentum), parent.mass);
            for product in &mut parent.products {
                let in_host = from_host.leave(product.momentum);
                product.momentum = from_amplitudes.enter(frames.enter(rest_frame.enter(in_host)));
            }
        }
        Ok(())
    }

    /// Gives a later member of a fixed-order group the decays of its first.
    #[cold]
    fn take_group_decays(&mut self, hard: &HardProcess, setup: &Setup) -> Result<()> {
        let mut free: Vec<&Parent> = self.group_decays.iter().collect();
        for (parent, (index, body)) in self.parents.iter_mut().zip(hard.parents()) {
            let is_same = |first: &&Parent| {
                setup.channels.steps[first.step].parent == body.pdg
                    && (first.mass / body.mass - 1.0).abs() < 1e-5
            };
            let fault = "the members of its event group differ in their parents or in those masses";
            let same =
                free.iter().position(is_same).ok_or_else(|| Error::new(ErrorKind::Kinematics, fault))?;
            parent.clone_from(free.remove(same));
            for product in &mut parent.products {
                product.momentum = product.momentum * (body.mass / parent.mass);
            }
            parent.body = index;
            parent.mass = body.mass;
        }
        Ok(())
    }
}
