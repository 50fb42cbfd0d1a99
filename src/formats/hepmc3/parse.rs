//! An event's text to a record, with a note of where each number stands.

use std::ops::Range;

use super::lines::{lines, names};
use crate::event::{Event, Particle};
use crate::formats::numbers::fields::{Field, Fields, REALS};
use crate::formats::polarimeters;
use crate::formats::{Estimate, Fault};
use crate::kinematics::Momentum;
use crate::text::number::read_integer;

/// More than even a heavy-ion collision has.
const MOST_PARTICLES: i32 = 100_000;

/// A line that a decay may change.
pub(super) enum Line {
    /// It has this span of [`HepmcParsed::weights`].
    Weights(Range<usize>),
    /// It has this span of [`HepmcParsed::cross_sections`].
    CrossSection(Range<usize>),
    /// An attribute of a particle or a vertex.
    Attribute {
        owner: Field<i32>,
        is_spin: bool,
    },
    /// The density matrix that an earlier decay wrote.
    Remark,
    /// The polarimeter vectors that an earlier run wrote.
    Polarimeters,
    /// It has this span of [`HepmcParsed::incoming`].
    Vertex {
        id: Field<i32>,
        incoming: Range<usize>,
    },
    Particle {
        id: Field<i32>,
        parent: Field<i32>,
        reals: [Range<usize>; REALS.len()],
        status: Field<i32>,
    },
}

/// The event last read.
#[derive(Default)]
pub(in crate::formats) struct HepmcParsed {
    /// In GeV. A row's origin is its id.
    pub record: Vec<Particle>,
    pub scale: Option<f64>,
    pub alpha_qed: Option<f64>,
    /// The event's momentum units in a GeV.
    pub(super) unit: f64,
    /// Its length units in a mm.
    pub(super) length_unit: f64,
    pub(super) vertex_count: Field<i32>,
    pub(super) particle_count: Field<i32>,
    pub(super) lines: Vec<(Range<usize>, Line)>,
    pub(super) weights: Vec<Field<f64>>,
    /// Each cross section, followed by its error.
    pub(super) cross_sections: Vec<Field<f64>>,
    /// The particles that enter the vertices.
    pub(super) incoming: Vec<Field<i32>>,
    /// The first and last incoming particle of each vertex that has a line.
    vertex_mothers: Vec<Option<[i32; 2]>>,
    /// Attributes precede their particles, and wait here.
    colours_and_spins: Vec<([i32; 2], f64)>,
}

impl HepmcParsed {
    pub fn weights(&self) -> impl ExactSizeIterator<Item = f64> {
        self.weights.iter().map(|weight| weight.value)
    }

    pub fn weight(&self) -> f64 {
        self.weights().next().unwrap_or(1.0)
    }

    pub fn estimate(&self) -> Option<Estimate> {
        let [cross_section, error] = self.cross_sections.first_chunk()?;
        Some(Estimate { value: cross_section.value, error: error.value })
    }

    /// Where the particle `id` starts, in the event's units. A vertex without a position has that of the one before.
    pub(super) fn start_position(&self, text: &[u8], id: usize) -> [f64; 4] {
        let position = |line: &[u8]| {
            let mut fields = Fields::new(line, memchr::memchr(b'@', line)? + 1);
            Some([(); 4].map(|()| fields.finite("").unwrap_or(0.0)))
        };
        let end_position = |row: &Particle| {
            self.lines.iter().find_map(|(span, line)| match line {
                Line::Vertex { incoming, .. }
                    if self.incoming[incoming.clone()].iter().any(|id| id.value == row.origin as i32) =>
                {
                    position(&text[span.clone()])
                }
                _ => None,
            })
        };
        let lineage = std::iter::successors(self.record.get(id - 1), |row| self.record.get(row.mother()?));
        let of_event = || position(&text[lines(text).next()?]);
        lineage.take(self.record.len()).skip(1).find_map(end_position).or_else(of_event).unwrap_or_default()
    }

    /// Also sets the process and coupling of `event`.
    pub fn parse(&mut self, text: &[u8], event: &mut Event) -> Result<(), Fault> {
        (event.process_id, event.alpha_s) = (0, 0.0);
        let mut lines = lines(text);
        self.begin(Fields::new(&text[..lines.next().map_or(0, |line| line.end)], text.len().min(1)))?;
        for line in lines {
            let fields = Fields::new(text[..line.end].trim_ascii_end(), line.start + 1);
            let read = match text[line.start..fields.text.len().max(line.start)] {
                [b'P', ..] => Some(self.read_particle(fields)?),
                [b'V', ..] => Some(self.read_vertex(fields)?),
                [b'A', ..] => self.read_attribute(fields, event)?,
                // A later one names the weights of the next run.
                [b'W', ..] if self.record.is_empty() => {
                    Some(Line::Weights(read_list(fields, "a weight", &mut self.weights)?))
                }
                [b'U', ..] => self.read_unit(fields).map(|()| None)?,
                _ => None,
            };
            self.lines.extend(read.map(|read| (line, read)));
        }
        self.finish()
    }

