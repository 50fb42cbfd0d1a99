//! A step with the model's own vertices: its amplitudes, its partial width, and the envelope of its shapes.
//!
//! Whatever adapts does so on random numbers of its own, so results depend neither on threads nor on the events' order.

use std::sync::RwLock;

use rustc_hash::FxHashMap;

use super::phase_space::{MAX_PRODUCTS, PhasePoint, PhaseSpace, Pole, Variables};
use super::random::Random;
use crate::amplitude::{Amplitudes, Diagrams, Evaluator, External, Plan, Point, members};
use crate::card::Cuts;
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;

/// For decays, whose scale is not the event's.
const ALPHA_S: f64 = 0.118;
const ADAPTATIONS: usize = 5;
const POINTS_PER_ADAPTATION: usize = 3000;
/// The partial width is the mean of this many shifted lattices, which grow until it has this relative error.
const LATTICES: usize = 12;
const PRECISION: f64 = 1.2e-3;
const MOST_POINTS: usize = 1 << 18;

pub(super) struct Engine {
    pub evaluator: Evaluator,
    point: Point,
}

impl Engine {
    pub fn new(simd: bool) -> Self {
        Self { evaluator: Evaluator::new(simd), point: Point::default() }
    }
}

#[derive(Debug)]
pub(crate) struct Splitting {
    pub(super) diagrams: Diagrams,
    pub(super) plan: Plan,
    pub(super) colour_lines: Vec<Vec<[u8; 2]>>,
    /// With every particle on its pole, and within the cuts.
    pub(super) width: f64,
    /// The model's.
    pub(super) masses: [f64; MAX_PRODUCTS],
    space: PhaseSpace,
    /// The weights at a few points before the space is adapted, which tell one integrand from another.
    probes: [f64; 4],
    cuts: Cuts,
    window: f64,
    envelopes: RwLock<FxHashMap<Vec<u64>, f64>>,
}

impl Splitting {
    /// The cuts must not reach a product that decays. A step that differs from an `earlier` one only in its flavours
    /// takes over that one's integral.
    pub(super) fn new(diagrams: Diagrams, cuts: Cuts, window: f64, earlier: &[&Self]) -> Result<Self> {
        let (model, legs) = (&diagrams.model, &diagrams.process.legs);
        let masses =
            std::array::from_fn(|product| legs.get(product + 1).map_or(0.0, |leg| model.mass(leg.pdg)));
        let (mut poles, all) = (Vec::new(), (1 << (legs.len() - 1)) - 1);
        for (code, products) in diagrams.propagators() {
            let pole = Pole {
                products: products.unwrap_or(0) >> 1,
                mass: model.mass(code),
                width: model.width(code),
            };
            let least = |set| members(set).map(|product| masses[product]).sum::<f64>();
            if pole.width == 0.0
                && least(pole.products) < pole.mass
                && pole.mass < model.mass(legs[0].pdg) - least(all & !pole.products)
            {
                let name = model.species_name(code);
                return Err(Error::new(
                    ErrorKind::Card,
                    format!("the {name} inside it can be on its shell, but has no width; set width_{name}"),
                ));
            }
            poles.extend((!poles.contains(&pole)).then_some(pole));
        }
        let plan = Plan::compile(&diagrams)?;
        let colour_lines = (0..plan.flows().max(1)).map(|flow| plan.colour_lines(flow)).collect();
        let space = PhaseSpace::new(legs.len() - 1, &poles);
        let mut own = Self {
            diagrams,
            plan,
            colour_lines,
            width: 0.0,
            masses,
            space,
            probes: [0.0; 4],
            cuts,
            window,
            envelopes: RwLock::default(),
        };
        if own.products() > 2 && own.cuts.is_empty() {
            own.probes = own.probe();
        }
        match earlier.iter().find(|other| own.has_integrand_of(other)) {
            Some(twin) => (own.space, own.width) = (twin.space.clone(), twin.width),
            None => own.width = own.integrate()?,
        }
        Ok(own)
    }

    fn probe(&self) -> [f64; 4] {
        let mass = self.diagrams.model.mass(self.diagrams.process.legs[0].pdg);
        let (mut engine, mut amplitudes, mut random) =
            (Engine::new(true), Amplitudes::default(), Random::keyed([4]));
        self.probes
            .map(|_| self.weigh(&mut engine, mass, &self.masses, &random.variables(), &mut amplitudes).0)
    }

    fn has_integrand_of(&self, other: &Self) -> bool {
        self.probes.iter().zip(other.probes).all(|(own, other)| (own - other).abs() < 1e-10 * other)
    }

    pub(super) fn share_within_cuts(&self) -> Result<f64> {
        let whole = || Self::new(self.diagrams.clone(), Cuts::default(), self.window, &[]);
        Ok(if self.cuts.is_empty() { 1.0 } else { self.width / whole()?.width })
    }

    pub(super) fn products(&self) -> usize {
        self.plan.states.len() - 1
    }

