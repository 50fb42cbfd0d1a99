//! Which shortcuts a production process's diagrams allow.
//!
//! The mirror is P T, which keeps all momenta, reverses all spins and conjugates the amplitude. It is a symmetry
//! of trees whose vertices are i times real, with left and right alike, and whose propagators have no width.

use num_complex::Complex64;

use super::colour_factors::vertex_colour;
use super::diagrams::Diagrams;
use super::layout::{LegKind, Shortcuts};
use super::process::members;
use super::program::Program;
use super::search::Vertex;
use crate::model::{Model, Monomial, Strength, Tensor, WidthScheme};

/// Smaller processes gain nothing from single precision.
const LEGS_FOR_SINGLE: usize = 5;

pub(super) fn allowed_by(diagrams: &Diagrams) -> Shortcuts {
    let Diagrams { process, model, vertices, currents, .. } = diagrams;
    if !process.is_collision() {
        return Shortcuts::default();
    }
    let kind = |code| LegKind::of(process, model, code);
    let is_plain =
        |code| model.mass_sign(code) > 0.0 && model.species(code).is_some_and(|own| own.propagator.is_none());
    // Beside a leg of its own species, a propagator cannot reach its pole and has no width.
    let has_no_width = |(code, products): (i32, Option<_>)| {
        products.is_none_or(|legs| {
            model.width(code) == 0.0 || members(legs).any(|leg| process.legs[leg].pdg.abs() == code)
        })
    };
    let has_known_image =
        |kind| matches!(kind, LegKind::Scalar | LegKind::MassiveFermion | LegKind::MassiveVector);
    let mut used: Vec<usize> =
        currents.iter().flat_map(|own| &own.sources).map(|source| source.vertex).collect();
    used.sort_unstable();
    used.dedup();
    let has_mirror = model.theory.widths == WidthScheme::Timelike
        && currents.iter().all(|own| is_plain(own.inflow))
        && diagrams.propagators().all(has_no_width)
        && process.legs.iter().all(|leg| !leg.open || has_known_image(kind(leg.pdg)))
        && used.iter().all(|&vertex| is_own_image(&vertices[vertex], model));
    // Longitudinal states cancel one another by powers of the energy.
    let has_no_cancellation =
        currents.iter().all(|own| kind(own.inflow) < LegKind::MassiveVector && is_plain(own.inflow));
    Shortcuts {
        has_mirror,
        has_single_precision: has_no_cancellation && process.legs.len() >= LEGS_FOR_SINGLE,
    }
}

fn is_own_image(vertex: &Vertex, model: &Model) -> bool {
    let (theory, mut all) = (&model.theory, Vec::new());
    let interaction = &theory.interactions[vertex.join.interaction];
    let representations: Vec<i32> = interaction.particles.iter().map(|&code| model.colour(code)).collect();
    for term in vertex.terms.iter().map(|&term| &interaction.terms[term]) {
        let Strength::Power(coupling, _) = term.strength else { return false };
        let phase = vertex_colour(&theory.colours[term.colour], &representations, vertex.join.result).1;
        all.extend(
            theory.structures[term.structure]
                .iter()
                .map(|own| (term.colour, own, own.coefficient * coupling * phase)),
        );
    }
    all.iter().all(|&(colour, monomial, own)| {
        let total = |is_swapped: bool| -> Complex64 {
            let alike =
                all.iter().filter(|other| other.0 == colour && are_alike(monomial, other.1, is_swapped));
            alike.map(|other| other.2).sum()
        };
        let has_epsilon = monomial.tensors.iter().any(|tensor| matches!(tensor, Tensor::Epsilon(_)));
        monomial.form_factor.is_none()
            && !has_epsilon
            && (total(true) + total(false).conj()).norm() <= 1e-14 * own.norm()
    })
}

/// But for their coefficients, and if `is_swapped`, with left and right exchanged.
fn are_alike(a: &Monomial, b: &Monomial, is_swapped: bool) -> bool {
    let mut chains = b.chains.clone();
    chains.iter_mut().for_each(|chain| chain.is_left ^= is_swapped);
    a.tensors == b.tensors && a.chains == chains
}

/// Whether no term's size can leave the range of single precision while it matters.
pub(super) fn has_moderate_factors(program: &Program) -> bool {
    program.operations.iter().all(|operation| (1e-9..1e9).contains(&operation.factor.abs()))
}

/// P T on the open legs' spins: conjugation, and i σ_y for each fermion. For each column, its place and the signs of
/// its two parts: as it is, and mirrored.
#[derive(Clone, Debug)]
pub(super) struct MirrorImage(Vec<[(usize, [f64; 2]); 2]>);

impl MirrorImage {
    pub fn new(open: impl Iterator<Item = LegKind>) -> Self {
        let images = open.fold(vec![(0, 1.0)], |earlier, kind| {
            let with = |(column, sign): (usize, f64), state: usize| match kind {
                LegKind::MassiveFermion => (2 * column + 1 - state, if state == 0 { sign } else { -sign }),
                _ => (column * kind.states() + state, sign),
            };
            earlier
                .into_iter()
                .flat_map(|own| (0..kind.states()).map(move |state| with(own, state)))
                .collect()
        });
        let both =
            |(column, (image, sign)): (usize, (usize, f64))| [(column, [1.0; 2]), (image, [sign, -sign])];
        Self(images.into_iter().enumerate().map(both).collect())
    }

    /// Where an amplitude goes and what it becomes, if it is mirrored at all. That choice needs no branch.
    #[inline(always)]
    pub fn of(&self, column: usize, value: Complex64, is_mirrored: bool) -> (usize, Complex64) {
        let (place, [re, im]) = self.0[column][usize::from(is_mirrored)];
        (place, Complex64::new(re * value.re, im * value.im))
    }
}
