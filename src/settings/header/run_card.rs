//! The entries of `<MGRunCard>`.

use crate::settings::run_card::{RUN_CARD_SETTINGS, run_card_excuse, run_card_lines};
use crate::settings::{Frame, Helicities, Settings};
use crate::text::values::{boolean, number, numbers, positive, unquoted};
use crate::text::{Parsed, quoted, unknown};

impl Settings {
    pub(super) fn read_run_card(&mut self, card: &str) -> Parsed<()> {
        for line in run_card_lines(&card.to_lowercase()) {
            match line {
                Ok((name, value)) => self
                    .read_run_entry(name, value)
                    .map_err(|fault| format!("run card entry {}: {fault}", quoted(name)))?,
                Err(line) => {
                    let warning =
                        format!("the header's run card line {} is not `VALUE = NAME`", quoted(line));
                    self.remarks.not_understood(line, warning);
                }
            }
        }
        Ok(())
    }

    fn read_run_entry(&mut self, name: &str, value: &str) -> Parsed<()> {
        match name {
            "polbeam1" | "polbeam2" => {
                let percentage = number(value)?;
                if percentage.abs() > 100.0 {
                    self.remarks
                        .warn(format!("the header's `{name}` of {percentage} is taken as full polarisation"));
                }
                self.sample.beam_polarisations[usize::from(name == "polbeam2")] =
                    percentage.clamp(-100.0, 100.0);
            }
            "bwcutoff" => {
                self.sample.window = positive(value)?;
                self.options.bw_cut = self.sample.window;
            }
            "store_rwgt_info" => self.sample.has_reweighting_information = boolean(value).unwrap_or(true),
            "me_frame" => self.sample.frame = frame(value)?,
            "cut_decays" => {
                self.sample.cut_decays = boolean(value).unwrap_or_else(|fault| {
                    self.remarks.not_understood(
                        value,
                        format!("the header's `cut_decays` is taken as true: {fault}"),
                    );
                    true
                });
            }
            "parton_shower" => {
                self.options.is_w_first = ["herwigpp", "herwig7"].iter().any(|shower| value.contains(shower));
                if !["herwig", "pythia"].iter().any(|shower| value.contains(shower)) {
                    self.remarks
                        .not_understood(value, format!("the header's shower {} is not known", quoted(value)));
                }
            }
            // In the effective vector approximation each helicity of a beam has a density of its own.
            "pdlabel" | "pdlabel1" | "pdlabel2" if unquoted(value) == "eva" => {
                self.options.helicities = Helicities::Beams
            }
            "pdlabel" | "pdlabel1" | "pdlabel2" => {
                self.remarks.harmless(name, "beams, parton densities and scales")
            }
            "fixed_extra_scale" | "mue_ref_fixed" | "mue_over_ref" => {
                self.remarks.harmless(name, "only the strong coupling runs");
                if self.catalogue.is_ufo() {
                    self.remarks.warn("the run card lets the model's couplings run, but they keep the parameter card's values");
                }
            }
            _ => match run_card_excuse(name) {
                Some(reason) => self.remarks.harmless(name, reason),
                None => {
                    let warning =
                        format!("the header's run card has an {}", unknown("entry", name, RUN_CARD_SETTINGS));
                    self.remarks.not_understood(name, warning);
                }
            },
        }
        Ok(())
    }
}

/// Reads a list of legs.
fn frame(list: &str) -> Parsed<Frame> {
    let mut bits = 0_u64;
    for leg in numbers(list)? {
        if leg.fract() != 0.0 || !(0.0..64.0).contains(&leg) {
            return Err(format!("{leg} is not the number of a leg").into());
        }
        bits |= 1 << leg as u32;
    }
    Ok(Frame::of_legs(bits))
}
