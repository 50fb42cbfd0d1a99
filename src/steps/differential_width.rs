//! A step's squared amplitude over its phase space: its value at a point, its integral and its envelope.
//!
//! Whatever adapts does so on random numbers of its own, so results depend neither on threads nor on the events' order.

use std::sync::Arc;

use super::diagrams::{InnerLine, inner_lines};
use super::phase_space::{
    AZIMUTHS, Envelopes, FIRST_POLAR, Integral, Lattice, MAX_PRODUCTS, PhasePoint, PhaseSpace, Pole, Search,
    Variables, estimate, integrate,
};
use super::product_lines::{MassPair, ProductLines};
use super::random::Random;
use super::shape::Workspace;
use crate::amplitude::{Amplitudes, Diagrams, External, Plan, members};
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;
use crate::settings::Cuts;

/// More of them thin out the grids' tails, which raises the envelope.
const ADAPTATIONS: usize = 2;
const POINTS_PER_ADAPTATION: usize = 1024;
const ROUGH_POINTS: u32 = 256;
/// Summed over spins, two products are isotropic.
const ANY_DIRECTION: Variables = [0.3; 9];

/// How a step of more than two products is integrated.
#[derive(Clone, Copy)]
pub(crate) struct Integration<'a> {
    /// An error in GeV that is good enough, however small the width.
    pub tolerance: f64,
    /// It takes over from these steps what they have in common.
    pub earlier: &'a [Arc<DifferentialWidth>],
}

#[derive(Debug)]
pub(crate) struct DifferentialWidth {
    pub diagrams: Diagrams,
    pub plan: Plan,
    pub colour_lines: Vec<Vec<[u8; 2]>>,
    /// The integral with every particle on its pole, and within the cuts.
    pub width: f64,
    /// The width is only within the tolerance of its [`Integration`].
    pub is_rough: bool,
    /// The products' masses in the model.
    pub masses: [f64; MAX_PRODUCTS],
    space: PhaseSpace,
    /// An earlier step whose weights are this one's, up to the ratio of their widths.
    twin: Option<Arc<Self>>,
    cuts: Cuts,
    window: f64,
    /// The model's strong coupling, as in the total width, since a decay's scale is not the event's.
    alpha_s: f64,
    envelopes: Envelopes,
}

impl DifferentialWidth {
    /// The cuts must not reach a product that decays. `window` is the half-width, in widths, of what a `$` vetoes.
    pub fn new(diagrams: Diagrams, cuts: Cuts, window: f64, integration: Integration<'_>) -> Result<Self> {
        let model = &diagrams.model;
        let legs = &diagrams.process.legs;
        let masses =
            std::array::from_fn(|product| legs.get(product + 1).map_or(0.0, |leg| model.mass(leg.pdg)));
        let space = PhaseSpace::new(legs.len() - 1, &poles(&diagrams, &masses)?);
        let plan = Plan::compile(&diagrams)?;
        let mut rate = Self {
            alpha_s: model
                .parameters
                .iter()
                .find(|parameter| parameter.name == "as")
                .map_or(0.118, |alpha_s| alpha_s.value),
            colour_lines: (0..plan.flows().max(1)).map(|flow| plan.colour_lines(flow)).collect(),
            diagrams,
            plan,
            width: 0.0,
            is_rough: false,
            masses,
            space,
            twin: None,
            cuts,
            window,
            envelopes: Envelopes::default(),
        };
        if rate.products() == 2 {
            rate.width = rate.rough_width_at(rate.pole());
        } else {
            rate.find_width(integration)?;
        }
        Ok(rate)
    }

    /// Whether later steps may take over its grids or its integral.
    pub fn can_lend(&self) -> bool {
        self.products() > 2
            && self.twin.is_none()
            && !self.is_rough
            && self.width > 0.0
            && self.cuts.is_empty()
    }

