//! From a hard process at rest to its production amplitudes.

use num_complex::Complex64;

use super::cache::Cache;
use super::clean::{CleanMasses, Cleaner, SharedMasses};
use super::emission::{Emission, real_emission_probability};
use super::helicity_frames::HelicityFrames;
use super::host_matrix_elements::Host;
use super::polarisation::Observers;
use super::scalar::narrow_to_scalar_decay;
use crate::amplitude::{Amplitudes, Evaluator, Point};
use crate::card::{Frame, Helicities};
use crate::decay::Random;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, HardFinder, HardProcess, Label};
use crate::event::{Frames, centre};
use crate::kinematics::Momentum;
use crate::kinematics::{RestFrame, Vector};
use crate::model::Model;
use crate::setup::Setup;
use crate::summary::Treatment;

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
    /// All rows, unless a drawn one is all that the event needs.
    pub amplitudes: Amplitudes,
    /// The uniform numbers that draw one row, if one is wanted.
    pub row_choice: Option<[f64; 2]>,
    drawn: Vec<Complex64>,
    /// From the hard process's rest frame to the amplitudes' frame.
    pub frames: Frames,
    pub point: Point,
    /// The host's own matrix elements, which then stand in for the amplitudes.
    pub host: Option<Host>,
    /// The present event's, in the cache.
    pub subprocess: usize,
    pub route: Route,
    pub helicity_frames: HelicityFrames,
    /// The amplitudes are those of the parents' new masses.
    pub is_off_shell: bool,
    /// A model's whole process is wanted, even if its parents come from one scalar.
    pub is_weighing: bool,
    /// The whole density matrix is wanted, whatever the settings need.
    pub keeps_all_rows: bool,
    /// That of the hard process, in the host's frame.
    rest_frame: RestFrame,
    evaluator: Evaluator,
    cleaner: Cleaner,
    scalar_decay: HardProcess,
    born: HardProcess,
    host_born: HardProcess,
}

impl Production {
    pub fn new(simd: bool) -> Self {
        Self {
            cache: Cache::default(),
            amplitudes: Amplitudes::default(),
            row_choice: None,
            drawn: Vec::new(),
            frames: Frames::default(),
            point: Point::default(),
            host: None,
            subprocess: 0,
            route: Route::Own,
            helicity_frames: HelicityFrames::default(),
            is_off_shell: false,
            is_weighing: false,
            keeps_all_rows: false,
            rest_frame: RestFrame::default(),
            evaluator: Evaluator::new(simd),
            cleaner: Cleaner::default(),
            scalar_decay: HardProcess::default(),
            born: HardProcess::default(),
            host_born: HardProcess::default(),
        }
    }

    /// Starts on an event. Returns whether only a scalar's decay matters to it.
    pub fn begin(
        &mut self,
        (hard, rest_frame): (&HardProcess, &RestFrame),
        event: &Event,
        setup: &Setup,
    ) -> bool {
        (self.rest_frame, self.is_off_shell) = (*rest_frame, false);
        let is_narrowed = self.narrow(hard, &setup.model);
        self.subprocess =
            self.cache.find(if is_narrowed { &self.scalar_decay } else { hard }, event.process_id, setup);
        (self.route, self.row_choice) = (Route::Own, None);
        self.cleaner.tilt = Vector::default();
        self.point.original_masses.clear();
        self.frames.0.clear();
        is_narrowed
    }

    /// Exactly along the beam an amplitude can vanish or diverge. The spin state has a limit there, up to an azimuth.
    pub fn tilt_beams(&mut self, random: &mut Random) {
        self.cleaner.tilt = random.direction() * 1e-5;
    }

    /// The last amplitudes were the event's own, and the next are those of other masses.
    pub fn leave_shell(&mut self) {
        self.point.original_masses.extend(self.point.legs.iter().map(|leg| leg.mass));
    }

    pub fn is_projected(&self) -> bool {
        self.route != Route::Own
    }

    /// Takes the route that the same event took at another parameter point.
    pub fn follow(&mut self, nominal: &Self, hard: &HardProcess, setup: &Setup) -> Result<()> {
        self.cleaner.tilt = nominal.cleaner.tilt;
        self.point.original_masses.clone_from(&nominal.point.original_masses);
        let chosen = match (nominal.route, nominal.cache.subprocesses[nominal.subprocess].known_amplitudes())
        {
            (Route::Projected(index), Some(known)) => known.emissions[index].0,
            (Route::HostBorn(_), _) => {
                return Err(Error::new(
                    ErrorKind::NoAmplitude,
                    "coupling weights cannot use a host's Born point",
                ));
            }
            _ => return Ok(()),
        };
        let hard = if self.narrow(hard, &setup.model) { &self.scalar_decay } else { hard };
        let emissions = &self.cache.subprocesses[self.subprocess]
            .amplitudes(hard, setup, &mut self.cache.bytes)?
            .emissions;
        let lost = || {
            Error::new(
                ErrorKind::NoAmplitude,
                "its Born process does not exist at a weight's parameter point",
            )
        };
        self.route = Route::Projected(emissions.iter().position(|own| own.0 == chosen).ok_or_else(lost)?);
        Ok(())
    }

