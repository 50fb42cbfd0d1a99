//! Which shortcuts a production process's diagrams allow.
//!
//! The mirror is P T, which keeps all momenta, reverses all spins and conjugates the amplitude. It is a symmetry
//! of trees whose vertices are i times real, with left and right alike, and whose propagators have no width.

use num_complex::Complex64;

use crate::amplitude::colour::vertex_colour;
use crate::amplitude::diagrams::{Diagrams, Vertex};
use crate::amplitude::layout::{LegKind, Shortcuts};
use crate::amplitude::run::Program;
use crate::model::{Model, Monomial, Strength, Tensor, WidthScheme};

/// Smaller processes gain nothing from single precision.
const LEGS_FOR_SINGLE: usize = 5;

pub(super) fn allowed_by(diagrams: &Diagrams) -> Shortcuts {
    let Diagrams { process, model, vertices, currents, .. } = diagrams;
    if !process.is_collision() {
        return Shortcuts::default();
    }
    let kind = |code| LegKind::of(process, model, code);
    let is_plain = |code| {
        model.mass_sign(code) > 0.0 && model.species(code).is_some_and(|species| species.propagator.is_none())
    };
    let has_known_image =
        |kind| matches!(kind, LegKind::Scalar | LegKind::MassiveFermion | LegKind::MassiveVector);
    let mut used: Vec<usize> =
        currents.iter().flat_map(|current| &current.sources).map(|source| source.vertex).collect();
    used.sort_unstable();
    used.dedup();
    let has_mirror = model.theory.widths == WidthScheme::Timelike
        && currents.iter().all(|current| is_plain(current.inflow))
        && diagrams.has_no_width()
        && process.legs.iter().all(|leg| !leg.open || has_known_image(kind(leg.pdg)))
        && used.iter().all(|&vertex| is_mirror_symmetric(&vertices[vertex], model));
    // Longitudinal states cancel one another by powers of the energy.
    let has_no_cancellation = currents
        .iter()
        .all(|current| kind(current.inflow) < LegKind::MassiveVector && is_plain(current.inflow));
    Shortcuts {
        has_mirror,
        has_single_precision: has_no_cancellation && process.legs.len() >= LEGS_FOR_SINGLE,
    }
}

/// A vertex's monomial, with the index of its colour structure and its whole coefficient.
struct Term<'a> {
    colour: usize,
    monomial: &'a Monomial,
    value: Complex64,
}

fn is_mirror_symmetric(vertex: &Vertex, model: &Model) -> bool {
    let theory = &model.theory;
    let mut all = Vec::new();
    let interaction = &theory.interactions[vertex.join.interaction];
    let representations: Vec<i32> = interaction.particles.iter().map(|&code| model.colour(code)).collect();
    for term in vertex.terms.iter().map(|&term| &interaction.terms[term]) {
        let Strength::Power(coupling, _) = term.strength else { return false };
        let (_, phase) = vertex_colour(&theory.colours[term.colour], &representations, vertex.join.result);
        all.extend(theory.structures[term.structure].iter().map(|monomial| Term {
            colour: term.colour,
            monomial,
            value: monomial.coefficient * coupling * phase,
        }));
    }
    all.iter().all(|&Term { colour, monomial, value }| {
        let total = |is_swapped: bool| -> Complex64 {
            let alike = all
                .iter()
                .filter(|other| other.colour == colour && are_alike(monomial, other.monomial, is_swapped));
            alike.map(|other| other.value).sum()
        };
        let has_epsilon = monomial.tensors.iter().any(|tensor| matches!(tensor, Tensor::Epsilon(_)));
        monomial.form_factor.is_none()
            && !has_epsilon
            && (total(true) + total(false).conj()).norm() <= 1e-14 * value.norm()
    })
}

/// Whether two monomials agree but for their coefficients. With `is_swapped`, one has left and right exchanged.
fn are_alike(a: &Monomial, b: &Monomial, is_swapped: bool) -> bool {
    let mut chains = b.chains.clone();
    chains.iter_mut().for_each(|chain| chain.is_left ^= is_swapped);
    a.tensors == b.tensors && a.chains == chains
}

/// Whether no term's size can leave the range of single precision while it matters.
pub(super) fn has_moderate_factors(program: &Program) -> bool {
    program.factors().all(|factor| (1e-9..1e9).contains(&factor.abs()))
}
