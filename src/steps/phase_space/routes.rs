//! The phase space of one step, mapped so that its propagators are flat.
//!
//! A route is a chain of two-body splits. Routes are mixed by weight, and each mass has a grid that adapts.

use std::f64::consts::{PI, TAU};

use crate::amplitude::{LegSet, members};
use crate::kinematics::{Momentum, RestFrame, Vector, two_body_energy, two_body_momentum};
use crate::steps::line_shape::tangent;
use crate::steps::random::on_circle;

pub(crate) const MAX_PRODUCTS: usize = 4;
/// One for the route, two for masses and six for angles.
pub(crate) type Variables = [f64; 9];
pub(crate) const FIRST_POLAR: usize = 3;
pub(crate) const AZIMUTHS: [usize; 3] = [4, 6, 8];

const BINS: usize = 24;
/// In units of the parent's squared mass: how close a massless propagator comes to its pole, and where it counts as there.
const CLOSEST: f64 = 1e-12;
const AT_POLE: f64 = 1e-9;

/// A propagator of the step, with the products behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pole {
    pub products: LegSet,
    pub mass: f64,
    pub width: f64,
}

/// The mass of a set of products, as a variable of phase space.
#[derive(Clone, Debug)]
struct Invariant {
    products: LegSet,
    pole: Option<Pole>,
    edges: [f64; BINS + 1],
    /// The squared weights in each bin.
    sums: [f64; BINS],
}

impl Invariant {
    /// The density in the squared mass over 2π, where the flat variable has this `span` and lies in this bin.
    fn density(&self, mapping: Mapping, square: f64, span: f64, bin: usize) -> f64 {
        TAU * mapping.slope(square) / (span * BINS as f64 * (self.edges[bin + 1] - self.edges[bin]))
    }
}

/// A squared mass as a function of a variable in which its propagator is flat.
#[derive(Clone, Copy)]
enum Mapping {
    Flat,
    /// For a propagator whose squared mass, `pole`, lies below the range.
    Logarithm {
        pole: f64,
    },
    /// For a Breit-Wigner, where `scale` is m Γ or more.
    Tangent {
        pole: f64,
        scale: f64,
    },
}

impl Mapping {
    fn flat(self, square: f64) -> f64 {
        match self {
            Self::Flat => square,
            Self::Logarithm { pole } => (square - pole).ln(),
            Self::Tangent { pole, scale } => ((square - pole) / scale).atan(),
        }
    }

    fn square(self, flat: f64) -> f64 {
        match self {
            Self::Flat => flat,
            Self::Logarithm { pole } => pole + flat.exp(),
            Self::Tangent { pole, scale } => pole + scale * tangent(flat),
        }
    }

    fn slope(self, square: f64) -> f64 {
        match self {
            Self::Flat => 1.0,
            Self::Logarithm { pole } => 1.0 / (square - pole),
            Self::Tangent { pole, scale } => scale / ((square - pole).powi(2) + scale * scale),
        }
    }
}

#[derive(Clone, Debug)]
struct Route {
    /// In the order in which they are drawn.
    invariants: Vec<Invariant>,
    /// The probability with which it is chosen.
    share: f64,
    /// The sum of its points' squared weights.
    sum: f64,
}

