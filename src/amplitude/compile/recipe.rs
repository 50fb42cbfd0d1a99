//! Turns a Lorentz structure into products of Weyl spinors and vectors, with one leg as the result.
//!
//! Fermions have no direction of flow here. Each is an incoming field ψ, and ψ̄ χ is the antisymmetric form
//! B(ψ, χ) = ε(ψ_L, χ_L) − ε(ψ_R, χ_R), for which B(ψ, γ χ) = −B(γ ψ, χ). So Majorana fermions and clashing arrows
//! need no rule of their own. A spin-2 field is Σ E_k ⊗ T_k, with the light-cone axes E_k and four vectors T_k.

use std::sync::Arc;

use num_complex::Complex64;

use crate::amplitude::run::Kernel;
use crate::model::{Formula, Index, Monomial, Spin, Tensor};

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;
/// For each axis E_k, the axis and the factor that make its dual.
pub(super) const DUAL_AXES: [(usize, f64); 4] = [(1, 2.0), (0, 2.0), (3, -2.0), (2, -2.0)];

/// The weight of each leg's outgoing momentum.
pub(super) type MomentumSum = [f64; 6];

#[derive(Clone, Debug)]
pub(super) enum Fragment {
    /// A leg's part: a fermion's chirality, or a tensor's vector.
    Field(usize, usize),
    Momentum(MomentumSum),
    Axis(usize),
    Function(Arc<Formula>),
    Product(Kernel, Box<[Fragment; 2]>),
    /// One vector minus another.
    Difference(Box<[Fragment; 2]>),
}

fn product(kernel: Kernel, a: Fragment, b: Fragment) -> Fragment {
    Fragment::Product(kernel, Box::new([a, b]))
}

/// One term of the result's `part`.
#[derive(Clone, Debug)]
pub(super) struct Ingredient {
    pub part: usize,
    pub factor: Complex64,
    pub fragment: Fragment,
}

#[derive(Clone, Debug)]
enum Socket {
    Open(Index),
    Filled(Fragment),
}

#[derive(Clone, Debug)]
enum NetworkNode {
    Vector(Fragment),
    Metric,
    Epsilon,
    Chain { row: usize, column: usize, part: usize },
}

#[derive(Clone, Debug)]
struct Object {
    node: NetworkNode,
    /// One for each of its Lorentz indices.
    sockets: Vec<Socket>,
}

impl Object {
    fn new(node: NetworkNode, indices: &[Index]) -> Self {
        Self { node, sockets: indices.iter().copied().map(Socket::Open).collect() }
    }
}

/// A monomial on its way to a fragment.
#[derive(Clone, Debug)]
struct Network {
    objects: Vec<Object>,
    scalars: Vec<Fragment>,
    factor: Complex64,
    part: usize,
}

/// The terms of the source of a vertex's leg `result`. They have the sign that puts the result's fermion first, and
/// the others after it in their order.
pub(super) fn vertex_recipe(monomials: &[Monomial], spins: &[Spin], result: usize) -> Vec<Ingredient> {
    recipe(monomials, spins, result, |monomial| grassmann_sign(monomial, spins, result))
}

/// The terms that take a source, which is leg 1, to its field.
pub(super) fn propagator_recipe(monomials: &[Monomial], spin: Spin) -> Vec<Ingredient> {
    recipe(monomials, &[spin; 2], 0, |_| 1.0)
}

fn recipe(
    monomials: &[Monomial],
    spins: &[Spin],
    result: usize,
    sign: impl Fn(&Monomial) -> f64,
) -> Vec<Ingredient> {
    let mut ingredients = Vec::new();
    for (monomial, momenta) in with_momenta_summed(monomials) {
        let mut network = Network::of(monomial, momenta);
        network.factor *= sign(monomial);
        let mut networks = vec![network];
        for (leg, &spin) in spins.iter().enumerate() {
            networks = networks
                .into_iter()
                .flat_map(|network| network.with_field(leg, spin, leg == result))
                .collect();
        }
        networks.into_iter().for_each(|network| network.reduce(result, &mut ingredients));
    }
    ingredients
}

