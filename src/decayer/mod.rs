//! The way an event takes through the library.

mod correlation;
mod smearing;
mod tally;
mod weigh;

#[cfg(test)]
mod tests;

use self::smearing::choose_smeared;
use self::tally::{Tally, Warning};
pub use self::weigh::Weights;
use crate::card::{Method, Settings, SpinMode, Uncorrelated};
use crate::decay::{Effort, HitAndMiss, OffShellRatio, Parent, Random, Selection, Sequential, draw_masses};
use crate::decay::{append_products, new_colour_tags, write_reshuffled};
use crate::error::{Error, ErrorKind, Result};
use crate::event::centre;
use crate::event::{self, Event, HardFinder, HardProcess};
use crate::kinematics::RestFrame;
use crate::model::pdg;
use crate::production::{Host, MatrixElements, Production};
use crate::setup::Setup;
use crate::summary::{Summary, Treatment};

/// The draws after which a parent counts as too light for all of its channels.
const MAX_CHANNEL_DRAWS: usize = 10_000;

/// The result of a decay.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The factor by which the chosen channels scale the event's weights.
    pub branching_factor: f64,
    /// Which amplitude was used, if any.
    pub treatment: Treatment,
}

/// Decays events one at a time. Decayers on different threads are independent.
pub struct Decayer {
    setup: Setup,
    production: Production,
    reader: HardFinder,
    /// The present event's, in its rest frame.
    hard: HardProcess,
    rest_frame: RestFrame,
    is_balanced: bool,
    /// `hard` with the parents' new masses.
    shuffled: HardProcess,
    parents: Vec<Parent>,
    channels: Vec<usize>,
    warnings: Vec<Warning>,
    sequential: Sequential,
    hit_and_miss: HitAndMiss,
    tally: Tally,
}

impl Decayer {
    /// Checks the settings against the model and prepares a run.
    pub fn new(settings: &Settings) -> Result<Self> {
        let setup = Setup::new(settings)?;
        Ok(Self {
            tally: Tally::new(&setup),
            production: Production::new(settings.simd),
            reader: HardFinder::default(),
            hard: HardProcess::default(),
            rest_frame: RestFrame::default(),
            is_balanced: true,
            shuffled: HardProcess::default(),
            parents: Vec::new(),
            channels: Vec::new(),
            warnings: Vec::new(),
            sequential: Sequential::default(),
            hit_and_miss: HitAndMiss::default(),
            setup,
        })
    }

    /// Gives every top, W and Z status 2 and appends its products. On failure the event is as it was.
    pub fn decay(&mut self, event: &mut Event) -> Result<Outcome> {
        let outcome = self.decay_within(event, usize::MAX)?;
        outcome.ok_or_else(|| Error::new(ErrorKind::Limit, "there is no room for the products"))
    }

    /// Like `decay`, but returns `None`, and changes and counts nothing, if the result would have more than
    /// `capacity` rows.
    pub(crate) fn decay_within(&mut self, event: &mut Event, capacity: usize) -> Result<Option<Outcome>> {
        event::check(event)?;
        let Some(mut stripped) = self.stripped(event) else { return self.decay_checked(event, capacity) };
        let outcome = self.decay_checked(&mut stripped, capacity)?;
        if outcome.is_some_and(|outcome| outcome.treatment != Treatment::Passed) {
            *event = stripped;
        }
        Ok(outcome)
    }

    /// The event without the decays that are to be drawn anew.
    fn stripped(&self, event: &Event) -> Option<Event> {
        self.setup.settings.redecay.then(|| {
            let mut stripped = event.clone();
            event::strip_decays(&mut stripped.particles, |_, row| self.setup.channels.decays(row.pdg));
            stripped
        })
    }

