//! Reads a head, and writes it again with its new cross sections and the record of the run.

use std::ops::Range;

use super::parameters::with_used_parameters;
use super::{declarations, record, totals};
use crate::formats::lhef::framing::{Outline, outline};
use crate::formats::lhef::weight_list::WeightList;
use crate::formats::lhef::weight_tags::WeightTag;
use crate::formats::numbers::fields::{Field, Fields, newline_of};
use crate::formats::numbers::number::FEWEST_DIGITS;
use crate::formats::numbers::patch::Patch;
use crate::formats::{DeclaredProcess, DeclaredSample, Fault, NewWeight, Scaling, Stamp};
use crate::text::tags::Tags;

const MOST_PROCESSES: usize = 100_000;

pub(in crate::formats) struct LhefHead {
    pub sample: DeclaredSample,
    pub newline: &'static str,
    /// The names of the numbers in an event's `<weights>`.
    pub listed_ids: Vec<Vec<u8>>,
    /// How many of those the head declares.
    declared_weights: usize,
    pub weight_list: WeightList,
    pub is_first_version: bool,
    outline: Outline,
    /// IDWTUP
    strategy: Field<i32>,
    /// XSECUP, XERRUP and XMAXUP of each process.
    cross_sections: Vec<[Field<f64>; 3]>,
    numbers_end: usize,
}

impl LhefHead {
    pub fn read(text: &[u8]) -> Result<Self, Fault> {
        let outline =
            outline(text, true)?.ok_or_else(|| Fault::new(text.len(), "there is no <init> block"))?;
        let mut fields = Fields::new(text, outline.init.end);
        fields.start_record();
        let mut both = |name| Ok::<_, Fault>([fields.real(name)?, fields.real(name)?]);
        let (beams, beam_energies) = (both("IDBMUP")?.map(|code| code as i32), both("EBMUP")?);
        both("PDFGUP")?;
        both("PDFSUP")?;
        let strategy = fields.integer_field("IDWTUP")?;
        let declared = fields.integer("NPRUP")?;
        let mut sample = DeclaredSample {
            beams,
            beam_energies,
            processes: Vec::new(),
            unweighted: strategy.value.unsigned_abs() == 3,
            ..DeclaredSample::default()
        };
        let mut cross_sections = Vec::new();
        let mut numbers_end = fields.span.end;
        // Merged files often list more processes than NPRUP says, and each must be scaled.
        while fields.start_record() {
            let mut read = |name| fields.real_field(name);
            let numbers = (|| Ok([read("XSECUP")?, read("XERRUP")?, read("XMAXUP")?]))();
            match numbers.and_then(|numbers| Ok((numbers, fields.integer("LPRUP")?))) {
                Ok((numbers, id)) => {
                    let [cross_section, error, _] = &numbers;
                    sample.processes.push(DeclaredProcess {
                        id: Some(id),
                        cross_section: cross_section.value,
                        error: error.value,
                    });
                    cross_sections.push(numbers);
                    numbers_end = fields.span.end;
                }
                Err(fault) if (cross_sections.len() as i64) < i64::from(declared) => return Err(fault),
                Err(_) => break,
            }
            if cross_sections.len() > MOST_PROCESSES {
                return Err(Fault::limit(
                    numbers_end,
                    format!("<init> exceeds the limit of {MOST_PROCESSES} processes"),
                ));
            }
        }
        if (cross_sections.len() as i64) < i64::from(declared) {
            let message = format!("NPRUP is {declared}, but <init> lists {} processes", cross_sections.len());
            return Err(Fault::new(numbers_end, message));
        }
        let listed_ids = declarations::declared_ids(text);
        Ok(Self {
            declared_weights: listed_ids.len(),
            weight_list: WeightList::new(&listed_ids, &[]),
            listed_ids,
            is_first_version: declarations::first_version(text).is_some(),
            sample,
            newline: newline_of(&text[outline.init.start..]),
            outline,
            strategy,
            cross_sections,
            numbers_end,
        })
    }

    /// Names the numbers in the first event's `<weights>` that the head does not, so that new ones can follow them.
    pub fn with_first(mut self, event: &[u8]) -> Self {
        self.weight_list = WeightList::new(&self.listed_ids, event);
        let list = Tags::new(event, 0).filter_map(|at| WeightTag::at(event, at)).find(|tag| tag.is_list);
        let count = list.and_then(|list| list.read(&[], |_, _| Ok(())).ok()).unwrap_or(0);
        self.listed_ids
            .extend((self.declared_weights + 1..=count).map(|place| format!("weight_{place}").into_bytes()));
        self
    }

