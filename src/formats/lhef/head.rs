//! All that precedes the events: the header and the `<init>` block.

use std::ops::Range;

use memchr::memmem;

use super::framing::{Outline, outline};
use super::markup::{Tags, is_tag, write_escaped};
use super::weight_tags::WeightTag;
use super::{declarations, totals};
use crate::formats::fields::{Field, Fields, newline_of};
use crate::formats::number::FEWEST_DIGITS;
use crate::formats::patch::Patch;
use crate::formats::{DeclaredProcess, Fault, Sample, Scaling, Stamp};

pub(in crate::formats) struct LhefHead {
    pub sample: Sample,
    pub(super) newline: &'static str,
    /// The names of the numbers in an event's `<weights>`.
    pub listed_ids: Vec<Vec<u8>>,
    /// How many of those the head declares.
    declared_weights: usize,
    pub(super) is_first_version: bool,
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
        let strategy = (fields.integer("IDWTUP")?, fields.span.clone());
        let declared = fields.integer("NPRUP")?;
        let mut sample = Sample {
            beams,
            beam_energies,
            processes: Vec::new(),
            unweighted: strategy.0.unsigned_abs() == 3,
            ..Sample::default()
        };
        let mut cross_sections = Vec::new();
        let mut numbers_end = fields.span.end;
        // Merged files often list more processes than NPRUP says, and each must be scaled.
        while fields.start_record() {
            let mut read = |name| Ok::<_, Fault>((fields.real(name)?, fields.span.clone()));
            let numbers = (|| Ok([read("XSECUP")?, read("XERRUP")?, read("XMAXUP")?]))();
            match numbers.and_then(|numbers| Ok((numbers, fields.integer("LPRUP")?))) {
                Ok((numbers, id)) => {
                    sample.processes.push(DeclaredProcess {
                        id: Some(id),
                        cross_section: numbers[0].0,
                        error: numbers[1].0,
                    });
                    cross_sections.push(numbers);
                    numbers_end = fields.span.end;
                }
                Err(fault) if (cross_sections.len() as i64) < i64::from(declared) => return Err(fault),
                Err(_) => break,
            }
            if cross_sections.len() > MOST_PROCESSES {
                return Err(Fault::new(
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
        matches!(self.strategy.0.unsigned_abs(), 1 | 4)
    }

    pub fn write(&self, text: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        let Some(Stamp { new_weights, .. }) = stamp.filter(|stamp| !stamp.new_weights.is_empty()) else {
            return self.write_scaled(text, stamp, scaling, out);
        };
        let mut scaled = Vec::new();
        self.write_scaled(text, stamp, scaling, &mut scaled);
        let unnamed = self.listed_ids[self.declared_weights..].iter();
        let unnamed = unnamed.map(|id| (String::from_utf8_lossy(id).into(), "from the input".into()));
        let weights: Vec<_> = unnamed.chain(new_weights.iter().cloned()).collect();
        declarations::declare(&scaled, &weights, self.newline, out);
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
        if scaling.weighted.is_some() {
            patch.set_integer(self.strategy.1.clone(), 4 * self.strategy.0.signum());
        }
        for (numbers, factors) in self.cross_sections.iter().zip(&scaling.processes) {
            let [cross_section, error, largest] = numbers.clone();
            patch.scale(cross_section, factors.mean);
            patch.scale(error, factors.mean.abs());
            match scaling.weighted {
                Some(weighted) => patch.set_real(largest.1, weighted.largest_weight, FEWEST_DIGITS),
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
        write_card(stamp.seed, &stamp.card, newline, out);
        out.extend_from_slice(close.as_bytes());
    }
}

/// The element that tells of one of our runs.
pub(in crate::formats) fn write_card(seed: u64, card: &str, newline: &str, out: &mut Vec<u8>) {
    let version = env!("CARGO_PKG_VERSION");
    out.extend_from_slice(format!("<spindecay version=\"{version}\" seed=\"{seed}\">{newline}").as_bytes());
    for line in card.lines() {
        write_escaped(line, out);
        out.extend_from_slice(newline.as_bytes());
    }
    out.extend_from_slice(format!("</spindecay>{newline}").as_bytes());
}

/// The elements of a head that say how its events were made and decayed, each on lines of its own.
pub(in crate::formats) fn history(head: &[u8]) -> Vec<u8> {
    const ELEMENTS: [&str; 6] = ["mg5proccard", "mgruncard", "slha", "mgparamcard", "madspin", "spindecay"];
    let (lower_case, mut kept, mut end) = (head.to_ascii_lowercase(), Vec::new(), 0);
    for at in Tags::new(&lower_case, 0) {
        let Some(name) = ELEMENTS.iter().find(|name| at >= end && is_tag(&lower_case, at, name)) else {
            continue;
        };
        let closing = format!("</{name}>");
        let Some(length) = memmem::find(&lower_case[at..], closing.as_bytes()) else { continue };
        end = at + length + closing.len();
        kept.extend_from_slice(&head[at..end]);
        kept.push(b'\n');
    }
    kept
}

const MOST_PROCESSES: usize = 100_000;
