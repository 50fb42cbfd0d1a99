//! Les Houches in, HepMC3 out.

use std::collections::HashSet;
use std::io::Write;

use super::beams::{add_beams, beams_of};
use super::graph::Graph;
use crate::event::{Event, GroupPlace, Particle};
use crate::formats::hepmc3::{self, Style, names};
use crate::formats::polarimeters;
use crate::formats::weights::WeightEdits;
use crate::formats::{
    Codec, DeclaredProcess, DeclaredSample, Estimate, EventText, Fault, Purpose, Scaling, Stamp, Translation,
    lhef,
};
use crate::text::tags::unescaped;

/// The id of each weight after XWGTUP, if it has one.
type WeightIds = Vec<Option<Vec<u8>>>;

pub(in crate::formats) struct ToHepmc3 {
    head: lhef::LhefHead,
    /// The ids of the first event's weights. HepMC3 has one list for a run.
    ids: WeightIds,
}

impl ToHepmc3 {
    pub fn new(mut head: lhef::LhefHead, first_event: &[u8]) -> Self {
        head.weight_list = lhef::WeightList::new(&head.listed_ids, first_event);
        let (mut first, mut ids) = (lhef::LhefParsed::default(), Vec::new());
        // The run itself reports a fault.
        if first.parse(first_event, &mut Event::default()).is_ok() {
            let _ = lhef::list_weights(first_event, first.rows_end(), &[], |id, _, _| {
                ids.push(id.map(<[u8]>::to_vec));
                Ok(())
            });
        }
        // Where the weights give the cross section, XSECUP may be a placeholder, such as POWHEG's −1.
        let is_placeholder = |process: &DeclaredProcess| {
            process.cross_section == 0.0 || (process.cross_section.abs() == 1.0 && process.error.abs() == 1.0)
        };
        head.sample.needs_mean_weight =
            head.has_weights_in_pb() && head.sample.processes.iter().all(is_placeholder);
        Self { head, ids }
    }

    /// HepMC3 wants the names distinct, and without spaces.
    fn weight_names(&self, stamp: Option<&Stamp>) -> Vec<String> {
        let mut taken = HashSet::new();
        let ids =
            self.ids.iter().map(|id| unescaped(&String::from_utf8_lossy(id.as_deref().unwrap_or_default())));
        let name = |(index, id): (usize, String)| {
            let mut name = hepmc3::weight_name(&id);
            if name.is_empty() {
                name = format!("weight_{index}");
            }
            while !taken.insert(name.clone()) {
                name = format!("{name}_{index}");
            }
            name
        };
        let new_ids = stamp.iter().flat_map(|stamp| &stamp.new_weights).map(|weight| weight.id.clone());
        ["Default".into()].into_iter().chain(ids).chain(new_ids).enumerate().map(name).collect()
    }
}

impl Translation for ToHepmc3 {
    fn sample(&self) -> &DeclaredSample {
        &self.head.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, _: &Scaling, out: &mut Vec<u8>) {
        hepmc3::OPENING.iter().for_each(|line| drop(writeln!(out, "{line}")));
        hepmc3::write_weight_names(&self.weight_names(stamp), "\n", out);
        stamp.inspect(|stamp| hepmc3::write_stamp(stamp, "\n", out));
        let carried =
            stamp.iter().flat_map(|stamp| &stamp.parameters).fold(head.to_vec(), lhef::with_used_parameters);
        hepmc3::write_carried_header(&carried, "\n", out);
    }

    fn codec(&self, scaling: &Scaling) -> Box<dyn Codec> {
        let sample = scaling.apply(self.sample());
        let error = sample.processes.iter().map(|process| process.error).fold(0.0, f64::hypot);
        Box::new(Hepmc3Writer {
            ids: self.ids.clone(),
            listed_ids: self.head.listed_ids.clone(),
            weight_list: Some(self.head.weight_list.clone()),
            cross_section: Estimate { value: sample.cross_section(), error },
            beams: beams_of(&sample),
            ..Hepmc3Writer::default()
        })
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        hepmc3::write_tail(&[], "\n", out);
        self.head.write_tail(tail, &mut Vec::new())
    }
}