    fn decay_checked(&mut self, event: &mut Event, capacity: usize) -> Result<Option<Outcome>> {
        let Some(mut random) = self.begin_decay(event)? else {
            self.tally.settled.counts[Treatment::Unchanged as usize] += 1;
            return Ok(Some(Outcome { branching_factor: 1.0, treatment: Treatment::Unchanged }));
        };
        let mut effort = Effort::default();
        let (treatment, squared_amplitude) = self.correlate(event, &mut random)?;
        if treatment != Treatment::Passed {
            self.draw_channels(&mut random)?;
            if event.particles.len() + self.parents.iter().map(|parent| parent.channel.rows()).sum::<usize>()
                > capacity
            {
                return Ok(None);
            }
            let is_shuffled = self.draw_masses(event, squared_amplitude, &mut random, &mut effort)?;
            self.draw_angles(squared_amplitude.is_some(), &mut random, &mut effort)?;
            self.write(event, is_shuffled);
        }
        self.tally.count(&self.parents, effort, &mut self.warnings);
        self.tally.settled.counts[treatment as usize] += 1;
        self.production.cache.subprocesses[self.production.subprocess].counts[treatment as usize] += 1;
        Ok(Some(Outcome { branching_factor: self.factor(treatment), treatment }))
    }

    /// Returns the event's random numbers, or `None` if it has nothing to decay.
    fn begin_decay(&mut self, event: &Event) -> Result<Option<Random>> {
        let (rows, channels) = (&event.particles, &self.setup.channels);
        self.reader.read(rows, |row| channels.decays(rows[row].pdg), &mut self.hard)?;
        if self.hard.parents().next().is_none() {
            return Ok(None);
        }
        let run = event.host_key.map_or([self.setup.settings.seed, event.number], |key| [key, u64::MAX]);
        // Adding zero makes the two zeros one.
        let momenta = self.hard.outgoing().iter().flat_map(|body| body.momentum.vector().to_array());
        let random =
            Random::keyed(run.into_iter().chain(momenta.map(|component| (component + 0.0).to_bits())));
        self.begin(event)?;
        Ok(Some(random))
    }

    /// Takes the hard process that was just read to its rest frame, and finds its subprocess.
    fn begin(&mut self, event: &Event) -> Result<()> {
        if self.production.cache.is_full() {
            self.tally.absorb(&mut self.production.cache, &self.setup);
        }
        self.parents.clear();
        self.warnings.clear();
        self.is_balanced = self.hard.is_balanced();
        self.rest_frame = centre(&mut self.hard)?;
        if let Some((_, parent)) =
            self.hard.parents().find(|(_, parent)| !(parent.mass > 0.0 && parent.momentum.e > 0.0))
        {
            let message =
                format!("the {} in row {} has no rest frame", pdg::name(parent.pdg), parent.row + 1);
            return Err(Error::new(ErrorKind::Kinematics, message));
        }
        self.is_balanced |= self.production.begin(&self.hard, event, &self.setup);
        Ok(())
    }

    fn draw_channels(&mut self, random: &mut Random) -> Result<()> {
        let subprocess = &self.production.cache.subprocesses[self.production.subprocess];
        self.channels.resize(subprocess.parents.len(), 0);
        let mut closed = None;
        for _ in 0..MAX_CHANNEL_DRAWS {
            subprocess.selection.draw(random, &mut self.channels);
            let channels = self.channels.iter().map(|&index| self.setup.channels.all[index]);
            self.parents.clear();
            self.parents.extend(
                self.hard.parents().zip(channels).map(|((index, body), c)| Parent::new(index, c, body.mass)),
            );
            let Some(parent) = self.parents.iter().find(|parent| !parent.channel.is_open_at(parent.mass))
            else {
                self.warnings.extend(closed.map(|_| Warning::ClosedChannel));
                return Ok(());
            };
            closed = Some(self.hard.bodies[parent.body]);
        }
        let which = closed.map(|body| {
            format!("the {} in row {}, of {} GeV,", pdg::name(body.pdg), body.row + 1, body.mass)
        });
        Err(Error::new(
            ErrorKind::Kinematics,
            format!("{} is too light for its decays", which.unwrap_or_default()),
        ))
    }

