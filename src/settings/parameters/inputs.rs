//! The Standard Model's entries in SLHA blocks.

use crate::model::pdg::{self, TAU, TOP, Z};
use crate::model::{Catalogue, Ckm, Input, Source};
use crate::settings::Settings;
use crate::text::Parsed;
use crate::text::Slha;

impl Settings {
    /// Replaces what an earlier parameter card said.
    pub(crate) fn take_slha(&mut self, slha: Slha) -> Parsed<()> {
        self.values.inputs.forget_header_parameters();
        let mut wolfenstein = None;
        let single = slha.entries.iter().filter_map(|(key, &value)| match key.indices[..] {
            [index] => Some((key.block.as_str(), index, value)),
            _ => None,
        });
        for (block, key, value) in single {
            match (block, key) {
                ("ckmblock", 1) => wolfenstein = Some([value.sin(), 0.0, 0.0, 0.0]),
                ("wolfenstein", 1..=4) => wolfenstein.get_or_insert([0.0; 4])[key as usize - 1] = value,
                // The sign of an SLHA mass is a phase.
                ("mass", 1..=25) if pdg::is_standard(key) => {
                    self.values.inputs.set(Input::Mass(key), value.abs(), Source::Header)
                }
                ("yukawa", 1..=16) if pdg::is_fermion(key) => {
                    self.values.inputs.set(Input::Yukawa(key), value, Source::Header)
                }
                ("sminputs", 1 | 2 | 4 | 6 | 7) if matches!(self.catalogue, Catalogue::Standard) => {
                    self.read_sm_input(key, value)
                }
                // A UFO model reads the card for itself, and the audit names what neither reads.
                _ => {}
            }
        }
        if let Some(parameters) = wolfenstein {
            let ckm = if parameters[0] == 0.0 { Ckm::Identity } else { Ckm::Wolfenstein(parameters) };
            self.values.inputs.set_ckm(ckm, Source::Header);
        }
        for (&code, table) in &slha.decays {
            match table.width {
                Some(..0.0) if pdg::is_standard(code) => {
                    return Err(format!("width of particle {code} may not be negative").into());
                }
                Some(width) => self.values.inputs.set(Input::Width(code), width, Source::Header),
                None => self.automatic_widths.push(code),
            }
        }
        self.values.slha = slha;
        Ok(())
    }

    /// Some models keep other quantities in SMINPUTS, such as the W's mass under 1, so the size must fit.
    fn read_sm_input(&mut self, key: i32, value: f64) {
        let (input, plausible) = match key {
            1 => (Input::InverseAlpha, 100.0..200.0),
            2 => (Input::FermiConstant, 1e-6..1e-4),
            4 => (Input::Mass(Z), 85.0..100.0),
            6 => (Input::Mass(TOP), 140.0..210.0),
            _ => (Input::Mass(TAU), 1.7..1.9),
        };
        let mass_block_has_it = matches!(input, Input::Mass(_)) && self.values.inputs.get(input).is_some();
        if plausible.contains(&value) && !mass_block_has_it {
            self.values.inputs.set(input, value, Source::Header);
        } else if key <= 2 {
            let meaning = if key == 1 { "1/alpha" } else { "the Fermi constant" };
            self.remarks.note(format!(
                "the header's SMINPUTS {key} is {value}, which cannot be {meaning}; it is not used"
            ));
        }
    }
}
