//! All that precedes the events: the header and the `<init>` block.

use super::framing::{Outline, outline};
use super::markup::{Tags, attributes, is_tag, tag_end, write_escaped};
use crate::formats::fields::{Field, Fields, newline_of};
use crate::formats::number::FEWEST_DIGITS;
use crate::formats::patch::Patch;
use crate::formats::{DeclaredProcess, Fault, Sample, Scaling, Stamp};

pub(in crate::formats) struct Head {
    pub sample: Sample,
    pub(super) newline: &'static str,
    outline: Outline,
    /// IDWTUP
    strategy: Field<i32>,
    /// XSECUP, XERRUP and XMAXUP of each process.
    cross_sections: Vec<[Field<f64>; 3]>,
    numbers_end: usize,
}

impl Head {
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
        Ok(Self {
            sample,
            newline: newline_of(&text[outline.init.start..]),
            outline,
            strategy,
            cross_sections,
            numbers_end,
        })
    }

    pub fn write(&self, text: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        let mut patch = Patch::new(text, out);
        if let Some(stamp) = stamp {
            self.write_stamp(text, stamp, &mut patch);
        }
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
        for at in Tags::new(text, self.numbers_end).filter(|&at| is_tag(text, at, "xsecinfo")) {
            scale_xsecinfo(text, at, scaling, &mut patch);
        }
        patch.finish();
    }

    /// Puts the stamp at the end of the header, and makes a header if there is none.
    fn write_stamp(&self, text: &[u8], stamp: &Stamp, patch: &mut Patch) {
        let Outline { header, header_end, init, .. } = &self.outline;
        let header = header.clone().filter(|tag| tag.start < init.start);
        let before = |tag: usize| {
            let start =
                tag - text[..tag].iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            start..start
        };
        let (span, wrap) = match (header_end.filter(|&end| end < init.start), header) {
            (Some(end), _) => (before(end), false),
            (None, Some(tag)) if text[tag.clone()].ends_with(b"/>") => (tag, true),
            (None, header) => (before(init.start), header.is_none()),
        };
        let out = patch.replace(span);
        let newline = self.newline;
        let (open, close) = if wrap {
            (format!("<header>{newline}"), format!("</header>{newline}"))
        } else {
            Default::default()
        };
        let (version, seed) = (env!("CARGO_PKG_VERSION"), stamp.seed);
        out.extend_from_slice(
            format!("{open}<spindecay version=\"{version}\" seed=\"{seed}\">{newline}").as_bytes(),
        );
        for line in stamp.card.lines() {
            write_escaped(line, out);
            out.extend_from_slice(newline.as_bytes());
        }
        out.extend_from_slice(format!("</spindecay>{newline}{close}").as_bytes());
    }
}

const MOST_PROCESSES: usize = 100_000;

fn scale_xsecinfo(text: &[u8], at: usize, scaling: &Scaling, patch: &mut Patch) {
    for attribute in attributes(text, at..tag_end(text, at).unwrap_or(at)) {
        let factor = match &text[attribute.name] {
            b"totxsec" | b"xsecerr" => scaling.overall.mean,
            b"meanweight" => scaling.overall.mean * scaling.weight_unit(),
            b"maxweight" => scaling.overall.largest * scaling.weight_unit(),
            b"varweights" if scaling.weighted.is_some() => {
                patch.replace(attribute.value).extend_from_slice(b"yes");
                continue;
            }
            _ => continue,
        };
        let mut fields = Fields::new(&text[..attribute.value.end], attribute.value.start);
        if let Ok(value) = fields.real("") {
            patch.scale(fields.placed(value), factor);
        }
    }
}
