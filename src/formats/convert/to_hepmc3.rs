//! Les Houches in, HepMC3 out.

use std::collections::HashSet;
use std::io::Write;

use super::graph::Graph;
use crate::event::Event;
use crate::formats::hepmc3::{self, Style, names};
use crate::formats::{Codec, EventText, Fault, Purpose, Sample, Scaling, Stamp, Translation, lhef};

/// The id of each weight after XWGTUP, if it has one.
type WeightIds = Vec<Option<Vec<u8>>>;

pub(in crate::formats) struct ToHepmc3 {
    head: lhef::Head,
    /// The first event's. HepMC3 has one list for a run.
    ids: WeightIds,
}

impl ToHepmc3 {
    pub fn new(head: lhef::Head, first_event: &[u8]) -> Self {
        let (mut first, mut ids) = (lhef::Parsed::default(), Vec::new());
        // The run itself reports a fault.
        if first
            .read(EventText { before: &[], text: first_event }, Purpose::Copy, &mut Event::default())
            .is_ok()
        {
            let _ = first.further_weights(first_event, |id, _| ids.push(id.map(<[u8]>::to_vec)));
        }
        Self { head, ids }
    }

    /// HepMC3 wants them distinct, and without spaces.
    fn weight_names(&self) -> Vec<String> {
        let mut taken = HashSet::new();
        let ids = self.ids.iter().map(|id| String::from_utf8_lossy(id.as_deref().unwrap_or_default()));
        let name = |(index, id): (usize, std::borrow::Cow<str>)| {
            let mut name = id.split_whitespace().collect::<Vec<_>>().join("_");
            if name.is_empty() {
                name = format!("weight_{index}");
            }
            while !taken.insert(name.clone()) {
                name = format!("{name}_{index}");
            }
            name
        };
        ["Default".into()].into_iter().chain(ids).enumerate().map(name).collect()
    }
}

impl Translation for ToHepmc3 {
    fn sample(&self) -> &Sample {
        &self.head.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, _: &Scaling, out: &mut Vec<u8>) {
        hepmc3::OPENING.iter().for_each(|line| drop(writeln!(out, "{line}")));
        hepmc3::write_weight_names(&self.weight_names(), out);
        stamp.inspect(|stamp| hepmc3::write_stamp(stamp, "\n", out));
        hepmc3::write_carried_header(head, out);
    }

    fn codec(&self, scaling: &Scaling) -> Box<dyn Codec> {
        let sample = scaling.apply(self.sample());
        let error = sample.processes.iter().map(|process| process.error).fold(0.0, f64::hypot);
        let mut cross_section_line = Vec::new();
        if (sample.cross_section() + error).is_finite() {
            // The numbers of accepted and attempted events are not known. HepMC3 3.1 needs a value for each weight.
            let (total, out) = ([sample.cross_section(), error], &mut cross_section_line);
            Style::write_numbers(&format!("A 0 {}", names::CROSS_SECTION), &[], &total, out);
            Style::write_numbers("", &[-1, -1], &total.repeat(self.ids.len()), out);
            Style::PLAIN.end_line(&[], out);
        }
        Box::new(Hepmc3Writer { ids: self.ids.clone(), cross_section_line, ..Hepmc3Writer::default() })
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        hepmc3::write_tail(&[], "\n", out);
        self.head.write_tail(tail, &mut Vec::new())
    }
}

#[derive(Default)]
struct Hepmc3Writer {
    parsed: lhef::Parsed,
    ids: WeightIds,
    /// XWGTUP, and one for each id.
    weights: Vec<f64>,
    cross_section_line: Vec<u8>,
    graph: Graph,
}

impl Codec for Hepmc3Writer {
    fn read(&mut self, source: EventText, purpose: Purpose, event: &mut Event) -> Result<f64, Fault> {
        let Self { parsed, ids, weights, .. } = self;
        weights.clear();
        weights.push(parsed.read(source, purpose, event)?);
        let mut are_alike = true;
        parsed.further_weights(source.text, |id, weight| {
            are_alike &= ids.get(weights.len() - 1).is_some_and(|first| first.as_deref() == id);
            weights.push(weight);
        })?;
        if !are_alike || weights.len() != ids.len() + 1 {
            let message =
                "its list of weights is not the first event's, and HepMC3 has one list for all; write .lhe";
            return Err(Fault::new(0, message));
        }
        Ok(weights[0])
    }

    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let style = Style::PLAIN;
        self.graph.build(&event.particles);
        let _ = write!(out, "E {}", event.number);
        style.end_line(&[self.graph.vertices, event.particles.len() as i32], out);
        self.weights.iter_mut().for_each(|weight| *weight *= factor);
        Style::write_numbers("U GEV MM\nW", &[], &self.weights, out);
        style.end_line(&[], out);
        out.extend_from_slice(&self.cross_section_line);
        style.write_attribute(0, names::ALPHA_QCD, &[event.alpha_s], &[], out);
        if let Some([scale, alpha]) = self.parsed.scale_and_alpha(source.text) {
            style.write_attribute(0, names::ALPHA_QED, &[alpha], &[], out);
            style.write_attribute(0, names::SCALE, &[scale], &[], out);
        }
        style.write_attribute(0, names::PROCESS, &[], &[event.process_id], out);
        self.graph.write(&event.particles, out);
        Ok(())
    }
}
