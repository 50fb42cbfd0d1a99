//! From a hard process at rest, and its route, to its production amplitudes.

use std::sync::Arc;

use super::clean::{CleanMasses, Cleaner, SharedMasses};
use super::collision::Collision;
use super::helicity::{Evaluated, Observers, WrittenHelicities};
use super::host_matrix_elements::Host;
use super::route::{Born, Extent, Route, Router};
use super::scalar::narrow_to_scalar_decay;
use super::signed::SignedState;
use super::state::{Rows, SpinState};
use super::subprocess::{Amplitude, Subprocess};
use super::treatment::Treatment;
use crate::amplitude::{Evaluator, Point, Stability};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{HardProcess, centre};
use crate::kinematics::Momentum;
use crate::settings::Helicities;
use crate::setup::Setup;
use crate::steps::Random;

/// One thread's production amplitudes at one parameter point.
pub(crate) struct Production {
    pub router: Router,
    /// The host's own matrix elements, which then stand in for the amplitudes.
    pub host: Option<Host>,
    /// What the last evaluation gave.
    pub state: SpinState,
    /// The worst that has happened to a loop since the event's direct route was found.
    pub stability: Stability,
    setup: Arc<Setup>,
    evaluator: Evaluator,
    cleaner: Cleaner,
    born: HardProcess,
    /// The point with the legs of the process whose plan is used.
    mapped_point: Point,
}

impl Production {
    pub fn new(setup: &Arc<Setup>) -> Self {
        Self {
            router: Router::default(),
            host: None,
            state: SpinState::default(),
            stability: Stability::Stable,
            setup: Arc::clone(setup),
            evaluator: Evaluator::new(setup.settings.options.simd),
            cleaner: Cleaner::default(),
            born: HardProcess::default(),
            mapped_point: Point::default(),
        }
    }

    /// The route to the event's own amplitude. A host's matrix elements always cover the whole process.
    #[inline]
    pub fn direct_route(&mut self, collision: Collision<'_>, extent: Extent) -> Route {
        self.stability = Stability::Stable;
        let extent = if self.host.is_some() { Extent::Whole } else { extent };
        self.router.direct(collision, extent, &self.setup)
    }

    /// Draws whether a direct route goes to a Born point. With its own matrix elements, a host must give that point.
    #[inline]
    pub fn project(
        &mut self,
        route: &mut Route,
        collision: Collision<'_>,
        random: &mut Random,
    ) -> Result<Treatment> {
        if self.host.is_some() {
            self.router.follow_host(route, collision, &self.setup, random)
        } else {
            self.router.project(route, collision, &self.setup, random)
        }
    }

    pub fn subprocess(&self, route: &Route) -> &Subprocess {
        &self.router.cache.subprocesses[route.subprocess]
    }

    /// Adds up the squares that have these factors.
    #[cold]
    fn evaluate_squares(&mut self, collision: Collision<'_>, route: &Route, factors: &[f64]) -> Result<f64> {
        let mut signed = SignedState::default();
        for (index, &factor) in factors.iter().enumerate() {
            self.evaluate(collision, &Route { square: Some(index), ..*route }, Rows::ALL)?;
            signed.add(&self.state.amplitudes, factor)?;
        }
        let size = signed.make_positive(&mut self.state.amplitudes);
        self.state.signed = Some(Box::new(signed));
        Ok(size)
    }

