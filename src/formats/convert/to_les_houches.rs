//! HepMC3 in, Les Houches out: the hard process and its decays, without any shower.

use std::io::Write;

use super::beams::order_incoming;
use crate::event::Event;
use crate::formats::lhef::{self, Layout};
use crate::formats::weights::WeightEdits;
use crate::formats::{
    Codec, DeclaredSample, Estimate, EventText, Fault, Purpose, Scaling, Stamp, Translation, hepmc3,
};
use crate::settings::DensityForm;
use crate::shower_record::View;

/// What Les Houches has for a scale or coupling that is not known.
const UNKNOWN: f64 = -1.0;

pub(in crate::formats) struct ToLesHouches {
    sample: DeclaredSample,
    /// The ids of the weights after the first.
    ids: Vec<String>,
    /// HepMC3 has one cross section, so all events become one process.
    process: i32,
    largest_weight: f64,
}

impl ToLesHouches {
    pub fn new(head: hepmc3::HepmcHead) -> Self {
        let name = |index: usize| head.weight_names.get(index).cloned().unwrap_or_else(|| index.to_string());
        let largest_weight = head.first_weights.first().map_or(1.0, |weight| weight.abs());
        Self {
            ids: (1..head.first_weights.len()).map(name).collect(),
            sample: DeclaredSample {
                unweighted: largest_weight == 1.0,
                needs_weights_in_pb: !head.has_weights_in_pb,
                ..head.sample
            },
            process: head.first_process,
            largest_weight,
        }
    }

    /// The head that the input would have as a Les Houches file.
    fn head_text(&self, sample: &DeclaredSample, history: &str) -> String {
        let weights: String = self
            .ids
            .iter()
            .map(|id| lhef::escaped(id))
            .map(|id| format!("<weight id=\"{id}\"> {id} </weight>\n"))
            .collect();
        let group =
            format!("<initrwgt>\n<weightgroup name=\"HepMC3\">\n{weights}</weightgroup>\n</initrwgt>\n");
        let group = if weights.is_empty() { "" } else { &group };
        let DeclaredSample { beams: [first, second], beam_energies: [first_energy, second_energy], .. } =
            sample;
        let strategy = if sample.unweighted { -3 } else { -4 };
        let (cross_section, error) =
            sample.processes.first().map_or((0.0, 0.0), |all| (all.cross_section, all.error));
        format!(
            "<LesHouchesEvents version=\"3.0\">\n<header>\n{history}{group}</header>\n<init>\n\
             {first} {second} {first_energy:e} {second_energy:e} -1 -1 -1 -1 {strategy} 1\n\
             {cross_section:e} {error:e} {:e} {}\n</init>",
            self.largest_weight, self.process
        )
    }
}

impl Translation for ToLesHouches {
    fn sample(&self) -> &DeclaredSample {
        &self.sample
    }

    fn write_head(&self, input: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        let (sample, history) =
            (self.sample.updated(scaling.estimate), lhef::history(&hepmc3::as_les_houches(input)));
        let scaling = Scaling { processes: vec![scaling.overall], ..*scaling };
        let plain = self.head_text(&sample, "").into_bytes();
        let whole = self.head_text(&sample, &String::from_utf8_lossy(&history)).into_bytes();
        // A history with stray tags could hide the real <init> block.
        let is_sound = lhef::LhefHead::read(&whole).is_ok_and(|head| head.length() == whole.len());
        let text = if is_sound { whole } else { plain };
        lhef::LhefHead::read(&text).expect("it is a valid head").write(&text, stamp, &scaling, out);
    }

    fn codec(&self, _: &Scaling) -> Box<dyn Codec> {
        Box::new(LesHouchesWriter {
            ids: self.ids.clone(),
            escaped_ids: self.ids.iter().map(|id| lhef::escaped(id)).collect(),
            process: self.process,
            ..LesHouchesWriter::default()
        })
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        lhef::write_tail(&[], "\n", out);
        hepmc3::write_tail(tail, "\n", &mut Vec::new())
    }
}

#[derive(Default)]
struct LesHouchesWriter {
    parsed: hepmc3::HepmcParsed,
    view: View,
    hard: Event,
    ids: Vec<String>,
    /// The ids of the input's weights and of the new ones, fit for XML.
    escaped_ids: Vec<String>,
    edits: WeightEdits,
    density_form: DensityForm,
    process: i32,
}

impl Codec for LesHouchesWriter {
    fn follow(&mut self, stamp: &Stamp) {
        self.edits = WeightEdits::new(stamp, hepmc3::weight_name);
        let new_ids = stamp.new_weights.iter().map(|weight| &weight.id);
        self.escaped_ids = self.ids.iter().chain(new_ids).map(|id| lhef::escaped(id)).collect();
        self.density_form = stamp.density_form;
    }

    /// `read` refuses an event with another number of weights.
    fn odd_weights(&mut self, _: EventText) -> Option<String> {
        None
    }

    fn read(&mut self, source: EventText, purpose: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.parsed.parse(source.text, event)?;
        if self.parsed.weights().len().max(1) != self.ids.len() + 1 {
            return Err(Fault::new(0, "it has another number of weights than the first event; write .hepmc"));
        }
        if let Purpose::Decay(scope) = purpose {
            // This refuses a parent that the hard process would leave out.
            self.view.prepare(&self.parsed.record, scope, event)?;
        }
        self.view.show(&self.parsed.record, event)?;
        Ok(self.parsed.weight())
    }

    fn estimate(&self) -> Option<Estimate> {
        self.parsed.estimate()
    }

    fn write(&mut self, _: EventText, event: &Event, factor: f64, out: &mut Vec<u8>) -> Result<(), Fault> {
        let Self { parsed, hard, ids, escaped_ids, edits, process, .. } = self;
        hard.clone_from(event);
        View::remove_bystanders(hard);
        order_incoming(&mut hard.particles);
        let (count, weight) = (hard.particles.len(), parsed.weight() * factor);
        let (scale, alpha) = (parsed.scale.unwrap_or(UNKNOWN), parsed.alpha_qed.unwrap_or(UNKNOWN));
        let alpha_s = if hard.alpha_s > 0.0 { hard.alpha_s } else { UNKNOWN };
        let _ = write!(out, "\n<event>\n{count} {process} {weight:e} {scale:e} {alpha:e} {alpha_s:e}");
        hard.particles.iter().for_each(|particle| Layout::PLAIN.write_row(particle, out));
        if !escaped_ids.is_empty() {
            out.extend_from_slice(b"\n<rwgt>");
            let old = ids.iter().zip(parsed.weights().skip(1));
            let old =
                old.map(|(id, old)| edits.factor_on(id.as_bytes(), event, factor).map(|factor| old * factor));
            for (id, value) in escaped_ids.iter().zip(old.chain(edits.new_values(event, weight).map(Ok))) {
                let _ = write!(out, "\n<wgt id=\"{id}\"> {:e} </wgt>", value?);
            }
            out.extend_from_slice(b"\n</rwgt>");
        }
        out.push(b'\n');
        lhef::write_remark(event, self.density_form, "\n", out);
        out.extend_from_slice(b"</event>");
        Ok(())
    }
}
