//! From a hard process at rest to its production amplitudes.

use super::cache::Cache;
use super::clean::{Cleaner, SharedMasses};
use super::emission::{Emission, real_emission_probability};
use super::host_matrix_elements::Host;
use super::scalar::narrow_to_higgs_decay;
use crate::amplitude::{Amplitudes, Evaluator, Point, Polarisation};
use crate::card::Helicities;
use crate::decay::Random;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, HardFinder, HardProcess, Label};
use crate::event::{Frames, centre};
use crate::kinematics::{RestFrame, Vector};
use crate::model::pdg;
use crate::setup::Setup;
use crate::spin::keep_helicity;
use crate::summary::Treatment;

const DEFAULT_ALPHA_S: f64 = 0.118;

/// Whose amplitude an event takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Own,
    /// The Born process that this one of its emissions leaves.
    Projected(usize),
    /// The host's Born point, which belongs to this subprocess.
    HostBorn(usize),
}

pub(crate) struct Production {
    pub cache: Cache,
    pub amplitudes: Amplitudes,
    /// From the hard process's rest frame to the amplitudes' frame.
    pub frames: Frames,
    pub point: Point,
    /// The host's own matrix elements, which then stand in for the amplitudes.
    pub host: Option<Host>,
    /// The present event's, in the cache.
    pub subprocess: usize,
    pub route: Route,
    evaluator: Evaluator,
    cleaner: Cleaner,
    higgs_decay: HardProcess,
    born: HardProcess,
    host_born: HardProcess,
}

impl Production {
    pub fn new(simd: bool) -> Self {
        Self {
            cache: Cache::default(),
            amplitudes: Amplitudes::default(),
            frames: Frames::default(),
            point: Point::default(),
            host: None,
            subprocess: 0,
            route: Route::Own,
            evaluator: Evaluator::new(simd),
            cleaner: Cleaner::default(),
            higgs_decay: HardProcess::default(),
            born: HardProcess::default(),
            host_born: HardProcess::default(),
        }
    }

    /// Starts on an event. Returns whether only a Higgs boson's decay matters to it.
    pub fn begin(&mut self, hard: &HardProcess, event: &Event, setup: &Setup) -> bool {
        let is_narrowed = self.narrow(hard);
        self.subprocess =
            self.cache.find(if is_narrowed { &self.higgs_decay } else { hard }, event.process_id, setup);
        self.route = Route::Own;
        self.cleaner.tilt = Vector::default();
        self.frames.0.clear();
        is_narrowed
    }

    /// Exactly along the beam an amplitude can vanish or diverge. The spin state has a limit there, up to an azimuth.
    pub fn tilt_beams(&mut self, random: &mut Random) {
        self.cleaner.tilt = random.direction() * 1e-5;
    }

    fn narrow(&mut self, hard: &HardProcess) -> bool {
        self.host.is_none() && narrow_to_higgs_decay(hard, &mut self.higgs_decay)
    }