    /// Returns whether any mass changed.
    fn draw_masses(
        &mut self,
        event: &Event,
        on_shell: Option<f64>,
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<bool> {
        let Self { setup, production, hard, parents, shuffled, warnings, .. } = self;
        if !choose_smeared((hard, &self.reader.followers), event, setup, parents, warnings) {
            return Ok(false);
        }
        let is_off_shell = on_shell.is_some() && setup.settings.spin_mode == SpinMode::Full;
        let mut ratio = |shuffled: &HardProcess| match production.evaluate(shuffled, event, setup) {
            // The masses need not fit into a Born point.
            Err(error) if error.kind() == ErrorKind::Kinematics => Ok(0.0),
            other => {
                Ok(Some(other? / on_shell.unwrap_or(1.0)).filter(|ratio| ratio.is_finite()).unwrap_or(0.0))
            }
        };
        let ratio = is_off_shell.then_some(&mut ratio as OffShellRatio<'_>);
        let is_shuffled = draw_masses(hard, parents, &setup.shapes, ratio, (random, effort), shuffled)?;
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

    fn draw_angles(&mut self, is_correlated: bool, random: &mut Random, effort: &mut Effort) -> Result<()> {
        let Self { setup, production, parents, .. } = self;
        let (shapes, amplitudes) = (&setup.shapes, &production.amplitudes);
        match (&mut production.host, setup.settings.method) {
            _ if !is_correlated => self.sequential.decay(None, parents, shapes, random, effort),
            (Some(host), _) => self.hit_and_miss.decay_with(
                |parents| host.ratio(parents, setup),
                parents,
                shapes,
                random,
                effort,
            ),
            (None, Method::HitAndMiss) => {
                self.hit_and_miss.decay(amplitudes, parents, shapes, random, effort)
            }
            (None, Method::Sequential) => {
                self.sequential.decay(Some(amplitudes), parents, shapes, random, effort)
            }
        }
    }

    /// The products go from their parent's rest frame through the amplitudes' frame and the hard process's, so
    /// that no boost of the host's frame can change their distribution.
    fn write(&self, event: &mut Event, is_shuffled: bool) {
        let (rows, frames) = (&mut event.particles, &self.production.frames);
        let hard = if is_shuffled { &self.shuffled } else { &self.hard };
        if is_shuffled {
            write_reshuffled(rows, [&self.hard, hard], &self.reader.followers, &self.rest_frame);
        }
        let mut new_tag = new_colour_tags(rows);
        for parent in &self.parents {
            let body = &hard.bodies[parent.body];
            let own = RestFrame::with_mass(frames.enter(body.momentum), parent.mass);
            let carry = |momentum| self.rest_frame.leave(frames.leave(own.leave(momentum)));
            append_products(rows, body.row, parent, carry, &mut new_tag);
        }
    }

    fn factor(&self, treatment: Treatment) -> f64 {
        let subprocess = &self.production.cache.subprocesses[self.production.subprocess];
        if treatment == Treatment::Passed { 1.0 } else { subprocess.selection.factor }
    }

    /// The factor that `decay` would return for an event whose undecayed outgoing particles have these codes.
    pub(crate) fn branching_factor_of(&self, outgoing: &[i32]) -> f64 {
        let channels = &self.setup.channels;
        let parents: Vec<i32> = outgoing.iter().copied().filter(|&code| channels.decays(code)).collect();
        Selection::new(channels, &parents).factor
    }

    /// The factor that `decay` would return, without decaying.
    pub(crate) fn branching_factor(&mut self, event: &Event) -> Result<f64> {
        event::check(event)?;
        let stripped = self.stripped(event);
        let event = stripped.as_ref().unwrap_or(event);
        let Some(mut random) = self.begin_decay(event)? else { return Ok(1.0) };
        let may_pass = self.setup.settings.uncorrelated == Uncorrelated::Pass;
        let treatment = if may_pass { self.correlate(event, &mut random)?.0 } else { Treatment::Born };
        Ok(self.factor(treatment))
    }

    pub(crate) fn set_matrix_elements(&mut self, matrix_elements: Option<MatrixElements>) {
        self.production.host = matrix_elements.map(Host::new);
    }

    /// Whether the card has this particle decayed.
    pub(crate) fn decays(&self, code: i32) -> bool {
        self.setup.channels.decays(code)
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.setup.settings
    }

    pub(crate) fn summary(&self) -> Summary {
        self.tally.summary(&self.production.cache, &self.setup)
    }
}
