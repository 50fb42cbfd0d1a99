//! A model with its parameters set, and the tables that make it quick to ask.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::inputs::{Input, Parameter, Source};
use super::theory::{Species, Spin, Structure, Theory, VertexTerm};
use super::{pdg, ufo};

/// Fermions below this mass in GeV are light: a record may give them another mass than the model does.
const HEAVY: f64 = 10.0;

/// An interaction, with one of its legs as the result of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Join {
    pub interaction: usize,
    pub result: usize,
}

/// The sum of these identifies a set of particles in any order.
pub(crate) fn fingerprint(code: i32) -> u64 {
    let spread = (code as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(27)
}

/// A theory that is seldom needed, and so is built only then.
#[derive(Clone)]
pub(super) struct LateTheory(pub Arc<dyn Fn() -> Theory + Send + Sync + RefUnwindSafe>);

impl fmt::Debug for LateTheory {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("LateTheory")
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// Such as "Standard Model".
    pub title: String,
    pub is_built_in: bool,
    pub theory: Theory,
    pub parameters: Vec<Parameter>,
    /// The species whose pole is only a default.
    pub(super) unknown_poles: Vec<i32>,
    pub(super) product_masses: BTreeMap<i32, f64>,
    /// The interactions that act only in decays, each with the most products of such a step.
    pub(super) decay_only: BTreeMap<usize, usize>,
    /// The same with the measured CKM matrix, for a model without quark mixing.
    pub(super) mixed_theory: Option<LateTheory>,
    mixed: OnceLock<Arc<Self>>,
    places: FxHashMap<u32, usize>,
    joins: FxHashMap<u64, Vec<Join>>,
    parts_of_joins: FxHashSet<u64>,
    negative_orders: BTreeSet<usize>,
}

impl Model {
    pub(super) fn of(theory: Theory) -> Self {
        let places = theory.species.iter().enumerate().map(|(place, own)| (own.pdg as u32, place)).collect();
        let powers = theory.interactions.iter().flat_map(|own| &own.terms).flat_map(|term| &term.orders);
        let negative_orders = powers.filter(|own| own.1 < 0).map(|own| own.0).collect();
        let mut model = Self { theory, places, negative_orders, ..Self::default() };
        for interaction in 0..model.theory.interactions.len() {
            let particles = &model.theory.interactions[interaction].particles;
            let results = (0..particles.len()).filter(|&leg| !particles[..leg].contains(&particles[leg]));
            for join in results.map(|result| Join { interaction, result }).collect::<Vec<_>>() {
                let mut sums = vec![0u64];
                for print in model.operands_of(join).map(fingerprint) {
                    sums.extend(sums.clone().into_iter().map(|sum| sum.wrapping_add(print)));
                }
                model.joins.entry(sums.pop().unwrap_or_default()).or_default().push(join);
                model.parts_of_joins.extend(sums);
            }
        }
        model
    }

    /// What a process without diagrams tries next.
    pub fn with_quark_mixing(&self) -> Option<&Arc<Self>> {
        let LateTheory(build) = self.mixed_theory.as_ref()?;
        Some(self.mixed.get_or_init(|| {
            let Self { theory, joins, parts_of_joins, .. } =
                Self::of(Theory { species: self.theory.species.clone(), ..build() });
            Arc::new(Self { theory, joins, parts_of_joins, mixed_theory: None, ..self.clone() })
        }))
    }

    /// Those whose operands have this fingerprint.
    pub fn joins(&self, print: u64) -> &[Join] {
        self.joins.get(&print).map_or(&[], Vec::as_slice)
    }

    pub fn is_part_of_a_join(&self, print: u64) -> bool {
        self.parts_of_joins.contains(&print)
    }

    /// The particles that flow in.
    pub fn operands_of(&self, join: Join) -> impl Iterator<Item = i32> {
        let legs = self.theory.interactions[join.interaction].particles.iter().enumerate();
        legs.filter(move |leg| leg.0 != join.result).map(|(_, &code)| self.antiparticle(code))
    }

    pub fn result_of(&self, join: Join) -> i32 {
        self.theory.interactions[join.interaction].particles[join.result]
    }

    /// `products` are those of a decay's step, and `None` stands for production.
    pub fn acts_in(&self, interaction: usize, products: Option<usize>) -> bool {
        self.decay_only
            .get(&interaction)
            .is_none_or(|&most| products.is_some_and(|products| products <= most))
    }

    /// Whether it stands for a loop, or for the coupling of a fermion that the model has as massless.
    pub fn is_effective(&self, interaction: usize) -> bool {
        self.decay_only.contains_key(&interaction)
    }

    /// The coupling orders of which some vertex has a negative power.
    pub fn negative_orders(&self) -> impl Iterator<Item = &str> {
        self.negative_orders.iter().map(|&order| self.theory.orders[order].name.as_str())
    }

    /// The lowest hierarchy, among all interactions of a particle, of their weakest coupling order.
    pub fn hierarchy(&self, code: i32) -> Option<u32> {
        let own = self.theory.interactions.iter().filter(|own| own.particles.contains(&code));
        let weakest =
            |term: &VertexTerm| term.orders.iter().map(|own| self.theory.orders[own.0].hierarchy).max();
        own.flat_map(|own| &own.terms).filter_map(weakest).min()
    }

    #[inline]
    pub fn species(&self, code: i32) -> Option<&Species> {
        self.places.get(&code.unsigned_abs()).map(|&place| &self.theory.species[place])
    }

    pub fn has(&self, code: i32) -> bool {
        self.species(code).is_some_and(|species| code > 0 || species.names[0] != species.names[1])
    }

    pub fn antiparticle(&self, code: i32) -> i32 {
        let is_its_own = self.species(code).is_some_and(|species| species.names[0] == species.names[1]);
        if is_its_own { code } else { code.wrapping_neg() }
    }

    pub fn name(&self, code: i32) -> String {
        self.species(code)
            .map_or_else(|| pdg::name(code), |species| species.names[usize::from(code < 0)].clone())
    }

    /// Such as `t w+ b`.
    pub fn names(&self, codes: impl IntoIterator<Item = i32>) -> String {
        codes.into_iter().map(|code| self.name(code)).collect::<Vec<_>>().join(" ")
    }

    /// The name without its charge, as settings such as `mass_w` spell it.
    pub fn species_name(&self, code: i32) -> String {
        self.name(code.saturating_abs()).trim_end_matches(['+', '-']).to_owned()
    }

    pub fn spin(&self, code: i32) -> Spin {
        self.species(code).map_or(Spin::Scalar, |species| species.spin)
    }

    /// Of a massive particle.
    pub fn spin_states(&self, code: i32) -> usize {
        self.spin(code) as usize + 1
    }

    pub fn colour(&self, code: i32) -> i32 {
        let own = self.species(code).map_or(1, |species| species.colour);
        if code < 0 && matches!(own.abs(), 3 | 6) { -own } else { own }
    }

    /// In thirds of the positron's.
    pub fn charge(&self, code: i32) -> i32 {
        self.species(code).map_or(0, |species| (3.0 * species.charge).round() as i32 * code.signum())
    }

    #[inline]
    pub fn mass(&self, code: i32) -> f64 {
        self.species(code).map_or(0.0, |species| species.mass.abs())
    }

    pub fn mass_sign(&self, code: i32) -> f64 {
        if self.species(code).is_some_and(|own| own.mass < 0.0 && own.spin == Spin::Fermion) {
            -1.0
        } else {
            1.0
        }
    }

    pub fn width(&self, code: i32) -> f64 {
        self.species(code).map_or(0.0, |species| species.width.abs())
    }

    pub fn set_computed_width(&mut self, code: i32, value: f64) {
        if let Some(&place) = self.places.get(&code.unsigned_abs()) {
            self.theory.species[place].width = value;
        }
        let name = Input::Width(code).name(&self.species_name(code));
        let place =
            self.parameters.iter().position(|known| known.name == name).unwrap_or(self.parameters.len());
        self.parameters.retain(|known| known.name != name);
        self.parameters.insert(place, Parameter { name, value, source: Source::Computed });
        self.mixed = OnceLock::new();
    }

    #[inline]
    pub fn is_light_fermion(&self, code: i32) -> bool {
        self.species(code).is_some_and(|species| species.spin == Spin::Fermion && species.mass.abs() < HEAVY)
    }

    /// Whether the pole mass was given or inferred, and is not just a default.
    pub fn knows_pole(&self, code: i32) -> bool {
        !self.unknown_poles.contains(&code.saturating_abs())
    }

    /// The mass that a particle gets as an undecayed product.
    pub fn product_mass(&self, code: i32) -> f64 {
        self.product_masses.get(&code.abs()).copied().unwrap_or_else(|| self.mass(code))
    }
}

/// Of a spin-2 propagator in unitary gauge, or in de Donder's if it is massless.
pub(crate) fn tensor_numerator(mass: f64) -> Structure {
    let (inverse, trace) = if mass > 0.0 { (mass.powi(-2), 3) } else { (0.0, 2) };
    let pair = |[a, b, c, d]: [u32; 4]| {
        let projector = |a, b| format!("(Metric({a},{b}) - {inverse:e}*P({a},1)*P({b},1))");
        format!("{}*{}", projector(a, b), projector(c, d))
    };
    let [direct, crossed, traces] =
        [[1001, 1002, 2001, 2002], [1001, 2002, 2001, 1002], [1001, 2001, 1002, 2002]].map(pair);
    ufo::lorentz(&format!("0.5*{direct} + 0.5*{crossed} - {traces}/{trace}."), &[Spin::Tensor; 2])
        .unwrap_or_default()
}