    /// Along which a leg's spin is its helicity in this frame, or else in the sample's.
    pub fn helicity_axis(&self, leg: usize, frame: Option<&Frame>) -> Option<Vector> {
        self.helicity_frames.axis(&self.point, leg, frame)
    }

    pub fn parent_axis(&self, parent: usize, frame: Option<&Frame>) -> Option<Vector> {
        let legs = &self.helicity_frames.legs;
        self.helicity_axis((0..legs.len()).filter(|&leg| legs[leg].is_parent).nth(parent)?, frame)
    }

    /// In place of amplitudes, each parent is in the state of its SPINUP.
    pub fn take_helicities(&mut self, hard: &HardProcess, event: &Event, model: &Model) -> Result<()> {
        let mut values = vec![Complex64::ONE];
        for (_, body) in hard.parents() {
            let (states, stated) = (model.spin_states(body.pdg), event.particles[body.row].spin);
            let Some(helicity) =
                crate::spin::helicities(states).find(|&own| states == 1 || f64::from(own) == stated)
            else {
                let message = format!(
                    "the {} in row {} has SPINUP {stated}, which is no helicity",
                    model.name(body.pdg),
                    body.row + 1
                );
                return Err(Error::new(ErrorKind::NoAmplitude, message));
            };
            let state =
                crate::spin::helicity_state(states, Some(body.momentum.vector().direction()), helicity);
            values =
                values.iter().flat_map(|value| state[..states].iter().map(move |own| value * own)).collect();
        }
        (self.amplitudes.dimension, self.amplitudes.values) = (values.len(), values);
        self.row_choice = None;
        Ok(())
    }

    #[inline(always)]
    fn narrow(&mut self, hard: &HardProcess, model: &Model) -> bool {
        hard.bodies.len() > hard.legs
            && self.host.is_none()
            && (model.is_built_in || !self.is_weighing)
            && narrow_to_scalar_decay(hard, model, &mut self.scalar_decay)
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
        let hard = if self.narrow(hard, &setup.model) { &self.scalar_decay } else { hard };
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
            let message = format!(
                "the host's Born point {} lacks the event's parents in their order",
                born.name(&setup.model)
            );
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
        if self.narrow(hard, &setup.model) {
            self.frames.0.push(centre(&mut self.scalar_decay)?);
            hard = &self.scalar_decay;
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
            let masses = CleanMasses::new(&subprocess.process, &setup.model, SharedMasses::Own);
            self.cleaner.clean(hard, &subprocess.process, &masses, &mut self.point)?;
            return host.undecayed(hard, &self.point);
        }
        let amplitudes = subprocess.amplitudes(hard, setup, bytes)?;
        let amplitude = emission.map_or(&mut amplitudes.own, |index| &mut amplitudes.emissions[index].1);
        let (amplitude, plan) = amplitude.planned(setup)?;
        self.cleaner.clean(hard, &amplitude.diagrams.process, &amplitude.masses, &mut self.point)?;
        (self.point.alpha_s, self.point.window) = (event.strong_coupling(), setup.settings.sample_window);

        let settings = &setup.settings;
        self.row_choice = self.row_choice.filter(|_| !amplitude.is_polarised);
        if let Some(choice) = self.row_choice {
            let all = (self.keeps_all_rows || settings.needs_density()).then_some(&mut self.amplitudes);
            let needs_no_more = all.is_none();
            let squared = self.evaluator.draw(plan, &self.point, choice, &mut self.drawn, all);
            if needs_no_more {
                return Ok(squared);
            }
        } else {
            self.evaluator.evaluate(plan, &self.point, &mut self.amplitudes);
        }
        let evaluated = (amplitude, plan, &self.point);
        if amplitude.is_polarised || settings.needs_density() {
            let at_rest = Momentum::new(0.0, 0.0, 0.0, 1.0);
            let [partonic, laboratory] =
                [at_rest, self.rest_frame.enter(at_rest)].map(|own| self.frames.enter(own));
            self.helicity_frames.observers = Observers { partonic, laboratory };
            self.helicity_frames.set(hard, evaluated, settings);
        }
        if amplitude.is_polarised {
            let is_hosts = matches!(self.route, Route::HostBorn(_));
            let stated = if is_hosts { Helicities::Ignore } else { settings.helicities };
            self.helicity_frames.project(&mut self.amplitudes, evaluated, (event, stated), settings);
        }
        Ok(self.amplitudes.squared())
    }

    /// The parents' spin state, for one state of the other legs.
    #[inline]
    pub fn row_to_decay(&self, random: &mut Random) -> &[Complex64] {
        if self.row_choice.is_some() { &self.drawn } else { self.amplitudes.row_at(random.uniform()) }
    }
}
