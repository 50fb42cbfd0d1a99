//! The first stage: from an event's rows to its hard process at rest.

use crate::error::{Error, ErrorKind, Result};
use crate::event::{Body, Event, Follower, HardFinder, HardProcess, Scope, centre, rescale};
use crate::kinematics::RestFrame;
use crate::model::Model;
use crate::model::{pdg, tau};
use crate::production::Collision;
use crate::setup::Setup;
use crate::steps::Random;

/// An event's hard process in its rest frame.
#[derive(Clone, Copy)]
pub(super) struct Prepared<'a> {
    pub hard: &'a HardProcess,
    /// The rows that must move with its bodies.
    pub followers: &'a [Follower],
    /// That frame, as the host sees it.
    pub rest_frame: RestFrame,
    pub is_balanced: bool,
    /// The process as the rows have it, if `hard` differs since its τ's were given their mass.
    pub without_tau_masses: Option<&'a HardProcess>,
}

impl Prepared<'_> {
    pub fn collision<'a>(&'a self, event: &'a Event) -> Collision<'a> {
        Collision { event, hard: self.hard, rest_frame: &self.rest_frame, on_shell_masses: &[] }
    }

    /// The first leg whose colour tags do not fit it. A side of the process without any tags states no colour flow.
    /// Nor do tags that all legs share, as the stand-ins for the pointers of a HERWIG record do.
    #[inline]
    pub fn miscoloured_leg(&self, event: &Event, model: &Model) -> Option<&Body> {
        let tags = |leg: &Body| event.particles[leg.row].colours;
        // A sextet's second colour is a negative anticolour.
        let colour = |leg: &Body| match tags(leg).map(i32::signum) {
            [0, 0] => 1,
            [1, 0] => 3,
            [0, 1] => -3,
            [1, 1] => 8,
            [1, -1] => 6,
            [-1, 1] => -6,
            _ => 0,
        };
        // Most events have only standard particles with the right tags, which needs no look-up.
        let is_usual = |leg: &Body| pdg::standard_colour(leg.pdg) == Some(colour(leg));
        if self.hard.incoming.iter().all(is_usual) && self.hard.outgoing().iter().all(is_usual) {
            return None;
        }
        let has_tags = |legs: &[Body]| legs.iter().any(|leg| tags(leg) != [0, 0]);
        let mut legs = [&self.hard.incoming[..], self.hard.outgoing()]
            .into_iter()
            .filter(|side| has_tags(side))
            .flatten();
        let wrong = legs.find(|leg| colour(leg) != model.colour(leg.pdg) && model.has(leg.pdg))?;
        self.hard
            .incoming
            .iter()
            .chain(self.hard.outgoing())
            .any(|leg| tags(leg) != tags(wrong))
            .then_some(wrong)
    }
}

#[derive(Default)]
pub(super) struct Preparation {
    finder: HardFinder,
    hard: HardProcess,
    without_tau_masses: HardProcess,
}

impl Preparation {
    /// Takes the particles that the card decays as the parents. Returns the event's random numbers too, or `None` if
    /// it has nothing to decay.
    #[inline]
    pub fn prepare(&mut self, event: &Event, setup: &Setup) -> Result<Option<(Prepared<'_>, Random)>> {
        let Setup { channels, settings, .. } = setup;
        if settings.options.fixed_order && event.group.is_none() {
            return Err(Error::new(
                ErrorKind::Card,
                "`fixed_order` is set, but the event is in no <eventgroup>",
            ));
        }
        let rows = &event.particles;
        self.finder.read(
            rows,
            |row| settings.options.only_helicity || channels.decays(rows[row].pdg),
            &mut self.hard,
        )?;
        if self.hard.parents().next().is_none() {
            return Ok(None);
        }
        let random = random_numbers(event, &self.hard, setup);
        Ok(Some((self.bring_to_rest(event, setup)?, random)))
    }

    /// Takes the rows that `is_parent` chooses as the parents.
    pub fn prepare_with(
        &mut self,
        event: &Event,
        is_parent: impl Fn(usize) -> bool,
        setup: &Setup,
    ) -> Result<Prepared<'_>> {
        self.finder.read(&event.particles, is_parent, &mut self.hard)?;
        self.bring_to_rest(event, setup)
    }

    #[inline(always)]
    fn bring_to_rest(&mut self, event: &Event, setup: &Setup) -> Result<Prepared<'_>> {
        let hard = &mut self.hard;
        let is_balanced = hard.is_balanced();
        let rest_frame = centre(hard)?;
        if setup.settings.options.only_helicity {
            hard.bodies.iter_mut().for_each(|body| body.open = false);
        }
        let has_light_taus = hard.parents().any(|(_, parent)| lacks_mass(parent, setup));
        if has_light_taus {
            give_taus_their_mass(hard, &mut self.without_tau_masses, event, setup)?;
        }
        if let Some((_, parent)) =
            hard.parents().find(|(_, parent)| !(parent.mass > 0.0 && parent.momentum.e > 0.0))
        {
            let message =
                format!("the {} in row {} has no rest frame", setup.model.name(parent.pdg), parent.row + 1);
            return Err(Error::new(ErrorKind::Kinematics, message));
        }
        let without_tau_masses = has_light_taus.then_some(&self.without_tau_masses);
        Ok(Prepared { hard, followers: &self.finder.followers, rest_frame, is_balanced, without_tau_masses })
    }
}

/// They depend on the seed, the event's number and its momenta, and on nothing else.
#[inline(always)]
pub(super) fn random_numbers(event: &Event, hard: &HardProcess, setup: &Setup) -> Random {
    let run = event.host_key.map_or([setup.settings.options.seed, event.number], |key| [key, u64::MAX]);
    let momenta = hard.outgoing().iter().flat_map(|body| body.momentum.vector().to_array());
    // Adding zero gives −0 the bits of +0.

    Random::keyed(run.into_iter().chain(momenta.map(|component| (component + 0.0).to_bits())))
}

#[inline(always)]
fn lacks_mass(parent: &Body, setup: &Setup) -> bool {
    pdg::is_tau(parent.pdg) && parent.mass < tau::REAL_MASSES.start && setup.model.is_real_tau(parent.pdg)
}

/// Generators often write τ's without a mass. Their siblings take the recoil, as they do in smearing.
#[cold]
fn give_taus_their_mass(
    hard: &mut HardProcess,
    before: &mut HardProcess,
    event: &Event,
    setup: &Setup,
) -> Result<()> {
    before.copy_from(hard);
    for tau in hard.bodies.iter_mut().filter(|body| body.open && lacks_mass(body, setup)) {
        tau.mass = setup.model.mass(tau.pdg);
    }
    let fault = if event.frozen {
        "the event has been showered"
    } else if rescale(before, &mut hard.bodies, Scope::Changed).is_none() {
        "the event has too little energy"
    } else {
        return Ok(());
    };
    Err(Error::new(
        ErrorKind::Kinematics,
        format!("a tau lacks its mass, and cannot be given it, since {fault}"),
    ))
}