    /// Sets the state, and returns the squared amplitude or, for a signed state, its size.
    pub fn evaluate(&mut self, collision: Collision<'_>, route: &Route, rows: Rows) -> Result<f64> {
        let Self { router: Router { cache, scalar_decay, host_born }, state, born, .. } = self;
        let setup = &*self.setup;
        state.clear();
        let mut real = collision.hard;
        if route.is_scalar_decay {
            narrow_to_scalar_decay(real, setup, scalar_decay);
            state.frames.push(centre(scalar_decay)?);
            real = scalar_decay;
        }
        let mut subprocess = route.subprocess;
        let mut emission = None;
        match route.born {
            None => {}
            Some(Born::Projected(removed)) => {
                removed.project(real, born);
                emission = Some(removed);
            }
            Some(Born::OfHost(index)) => {
                born.copy_from(host_born);
                let parents = born.bodies.iter_mut().filter(|body| body.open);
                parents.zip(real.parents()).for_each(|(born, (_, real))| born.mass = real.mass);
                subprocess = index;
                state.clear();
            }
        }
        let mut hard = real;
        if route.is_projected() {
            state.frames.push(centre(born)?);
            hard = born;
        }

        if let Some(host) = &mut self.host {
            let process = &cache.subprocesses[subprocess].process;
            let masses = CleanMasses::new(process, &setup.model, SharedMasses::Separate);
            self.cleaner.clean(hard, process, &masses, route.tilt, &mut state.point)?;
            return host.undecayed(hard, &state.point);
        }
        let amplitudes = cache.amplitudes(subprocess, if emission.is_some() { real } else { hard }, setup)?;
        let mut amplitude = amplitudes.without(emission, real, setup)?;
        if !amplitude.squares.is_empty() {
            let Some(square) = route.square else {
                let factors = amplitude.factors_of_squares.clone();
                return self.evaluate_squares(collision, route, &factors);
            };
            amplitude = &mut amplitude.squares[square];
        }
        let (amplitude, fitted) = amplitude.planned(setup)?;
        self.cleaner.clean(hard, &amplitude.process, &amplitude.masses, route.tilt, &mut state.point)?;
        state.point.alpha_s = collision.event.strong_coupling();
        state.point.window = setup.settings.sample.window;
        state.point.original_masses.clear();
        state.point.original_masses.extend_from_slice(collision.on_shell_masses);
        let plan = fitted.plan(&setup.plans)?;
        let (point, factor) = fitted.mapped(&state.point, &mut self.mapped_point);

        if let Some(choice) = rows.drawn_by.filter(|_| !amplitude.is_polarised) {
            state.has_drawn_row = true;
            let all = rows.keeps_all.then_some(&mut state.amplitudes);
            let squared = factor * self.evaluator.draw(plan, point, choice, &mut state.drawn_row, all);
            check_stability(&mut self.evaluator, &mut self.stability)?;
            if !rows.keeps_all {
                return Ok(squared);
            }
        } else {
            self.evaluator.evaluate(plan, point, &mut state.amplitudes);
            check_stability(&mut self.evaluator, &mut self.stability)?;
        }
        state.amplitudes.normalisation *= factor;
        let Amplitude { process, model, braces, states, .. } = amplitude;
        let evaluated = Evaluated { process, model, braces, states, point: &state.point };
        if amplitude.is_polarised || rows.keeps_all {
            let at_rest = Momentum::new(0.0, 0.0, 0.0, 1.0);
            let observers = Observers {
                partonic: state.frames.enter(at_rest),
                laboratory: state.frames.enter(collision.rest_frame.enter(at_rest)),
            };
            state.helicity_frames.set(hard, evaluated, observers, &setup.settings);
        }
        if amplitude.is_polarised {
            // The event's SPINUP does not belong to the rows of a host's Born point.
            let is_hosts = matches!(route.born, Some(Born::OfHost(_)));
            let stated = if is_hosts { Helicities::Ignore } else { setup.settings.options.helicities };
            let drawn = if is_hosts { WrittenHelicities::default() } else { route.helicities };
            state.helicity_frames.project(
                &mut state.amplitudes,
                evaluated,
                collision.event,
                stated,
                drawn,
                &setup.settings,
            );
        }
        Ok(state.amplitudes.squared())
    }
}

/// Refuses a last evaluation that was unstable, and keeps the `worst` up to date.
#[inline]
fn check_stability(evaluator: &mut Evaluator, worst: &mut Stability) -> Result<()> {
    let stability = evaluator.take_stability();
    *worst = stability.max(*worst);
    if stability == Stability::Unstable {
        return Err(Error::new(
            ErrorKind::Kinematics,
            "its loops are unstable at these momenta, even with 106 bits",
        ));
    }
    Ok(())
}