/// Joins monomials that differ in the leg of their first momentum, which halves a vertex of three vectors.
fn with_momenta_summed(monomials: &[Monomial]) -> Vec<(&Monomial, MomentumSum)> {
    let split = |monomial: &Monomial| {
        let mut tensors = monomial.tensors.clone();
        let first = tensors
            .iter_mut()
            .find_map(|tensor| if let Tensor::Momentum(_, leg) = tensor { Some(leg) } else { None });
        (first.map(std::mem::take), tensors)
    };
    let mut sums: Vec<(&Monomial, MomentumSum)> = Vec::new();
    let mut tensors_of_sums: Vec<Vec<Tensor>> = Vec::new();
    for monomial in monomials {
        let (leg, tensors) = split(monomial);
        let ratio = |first: &Monomial| monomial.coefficient / first.coefficient;
        let is_alike = |((first, _), others): (&(&Monomial, MomentumSum), &Vec<Tensor>)| {
            let is_plain = leg.is_some() && first.form_factor.is_none() && monomial.form_factor.is_none();
            is_plain && *others == tensors && first.chains == monomial.chains && ratio(first).im == 0.0
        };
        let at = sums.iter().zip(&tensors_of_sums).position(is_alike).unwrap_or_else(|| {
            sums.push((monomial, [0.0; 6]));
            tensors_of_sums.push(tensors.clone());
            sums.len() - 1
        });
        let (first, weights) = &mut sums[at];
        weights[usize::from(leg.unwrap_or(0))] += ratio(first).re;
    }
    sums
}

/// UFO's four-fermion structures multiply ψ̄₂ ψ₁ ψ̄₄ ψ₃ however their chains run.
fn grassmann_sign(monomial: &Monomial, spins: &[Spin], result: usize) -> f64 {
    let mut order: Vec<usize> = (0..spins.len()).filter(|&leg| spins[leg] == Spin::Fermion).collect();
    order.chunks_mut(2).for_each(<[usize]>::reverse);
    if let [chain] = &monomial.chains[..] {
        order = vec![chain.row.into(), chain.column.into()];
    }
    let rank = |leg: usize| if leg == result { 0 } else { leg + 1 };
    let swaps = (0..order.len())
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .filter(|&(a, b)| rank(order[a]) > rank(order[b]));
    if swaps.count() % 2 == 0 { 1.0 } else { -1.0 }
}

impl Network {
    fn of(monomial: &Monomial, first_momentum: MomentumSum) -> Self {
        let mut first_momentum = Some(first_momentum);
        let tensors = monomial.tensors.iter().map(|tensor| match tensor {
            Tensor::Metric(indices) => Object::new(NetworkNode::Metric, indices),
            Tensor::Epsilon(indices) => Object::new(NetworkNode::Epsilon, indices),
            Tensor::Momentum(index, leg) => {
                let of_leg = || std::array::from_fn(|other| f64::from(other == usize::from(*leg)));
                let weights = first_momentum.take().unwrap_or_else(of_leg);
                Object::new(NetworkNode::Vector(Fragment::Momentum(weights)), &[*index])
            }
        });
        let chains = monomial.chains.iter().map(|chain| {
            let part = if chain.is_left { LEFT } else { RIGHT };
            Object::new(
                NetworkNode::Chain { row: chain.row.into(), column: chain.column.into(), part },
                &chain.gammas,
            )
        });
        let scalars = monomial.form_factor.iter().cloned().map(Fragment::Function).collect();
        Self { objects: tensors.chain(chains).collect(), scalars, factor: monomial.coefficient, part: 0 }
    }

    fn with_vector(mut self, index: Index, fragment: Fragment) -> Self {
        self.objects.push(Object::new(NetworkNode::Vector(fragment), &[index]));
        self
    }