    /// 2 m dΓ at one point, whose amplitudes it leaves in `amplitudes`.
    pub(super) fn weigh(
        &self,
        engine: &mut Engine,
        mass: f64,
        masses: &[f64],
        variables: &Variables,
        amplitudes: &mut Amplitudes,
    ) -> (f64, PhasePoint) {
        let (masses, process) = (&masses[..self.products()], &self.diagrams.process);
        if masses.iter().sum::<f64>() >= mass {
            return Default::default();
        }
        let found = self.space.point(mass, masses, variables);
        let particle =
            |product: usize| (process.legs[product + 1].pdg, masses[product], found.momenta[product]);
        if found.weight == 0.0
            || !(self.cuts.is_empty() || self.cuts.pass(&(0..masses.len()).map(particle).collect::<Vec<_>>()))
        {
            return (0.0, found);
        }
        let Engine { evaluator, point } = engine;
        point.legs.clear();
        point.legs.push(External { momentum: Momentum::new(0.0, 0.0, 0.0, mass), mass });
        point
            .legs
            .extend(found.momenta.iter().zip(masses).map(|(&momentum, &mass)| External { momentum, mass }));
        point.masses.clear();
        point.masses.extend(process.floating.iter().map(|_| mass));
        (point.alpha_s, point.window) = (ALPHA_S, self.window);
        evaluator.evaluate(&self.plan, point, amplitudes);
        (Some(found.weight * amplitudes.squared()).filter(|weight| weight.is_finite()).unwrap_or(0.0), found)
    }

    fn integrate(&mut self) -> Result<f64> {
        let mass = self.diagrams.model.mass(self.diagrams.process.legs[0].pdg);
        let (mut engine, mut amplitudes, mut random) =
            (Engine::new(true), Amplitudes::default(), Random::keyed([1]));
        if self.products() == 2 {
            return Ok(
                self.weigh(&mut engine, mass, &self.masses, &[0.3; 9], &mut amplitudes).0 / (2.0 * mass)
            );
        }
        for _ in 0..ADAPTATIONS {
            for _ in 0..POINTS_PER_ADAPTATION {
                let (weight, point) =
                    self.weigh(&mut engine, mass, &self.masses, &random.variables(), &mut amplitudes);
                self.space.learn(&point, weight);
            }
            self.space.adapt();
        }
        // Steps of irrational length fill the space more evenly than random points do.
        let strides: Variables = [7.0, 2.0, 3.0, 19.0, 23.0, 5.0, 17.0, 11.0, 13.0].map(f64::sqrt);
        let mut lattices = [(); LATTICES].map(|()| (random.variables(), 0.0));
        let (mut points, mut singular) = (0, 0.0);
        loop {
            let more = (points / 2).max(1024);
            for (variables, sum) in &mut lattices {
                for _ in 0..more {
                    variables
                        .iter_mut()
                        .zip(strides)
                        .for_each(|(variable, stride)| *variable = (*variable + stride).fract());
                    let (weight, point) =
                        self.weigh(&mut engine, mass, &self.masses, variables, &mut amplitudes);
                    *sum += weight;
                    singular += if point.is_singular { weight } else { 0.0 };
                }
            }
            points += more;
            let total: f64 = lattices.iter().map(|lattice| lattice.1).sum();
            let spread: f64 =
                lattices.iter().map(|lattice| (lattice.1 - total / LATTICES as f64).powi(2)).sum();
            let fault = if singular > 2e-3 * total {
                "its rate diverges where particles are soft or collinear; cut on them, as in `set run_card mmll 1`"
            } else if spread.sqrt() <= PRECISION * total
                || (points >= MOST_POINTS && spread.sqrt() <= 4.0 * PRECISION * total)
            {
                return Ok(total / (LATTICES * points) as f64 / (2.0 * mass));
            } else if points >= MOST_POINTS {
                "its partial width does not converge to 0.5%; harder cuts on soft and collinear particles would help"
            } else {
                continue;
            };
            return Err(Error::new(ErrorKind::Card, fault));
        }
    }

    /// What the weight stays below while the parent's and the products' masses are within these ranges.
    pub(super) fn envelope(&self, engine: &mut Engine, ranges: &[[f64; 2]]) -> f64 {
        let key: Vec<u64> = ranges.as_flattened().iter().map(|end| end.to_bits()).collect();
        if let Some(known) = self.envelopes.read().ok().and_then(|known| known.get(&key).copied()) {
            return known;
        }
        let (points, climbs, margin) =
            if self.products() == 2 { (200, 200, 1.05) } else { (8000, 4000, 1.2) };
        let (mut amplitudes, mut random) = (Amplitudes::default(), Random::keyed([2]));
        // The highest points are then climbed from, since a random one seldom lies on the peak.
        let mut peaks = [(0.0, [0.5; 9], [0.5; 9]); 8];
        for trial in 0..points + climbs {
            let (mut variables, mut places) = (random.variables(), random.variables());
            let peak = &mut peaks[trial % 8];
            if trial >= points {
                let reach = 0.3 * random.uniform().powi(3);
                let near = |(new, old): (&mut f64, &f64)| {
                    *new = (old + reach * (2.0 * *new - 1.0)).clamp(1e-4, 1.0 - 1e-4)
                };
                variables.iter_mut().zip(&peak.1).chain(places.iter_mut().zip(&peak.2)).for_each(near);
            }
            let masses: [f64; 1 + MAX_PRODUCTS] = std::array::from_fn(|leg| {
                ranges.get(leg).map_or(0.0, |[low, high]| low + (high - low) * places[leg])
            });
            let weight = self.weigh(engine, masses[0], &masses[1..], &variables, &mut amplitudes).0;
            if weight > peak.0 {
                *peak = (weight, variables, places);
            }
        }
        let envelope = margin * peaks.iter().map(|peak| peak.0).fold(0.0, f64::max);
        if let Ok(mut known) = self.envelopes.write() {
            known.insert(key, envelope);
        }
        envelope
    }
}
