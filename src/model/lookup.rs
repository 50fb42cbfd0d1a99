//! A model with its parameters set, and the tables that make it quick to ask.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::conventions::Conventions;
use super::inputs::{Input, Parameter, Source};
use super::measured::Measurement;
use super::tau::ThreePionCurrent;
use super::theory::{Species, Spin, Structure, Theory, VertexTerm};
use super::{hadrons, pdg, ufo};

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
    pub conventions: Conventions,
    pub theory: Theory,
    pub tau_current: ThreePionCurrent,
    pub parameters: Vec<Parameter>,
    /// The species whose pole is only a default.
    pub(super) unknown_poles: Vec<i32>,
    pub(super) product_masses: BTreeMap<i32, f64>,
    /// By positive code.
    pub(super) measurements: BTreeMap<i32, Measurement>,
    /// The species whose widths were computed, and not stated.
    computed_widths: Vec<i32>,
    /// The interactions that act only in decays, each with the most products of such a step.
    pub(super) decay_only: BTreeMap<usize, usize>,
    /// The same with the measured CKM matrix, for a model without quark mixing.
    pub(super) mixed_theory: Option<LateTheory>,
    mixed: OnceLock<Arc<Self>>,
    places: FxHashMap<u32, usize>,
    /// The same for the Standard Model's codes, which every event asks for many times. A missing one's is beyond the end.
    common_places: [usize; 32],
    joins: FxHashMap<u64, Vec<Join>>,
    parts_of_joins: FxHashSet<u64>,
    negative_orders: BTreeSet<usize>,
}

impl Model {
    pub(super) fn of(theory: Theory) -> Self {
        let places: FxHashMap<u32, usize> =
            theory.species.iter().enumerate().map(|(place, species)| (species.pdg as u32, place)).collect();
        let powers = theory
            .interactions
            .iter()
            .flat_map(|interaction| &interaction.terms)
            .flat_map(|term| &term.orders);
        let negative_orders = powers.filter(|&&(_, power)| power < 0).map(|&(order, _)| order).collect();
        let common_places =
            std::array::from_fn(|code| places.get(&(code as u32)).copied().unwrap_or(usize::MAX));
        let mut model = Self { theory, places, common_places, negative_orders, ..Self::default() };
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

    /// The model with quark mixing, if it has none. A process without diagrams tries that next.
    pub fn with_quark_mixing(&self) -> Option<&Arc<Self>> {
        let LateTheory(build) = self.mixed_theory.as_ref()?;
        Some(self.mixed.get_or_init(|| {
            let Self { theory, joins, parts_of_joins, .. } =
                Self::of(Theory { species: self.theory.species.clone(), ..build() });
            Arc::new(Self { theory, joins, parts_of_joins, mixed_theory: None, ..self.clone() })
        }))
    }

    /// The joins whose operands have this fingerprint.
    pub fn joins(&self, print: u64) -> &[Join] {
        self.joins.get(&print).map_or(&[], Vec::as_slice)
    }

    pub fn is_part_of_a_join(&self, print: u64) -> bool {
        self.parts_of_joins.contains(&print)
    }

    /// The particles that flow in.
    pub fn operands_of(&self, join: Join) -> impl Iterator<Item = i32> {
        let legs = self.theory.interactions[join.interaction].particles.iter().enumerate();
        legs.filter(move |&(leg, _)| leg != join.result).map(|(_, &code)| self.antiparticle(code))
    }

    pub fn result_of(&self, join: Join) -> i32 {
        self.theory.interactions[join.interaction].particles[join.result]
    }

    /// Whether an interaction acts in a decay's step with so many `products`, or with `None` in production.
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
        let interactions =
            self.theory.interactions.iter().filter(|interaction| interaction.particles.contains(&code));
        let weakest = |term: &VertexTerm| {
            term.orders.iter().map(|&(order, _)| self.theory.orders[order].hierarchy).max()
        };
        interactions.flat_map(|interaction| &interaction.terms).filter_map(weakest).min()
    }

    #[inline]
    pub fn species(&self, code: i32) -> Option<&Species> {
        match self.common_places.get(code.unsigned_abs() as usize) {
            Some(&place) => self.theory.species.get(place),
            None => self.rare_species(code),
        }
    }

    #[inline(never)]
    fn rare_species(&self, code: i32) -> Option<&Species> {
        self.places.get(&code.unsigned_abs()).map(|&place| &self.theory.species[place])
    }