    fn with_field(mut self, leg: usize, spin: Spin, is_result: bool) -> Vec<Self> {
        let (first, second) = (Index::Leg(leg as u8), Index::Second(leg as u8));
        let with_axis = |(part, (dual, factor)): (usize, (usize, f64))| match is_result {
            true => Self { part, factor: self.factor * factor, ..self.clone() }
                .with_vector(first, Fragment::Axis(dual)),
            false => self
                .clone()
                .with_vector(first, Fragment::Axis(part))
                .with_vector(second, Fragment::Field(leg, part)),
        };
        match (spin, is_result) {
            (Spin::Tensor, _) => return DUAL_AXES.into_iter().enumerate().map(with_axis).collect(),
            (Spin::Vector, false) => self = self.with_vector(first, Fragment::Field(leg, 0)),
            (Spin::Scalar, false) => self.scalars.push(Fragment::Field(leg, 0)),
            _ => {}
        }
        vec![self]
    }

    /// The objects and sockets at which an index stands.
    fn places(&self, index: Index) -> impl Iterator<Item = (usize, usize)> {
        self.objects.iter().enumerate().flat_map(move |(object, Object { sockets, .. })| {
            let has_index = move |&at: &usize| matches!(sockets[at], Socket::Open(open) if open == index);
            (0..sockets.len()).filter(has_index).map(move |at| (object, at))
        })
    }

    fn reduce(mut self, result: usize, ingredients: &mut Vec<Ingredient>) {
        while (0..self.objects.len()).any(|object| self.simplify(object, result)) {}
        let mut indices = self.objects.iter().flat_map(|object| &object.sockets).filter_map(open_index);
        if let Some(index) = indices.find(|&index| self.places(index).count() == 2) {
            // Neither end can become a vector, so the index is summed over the axes.
            for (axis, (dual, factor)) in DUAL_AXES.into_iter().enumerate() {
                let mut term = Self { factor: self.factor * factor, ..self.clone() };
                for ((object, at), axis) in self.places(index).zip([axis, dual]) {
                    term.objects[object].sockets[at] = Socket::Filled(Fragment::Axis(axis));
                }
                term.reduce(result, ingredients);
            }
            return;
        }
        let scalar = self.scalars.drain(..).reduce(|a, b| product(Kernel::ScaleScalar, a, b));
        let carrier = match self.objects.pop() {
            Some(Object { node: NetworkNode::Vector(vector), .. }) => Some((Kernel::ScaleVector, vector)),
            Some(Object { node: NetworkNode::Chain { row, column, part }, sockets }) => {
                let (spinor, part) = if row == result {
                    slashed(sockets.iter().rev(), Fragment::Field(column, part), part)
                } else {
                    self.factor *= -(-1f64).powi(sockets.len() as i32);
                    let part = (part + sockets.len()) % 2;
                    slashed(sockets.iter(), Fragment::Field(row, part), part)
                };
                self.part = part;
                Some((Kernel::ScaleSpinor, spinor))
            }
            _ => None,
        };
        let fragment = match (scalar, carrier) {
            (Some(scalar), Some((kernel, carrier))) => Some(product(kernel, scalar, carrier)),
            (scalar, carrier) => scalar.or(carrier.map(|(_, carrier)| carrier)),
        };
        ingredients.extend(fragment.map(|fragment| Ingredient {
            part: self.part,
            factor: self.factor,
            fragment,
        }));
    }