/// The mass of each set of products, where it is known.
type SetMasses = [f64; 1 << MAX_PRODUCTS];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PhasePoint {
    pub momenta: [Momentum; MAX_PRODUCTS],
    /// Its share of Lorentz-invariant phase space.
    pub weight: f64,
    /// A massless propagator is at its pole.
    pub is_singular: bool,
    route: usize,
    bins: [usize; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct PhaseSpace {
    routes: Vec<Route>,
    all: LegSet,
}

impl PhaseSpace {
    pub fn new(products: usize, poles: &[Pole]) -> Self {
        let all: LegSet = (1 << products) - 1;
        let inner = (1..all).filter(|set| set.count_ones() > 1).flat_map(|products| {
            let mapped = poles.iter().filter(move |pole| pole.products == products).map(|&pole| Some(pole));
            let edges = std::array::from_fn(|edge| edge as f64 / BINS as f64);
            mapped.chain([None]).map(move |pole| Invariant { products, pole, edges, sums: [0.0; BINS] })
        });
        let mut chains: Vec<Vec<Invariant>> = vec![Vec::new()];
        for _ in 2..products {
            let longer = chains.iter().flat_map(|chain| {
                let fits = |next: &Invariant| {
                    let nests = |a: LegSet, b: LegSet| a != b && [0, a, b].contains(&(a & b));
                    chain.iter().all(|earlier| nests(earlier.products, next.products))
                };
                inner.clone().filter(fits).map(|next| [&chain[..], &[next]].concat())
            });
            chains = longer.collect();
        }
        // A route is needed if no other maps its poles and more. One without any covers what the others miss.
        let mapped =
            |chain: &[Invariant]| chain.iter().filter_map(|invariant| invariant.pole).collect::<Vec<_>>();
        let all_mapped: Vec<Vec<Pole>> = chains.iter().map(|chain| mapped(chain)).collect();
        let is_needed = |index: usize| {
            let poles = &all_mapped[index];
            let covers = |other: &Vec<Pole>| poles.iter().all(|pole| other.contains(pole));
            let is_first = all_mapped.iter().position(|other| other == poles) == Some(index);
            is_first
                && (poles.is_empty()
                    || !all_mapped.iter().any(|other| other.len() > poles.len() && covers(other)))
        };
        let needed: Vec<_> = chains.into_iter().enumerate().filter(|&(index, _)| is_needed(index)).collect();
        let share = 1.0 / needed.len() as f64;
        Self {
            routes: needed.into_iter().map(|(_, invariants)| Route { invariants, share, sum: 0.0 }).collect(),
            all,
        }
    }

    pub fn shares(&self) -> Vec<f64> {
        self.routes.iter().map(|route| route.share).collect()
    }

    /// Whether it maps the same propagators, so that the other's grids suit it.
    pub fn has_routes_of(&self, other: &Self) -> bool {
        let invariants = |space: &Self| {
            let all = space.routes.iter().flat_map(|route| &route.invariants);
            Vec::from_iter(all.map(|invariant| (invariant.products, invariant.pole)))
        };
        self.all == other.all && invariants(self) == invariants(other)
    }

    /// The products must fit into the parent, which is at rest.
    pub fn point(&self, parent: f64, products: &[f64], variables: &Variables) -> PhasePoint {
        if let &[first, second] = products {
            return two_body_point(parent, [first, second], variables);
        }
        let mut rest = variables[0];
        let is_chosen = |route: &Route| {
            rest -= route.share;
            rest < 0.0
        };
        let route = self.routes.iter().position(is_chosen).unwrap_or(self.routes.len() - 1);
        let mut point = PhasePoint { route, ..PhasePoint::default() };
        let invariants = &self.routes[route].invariants;
        let mut masses = SetMasses::default();
        masses[usize::from(self.all)] = parent;
        products.iter().enumerate().for_each(|(product, &mass)| masses[1 << product] = mass);
        let mut drawn_density = 1.0;
        for (index, invariant) in invariants.iter().enumerate() {
            let (mapping, [low, high]) = self.range(&invariants[..=index], &masses);
            if high <= low {
                return point;
            }
            let (start, end) = (mapping.flat(low), mapping.flat(high));
            let scaled = variables[1 + index] * BINS as f64;
            let bin = (scaled as usize).min(BINS - 1);
            let unit = invariant.edges[bin]
                + (invariant.edges[bin + 1] - invariant.edges[bin]) * (scaled - bin as f64);
            let square = mapping.square(start + (end - start) * unit);
            drawn_density *= invariant.density(mapping, square, end - start, bin);
            // The products' masses may keep it from the pole, if only by as little as an electron's.
            point.is_singular |= matches!(mapping, Mapping::Logarithm { pole }
                if square - pole < AT_POLE * parent * parent && low - pole < 2.0 * CLOSEST * parent * parent);
            masses[usize::from(invariant.products)] = square.max(0.0).sqrt();
            point.bins[index] = bin;
        }
        let at_rest = Momentum::new(0.0, 0.0, 0.0, parent);
        split(
            self.all,
            at_rest,
            invariants,
            &masses,
            &mut variables[FIRST_POLAR..].chunks_exact(2),
            &mut point.momenta,
        );
        let is_known = |set: LegSet| invariants.iter().any(|invariant| invariant.products == set);
        for set in (1..self.all).filter(|&set| set.count_ones() > 1 && !is_known(set)) {
            masses[usize::from(set)] =
                members(set).map(|product| point.momenta[product]).sum::<Momentum>().mass();
        }
        let of_route = |(index, Route { invariants, share, .. }): (usize, &Route)| {
            let of_masses =
                if index == route { drawn_density } else { self.density_of_masses(invariants, &masses) };
            if of_masses == 0.0 {
                0.0
            } else {
                share * of_masses * self.density_of_angles(invariants, &masses)
            }
        };
        let density: f64 = self.routes.iter().enumerate().map(of_route).sum();
        point.weight = if density.is_normal() { 1.0 / density } else { 0.0 };
        point
    }

    /// The mapping of the last of these invariants, and its least and greatest square given the others.
    fn range(&self, invariants: &[Invariant], masses: &SetMasses) -> (Mapping, [f64; 2]) {
        let [earlier @ .., last] = invariants else { return (Mapping::Flat, [0.0; 2]) };
        let least = |set: LegSet| {
            let whole = earlier
                .first()
                .map(|invariant| invariant.products)
                .filter(|inner| inner & !set == 0)
                .unwrap_or(0);
            masses[usize::from(whole)]
                + members(set & !whole).map(|product| masses[1 << product]).sum::<f64>()
        };
        let around = earlier
            .first()
            .map(|invariant| invariant.products)
            .filter(|outer| last.products & !outer == 0)
            .unwrap_or(self.all);
        let mut low = least(last.products).powi(2);
        let mut high = (masses[usize::from(around)] - least(around & !last.products)).powi(2);
        let mapping = match last.pole {
            None => Mapping::Flat,
            Some(Pole { mass, .. }) if mass * mass <= low * (1.0 + 1e-9) => {
                low = low.max(mass * mass + CLOSEST * masses[usize::from(self.all)].powi(2));
                Mapping::Logarithm { pole: mass * mass }
            }
            Some(Pole { mass, width, .. }) => {
                // Of two that cannot both be on shell, the one nearer its pole is drawn first. The route with the
                // opposite order has the rest.
                if let Some(Invariant { products, pole: Some(first), .. }) = earlier.first()
                    && products & last.products == 0
                    && first.mass + mass > masses[usize::from(self.all)]
                {
                    high = high.min((masses[usize::from(*products)] * mass / first.mass).powi(2));
                }
                let scale = (mass * width).max(mass * mass - high).max(CLOSEST * high);
                Mapping::Tangent { pole: mass * mass, scale }
            }
        };
        (mapping, [low, high])
    }

    fn density_of_masses(&self, invariants: &[Invariant], masses: &SetMasses) -> f64 {
        let mut density = 1.0;
        // The last is the likeliest to be out of range.
        for (index, invariant) in invariants.iter().enumerate().rev() {
            let (mapping, [low, high]) = self.range(&invariants[..=index], masses);
            let square = masses[usize::from(invariant.products)].powi(2);
            if !(low..high).contains(&square) {
                return 0.0;
            }
            let (start, end) = (mapping.flat(low), mapping.flat(high));
            let unit = (mapping.flat(square) - start) / (end - start);
            let bin = invariant.edges[1..BINS].partition_point(|&edge| edge <= unit);
            density *= invariant.density(mapping, square, end - start, bin);
        }
        density
    }

    fn density_of_angles(&self, invariants: &[Invariant], masses: &SetMasses) -> f64 {
        let sets = invariants.iter().map(|invariant| invariant.products).chain([self.all]);
        let of_split = |set: LegSet| {
            let mass = masses[usize::from(set)];
            let [first, second] = halves(set, invariants).map(|half| masses[usize::from(half)]);
            4.0 * PI * mass / two_body_momentum(mass, first, second)
        };
        sets.map(of_split).product()
    }

    pub fn learn(&mut self, point: &PhasePoint, weight: f64) {
        let route = &mut self.routes[point.route];
        route.sum += weight * weight;
        route
            .invariants
            .iter_mut()
            .zip(point.bins)
            .for_each(|(invariant, bin)| invariant.sums[bin] += weight * weight);
    }

    /// Moves the routes' shares and the grids' edges towards what was learnt. A floor keeps every region in reach.
    pub fn adapt(&mut self) {
        let wanted: Vec<f64> = self.routes.iter().map(|route| (route.share * route.sum).sqrt()).collect();
        let total: f64 = wanted.iter().sum();
        let count = wanted.len() as f64;
        for (route, wanted) in self.routes.iter_mut().zip(wanted).filter(|_| total > 0.0) {
            route.share = 0.9 * wanted / total + 0.1 / count;
            route.sum = 0.0;
            for invariant in &mut route.invariants {
                let sums = std::mem::take(&mut invariant.sums);
                let smooth = |bin: usize| {
                    (sums[bin.max(1) - 1] + 2.0 * sums[bin] + sums[(bin + 1).min(BINS - 1)]).sqrt()
                };
                let mean = (0..BINS).map(smooth).sum::<f64>() / BINS as f64;
                let size = |bin: usize| if mean > 0.0 { 0.7 * smooth(bin) / mean + 0.3 } else { 1.0 };
                let old = invariant.edges;
                let mut bin = 0;
                let mut reached = 0.0;
                for edge in 1..BINS {
                    while bin < BINS - 1 && reached + size(bin) < edge as f64 {
                        reached += size(bin);
                        bin += 1;
                    }
                    invariant.edges[edge] =
                        old[bin] + (old[bin + 1] - old[bin]) * (edge as f64 - reached) / size(bin);
                }
            }
        }
    }
}

/// The two sets into which a route splits this one.
fn halves(set: LegSet, invariants: &[Invariant]) -> [LegSet; 2] {
    let inner =
        invariants.iter().map(|invariant| invariant.products).filter(|&part| part != set && part & !set == 0);
    let first = inner.max_by_key(|part| part.count_ones()).unwrap_or(set & set.wrapping_neg());
    [first, set & !first]
}

fn split(
    set: LegSet,
    momentum: Momentum,
    invariants: &[Invariant],
    masses: &SetMasses,
    angles: &mut std::slice::ChunksExact<'_, f64>,
    momenta: &mut [Momentum],
) {
    if set.is_power_of_two() {
        momenta[set.trailing_zeros() as usize] = momentum;
        return;
    }
    let Some(&[polar, azimuth]) = angles.next() else { return };
    let mass = masses[usize::from(set)];
    let halves = halves(set, invariants);
    let [first, second] = halves.map(|half| masses[usize::from(half)]);
    let vector = direction(polar, azimuth) * two_body_momentum(mass, first, second);
    let frame = RestFrame::with_mass(momentum, mass);
    let both =
        [(vector, two_body_energy(mass, first, second)), (-vector, two_body_energy(mass, second, first))];
    for (half, (vector, energy)) in halves.into_iter().zip(both) {
        split(half, frame.leave(Momentum::from_parts(vector, energy)), invariants, masses, angles, momenta);
    }
}

/// Two products need no route, and no boost.
#[inline]
fn two_body_point(parent: f64, [first, second]: [f64; 2], variables: &Variables) -> PhasePoint {
    let size = two_body_momentum(parent, first, second);
    let vector = direction(variables[FIRST_POLAR], variables[AZIMUTHS[0]]) * size;
    let mut point = PhasePoint { weight: size / (4.0 * PI * parent), ..PhasePoint::default() };
    point.momenta[0] = Momentum::from_parts(vector, two_body_energy(parent, first, second));
    point.momenta[1] = Momentum::from_parts(-vector, two_body_energy(parent, second, first));
    point
}

/// Uniform numbers give isotropic directions.
#[inline(always)]
fn direction(polar: f64, azimuth: f64) -> Vector {
    let cosine = 2.0 * polar - 1.0;
    let sine = (1.0 - cosine * cosine).sqrt();
    let (x, y) = on_circle(azimuth);
    Vector::new(-sine * x, -sine * y, cosine)
}