    /// Steps that differ only in their flavours share their grids, and often their whole integral.
    fn find_width(&mut self, Integration { tolerance, earlier }: Integration<'_>) -> Result<()> {
        let is_alike = |other: &&Arc<Self>| {
            self.cuts.is_empty() && self.pole() == other.pole() && self.space.has_routes_of(&other.space)
        };
        let alike = Vec::from_iter(earlier.iter().filter(is_alike));
        for &other in &alike {
            self.space = other.space.clone();
            if self.masses == other.masses
                && let Some(factor) = self.factor_over(other)
            {
                self.width = factor * other.width;
                self.twin = Some(other.clone());
                return Ok(());
            }
        }
        if tolerance > 0.0
            && let Some(width) = estimate(&self.space.shares(), tolerance, self.on_pole())
        {
            self.width = width;
            self.is_rough = true;
            return Ok(());
        }
        let mut random = Random::keyed([1]);
        if alike.is_empty() {
            self.adapt(&mut random);
        }

        let fault = match integrate(&self.space.shares(), self.thoroughness(), &mut random, self.on_pole()) {
            Integral::Converged(width) => {
                self.width = width;
                return Ok(());
            }
            Integral::Divergent => {
                let products = Vec::from_iter(self.diagrams.process.legs[1..].iter().map(|leg| leg.pdg));
                let advice = self.cuts.advice_against_singularities(&products);
                format!("its rate diverges where particles are soft or collinear; cut on them, as in {advice}")
            }
            Integral::Unsettled => "its partial width does not converge to 0.5%; harder cuts on soft and collinear particles would help".into(),
        };
        Err(Error::new(ErrorKind::Card, fault))
    }

    /// The width of a parent of this mass, with the products on their poles. For two products it is exact.
    pub fn rough_width_at(&self, mass: f64) -> f64 {
        let mut weigh = self.at_mass(mass);
        let mut weight_at = |variables| weigh(variables).0;
        if self.products() == 2 {
            return weight_at(ANY_DIRECTION);
        }
        let lattice = Lattice::new(&mut Random::keyed([6]));
        (0..ROUGH_POINTS).map(|index| weight_at(lattice.point(index))).sum::<f64>() / f64::from(ROUGH_POINTS)
    }

    /// The grid of two products' masses below a parent's, with Γ at those masses in its weights.
    pub fn weighted_grid(&self, lines: &ProductLines, mass: f64) -> Vec<MassPair> {
        let mut workspace = Workspace::new(true);
        let mut grid = lines.grid(mass);
        for pair in &mut grid {
            let (weight, _) = self.weigh(&mut workspace, mass, &pair.masses, &ANY_DIRECTION);
            pair.weight *= weight / (2.0 * mass);
        }
        grid
    }

    /// The width of a parent of this mass, integrated over the line shapes of its two products.
    pub fn width_over(&self, lines: &ProductLines, mass: f64) -> f64 {
        self.weighted_grid(lines, mass).iter().map(|pair| pair.weight * lines.rates_at(pair.masses)).sum()
    }

    /// A factor on the numbers of points, since cuts and many routes leave small regions to find.
    fn thoroughness(&self) -> usize {
        (if self.cuts.is_empty() { 1 } else { 4 })
            * self.space.shares().len().div_ceil(8).next_power_of_two().min(4)
    }