#[derive(Default)]
struct Hepmc3Writer {
    parsed: lhef::LhefParsed,
    ids: WeightIds,
    listed_ids: Vec<Vec<u8>>,
    weight_list: Option<lhef::WeightList>,
    edits: WeightEdits,
    weight: f64,
    /// All the weights that are written.
    weights: Vec<f64>,
    cross_section: Estimate,
    cross_section_line: Vec<u8>,
    beams: Option<[Particle; 2]>,
    /// HepMC3's readers know the events of a group by their equal numbers.
    number: u64,
    rows: Vec<Particle>,
    graph: Graph,
}

impl Hepmc3Writer {
    fn gather_weights(&mut self, text: &[u8], event: &Event, factor: f64) -> Result<(), Fault> {
        let Self { parsed, ids, listed_ids, edits, weights, .. } = self;
        weights.clear();
        weights.push(self.weight * factor);
        let mut are_alike = true;
        lhef::list_weights(text, parsed.rows_end(), listed_ids, |id, name, weight| {
            are_alike &= ids.get(weights.len() - 1).is_some_and(|first| first.as_deref() == id);
            edits.factor_on(name, event, factor).map(|factor| weights.push(weight * factor))
        })?;
        if !are_alike || weights.len() != ids.len() + 1 {
            let message =
                "its list of weights is not the first event's, and HepMC3 has one list for all; write .lhe";
            return Err(Fault::new(0, message));
        }
        weights.extend(edits.new_values(event, self.weight * factor));
        Ok(())
    }

    fn write_cross_section(&mut self, out: &mut Vec<u8>) {
        let Estimate { value, error } = self.cross_section;
        let line = &mut self.cross_section_line;
        if line.is_empty() && (value + error).is_finite() {
            let total = [value, error];
            // The numbers of accepted and attempted events are not known. HepMC3 3.1 needs a value for each weight.
            Style::write_numbers(&format!("A 0 {}", names::CROSS_SECTION), &[], &total, line);
            Style::write_numbers("", &[-1, -1], &total.repeat(self.weights.len() - 1), line);
            Style::PLAIN.end_line(&[], line);
        }
        out.extend_from_slice(line);
    }
}

impl Codec for Hepmc3Writer {
    fn follow(&mut self, stamp: &Stamp) {
        self.edits = WeightEdits::new(stamp, lhef::escaped);
    }

    fn read(&mut self, source: EventText, _: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.weight = self.parsed.parse(source.text, event)?;
        Ok(self.weight)
    }

    fn odd_weights(&mut self, source: EventText) -> Option<String> {
        self.weight_list.as_ref()?.oddity(source.text, self.parsed.rows_end())
    }

    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let style = Style::PLAIN;
        self.gather_weights(source.text, event, factor)?;
        self.rows.clone_from(&event.particles);
        self.beams.inspect(|&beams| add_beams(&mut self.rows, beams));
        self.graph.build(&self.rows);
        if event.group != Some(GroupPlace::Later) {
            self.number = event.number;
        }
        let _ = write!(out, "E {}", self.number);
        style.end_line(&[self.graph.vertices, self.rows.len() as i32], out);
        Style::write_numbers("U GEV MM\nW", &[], &self.weights, out);
        style.end_line(&[], out);
        self.write_cross_section(out);
        style.write_attribute(0, names::ALPHA_QCD, &[event.alpha_s], &[], out);
        if let Some([scale, alpha]) = self.parsed.scale_and_alpha(source.text) {
            style.write_attribute(0, names::ALPHA_QED, &[alpha], &[], out);
            style.write_attribute(0, names::SCALE, &[scale], &[], out);
        }
        style.write_attribute(0, names::PROCESS, &[], &[event.process_id], out);
        style.write_remark(names::REMARK, &event.remark, out);
        style.write_remark(polarimeters::NAME, &polarimeters::text(event, &event.particles), out);
        self.graph.write(&self.rows, out);
        Ok(())
    }
}
