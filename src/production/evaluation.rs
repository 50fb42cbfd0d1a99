//! From a hard process at rest to its production amplitudes.

use super::cache::Cache;
use super::clean::{Cleaner, SharedMasses};
use super::emission::{Emission, real_emission_probability};
use super::host_matrix_elements::Host;
use super::polarisation::{self, Braces, Observers, Projection};
use super::scalar::narrow_to_scalar_decay;
use crate::amplitude::{Amplitudes, Evaluator, LegSet, Point};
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

/// A leg of the amplitudes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpinLeg {
    pub row: usize,
    pub pdg: i32,
    pub states: usize,
    pub is_incoming: bool,
    pub is_parent: bool,
}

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
    drawn: Amplitudes,
    /// From the hard process's rest frame to the amplitudes' frame.
    pub frames: Frames,
    pub point: Point,
    /// The host's own matrix elements, which then stand in for the amplitudes.
    pub host: Option<Host>,
    /// The present event's, in the cache.
    pub subprocess: usize,
    pub route: Route,
    /// Those of the last amplitudes, if a setting needs their helicities.
    pub legs: Vec<SpinLeg>,
    /// The amplitudes are those of the parents' new masses.
    pub is_off_shell: bool,
    /// A model's whole process is wanted, even if its parents come from one scalar.
    pub is_weighing: bool,
    /// The whole density matrix is wanted, whatever the settings need.
    pub keeps_all_rows: bool,
    observers: Observers,
    /// The host's frame, in the hard process's rest frame, and the sample's in that of the amplitudes.
    laboratory: Momentum,
    sample_observer: Momentum,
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
            drawn: Amplitudes::default(),
            frames: Frames::default(),
            point: Point::default(),
            host: None,
            subprocess: 0,
            route: Route::Own,
            legs: Vec::new(),
            is_off_shell: false,
            is_weighing: false,
            keeps_all_rows: false,
            observers: Observers::default(),
            laboratory: Momentum::default(),
            sample_observer: Momentum::default(),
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
        (self.laboratory, self.is_off_shell) = (rest_frame.enter(Momentum::new(0.0, 0.0, 0.0, 1.0)), false);
        let is_narrowed = self.narrow(hard, &setup.model);
        self.subprocess =
            self.cache.find(if is_narrowed { &self.scalar_decay } else { hard }, event.process_id, setup);
        (self.route, self.row_choice) = (Route::Own, None);
        self.cleaner.tilt = Vector::default();
        self.frames.0.clear();
        is_narrowed
    }

    /// Exactly along the beam an amplitude can vanish or diverge. The spin state has a limit there, up to an azimuth.
    pub fn tilt_beams(&mut self, random: &mut Random) {
        self.cleaner.tilt = random.direction() * 1e-5;
    }

    pub fn is_projected(&self) -> bool {
        self.route != Route::Own
    }

    /// Takes the route that the same event took at another parameter point.
    pub fn follow(&mut self, nominal: &Self, hard: &HardProcess, setup: &Setup) -> Result<()> {
        self.cleaner.tilt = nominal.cleaner.tilt;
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
        let observer = match frame {
            Some(Frame::Species(codes)) => {
                let chosen = self
                    .legs
                    .iter()
                    .zip(&self.point.legs)
                    .filter(|own| !own.0.is_incoming && codes.contains(&own.0.pdg));
                chosen.map(|own| own.1.momentum).reduce(|a, b| a + b).unwrap_or(self.observers.partonic)
            }
            Some(Frame::Laboratory) => self.observers.laboratory,
            Some(_) => self.observers.partonic,
            None => self.sample_observer,
        };
        polarisation::axis(&self.point, leg, observer)
    }

    pub fn parent_axis(&self, parent: usize, frame: Option<&Frame>) -> Option<Vector> {
        self.helicity_axis((0..self.legs.len()).filter(|&leg| self.legs[leg].is_parent).nth(parent)?, frame)
    }

    /// In place of amplitudes, each parent is in the state of its SPINUP.
    pub fn take_helicities(&mut self, hard: &HardProcess, event: &Event, model: &Model) -> Result<()> {
        let mut values = vec![num_complex::Complex64::ONE];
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

    fn narrow(&mut self, hard: &HardProcess, model: &Model) -> bool {
        self.host.is_none()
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
        let (process, plan, braces) = amplitude.planned(setup)?;
        self.cleaner.clean(hard, process, &setup.model, SharedMasses::Mean, &mut self.point)?;
        (self.point.alpha_s, self.point.window) = (event.strong_coupling(), setup.settings.sample_window);

        let settings = &setup.settings;
        let is_polarised = process.legs[0].open
            || settings.processes.iter().flat_map(|line| &line.outgoing).any(|leg| leg.helicities.is_some());
        self.row_choice = self.row_choice.filter(|_| !is_polarised);
        if let Some(choice) = self.row_choice {
            let all = (self.keeps_all_rows || settings.needs_density()).then_some(&mut self.amplitudes);
            let needs_no_more = all.is_none();
            self.evaluator.draw(plan, &self.point, choice, &mut self.drawn, all);
            if needs_no_more {
                return Ok(self.drawn.squared());
            }
        } else {
            self.evaluator.evaluate(plan, &self.point, &mut self.amplitudes);
        }
        if is_polarised || settings.needs_density() {
            let partonic = self.frames.enter(Momentum::new(0.0, 0.0, 0.0, 1.0));
            self.observers = Observers { partonic, laboratory: self.frames.enter(self.laboratory) };
            let observer = |braces: &Braces| {
                self.observers.of(&settings.sample_frame, braces.frame, process, &self.point)
            };
            let none = [Braces::default()];
            let braces = if braces.is_empty() { &none } else { braces };
            self.sample_observer = observer(&braces[0]);
            let bodies = hard.incoming.iter().chain(hard.outgoing()).zip(&process.legs).zip(&plan.states);
            self.legs.clear();
            self.legs.extend(bodies.map(|((body, leg), &states)| SpinLeg {
                row: body.row,
                pdg: body.pdg,
                states,
                is_incoming: leg.incoming,
                is_parent: body.open,
            }));
            let stated = if matches!(self.route, Route::HostBorn(_)) {
                Helicities::Ignore
            } else {
                settings.helicities
            };
            let projections = |braces: &Braces| {
                let (observer, mut all): (_, Vec<Projection<'_>>) = (observer(braces), Vec::new());
                for (leg, kept) in braces.helicities.clone() {
                    all.push((leg, observer, Box::new(move |own| f64::from(kept.contains(&own)))));
                }
                for (index, leg) in self.legs.iter().enumerate() {
                    let spin = event.particles[leg.row].spin;
                    let counts = if leg.is_incoming {
                        stated != Helicities::Ignore
                    } else {
                        leg.is_parent && stated == Helicities::All
                    };
                    if counts && crate::spin::helicities(leg.states).any(|own| f64::from(own) == spin) {
                        all.push((index, observer, Box::new(move |own| f64::from(f64::from(own) == spin))));
                    } else if leg.is_incoming && leg.states == 2 && hard.incoming.len() == 2 {
                        let polarisation = settings.beam_polarisations
                            [usize::from(event.particles[leg.row].momentum.pz < 0.0)]
                            / 100.0;
                        all.push((
                            index,
                            partonic,
                            Box::new(move |own| (1.0 + polarisation * f64::from(own)).sqrt()),
                        ));
                    }
                }
                all
            };
            if is_polarised {
                let kept: LegSet = (0..self.legs.len())
                    .filter(|&leg| settings.only_helicity || self.legs[leg].is_parent)
                    .map(|leg| 1 << leg)
                    .sum();
                let alternatives: Vec<_> = braces.iter().map(projections).collect();
                polarisation::project(
                    &mut self.amplitudes,
                    (process, plan, &self.point),
                    kept,
                    &alternatives,
                );
            }
        }
        Ok(self.amplitudes.squared())
    }

    pub fn rows_to_decay(&self) -> &Amplitudes {
        if self.row_choice.is_some() { &self.drawn } else { &self.amplitudes }
    }
}
