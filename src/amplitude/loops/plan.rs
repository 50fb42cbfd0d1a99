//! A process's loops, merged so that each integral and each trace is computed once.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use num_complex::Complex64;

use super::integrals::{Integrals, Line, index_in};
use super::traces::{Mask, Shape, Terms};
use crate::amplitude::colour::{Colour, ColourStates, Flow, traced};
use crate::amplitude::diagrams::{Diagrams, MAX_RING, QuarkLoop, STRONG_POWER};
use crate::amplitude::process::LegSet;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Spin;

/// A sum of couplings below this part of its terms has cancelled, as by Furry's theorem.
const CANCELLED: f64 = 1e-14;

/// A tree current's field for one state of each of its legs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    /// The slot of the tree program that has its first component, up to `factor`.
    pub slot: u32,
    pub factor: Complex64,
    /// What those states add to the index of an amplitude.
    pub place: usize,
}

/// The part of a tree current that has one colour tensor.
#[derive(Clone, Debug)]
pub(crate) struct Attachment {
    pub current: usize,
    pub colour: Colour,
    pub fields: Vec<Field>,
}

/// The sum of all loops that have the same trees attached, with the same colour and power of the strong coupling.
#[derive(Clone, Debug)]
pub(super) struct Vertex {
    /// An index into [`Loops::traces`].
    pub trace: usize,
    /// Indices into [`Loops::fields`].
    pub attachments: Vec<usize>,
    /// The power of the strong coupling beyond the lowest.
    pub strong_power: i32,
    /// Its component along each orthonormal colour state.
    pub colours: Vec<f64>,
    /// The index of the amplitude for each choice of fields, of which the first varies fastest.
    pub places: Vec<usize>,
    colour: Colour,
    /// The gluons' generators are multiplied against the order of the vertices.
    is_reversed: bool,
}

/// What some [`Terms`] of its trace add to a vertex.
#[derive(Clone, Debug)]
pub(super) struct Coupling {
    pub vertex: usize,
    pub terms: usize,
    pub value: Complex64,
    /// The sum of the sizes of the parts of that value.
    size: f64,
}

/// The loops of a ring whose quarks have the same masses.
#[derive(Clone, Debug)]
pub(super) struct Flavour {
    /// With their signs.
    pub masses: Vec<f64>,
    /// Where its tensor integrals start.
    pub integral: usize,
    pub couplings: Vec<Coupling>,
}

/// The loops that have the same momenta.
#[derive(Clone, Debug, Default)]
pub(super) struct Ring {
    /// Each line's momentum is the loop's plus what flows out at these legs.
    pub offsets: Vec<LegSet>,
    pub flavours: Vec<Flavour>,
    pub vertices: Vec<Vertex>,
}

#[derive(Clone, Debug)]
pub(super) struct Trace {
    pub shape: Shape,
    pub terms: Vec<Terms>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Loops {
    pub colour_states: usize,
    /// The power of the strong coupling that is left out of the amplitudes.
    pub qcd_order: i32,
    pub(super) rings: Vec<Ring>,
    pub(super) integrals: Integrals,
    pub(super) traces: Vec<Trace>,
    /// Those of each attachment.
    pub(super) fields: Vec<Vec<Field>>,
    pub(super) massless_legs: LegSet,
}

impl Loops {
    pub fn new(diagrams: &Diagrams, attachments: &[Attachment]) -> Result<Self> {
        let Diagrams { process, model, .. } = diagrams;
        let powers = diagrams.loops.iter().map(|diagram| diagram.grades.powers[STRONG_POWER]);
        let mut loops = Self {
            qcd_order: powers.min().unwrap_or_default().into(),
            integrals: Integrals { all_legs: process.all_legs(), ..Integrals::default() },
            fields: attachments.iter().map(|attachment| attachment.fields.clone()).collect(),
            massless_legs: process.legs_where(|leg| !process.is_massive(model, leg.pdg)),
            ..Self::default()
        };
        for diagram in &diagrams.loops {
            let of_current =
                |current| (0..attachments.len()).filter(move |&at| attachments[at].current == current);
            for chosen in choices(diagram.vertices.iter().map(|vertex| of_current(vertex.current))) {
                loops.add(diagrams, diagram, chosen, attachments);
            }
        }
        loops.drop_what_cancels();
        let refuse = |message: &str| Err(Error::new(ErrorKind::NoAmplitude, message));
        if loops.rings.is_empty() {
            return refuse("its quark loops cancel");
        }
        loops.add_integrals();
        if !loops.integrals.has_lightlike_leg_in_each_box(loops.massless_legs) {
            return refuse("it needs a box without a real gluon or photon, which is not supported");
        }
        if loops.integrals.has_lightlike_change_of_mass(loops.massless_legs) {
            return refuse("it needs a massless boson that changes a quark's mass, which is not supported");
        }
        loops.add_colour_states(process.legs_where(|leg| model.colour(leg.pdg) == 8));
        Ok(loops)
    }

