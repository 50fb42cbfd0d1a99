//! One process whose plan serves all that differ from it by light flavours, the order of legs, or crossing.
//!
//! A representative follows from a process alone, so no result depends on which process was met first. Flavours are
//! renamed on trial: the representative counts only if its diagrams have the same [`Ingredients`].

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::diagrams::Diagrams;
use super::process::{Leg, LegSet, Process, Resonance};
use super::run::{External, Point};
use crate::model::{Model, Spin, WidthScheme};

/// A smaller process is compiled in less time than a few hundred of its events take.
const LEGS_FOR_SHARING: usize = 6;

/// The new positive code of each light quark, in the order of their old codes.
type Renaming = [i32; 5];

const SAME_NAMES: Renaming = [1, 2, 3, 4, 5];

/// Which leg of a process stands in each place of its representative.
#[derive(Clone, Debug)]
pub(crate) struct LegMap {
    /// The leg, and −1 if it is crossed or else 1.
    sources: Vec<(usize, f64)>,
    /// The process's factors for averaging and for identical particles, over the representative's.
    pub factor: f64,
}

impl LegMap {
    /// Makes the representative's point.
    pub fn apply(&self, point: &Point, mapped: &mut Point) {
        mapped.legs.clear();
        mapped.legs.extend(self.sources.iter().map(|&(leg, sign)| {
            let External { momentum, mass } = point.legs[leg];
            External { momentum: momentum * sign, mass }
        }));
        mapped.original_masses.clear();
        mapped
            .original_masses
            .extend(self.sources.iter().filter_map(|&(leg, _)| point.original_masses.get(leg)));
        mapped.masses.clone_from(&point.masses);
        (mapped.alpha_s, mapped.window) = (point.alpha_s, point.window);
    }
}

/// The vertices, particles and orders that some diagrams are made of, and whether a width or a veto tells s from t channels.
/// Two processes with the same legs, rules and ingredients have the same diagrams.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Ingredients {
    parts: BTreeSet<String>,
    can_cross: bool,
}

impl Ingredients {
    pub fn of(diagrams: &Diagrams) -> Self {
        Self::renamed(diagrams, SAME_NAMES)
    }

    fn renamed(diagrams: &Diagrams, renaming: Renaming) -> Self {
        let Diagrams { process, model, currents, vertices, .. } = diagrams;
        let used = currents.iter().flat_map(|current| &current.sources).map(|source| source.vertex);
        let terms = BTreeSet::from_iter(BTreeSet::from_iter(used).into_iter().flat_map(|vertex| {
            vertices[vertex].terms.iter().map(move |&term| (vertices[vertex].join.interaction, term))
        }));
        let of_terms = terms.into_iter().map(|(interaction, term)| {
            let interaction = &model.theory.interactions[interaction];
            let particles = Vec::from_iter(interaction.particles.iter().map(|&code| renamed(code, renaming)));
            format!("{particles:?} {:?}", interaction.terms[term])
        });
        let of_species = species_in(diagrams).into_iter().map(|code| {
            let mass = if process.is_massive(model, code) { model.mass(code) } else { 0.0 };
            let propagator = model.species(code).map(|species| &species.propagator);
            let traits = (model.spin(code), model.colour(code), model.mass_sign(code), model.width(code));
            format!("{} {mass} {traits:?} {propagator:?}", renamed(code, renaming))
        });
        let of_orders = currents[diagrams.first_closing..].iter().map(|whole| format!("{:?}", whole.grades));
        Self { parts: of_terms.chain(of_species).chain(of_orders).collect(), can_cross: can_cross(diagrams) }
    }
}

pub(crate) struct Representative {
    pub process: Process,
    pub map: LegMap,
    /// Those that its diagrams must have.
    pub ingredients: Ingredients,
}

impl Representative {
    /// The candidates, starting with the one that would serve the most processes.
    pub fn candidates(diagrams: &Diagrams) -> impl Iterator<Item = Self> {
        let Diagrams { process, model, .. } = diagrams;
        // A resonance's products add no diagrams to the process that makes it.
        let is_large = process.legs.len() >= LEGS_FOR_SHARING + process.resonances.len();
        let is_shared = is_large && process.is_collision() && diagrams.loops.is_empty();
        let crossings =
            [true, false].into_iter().filter(move |&crosses| is_shared && (!crosses || can_cross(diagrams)));
        crossings.flat_map(move |crosses| {
            renamings(process, model, crosses)
                .into_iter()
                .map(move |renaming| Self::new(diagrams, renaming, crosses))
        })
    }

