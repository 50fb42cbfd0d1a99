//! The closed quark loops that tree currents can be attached to.
//!
//! A *ring* is a cycle of currents that holds every leg. It starts at a colourless current, and stands for its mirror
//! image too, since antiquarks run around it as well as quarks.

use num_complex::Complex64;

use super::grades::Grades;
use super::quark_vertex::{chiral_couplings, is_quark};
use super::search::Search;
use crate::amplitude::process::{LegSet, Process};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Join, Model, Spin, WidthScheme, fingerprint};

/// The most lines of a loop.
pub(crate) const MAX_RING: usize = 5;
/// Beyond this number of legs, the rings are too many to try.
const MAX_LEGS: usize = 7;

#[derive(Clone, Debug)]
pub(crate) struct LoopVertex {
    /// The current that it attaches.
    pub current: usize,
    /// An index into the process's vertices.
    pub vertex: usize,
    /// The quark or antiquark that flows into it from the next vertex.
    pub quark: i32,
    /// Left- and right-handed.
    pub couplings: [Complex64; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct QuarkLoop {
    pub vertices: Vec<LoopVertex>,
    /// Of the whole diagram.
    pub grades: Grades,
    /// One bit for each required propagator that its currents contain.
    fulfilled: u64,
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::NoAmplitude, message)
}

/// The loops that the rules leave, and the search that has their currents.
pub(super) fn find<'a>(process: &'a Process, model: &'a Model) -> Result<(Search<'a>, Vec<QuarkLoop>)> {
    if process.legs.len() > MAX_LEGS {
        let message =
            format!("it has {} legs, and a loop-induced process may have {MAX_LEGS}", process.legs.len());
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let mut search = Search::run(process, model, process.all_legs())?;
    check_other_loops(&mut search)?;
    let mut rings = Vec::new();
    extend_ring(&search, process.all_legs(), &mut Vec::new(), &mut rings);
    let codes = model.theory.species.iter().flat_map(|species| [species.pdg, -species.pdg]);
    let quarks: Vec<i32> = codes.filter(|&code| is_quark(model, code) && may_run(&search, code)).collect();
    let mut loops = Vec::new();
    for ring in &rings {
        for &quark in &quarks {
            follow(&mut search, ring, quark, &mut Vec::new(), &mut loops);
        }
    }
    let loops = search.choose(loops, |diagram| (diagram.grades, diagram.fulfilled));
    loops.iter().try_for_each(|diagram| check_support(diagram, model))?;
    Ok((search, loops))
}

/// Whether a particle has colour, and the rules allow it in a loop.
fn may_run(search: &Search<'_>, code: i32) -> bool {
    let forbidden = &search.process.rules.forbidden_propagators;
    search.model.colour(code) != 1 && forbidden.iter().all(|other| other.abs() != code.abs())
}

/// Adds each ring that starts with the `chosen` currents.
fn extend_ring(search: &Search<'_>, unused: LegSet, chosen: &mut Vec<usize>, rings: &mut Vec<Vec<usize>>) {
    let Search { process, model, currents, .. } = search;
    if unused == 0 {
        let attached = || chosen.iter().map(|&index| &currents[index]);
        let holds = |products: LegSet| attached().any(|current| products & !current.legs == 0);
        if attached().filter(|current| model.colour(current.inflow) == 8).count() >= 2
            && chosen.get(1) < chosen.last()
            && process.resonances.iter().all(|resonance| holds(resonance.products))
        {
            rings.push(chosen.clone());
        }
        return;
    }
    for legs in (1..=unused).filter(|legs| legs & !unused == 0) {
        for index in search.by_legs[usize::from(legs)].clone() {
            let inflow = currents[index].inflow;
            let may_follow = match model.colour(inflow) {
                1 => chosen.first().is_none_or(|&first| first < index),
                8 => !chosen.is_empty(),
                _ => false,
            };
            if may_follow && model.spin(inflow) != Spin::Fermion {
                chosen.push(index);
                extend_ring(search, unused & !legs, chosen, rings);
                chosen.pop();
            }
        }
    }
}

/// Follows a quark that flows out of the next vertex of a ring, back to where it came from. `passed` are the vertices
/// before that one.
fn follow(
    search: &mut Search<'_>,
    ring: &[usize],
    outgoing: i32,
    passed: &mut Vec<LoopVertex>,
    loops: &mut Vec<QuarkLoop>,
) {
    let model = search.model;
    let Some(&current) = ring.get(passed.len()) else {
        let closes = model.result_of(search.vertices[passed[0].vertex].join) == outgoing;
        return loops.extend(closes.then(|| diagram_of(search, passed)));
    };
    let boson = search.currents[current].inflow;
    // The vertex whose result is the antiparticle of the incoming quark names that quark.
    let operands = fingerprint(boson).wrapping_add(fingerprint(model.antiparticle(outgoing)));
    for &backwards in model.joins(operands) {
        let quark = model.antiparticle(model.result_of(backwards));
        let particles = &model.theory.interactions[backwards.interaction].particles;
        let Some(result) = particles.iter().position(|&code| code == outgoing) else { continue };
        if !is_quark(model, quark) || !may_run(search, quark) {
            continue;
        }
        for vertex in search.vertices_of(Join { result, ..backwards }, search.process.all_legs()) {
            let Some(couplings) = chiral_couplings(&search.vertices[vertex], model) else { continue };
            passed.push(LoopVertex { current, vertex, quark, couplings });
            follow(search, ring, quark, passed, loops);
            passed.pop();
        }
    }
}

fn diagram_of(search: &Search<'_>, vertices: &[LoopVertex]) -> QuarkLoop {
    let mut diagram = QuarkLoop { vertices: vertices.to_vec(), grades: Grades::default(), fulfilled: 0 };
    for vertex in vertices {
        let current = &search.currents[vertex.current];
        diagram.grades = diagram.grades.plus(current.grades).plus(search.vertices[vertex.vertex].grades);
        diagram.fulfilled |= current.fulfilled;
    }
    diagram
}

fn check_support(diagram: &QuarkLoop, model: &Model) -> Result<()> {
    if diagram.vertices.len() > MAX_RING {
        let message =
            format!("it needs a loop of {} lines, and a loop may have {MAX_RING}", diagram.vertices.len());
        return Err(Error::new(ErrorKind::Limit, message));
    }
    for &LoopVertex { quark, .. } in &diagram.vertices {
        let fault = if model.species(quark).is_some_and(|species| species.propagator.is_some()) {
            "a propagator of its own"
        } else if model.theory.widths == WidthScheme::ComplexMass && model.width(quark) > 0.0 {
            "a complex mass"
        } else {
            continue;
        };
        return Err(refusal(format!(
            "it needs a loop of the {} with {fault}, which is not supported",
            model.name(quark.abs())
        )));
    }
    Ok(())
}

/// Refuses any vertex that could give a loop which is left out: one that attaches currents of the process to two
/// quarks in another form than [`chiral_couplings`] takes, or a colourless current to other coloured particles.
fn check_other_loops(search: &mut Search<'_>) -> Result<()> {
    let Search { process, model, .. } = *search;
    // A ring has three currents or more, or else a contact vertex. Either leaves a leg for another current.
    let attachable =
        search.currents.iter().filter(|current| current.legs.count_ones() as usize + 2 <= process.legs.len());
    let mut outflows: Vec<i32> = attachable.map(|current| model.antiparticle(current.inflow)).collect();
    outflows.sort_unstable();
    outflows.dedup();
    for (interaction, particles) in
        model.theory.interactions.iter().map(|vertex| &vertex.particles).enumerate()
    {
        for (first, second) in
            (0..particles.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
        {
            let lines = [particles[first], particles[second]];
            let attached = || {
                (0..particles.len()).filter(|&leg| leg != first && leg != second).map(|leg| particles[leg])
            };
            let has_quarks = lines.iter().all(|&code| is_quark(model, code));
            if !(lines.iter().all(|&code| may_run(search, code))
                && attached().all(|code| outflows.contains(&code))
                && (has_quarks
                    || attached().all(|code| model.colour(code) == 1 && model.spin(code) != Spin::Fermion)))
            {
                continue;
            }
            let mut vertices = search.vertices_of(Join { interaction, result: first }, process.all_legs());
            let is_left_out = |vertex: usize| {
                let vertex = &search.vertices[vertex];
                search.grading.allows(vertex.grades, &process.rules, false)
                    && chiral_couplings(vertex, model).is_none()
            };
            if vertices.any(is_left_out) {
                return Err(refusal(format!(
                    "its loops may have the vertex of {}, and only those of quarks with renormalisable vertices are supported",
                    model.names(particles.iter().copied())
                )));
            }
        }
    }
    Ok(())
}