    pub fn has(&self, code: i32) -> bool {
        self.species(code).is_some_and(|species| code > 0 || species.names[0] != species.names[1])
    }

    pub fn antiparticle(&self, code: i32) -> i32 {
        let is_self_conjugate = self
            .species(code)
            .map_or(hadrons::is_self_conjugate(code), |species| species.names[0] == species.names[1]);
        if is_self_conjugate { code } else { code.wrapping_neg() }
    }

    pub fn name(&self, code: i32) -> String {
        self.species(code)
            .map_or_else(|| pdg::name(code), |species| species.names[usize::from(code < 0)].clone())
    }

    /// The names with spaces between them, such as `t w+ b`.
    pub fn names(&self, codes: impl IntoIterator<Item = i32>) -> String {
        codes.into_iter().map(|code| self.name(code)).collect::<Vec<_>>().join(" ")
    }

    /// The name without its charge, as settings such as `mass_w` spell it.
    pub fn species_name(&self, code: i32) -> String {
        let name = self.name(code.saturating_abs());
        let bare = name.trim_end_matches(['+', '-']);
        // The H⁺ keeps its charge, since it would pass for a neutral particle.
        let is_taken = bare == "h" || self.theory.species.iter().any(|species| species.names[0] == bare);
        if is_taken { name } else { bare.to_owned() }
    }

    #[inline]
    pub fn spin(&self, code: i32) -> Spin {
        self.species(code).map_or(Spin::Scalar, |species| species.spin)
    }

    /// The number that a massive particle has.
    #[inline]
    pub fn spin_states(&self, code: i32) -> usize {
        self.spin(code) as usize + 1
    }

    #[inline]
    pub fn colour(&self, code: i32) -> i32 {
        let colour = self.species(code).map_or(1, |species| species.colour);
        if code < 0 && matches!(colour.abs(), 3 | 6) { -colour } else { colour }
    }

    /// The charge in thirds of the positron's.
    pub fn charge(&self, code: i32) -> i32 {
        let of_meson = || hadrons::meson(code).map_or(0, |meson| 3 * meson.charge);
        self.species(code)
            .map_or_else(of_meson, |species| (3.0 * species.charge).round() as i32 * code.signum())
    }

    #[inline]
    pub fn mass(&self, code: i32) -> f64 {
        self.species(code).map_or(0.0, |species| species.mass.abs())
    }

    pub fn mass_sign(&self, code: i32) -> f64 {
        if self.species(code).is_some_and(|species| species.mass < 0.0 && species.spin == Spin::Fermion) {
            -1.0
        } else {
            1.0
        }
    }

    #[inline]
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
        self.computed_widths.push(code.abs());
        self.mixed = OnceLock::new();
    }

    pub fn was_width_computed(&self, code: i32) -> bool {
        self.computed_widths.contains(&code.abs())
    }

    #[inline]
    pub fn is_light_fermion(&self, code: i32) -> bool {
        self.species(code).is_some_and(|species| species.spin == Spin::Fermion && species.mass.abs() < HEAVY)
    }

    /// Whether the resonances of a species get one mass in an amplitude. Tops with unequal masses in resonant diagrams
    /// would break gauge invariance.
    pub fn resonances_share_mass(&self, code: i32) -> bool {
        pdg::is_top(code)
    }

    /// Whether an undecayed particle's helicity is written, since a shower decays it by that.
    #[inline]
    pub fn has_written_helicity(&self, code: i32) -> bool {
        code.unsigned_abs() == pdg::TAU as u32
    }

    /// The α_s of decays.
    pub fn strong_coupling(&self) -> f64 {
        self.parameter("as").unwrap_or(0.118)
    }

    /// The value of a parameter in use. A UFO model lists none that is zero, unless the card sets it.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.parameters.iter().find(|parameter| parameter.name == name).map(|parameter| parameter.value)
    }

    /// Whether the pole mass was given or inferred, and is not just a default.
    #[inline]
    pub fn knows_pole(&self, code: i32) -> bool {
        !self.unknown_poles.contains(&code.saturating_abs())
    }

    /// The mass that a particle gets as an undecayed product.
    pub fn product_mass(&self, code: i32) -> f64 {
        self.product_masses.get(&code.abs()).copied().unwrap_or_else(|| self.mass(code))
    }
}

/// The numerator of a spin-2 propagator in unitary gauge, or in de Donder's if it is massless.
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