    /// Roughly the memory that they hold.
    pub fn bytes(&self) -> usize {
        let terms =
            self.traces.iter().flat_map(|trace| &trace.terms).map(|terms| size_of_val(&terms.list[..]));
        terms.sum::<usize>() + 5 * size_of_val(&self.integrals.list[..])
    }

    /// Adds a diagram, with one attachment for each of its currents.
    fn add(
        &mut self,
        diagrams: &Diagrams,
        diagram: &QuarkLoop,
        chosen: Vec<usize>,
        attachments: &[Attachment],
    ) {
        let Diagrams { process, model, currents, .. } = diagrams;
        let attached = || diagram.vertices.iter().map(|vertex| &currents[vertex.current]);
        let offsets = attached().scan(0, |passed: &mut LegSet, current| {
            *passed |= current.legs;
            Some(if *passed == process.all_legs() { 0 } else { *passed })
        });
        let offsets: Vec<LegSet> = offsets.collect();
        let vectors = attached()
            .enumerate()
            .map(|(at, current)| Mask::from(model.spin(current.inflow) == Spin::Vector) << at);
        let shape = Shape { vertices: offsets.len(), vectors: vectors.sum() };
        let trace = find_or_add(
            &mut self.traces,
            |trace| trace.shape == shape,
            || Trace { shape, terms: shape.trace() },
        );
        let ring = find_or_add(
            &mut self.rings,
            |ring| ring.offsets == offsets,
            || Ring { offsets: offsets.clone(), ..Ring::default() },
        );
        let ring = &mut self.rings[ring];

        let representations: Vec<i32> = attached().map(|current| model.colour(current.inflow)).collect();
        let gluons = representations.iter().filter(|&&representation| representation == 8).count();
        let is_reversed = gluons > 2 && model.colour(diagram.vertices[0].quark) < 0;
        let strong_power = i32::from(diagram.grades.powers[STRONG_POWER]) - self.qcd_order;
        let is_alike = |known: &Vertex| {
            known.attachments == chosen
                && known.is_reversed == is_reversed
                && known.strong_power == strong_power
        };
        let vertex = find_or_add(&mut ring.vertices, is_alike, || {
            let tensors: Vec<&Colour> = chosen.iter().map(|&at| &attachments[at].colour).collect();
            let places = choices(
                chosen.iter().rev().map(|&at| attachments[at].fields.iter().map(|field| field.place)),
            );
            Vertex {
                trace,
                attachments: chosen.clone(),
                strong_power,
                colours: Vec::new(),
                places: places.iter().map(|parts| parts.iter().sum()).collect(),
                colour: traced(&representations, is_reversed).joined(&tensors),
                is_reversed,
            }
        });

        let masses: Vec<f64> = diagram
            .vertices
            .iter()
            .map(|vertex| model.mass(vertex.quark) * model.mass_sign(vertex.quark))
            .collect();
        let massive: Mask =
            masses.iter().enumerate().map(|(line, &mass)| Mask::from(mass != 0.0) << line).sum();
        let new_flavour = || Flavour { masses: masses.clone(), integral: 0, couplings: Vec::new() };
        let flavour = find_or_add(&mut ring.flavours, |flavour| flavour.masses == masses, new_flavour);
        let couplings = &mut ring.flavours[flavour].couplings;
        // −1 for the loop, i for each propagator, and i π² / (2π)⁴ for the measure.
        let sign = diagrams.fermion_sign(diagram.vertices.iter().map(|vertex| vertex.current));
        let factor = -Complex64::I.powi(shape.vertices as i32 + 1) * sign / (16.0 * PI * PI);
        for (index, terms) in
            self.traces[trace].terms.iter().enumerate().filter(|(_, terms)| terms.masses & !massive == 0)
        {
            let chiral = diagram
                .vertices
                .iter()
                .enumerate()
                .map(|(at, vertex)| vertex.couplings[terms.right_handed >> at & 1]);
            let value = factor * chiral.product::<Complex64>();
            let new = || Coupling { vertex, terms: index, value: Complex64::ZERO, size: 0.0 };
            let at = find_or_add(couplings, |known| known.vertex == vertex && known.terms == index, new);
            couplings[at].value += value;
            couplings[at].size += value.norm();
        }
    }