    /// If its weights are the other's times one number, judging by a few points.
    fn factor_over(&self, other: &Self) -> Option<f64> {
        let [mut weigh, mut weigh_other] = [self, other].map(Self::on_pole);
        let mut random = Random::keyed([4]);
        let mut factors = (0..6).map(|_| random.variables()).map(|at| weigh(at).0 / weigh_other(at).0);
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

    /// The parent's mass.
    pub fn pole(&self) -> f64 {
        self.diagrams.model.mass(self.diagrams.process.legs[0].pdg)
    }

    fn on_pole(&self) -> impl FnMut(Variables) -> (f64, PhasePoint) {
        self.at_mass(self.pole())
    }

    /// dΓ for a parent of this mass, with the products on their poles.
    fn at_mass(&self, mass: f64) -> impl FnMut(Variables) -> (f64, PhasePoint) {
        let mut workspace = Workspace::new(true);
        move |variables| {
            let (weight, point) = self.weigh(&mut workspace, mass, &self.masses, &self.aligned(variables));
            (weight / (2.0 * mass), point)
        }
    }

    /// With the first split along z and the second in the x z plane, the weight depends on fewer variables.
    fn aligned(&self, mut variables: Variables) -> Variables {
        if self.cuts.are_isotropic() {
            variables[FIRST_POLAR] = 1.0;
            variables[AZIMUTHS[1]] = 0.0;
        }
        variables
    }

    pub fn products(&self) -> usize {
        self.plan.states.len() - 1
    }

    /// 2 m dΓ at one point.
    pub fn weigh(
        &self,
        workspace: &mut Workspace,
        mass: f64,
        masses: &[f64],
        variables: &Variables,
    ) -> (f64, PhasePoint) {
        let masses = &masses[..self.products()];
        let process = &self.diagrams.process;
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
        let Workspace { evaluator, point } = workspace;
        point.legs.clear();
        point.legs.push(External { momentum: Momentum::new(0.0, 0.0, 0.0, mass), mass });
        point
            .legs
            .extend(found.momenta.iter().zip(masses).map(|(&momentum, &mass)| External { momentum, mass }));
        point.masses.clear();
        point.masses.extend(process.floating.iter().map(|_| mass));
        point.alpha_s = self.alpha_s;
        point.window = self.window;
        let weight = found.weight * evaluator.squared(&self.plan, point);
        (if weight.is_finite() { weight } else { 0.0 }, found)
    }

    /// Those of the point that was last weighed in this workspace, whose weight must be positive.
    #[inline]
    pub fn last_amplitudes(&self, workspace: &Workspace, amplitudes: &mut Amplitudes) {
        workspace.evaluator.gather(&self.plan, &workspace.point, amplitudes);
    }

    /// What the weight stays below while the parent's and the products' masses are within these ranges.
    pub fn envelope(&self, workspace: &mut Workspace, ranges: &[[f64; 2]]) -> f64 {
        if let Some(twin) = &self.twin {
            return twin.envelope(workspace, ranges) * self.width / twin.width;
        }
        let search = if self.products() == 2 {
            Search { points: 200, climbs: 200, margin: 1.05 }
        } else {
            // Where cuts meet, peaks are narrow.
            let climbs = if self.cuts.is_empty() { 3000 } else { 30_000 };
            Search { points: 4096 * self.thoroughness(), climbs, margin: 1.2 }
        };
        self.envelopes.within(ranges, search, |masses, variables| {
            self.weigh(workspace, masses[0], &masses[1..], &self.aligned(variables)).0
        })
    }
}

/// The propagators that phase space is to map. One that can reach its pole needs a width.
fn poles(diagrams: &Diagrams, masses: &[f64; MAX_PRODUCTS]) -> Result<Vec<Pole>> {
    let model = &diagrams.model;
    let legs = &diagrams.process.legs;
    let all = (1 << (legs.len() - 1)) - 1;
    let least = |set| members(set).map(|product| masses[product]).sum::<f64>();
    let mut poles = Vec::new();
    for InnerLine { species, products } in inner_lines(diagrams) {
        let pole = Pole { products, mass: model.mass(species), width: model.width(species) };
        if pole.width == 0.0
            && least(products) < pole.mass
            && pole.mass < model.mass(legs[0].pdg) - least(all & !products)
        {
            let name = model.species_name(species);
            let fault =
                format!("the {name} inside it can be on its shell, but has no width; set width_{name}");
            return Err(Error::new(ErrorKind::Card, fault));
        }
        poles.extend((!poles.contains(&pole)).then_some(pole));
    }
    Ok(poles)
}
