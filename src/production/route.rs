//! Chooses whose amplitude an event takes: its own or, by the paper's section 3, that of a Born process.

use super::collision::Collision;
use super::emission::{Emission, real_emission_probability};
use super::helicity::WrittenHelicities;
use super::scalar::narrow_to_scalar_decay;
use super::subprocess::Cache;
use super::treatment::Treatment;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{HardFinder, HardProcess, Label};
use crate::kinematics::Vector;
use crate::setup::Setup;
use crate::steps::Random;

/// The angle by which the beams are tilted where an amplitude vanishes or diverges exactly along them.
const TILT: f64 = 1e-5;

/// How much of a hard process an amplitude covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// What the parents' spins depend on. If they all descend from one scalar, that is its decay.
    Spins,
    /// All of it.
    Whole,
}

/// The point with one parton fewer that stands in for a real-emission event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Born {
    Projected(Emission),
    /// The host's Born point, with the index of its subprocess.
    OfHost(usize),
}

/// Whose amplitude an event takes. It is chosen once, whatever the decays do afterwards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    /// The event's, in the cache.
    pub subprocess: usize,
    /// Only the decay of the scalar from which all parents descend is evaluated.
    pub is_scalar_decay: bool,
    /// The amplitudes are projected on these.
    pub helicities: WrittenHelicities,
    pub(super) born: Option<Born>,
    /// Added to the beam axis.
    pub(super) tilt: Vector,
    /// Of a squared amplitude that is a sum of squares, only the one with this index is evaluated.
    pub(super) square: Option<usize>,
}

impl Route {
    pub fn is_projected(&self) -> bool {
        self.born.is_some()
    }

    /// Exactly along the beam an amplitude can vanish or diverge. The spin state has a limit there, up to an azimuth.
    pub fn tilt_beams(&mut self, random: &mut Random) {
        self.tilt = random.direction() * TILT;
    }

    /// Makes the choices that the same event made at another parameter point.
    pub fn follow(&mut self, nominal: &Self) -> Result<()> {
        if let Some(Born::OfHost(_)) = nominal.born {
            return Err(Error::new(
                ErrorKind::NoAmplitude,
                "coupling weights cannot use a host's Born point",
            ));
        }
        // The emissions of a scalar's decay are not those of the whole process.
        self.born = nominal.born.filter(|_| self.is_scalar_decay == nominal.is_scalar_decay);
        self.tilt = nominal.tilt;
        Ok(())
    }
}

/// Finds routes, and keeps the subprocesses and the points that they refer to.
#[derive(Default)]
pub(crate) struct Router {
    pub cache: Cache,
    pub(super) scalar_decay: HardProcess,
    pub(super) host_born: HardProcess,
}

impl Router {
    /// The route to the event's own amplitude.
    #[inline]
    pub fn direct(&mut self, collision: Collision<'_>, extent: Extent, setup: &Setup) -> Route {
        let hard = collision.hard;
        let is_scalar_decay = hard.bodies.len() > hard.legs
            && extent == Extent::Spins
            && narrow_to_scalar_decay(hard, setup, &mut self.scalar_decay);
        let covered = if is_scalar_decay { &self.scalar_decay } else { hard };
        let subprocess = self.cache.find(covered, collision.event.process_id, setup);
        Route {
            subprocess,
            is_scalar_decay,
            helicities: WrittenHelicities::default(),
            born: None,
            tilt: Vector::default(),
            square: None,
        }
    }

    /// Keeps a direct route with the probability G, and else leads it to the host's Born point or to that of the
    /// softest emission.
    pub fn project(
        &mut self,
        route: &mut Route,
        collision: Collision<'_>,
        setup: &Setup,
        random: &mut Random,
    ) -> Result<Treatment> {
        let matching = &collision.event.matching;
        if matching.label == Some(Label::S) || !matching.born.is_empty() {
            return self.follow_host(route, collision, setup, random);
        }
        let hard = if route.is_scalar_decay { &self.scalar_decay } else { collision.hard };
        let amplitudes = self.cache.amplitudes(route.subprocess, hard, setup)?;
        // From the scale on G is 1, whichever emission is the softest.
        let hard_from = if matching.g.is_some() { f64::INFINITY } else { setup.settings.options.g_scale };
        let Some((emission, softest)) = amplitudes.softest_emission(hard, hard_from, setup) else {
            return Ok(labelled_treatment(collision));
        };
        if stays_real(Some(softest), collision, setup, random) {
            return Ok(Treatment::Real);
        }
        route.born = Some(Born::Projected(emission));
        Ok(Treatment::Projected)
    }

    /// Like `project`, with no Born point but the host's.
    pub fn follow_host(
        &mut self,
        route: &mut Route,
        collision: Collision<'_>,
        setup: &Setup,
        random: &mut Random,
    ) -> Result<Treatment> {
        let matching = &collision.event.matching;
        if matching.label == Some(Label::S) || matching.born.is_empty() {
            return Ok(labelled_treatment(collision));
        }
        let subprocess = self.read_host_born(collision, setup)?;
        let emissions = Emission::all(collision.hard, |_| true);
        let measures = emissions.iter().map(|emission| emission.transverse_momentum(collision.hard));
        if stays_real(measures.reduce(f64::min), collision, setup, random) {
            return Ok(Treatment::Real);
        }
        route.born = Some(Born::OfHost(subprocess));
        Ok(Treatment::Projected)
    }

    /// Returns the index of its subprocess.
    fn read_host_born(&mut self, collision: Collision<'_>, setup: &Setup) -> Result<usize> {
        let rows = &collision.event.matching.born;
        let born = &mut self.host_born;
        HardFinder::default().read(rows, |row| setup.channels.decays(rows[row].pdg), born)?;
        if !born.parents().map(|(_, body)| body.pdg).eq(collision.hard.parents().map(|(_, body)| body.pdg)) {
            let message = format!(
                "the host's Born point {} lacks the event's parents in their order",
                born.name(&setup.model)
            );
            return Err(Error::new(ErrorKind::NoHardProcess, message));
        }
        if !born.is_balanced() {
            let message = "the momenta of the host's Born point do not balance";
            return Err(Error::new(ErrorKind::Kinematics, message));
        }
        for body in born.incoming.iter_mut().chain(&mut born.bodies) {
            body.momentum = collision.rest_frame.enter(body.momentum);
        }
        Ok(self.cache.find(born, collision.event.process_id, setup))
    }
}

/// For an event that has no Born point to go to.
fn labelled_treatment(collision: Collision<'_>) -> Treatment {
    if collision.event.matching.label == Some(Label::H) { Treatment::Real } else { Treatment::Born }
}

/// Draws with the probability G, which is the host's or follows from the `softest` emission's transverse momentum.
fn stays_real(softest: Option<f64>, collision: Collision<'_>, setup: &Setup, random: &mut Random) -> bool {
    let computed =
        || softest.map_or(1.0, |softest| real_emission_probability(softest, setup.settings.options.g_scale));
    random.uniform() < collision.event.matching.g.unwrap_or_else(computed)
}