    fn drop_what_cancels(&mut self) {
        for ring in &mut self.rings {
            let mut used = Vec::new();
            for Flavour { couplings, .. } in &mut ring.flavours {
                couplings.retain(|coupling| coupling.value.norm() > CANCELLED * coupling.size);
                couplings
                    .iter_mut()
                    .for_each(|coupling| coupling.vertex = index_in(&mut used, coupling.vertex));
            }
            ring.flavours.retain(|flavour| !flavour.couplings.is_empty());
            ring.vertices = used.into_iter().map(|vertex| ring.vertices[vertex].clone()).collect();
        }
        self.rings.retain(|ring| !ring.flavours.is_empty());
    }

    fn add_integrals(&mut self) {
        self.integrals.has_pentagons = self.rings.iter().any(|ring| ring.offsets.len() == MAX_RING);
        for Ring { offsets, flavours, .. } in &mut self.rings {
            for flavour in flavours {
                let lines = offsets
                    .iter()
                    .zip(&flavour.masses)
                    .map(|(&offset, mass)| Line { offset, mass: mass.abs() });
                let index = self.integrals.add(&lines.collect::<Vec<_>>());
                flavour.integral = self.integrals.list[index].start;
            }
        }
    }

    fn add_colour_states(&mut self, octets: LegSet) {
        let mut numbers: BTreeMap<Flow, usize> = BTreeMap::new();
        for flow in
            self.rings.iter().flat_map(|ring| &ring.vertices).flat_map(|vertex| vertex.colour.flows.keys())
        {
            let next = numbers.len();
            numbers.entry(flow.clone()).or_insert(next);
        }
        let states = ColourStates::new(numbers, octets, false);
        self.colour_states = states.count();
        for vertex in self.rings.iter_mut().flat_map(|ring| &mut ring.vertices) {
            vertex.colours = states.components_of(&vertex.colour);
        }
    }
}

/// The index of the first entry that meets a condition. If there is none, a new one joins the list.
fn find_or_add<T>(list: &mut Vec<T>, condition: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> usize {
    list.iter().position(condition).unwrap_or_else(|| {
        list.push(new());
        list.len() - 1
    })
}

/// Every way to take one number from each list. That of the last list varies fastest.
fn choices(lists: impl Iterator<Item = impl Iterator<Item = usize> + Clone>) -> Vec<Vec<usize>> {
    lists.fold(vec![Vec::new()], |earlier, list| {
        earlier
            .iter()
            .flat_map(|start| list.clone().map(move |next| [&start[..], &[next]].concat()))
            .collect()
    })
}