    /// Merges an object into another, or makes it a scalar or a vector. Returns whether it could.
    fn simplify(&mut self, object: usize, result: usize) -> bool {
        let Object { node, sockets } = self.objects[object].clone();
        let open: Vec<(usize, Index)> =
            (0..sockets.len()).filter_map(|at| Some((at, open_index(&sockets[at])?))).collect();
        let elsewhere = |index| self.places(index).find(|&(other, _)| other != object);
        let vector = match (node, &open[..]) {
            (NetworkNode::Metric, &[(_, a), (_, b)]) => {
                match elsewhere(a).map(|place| (place, b)).or(elsewhere(b).map(|place| (place, a))) {
                    Some(((other, at), index)) => self.objects[other].sockets[at] = Socket::Open(index),
                    None => self.factor *= 4.0,
                }
                None
            }
            (NetworkNode::Vector(vector), &[(_, index)]) => {
                let Some((other, at)) = elsewhere(index) else { return false };
                match self.objects[other].node.clone() {
                    NetworkNode::Metric => return false,
                    NetworkNode::Vector(second) => {
                        self.factor *= 0.5;
                        self.scalars.push(product(Kernel::Dot, vector, second));
                        self.objects.remove(object.max(other));
                        self.objects.remove(object.min(other));
                        return true;
                    }
                    _ => self.objects[other].sockets[at] = Socket::Filled(vector),
                }
                None
            }
            (NetworkNode::Epsilon, [] | [_]) => {
                // ε(a, b, c, ·) = (a b̄ c − c b̄ a) / 2i in 2 × 2 matrices. With ε⁰¹²³ = −1, ε(a, b, c, d) is det(a, b, c, d).
                let free = open.first().map_or(3, |&(at, _)| at);
                let vectors: Vec<&Fragment> = sockets.iter().filter_map(filled).collect();
                let ordered = |a: usize, c: usize| {
                    let left = product(Kernel::TimesAdjugate, vectors[a].clone(), vectors[1].clone());
                    product(Kernel::MatrixProduct, left, vectors[c].clone())
                };
                self.factor *= Complex64::new(0.0, if free % 2 == 1 { -0.5 } else { 0.5 });
                let dual = Fragment::Difference(Box::new([ordered(0, 2), ordered(2, 0)]));
                if let Some(&last) = vectors.get(3) {
                    self.factor *= 0.5;
                    self.scalars.push(product(Kernel::Dot, dual.clone(), last.clone()));
                }
                open.first().map(|&(_, index)| (dual, index))
            }
            (NetworkNode::Chain { row, column, part }, [] | [_]) if row != result && column != result => {
                let (before, after) = open.first().map_or((0, 0), |&(at, _)| (at, at + 1));
                let row_part = (part + sockets.len()) % 2;
                let (left, _) = slashed(sockets[..before].iter(), Fragment::Field(row, row_part), row_part);
                let (right, part) =
                    slashed(sockets[after..].iter().rev(), Fragment::Field(column, part), part);
                if let Some(&(_, index)) = open.first() {
                    self.factor *= -2.0 * (-1f64).powi(before as i32);
                    let [first, second] = if part == LEFT { [left, right] } else { [right, left] };
                    Some((product(Kernel::Pair, first, second), index))
                } else {
                    self.factor *= if part == LEFT { 1.0 } else { -1.0 };
                    self.scalars.push(product(Kernel::Epsilon, left, right));
                    None
                }
            }
            _ => return false,
        };
        self.objects.remove(object);
        self.objects.extend(vector.map(|(vector, index)| Object::new(NetworkNode::Vector(vector), &[index])));
        true
    }
}

fn open_index(socket: &Socket) -> Option<Index> {
    if let Socket::Open(index) = socket { Some(*index) } else { None }
}

fn filled(socket: &Socket) -> Option<&Fragment> {
    if let Socket::Filled(fragment) = socket { Some(fragment) } else { None }
}

/// Applies each vector's γ matrix in turn to a Weyl spinor, and returns the result with its chirality.
fn slashed<'a>(
    sockets: impl Iterator<Item = &'a Socket>,
    spinor: Fragment,
    part: usize,
) -> (Fragment, usize) {
    sockets.filter_map(filled).fold((spinor, part), |(spinor, part), vector| {
        (
            product(if part == LEFT { Kernel::SigmaBar } else { Kernel::Sigma }, vector.clone(), spinor),
            1 - part,
        )
    })
}
