//! A step with the model's own vertices: its amplitudes, its partial width, and the envelope of its shapes.
//!
//! Whatever adapts does so on random numbers of its own, so results depend neither on threads nor on the events' order.

use std::sync::{Arc, RwLock};

use rustc_hash::FxHashMap;

use super::lattice::{Lattice, integrate};
use super::phase_space::{AZIMUTHS, FIRST_POLAR, MAX_PRODUCTS, PhasePoint, PhaseSpace, Pole, Variables};
use super::random::Random;
use crate::amplitude::{Amplitudes, Diagrams, Evaluator, External, Plan, Point, members};
use crate::card::Cuts;
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;

/// More of them thin out the grids' tails, which raises the envelope.
const ADAPTATIONS: usize = 2;
const POINTS_PER_ADAPTATION: usize = 1024;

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
    /// An earlier step whose weights are this one's, up to the ratio of their widths.
    twin: Option<Arc<Self>>,
    cuts: Cuts,
    window: f64,
    /// The model's, as in the total width, since a decay's scale is not the event's.
    alpha_s: f64,
    envelopes: RwLock<FxHashMap<Vec<u64>, f64>>,
}

impl Splitting {
    /// The cuts must not reach a product that decays. It takes over from `earlier` steps what they have in common.
    pub(super) fn new(diagrams: Diagrams, cuts: Cuts, window: f64, earlier: &[&Arc<Self>]) -> Result<Self> {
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
            alpha_s: model.parameters.iter().find(|own| own.name == "as").map_or(0.118, |own| own.value),
            diagrams,
            plan,
            colour_lines,
            width: 0.0,
            masses,
            space,
            twin: None,
            cuts,
            window,
            envelopes: RwLock::default(),
        };
        if own.products() == 2 {
            let (width, _) = own.on_pole()([0.3; 9]);
            own.width = width;
        } else {
            own.find_width(earlier)?;
        }
        Ok(own)
    }

    /// Steps that differ only in their flavours share their grids, and often their whole integral.
    fn find_width(&mut self, earlier: &[&Arc<Self>]) -> Result<()> {
        let is_alike = |other: &&&Arc<Self>| {
            let spaces = self.space.has_routes_of(&other.space) && self.pole() == other.pole();
            spaces
                && other.twin.is_none()
                && other.width > 0.0
                && self.cuts.is_empty()
                && other.cuts.is_empty()
        };
        let alike = Vec::from_iter(earlier.iter().filter(is_alike));
        for &other in &alike {
            self.space = other.space.clone();
            if self.masses == other.masses
                && let Some(factor) = self.factor_over(other)
            {
                (self.width, self.twin) = (factor * other.width, Some(Arc::clone(other)));
                return Ok(());
            }
        }
        let mut random = Random::keyed([1]);
        if alike.is_empty() {
            self.adapt(&mut random);
        }
        self.width = integrate(&self.space.shares(), self.thoroughness(), &mut random, self.on_pole())?;
        Ok(())
    }

    /// A factor on the numbers of points, since cuts and many routes leave small regions to find.
    fn thoroughness(&self) -> usize {
        (if self.cuts.is_empty() { 1 } else { 4 })
            * self.space.shares().len().div_ceil(8).next_power_of_two().min(4)
    }

    /// If its weights are the other's times one number, judging by a few points.
    fn factor_over(&self, other: &Self) -> Option<f64> {
        let (mut own, mut others, mut random) = (self.on_pole(), other.on_pole(), Random::keyed([4]));
        let mut factors = (0..6).map(|_| random.variables()).map(|at| own(at).0 / others(at).0);
        let first = factors.next().filter(|first| first.is_normal())?;
        factors.all(|factor| (factor / first - 1.0).abs() < 1e-9).then_some(first)
    }

    fn adapt(&mut self, random: &mut Random) {
        let count = (POINTS_PER_ADAPTATION * self.thoroughness()) as u32;
        for _ in 0..ADAPTATIONS {
            let lattice = Lattice::new(random);
            let points = Vec::from_iter((0..count).map(|index| lattice.point(index)).map(self.on_pole()));
            points.iter().for_each(|(weight, point)| self.space.learn(point, *weight));
            self.space.adapt();
        }
    }

    fn pole(&self) -> f64 {
        self.diagrams.model.mass(self.diagrams.process.legs[0].pdg)
    }

    /// dΓ with every particle on its pole.
    fn on_pole(&self) -> impl FnMut(Variables) -> (f64, PhasePoint) {
        let (mut engine, mut amplitudes, mass) = (Engine::new(true), Amplitudes::default(), self.pole());
        move |variables| {
            let (weight, point) =
                self.weigh(&mut engine, mass, &self.masses, &self.aligned(variables), &mut amplitudes);
            (weight / (2.0 * mass), point)
        }
    }

    /// With the first split along z and the second in the x z plane, the weight depends on fewer variables.
    fn aligned(&self, mut variables: Variables) -> Variables {
        if self.cuts.are_isotropic() {
            (variables[FIRST_POLAR], variables[AZIMUTHS[1]]) = (1.0, 0.0);
        }
        variables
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
        (point.alpha_s, point.window) = (self.alpha_s, self.window);
        evaluator.evaluate(&self.plan, point, amplitudes);
        (Some(found.weight * amplitudes.squared()).filter(|weight| weight.is_finite()).unwrap_or(0.0), found)
    }

    /// What the weight stays below while the parent's and the products' masses are within these ranges.
    pub(super) fn envelope(&self, engine: &mut Engine, ranges: &[[f64; 2]]) -> f64 {
        if let Some(twin) = &self.twin {
            return twin.envelope(engine, ranges) * self.width / twin.width;
        }
        let key: Vec<u64> = ranges.as_flattened().iter().map(|end| end.to_bits()).collect();
        if let Some(known) = self.envelopes.read().ok().and_then(|known| known.get(&key).copied()) {
            return known;
        }
        // Where cuts meet, peaks are narrow.
        let climbs = if self.cuts.is_empty() { 3000 } else { 30_000 };
        let (points, climbs, margin) =
            if self.products() == 2 { (200, 200, 1.05) } else { (4096 * self.thoroughness(), climbs, 1.2) };
        let (mut amplitudes, mut random) = (Amplitudes::default(), Random::keyed([2]));
        // The highest points are then climbed from, since a random one seldom lies on the peak.
        let mut peaks = [(0.0, [0.5; 9], [0.5; 9]); 8];
        let lattice = Lattice::new(&mut random);
        for trial in 0..points + climbs {
            let mut variables = if trial < points { lattice.point(trial as u32) } else { random.variables() };
            let mut places = random.variables();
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
            let weight =
                self.weigh(engine, masses[0], &masses[1..], &self.aligned(variables), &mut amplitudes).0;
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