    fn begin(&mut self, mut fields: Fields) -> Result<(), Fault> {
        fields.skip("the event's number")?;
        let mut count = |name| match fields.integer(name)? {
            count @ 0..=MOST_PARTICLES => Ok(fields.placed(count)),
            count => {
                Err(Fault::limit(0, format!("{name} is {count}, but the limit is 0 to {MOST_PARTICLES}")))
            }
        };
        self.vertex_count = count("the number of vertices")?;
        self.particle_count = count("the number of particles")?;
        (self.unit, self.length_unit, self.scale, self.alpha_qed) = (1.0, 1.0, None, None);
        self.record.clear();
        self.lines.clear();
        self.weights.clear();
        self.cross_sections.clear();
        self.incoming.clear();
        self.vertex_mothers.clear();
        self.vertex_mothers.resize(self.vertex_count.value as usize, None);
        self.colours_and_spins.clear();
        self.colours_and_spins.resize(self.particle_count.value as usize, ([0; 2], Particle::UNKNOWN_SPIN));
        Ok(())
    }

    fn read_unit(&mut self, mut fields: Fields) -> Result<(), Fault> {
        fields.skip("the momentum unit")?;
        self.unit = match &fields.text[fields.span.clone()] {
            unit if unit.eq_ignore_ascii_case(b"GEV") => 1.0,
            unit if unit.eq_ignore_ascii_case(b"MEV") => 1e3,
            _ => return Err(Fault::new(fields.span.start, "the momentum unit is neither GEV nor MEV")),
        };
        if fields.text[fields.span.end..].trim_ascii().eq_ignore_ascii_case(b"CM") {
            self.length_unit = 0.1;
        }
        Ok(())
    }

    /// A particle's id, or a vertex's if negative, or 0.
    fn checked_id(&self, Field { value: id, span }: Field<i32>) -> Result<Field<i32>, Fault> {
        let (kind, count) =
            if id < 0 { ("vertex", &self.vertex_count) } else { ("particle", &self.particle_count) };
        if id.unsigned_abs() > count.value as u32 {
            return Err(Fault::new(
                span.start,
                format!("there is no {kind} {id}, since the `E` line declares {}", count.value),
            ));
        }
        Ok(Field { value: id, span })
    }

    fn read_particle(&mut self, mut fields: Fields) -> Result<Line, Fault> {
        let id = self.checked_id(fields.integer_field("the particle's id")?)?;
        let origin = self.record.len() as u32 + 1;
        if id.value != origin as i32 {
            return Err(Fault::new(
                id.span.start,
                format!("particle {} stands where particle {origin} should", id.value),
            ));
        }
        let parent = self.checked_id(fields.integer_field("the particle's parent")?)?;
        let code = fields.integer("the PDG code")?;
        let (mut values, mut reals) = ([0.0; REALS.len()], [const { 0..0 }; REALS.len()]);
        for (column, name) in REALS.into_iter().enumerate() {
            (values[column], reals[column]) = (fields.finite(name)?, fields.span.clone());
        }
        let status = fields.integer_field("the status")?;
        if fields.next_start() < fields.text.len() {
            return Err(Fault::new(fields.span.end, "a particle's line has more than 9 numbers"));
        }
        let [px, py, pz, e, mass] = values;
        let bare = Particle::new(code, status.value, Momentum::new(px, py, pz, e), mass);
        self.record.push(Particle { mothers: [parent.value; 2], origin, ..bare });
        Ok(Line::Particle { id, parent, reals, status })
    }