    fn new(diagrams: &Diagrams, renaming: Renaming, crosses: bool) -> Self {
        let Diagrams { process, model, .. } = diagrams;
        let legs =
            Vec::from_iter(process.legs.iter().map(|&leg| Leg { pdg: renamed(leg.pdg, renaming), ..leg }));
        // Open legs keep their order, since that is the order of the amplitudes' columns.
        let mut order = Vec::from_iter(0..legs.len());
        order.sort_by_key(|&at| {
            let is_free = crosses && is_crossable(process, model, process.legs[at]);
            let side = if is_free { 0 } else { 1 + u8::from(!legs[at].incoming) };
            (side, (!legs[at].open).then(|| Reverse(legs[at].inflow(model))))
        });
        let placed = order.iter().enumerate().map(|(place, &at)| {
            let (inflow, incoming) = (legs[at].inflow(model), place < 2);
            Leg { pdg: if incoming { inflow } else { model.antiparticle(inflow) }, incoming, ..legs[at] }
        });
        let moved = |set: LegSet| {
            (0..order.len()).filter(|&place| set >> order[place] & 1 == 1).map(|place| 1 << place).sum()
        };
        let resonances =
            process.resonances.iter().map(|old| Resonance { products: moved(old.products), ..old.clone() });
        let quarks = species_in(diagrams)
            .into_iter()
            .filter(|&code| SAME_NAMES.contains(&code) && !process.is_massive(model, code));
        let others = process.massless.iter().copied().filter(|code| !SAME_NAMES.contains(code));
        let massless = others.chain(quarks).map(|code| renamed(code, renaming));
        let representative = Process {
            legs: placed.collect(),
            resonances: resonances.collect(),
            massless: Vec::from_iter(BTreeSet::from_iter(massless)),
            has_opposite_beams: process.has_opposite_beams && !crosses,
            ..process.clone()
        };
        let sign = |place: usize| if legs[order[place]].incoming == (place < 2) { 1.0 } else { -1.0 };
        let map = LegMap {
            sources: (0..order.len()).map(|place| (order[place], sign(place))).collect(),
            factor: process.average(model) / representative.average(model),
        };
        Self { process: representative, map, ingredients: Ingredients::renamed(diagrams, renaming) }
    }
}

/// The positive codes of the legs and the propagators.
fn species_in(diagrams: &Diagrams) -> BTreeSet<i32> {
    diagrams.currents.iter().map(|current| current.inflow.abs()).collect()
}

fn renamed(code: i32, renaming: Renaming) -> i32 {
    let place = (code.unsigned_abs() as usize).wrapping_sub(1);
    renaming.get(place).map_or(code, |new| new * code.signum())
}

/// Whether a rule or a resonance names this species.
fn is_named(process: &Process, code: i32) -> bool {
    let in_rules = process.steps().flat_map(|step| {
        let rules = step.rules;
        let lists = [&rules.forbidden_s_channels, &rules.off_shell_s_channels, &rules.forbidden_propagators];
        rules.required_s_channels.iter().chain(lists).flatten()
    });
    let resonances = process.resonances.iter().map(|resonance| &resonance.pdg);
    in_rules.chain(resonances).chain(&process.floating).any(|other| other.abs() == code)
}

/// Gives the quarks that have the most legs the lowest codes: among all flavours as in QCD, among those of one charge as
/// with a Z, or by whole generations as with a W. The last renames nothing.
fn renamings(process: &Process, model: &Model, crosses: bool) -> Vec<Renaming> {
    let usage = |code: i32| {
        let count = |inflow, incoming| {
            let is_counted = |leg: &Leg| leg.inflow(model) == inflow && (crosses || leg.incoming == incoming);
            process.legs_where(is_counted).count_ones()
        };
        [count(code, true), count(-code, true), count(code, false), count(-code, false)]
    };
    let is_free = |code: i32| {
        let is_massive_leg = usage(code) != [0; 4] && process.is_massive(model, code);
        model.has(-code) && model.spin(code) == Spin::Fermion && !is_massive_leg && !is_named(process, code)
    };
    let sorted_within = |groups: &[&[i32]]| {
        let mut renaming = SAME_NAMES;
        for group in groups {
            let codes = Vec::from_iter(group.iter().copied().filter(|&code| is_free(code)));
            let mut ranked = codes.clone();
            ranked.sort_by_key(|&code| Reverse(usage(code)));
            ranked.into_iter().zip(codes).for_each(|(old, new)| renaming[old as usize - 1] = new);
        }
        renaming
    };
    let swaps_generations = [usage(3), usage(4)] > [usage(1), usage(2)] && (1..=4).all(is_free);
    let mut all = vec![sorted_within(&[&SAME_NAMES]), sorted_within(&[&[1, 3, 5], &[2, 4]])];
    all.extend(swaps_generations.then_some([3, 4, 1, 2, 5]));
    all.push(SAME_NAMES);
    all.dedup();
    all
}

/// A massless leg whose helicity is summed has the same states on both sides of the process.
fn is_crossable(process: &Process, model: &Model, leg: Leg) -> bool {
    !leg.open
        && !process.is_massive(model, leg.pdg)
        && matches!(model.spin(leg.pdg), Spin::Fermion | Spin::Vector)
}

/// Whether no rule and no propagator tells an s channel from a t channel.
fn can_cross(diagrams: &Diagrams) -> bool {
    let Diagrams { process, model, .. } = diagrams;
    let rules = &process.rules;
    // A leg that is lighter than its pole would give a width to the propagator beside it, unless their masses float together.
    let is_plain = |code: i32| {
        (model.width(code) == 0.0 || process.floating.contains(&code))
            && model.spin(code) != Spin::Scalar
            && model.species(code).is_some_and(|species| species.propagator.is_none())
    };
    process.legs[..2].iter().all(|&leg| is_crossable(process, model, leg))
        && process.resonances.is_empty()
        && rules.required_s_channels.is_empty()
        && rules.forbidden_s_channels.is_empty()
        && rules.off_shell_s_channels.is_empty()
        && model.theory.widths == WidthScheme::Timelike
        && diagrams.has_no_width()
        && diagrams.propagators().all(|(code, _)| is_plain(code))
}