    /// Up to and with `</init>`.
    pub fn length(&self) -> usize {
        self.outline.length
    }

    /// Whether readers take the mean weight for the cross section (IDWTUP = ±1 or ±4).
    pub fn has_weights_in_pb(&self) -> bool {
        matches!(self.strategy.value.unsigned_abs(), 1 | 4)
    }

    pub fn write(&self, text: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        let mut head = Patch::room_for(text);
        self.write_scaled(text, stamp, scaling, &mut head);
        if let Some(stamp) = stamp {
            head = stamp.parameters.iter().fold(head, with_used_parameters);
            if let Some(events) = stamp.events {
                head = totals::with_at_most(&head, events);
            }
            // A file that had no header and got no card has nothing to lose to MadGraph.
            if stamp.decays && (self.outline.header.is_some() || !stamp.card.is_empty()) {
                head = record::with_madspin_block(&head, self.newline);
            }
            if !stamp.new_weights.is_empty() {
                head = declarations::with_declared(
                    &head,
                    &self.undeclared(stamp),
                    stamp.weight_group.as_deref(),
                    self.newline,
                );
            }
        }
        out.append(&mut head);
    }

    /// The new weights, after those of the input that have no name yet.
    fn undeclared(&self, stamp: &Stamp) -> Vec<NewWeight> {
        let unnamed = self.listed_ids[self.declared_weights..].iter().map(|id| NewWeight {
            id: String::from_utf8_lossy(id).into(),
            description: "from the input".into(),
        });
        unnamed.chain(stamp.new_weights.iter().cloned()).collect()
    }

    fn write_scaled(&self, text: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        let mut patch = Patch::new(text, out);
        let (place, wrap) = self.stamp_place(text);
        totals::scale(text, 0..place.start, scaling, &mut patch);
        if let Some(stamp) = stamp {
            self.write_stamp(stamp, wrap, patch.replace(place.clone()));
        }
        totals::scale(
            text,
            place.end.min(self.outline.init.start)..self.outline.init.start,
            scaling,
            &mut patch,
        );
        let size = if scaling.weighted.is_some() { 4 } else { self.strategy.value.saturating_abs() };
        let strategy = size * if scaling.changes_signs { -1 } else { self.strategy.value.signum() };
        if scaling.weighted.is_some() || strategy != self.strategy.value {
            patch.set_integer(self.strategy.span.clone(), strategy);
        }
        for (numbers, factors) in self.cross_sections.iter().zip(&scaling.processes) {
            let [cross_section, error, largest] = numbers.clone();
            patch.scale(cross_section, factors.mean);
            patch.scale(error, factors.mean.abs());
            match scaling.weighted {
                Some(weighted) => patch.set_real(largest.span, weighted.largest_weight, FEWEST_DIGITS),
                None => patch.scale(largest, factors.largest),
            }
        }
        totals::scale(text, self.numbers_end..text.len(), scaling, &mut patch);
        patch.finish();
    }

    /// The stamp goes at the end of the header. Also returns whether a header must be made for it.
    fn stamp_place(&self, text: &[u8]) -> (Range<usize>, bool) {
        let Outline { header, header_end, init, .. } = &self.outline;
        let header = header.clone().filter(|tag| tag.start < init.start);
        let before = |tag: usize| {
            let start =
                tag - text[..tag].iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            start..start
        };
        match (header_end.filter(|&end| end < init.start), header) {
            (Some(end), _) => (before(end), false),
            (None, Some(tag)) if text[tag.clone()].ends_with(b"/>") => (tag, true),
            (None, header) => (before(init.start), header.is_none()),
        }
    }

    fn write_stamp(&self, stamp: &Stamp, wrap: bool, out: &mut Vec<u8>) {
        let newline = self.newline;
        let (open, close) = if wrap {
            (format!("<header>{newline}"), format!("</header>{newline}"))
        } else {
            Default::default()
        };
        out.extend_from_slice(open.as_bytes());
        record::write_card(stamp.seed, &stamp.card, newline, out);
        out.extend_from_slice(close.as_bytes());
    }
}