    fn read_vertex(&mut self, mut fields: Fields) -> Result<Line, Fault> {
        let id = self.checked_id(fields.integer_field("the vertex's id")?)?;
        if id.value >= 0 || self.vertex_mothers[vertex_index(id.value)].is_some() {
            return Err(Fault::new(
                id.span.start,
                format!("the vertex's id {} is not negative, or is used twice", id.value),
            ));
        }
        fields.integer("the vertex's status")?;
        let (text, first, mut at) = (fields.text, self.incoming.len(), fields.next_start());
        let malformed = |at| Fault::new(at, "a vertex's incoming particles must be listed as in [1,2]");
        let mut expected = b'[';
        while text.get(at) == Some(&expected) {
            at = Fields::new(text, at + 1).next_start();
            if let Some((particle, length)) = read_integer(&text[at..]).filter(|&(particle, _)| particle >= 0)
            {
                self.incoming.extend(
                    Some(self.checked_id(Field { value: particle, span: at..at + length })?)
                        .filter(|id| id.value > 0),
                );
                at = Fields::new(text, at + length).next_start();
            }
            expected = b',';
        }
        if expected == b'[' || text.get(at) != Some(&b']') {
            return Err(malformed(id.span.start));
        }
        let incoming = &self.incoming[first..];
        let mothers = [incoming.first(), incoming.last()].map(|particle| particle.map_or(0, |id| id.value));
        self.vertex_mothers[vertex_index(id.value)] = Some(mothers);
        Ok(Line::Vertex { id, incoming: first..self.incoming.len() })
    }

    fn read_attribute(&mut self, mut fields: Fields, event: &mut Event) -> Result<Option<Line>, Fault> {
        // One without an owner belongs to the next run.
        let Ok(owner) = fields.integer("") else { return Ok(None) };
        let owner = self.checked_id(fields.placed(owner))?;
        let name = fields.skip("").map_or(&[][..], |()| &fields.text[fields.span.clone()]);
        let name = str::from_utf8(name).unwrap_or_default();
        let particle = usize::try_from(owner.value - 1).ok().map(|index| &mut self.colours_and_spins[index]);
        match (owner.value, particle, name) {
            (0, _, names::CROSS_SECTION) => return self.read_cross_sections(fields).map(Some),
            (0, _, polarimeters::NAME) => return Ok(Some(Line::Polarimeters)),
            (0, _, names::REMARK) => return Ok(Some(Line::Remark)),
            (0, _, names::PROCESS) => event.process_id = fields.integer(name)?,
            (0, _, names::ALPHA_QCD) => event.alpha_s = fields.real(name)?,
            (0, _, names::ALPHA_QED) => self.alpha_qed = fields.finite(name).ok(),
            (0, _, names::SCALE) => self.scale = fields.finite(name).ok(),
            (_, Some((_, spin)), names::SPIN) => *spin = fields.finite(name).unwrap_or(*spin),
            (_, Some((colours, _)), names::BOTH_COLOURS) => {
                *colours = colours.map(|old| fields.integer(name).unwrap_or(old))
            }
            (_, Some((colours, _)), _) => {
                if let Some(index) = names::COLOURS.iter().position(|&colour| colour == name) {
                    colours[index] = fields.integer(name)?;
                }
            }
            _ => {}
        }
        Ok((owner.value != 0).then_some(Line::Attribute { owner, is_spin: name == names::SPIN }))
    }

    fn read_cross_sections(&mut self, fields: Fields) -> Result<Line, Fault> {
        let Range { start, end } = read_list(fields, "a cross section", &mut self.cross_sections)?;
        // The third and fourth numbers count events.
        self.cross_sections.drain(end.min(start + 2)..end.min(start + 4));
        Ok(Line::CrossSection(start..self.cross_sections.len()))
    }

    fn finish(&mut self) -> Result<(), Fault> {
        let (declared, found) = (self.particle_count.value, self.record.len());
        if declared as usize != found {
            return Err(Fault::new(
                0,
                format!("the `E` line says {declared} particles, but the event has {found}"),
            ));
        }
        for (row, &(colours, spin)) in self.record.iter_mut().zip(&self.colours_and_spins) {
            (row.colours, row.spin) = (colours, spin);
            if let vertex @ ..0 = row.mothers[0] {
                let missing = || {
                    Fault::new(
                        0,
                        format!("particle {} comes from vertex {vertex}, which has no line", row.origin),
                    )
                };
                row.mothers = self.vertex_mothers[vertex_index(vertex)].ok_or_else(missing)?;
            }
            if self.unit != 1.0 {
                let Momentum { px, py, pz, e } = row.momentum;
                let [px, py, pz, e, mass] = [px, py, pz, e, row.mass].map(|value| value / self.unit);
                (row.momentum, row.mass) = (Momentum::new(px, py, pz, e), mass);
            }
        }
        Ok(())
    }
}

/// Vertices count down from −1.
pub(super) fn vertex_index(id: i32) -> usize {
    (-1 - id) as usize
}

/// Appends the rest of a line to `list`, and returns its place there.
fn read_list(mut fields: Fields, name: &str, list: &mut Vec<Field<f64>>) -> Result<Range<usize>, Fault> {
    let start = list.len();
    while fields.next_start() < fields.text.len() {
        let value = if list.is_empty() { fields.finite(name)? } else { fields.real(name)? };
        list.push(fields.placed(value));
    }
    Ok(start..list.len())
}
