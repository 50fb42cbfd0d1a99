//! The Standard Model's entries in SLHA blocks.

use super::text::{lines, quoted, without_comment};
use super::values::{not_negative, number};
use super::{Parsed, Settings};
use crate::model::pdg::{self, TAU, TOP, Z};
use crate::model::{Ckm, Input, Source};

#[derive(Clone, Copy, PartialEq)]
enum Block {
    SmInputs,
    Mass,
    Yukawa,
    Wolfenstein,
    Cabibbo,
    Other,
}

impl Block {
    fn named(name: &str) -> Self {
        match name {
            "sminputs" => Self::SmInputs,
            "mass" => Self::Mass,
            "yukawa" => Self::Yukawa,
            "wolfenstein" => Self::Wolfenstein,
            "ckmblock" => Self::Cabibbo,
            _ => Self::Other,
        }
    }

    fn needs(self, key: i32) -> bool {
        match self {
            Self::SmInputs => matches!(key, 1 | 2 | 4 | 6 | 7),
            Self::Mass => key > 0 && pdg::is_standard(key),
            Self::Yukawa => key > 0 && pdg::is_fermion(key),
            Self::Wolfenstein => (1..=4).contains(&key),
            Self::Cabibbo => key == 1,
            Self::Other => false,
        }
    }
}

impl Settings {
    /// Reads lower-case text. Unless it is `all_slha`, any line that is not an entry ends a block.
    pub(super) fn read_slha(&mut self, text: &str, all_slha: bool) -> Parsed<()> {
        let mut block = Block::Other;
        let mut wolfenstein = None;
        for line in lines(text) {
            let mut words = without_comment(line).split_whitespace();
            let Some(first) = words.next() else { continue };
            let located = |fault| format!("SLHA line {}: {fault}", quoted(line.trim()));
            match (first, first.parse::<i32>()) {
                ("block", _) => block = Block::named(words.next().unwrap_or_default()),
                ("decay", _) => {
                    block = Block::Other;
                    let code = words.next().and_then(|code| code.parse().ok());
                    self.read_width(code, words.next().unwrap_or_default()).map_err(located)?;
                }
                (_, Ok(key)) if block.needs(key) => {
                    let value = number(words.next().unwrap_or_default()).map_err(located)?;
                    match block {
                        Block::Wolfenstein => wolfenstein.get_or_insert([0.0; 4])[key as usize - 1] = value,
                        Block::Cabibbo => wolfenstein = Some([value.sin(), 0.0, 0.0, 0.0]),
                        // The sign of an SLHA mass is a phase.
                        Block::Mass => self.inputs.set(Input::Mass(key), value.abs(), Source::Header),
                        Block::Yukawa => self.inputs.set(Input::Yukawa(key), value, Source::Header),
                        _ => self.read_sm_input(key, value),
                    }
                }
                (_, Err(_)) if !all_slha || first == "xsection" => block = Block::Other,
                _ => {}
            }
        }
        if let Some(parameters) = wolfenstein {
            let ckm = if parameters[0] == 0.0 { Ckm::Identity } else { Ckm::Wolfenstein(parameters) };
            self.inputs.set_ckm(ckm, Source::Header);
        }
        Ok(())
    }

    fn read_width(&mut self, code: Option<i32>, width: &str) -> Parsed<()> {
        // MadGraph's `auto` leaves the width to be computed.
        if let Some(code @ (TOP | Z..=pdg::HIGGS)) = code
            && !width.starts_with("auto")
        {
            self.inputs.set(Input::Width(code), not_negative(width)?, Source::Header);
        }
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
        let mass_block_has_it = matches!(input, Input::Mass(_)) && self.inputs.get(input).is_some();
        if plausible.contains(&value) && !mass_block_has_it {
            self.inputs.set(input, value, Source::Header);
        } else if key <= 2 {
            let meaning = if key == 1 { "1/alpha" } else { "the Fermi constant" };
            self.note(format!(
                "the header's SMINPUTS {key} is {value}, which cannot be {meaning}; it is not used"
            ));
        }
    }
}