    /// The paper's section 3: the real-emission amplitude with probability G, and else the Born one. It is drawn
    /// once for the event, whatever the decays do afterwards.
    pub fn choose_route(
        &mut self,
        (hard, rest_frame): (&HardProcess, &RestFrame),
        event: &Event,
        setup: &Setup,
        random: &mut Random,
    ) -> Result<Treatment> {
        let matching = &event.matching;
        if matching.label == Some(Label::S) {
            return Ok(Treatment::Born);
        }
        let mut stays_real = |softest: Option<f64>| {
            let own =
                || softest.map_or(1.0, |softest| real_emission_probability(softest, setup.settings.g_scale));
            random.uniform() < matching.g.unwrap_or_else(own)
        };
        if !matching.born.is_empty() {
            let born = self.read_host_born(hard, rest_frame, event, setup)?;
            let emissions = Emission::all(hard, |_| true);
            if stays_real(
                emissions.iter().map(|emission| emission.transverse_momentum(hard)).reduce(f64::min),
            ) {
                return Ok(Treatment::Real);
            }
            self.route = Route::HostBorn(born);
            return Ok(Treatment::Projected);
        }

        let unprojected = if matching.label == Some(Label::H) { Treatment::Real } else { Treatment::Born };
        if self.host.is_some() {
            return Ok(unprojected);
        }
        let hard = if self.narrow(hard) { &self.higgs_decay } else { hard };
        let Cache { subprocesses, bytes, .. } = &mut self.cache;
        let emissions = &subprocesses[self.subprocess].amplitudes(hard, setup, bytes)?.emissions;
        let measures = emissions.iter().map(|(emission, _)| emission.transverse_momentum(hard)).enumerate();
        let Some((index, softest)) = measures.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Ok(unprojected);
        };
        if stays_real(Some(softest)) {
            return Ok(Treatment::Real);
        }
        self.route = Route::Projected(index);
        Ok(Treatment::Projected)
    }

    fn read_host_born(
        &mut self,
        hard: &HardProcess,
        rest_frame: &RestFrame,
        event: &Event,
        setup: &Setup,
    ) -> Result<usize> {
        let (rows, born) = (&event.matching.born, &mut self.host_born);
        HardFinder::default().read(rows, |row| setup.channels.decays(rows[row].pdg), born)?;
        if !born.parents().map(|(_, body)| body.pdg).eq(hard.parents().map(|(_, body)| body.pdg)) {
            let message =
                format!("the host's Born point {} lacks the event's parents in their order", born.name());
            return Err(Error::new(ErrorKind::NoHardProcess, message));
        }
        if !born.is_balanced() {
            return Err(Error::new(
                ErrorKind::Kinematics,
                "the momenta of the host's Born point do not balance",
            ));
        }
        born.incoming
            .iter_mut()
            .chain(&mut born.bodies)
            .for_each(|body| body.momentum = rest_frame.enter(body.momentum));
        Ok(self.cache.find(born, event.process_id, setup))
    }

    /// Sets the frames, the point and the amplitudes, and returns the squared amplitude. `hard` is the event's,
    /// or the same with other masses.
    pub fn evaluate(&mut self, hard: &HardProcess, event: &Event, setup: &Setup) -> Result<f64> {
        self.frames.0.clear();
        let mut hard = hard;
        if self.narrow(hard) {
            self.frames.0.push(centre(&mut self.higgs_decay)?);
            hard = &self.higgs_decay;
        }
        let Cache { subprocesses, bytes, .. } = &mut self.cache;
        let mut subprocess = &mut subprocesses[self.subprocess];
        let mut emission = None;
        if let Route::Projected(index) = self.route {
            subprocess.amplitudes(hard, setup, bytes)?.emissions[index].0.project(hard, &mut self.born);
            emission = Some(index);
        } else if let Route::HostBorn(index) = self.route {
            self.born.copy_from(&self.host_born);
            let parents = self.born.bodies.iter_mut().filter(|body| body.open);
            parents.zip(hard.parents()).for_each(|(born, (_, real))| born.mass = real.mass);
            subprocess = &mut subprocesses[index];
            self.frames.0.clear();
        }
        if self.route != Route::Own {
            self.frames.0.push(centre(&mut self.born)?);
            hard = &self.born;
        }

        if let Some(host) = &mut self.host {
            self.cleaner.clean(
                hard,
                &subprocess.process,
                &setup.model,
                SharedMasses::Own,
                &mut self.point,
            )?;
            return host.undecayed(hard, &self.point);
        }
        let amplitudes = subprocess.amplitudes(hard, setup, bytes)?;
        let amplitude = emission.map_or(&mut amplitudes.own, |index| &mut amplitudes.emissions[index].1);
        let (process, plan) = amplitude.planned(&setup.model, bytes)?;
        self.cleaner.clean(hard, process, &setup.model, SharedMasses::Mean, &mut self.point)?;
        self.point.alpha_s = if event.alpha_s > 0.0 { event.alpha_s } else { DEFAULT_ALPHA_S };

        let helicities = if matches!(self.route, Route::HostBorn(_)) {
            Helicities::Ignore
        } else {
            setup.settings.helicities
        };
        if helicities != Helicities::Ignore {
            polarise_beams(hard, event, &mut self.point);
        }
        self.evaluator.evaluate(plan, &self.point, &mut self.amplitudes);
        if helicities == Helicities::All {
            polarise_parents(hard, event, &mut self.amplitudes);
        }
        Ok(self.amplitudes.squared())
    }
}

/// A SPINUP of 9 leaves a leg as it is.
fn polarise_beams(hard: &HardProcess, event: &Event, point: &mut Point) {
    for (leg, body) in point.legs.iter_mut().zip(&hard.incoming) {
        leg.polarisation = match event.particles[body.row].spin {
            -1.0 => Polarisation::Negative,
            1.0 => Polarisation::Positive,
            _ => Polarisation::All,
        };
    }
}

/// Helicities are those in the hard process's rest frame.
fn polarise_parents(hard: &HardProcess, event: &Event, amplitudes: &mut Amplitudes) {
    let mut stride = amplitudes.dimension;
    for (_, parent) in hard.parents() {
        stride /= pdg::spin_states(parent.pdg);
        let helicity = event.particles[parent.row].spin;
        if helicity.abs() == 1.0 || (helicity == 0.0 && !pdg::is_top(parent.pdg)) {
            // At rest, the helicity is the spin along the first beam.
            let is_at_rest = parent.momentum.vector().norm() < 1e-6 * parent.mass;
            let flight = if is_at_rest { &hard.incoming[0] } else { parent }.momentum.vector();
            keep_helicity(amplitudes, parent.pdg, stride, flight.direction(), helicity);
        }
    }
}
