//! Compares a parameter card with what the model expects of it.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Error, ErrorKind, Result};
use crate::model::ufo::CardEntry;
use crate::model::{Catalogue, Input, pdg};
use crate::settings::Settings;
use crate::settings::remarks::{NOT_UNDERSTOOD, Remarks, some_of};
use crate::text::{Flaw, SlhaKey};

/// Blocks that a model may lack, since tree amplitudes do not depend on them.
const HARMLESS_BLOCKS: [(&[&str], &str); 2] =
    [(&["loop"], "the scale of loops"), (&["modsel", "minpar", "extpar"], "input of a spectrum calculator")];
/// The ghosts and Goldstone bosons of MadGraph's Standard Models.
const UNPHYSICAL_CODES: [i32; 7] = [82, 250, 251, 9_000_001, 9_000_002, 9_000_003, 9_000_004];
const DEPENDENT: &str = "follows from the model";

impl Settings {
    /// The remarks on all that was read. Those on the parameters wait until here, since a later line may replace the
    /// model, the parameter card or one of its entries.
    pub(crate) fn audit(&self) -> Result<Remarks> {
        let mut audit =
            Audit { settings: self, expected: self.expected_entries(), remarks: self.remarks.clone() };
        if !matches!(self.catalogue, Catalogue::Missing(_)) {
            self.values.slha.flaws.iter().try_for_each(|flaw| audit.judge(flaw))?;
            audit.name_surplus();
            audit.name_missing();
        }
        Ok(audit.remarks)
    }

    fn expected_entries(&self) -> Vec<CardEntry> {
        if let Catalogue::Ufo(_, ufo) = &self.catalogue {
            return ufo.card_entries(&self.values.slha);
        }
        let has = |block, index| self.values.slha.entries.contains_key(&SlhaKey::new(block, &[index]));
        let entry = |block: &str, index: i32, is_required: bool| {
            let name = self.catalogue.parameter_at(block, &[index]).unwrap_or_default();
            CardEntry { key: SlhaKey::new(block, &[index]), name, is_required }
        };
        // Any two of these fix the electroweak couplings, with the Z's mass.
        let weak_inputs = [has("sminputs", 1), has("sminputs", 2), has("mass", pdg::W)];
        let lacks_weak_input = weak_inputs.into_iter().filter(|&is_given| is_given).count() < 2;
        let mut entries = vec![entry("ckmblock", 1, false)];
        entries.extend([1, 2, 4, 6, 7].map(|index| entry("sminputs", index, index <= 2 && lacks_weak_input)));
        let has_mixing = (1..=4).any(|index| has("wolfenstein", index));
        entries.extend((1..=4).map(|index| entry("wolfenstein", index, index == 1 && has_mixing)));
        entries.extend([4, 5, 11, 13, pdg::TAU, pdg::W].map(|code| entry("mass", code, false)));
        entries.extend([pdg::TOP, pdg::Z, pdg::HIGGS].map(|code| entry("mass", code, true)));
        entries.extend([pdg::TOP, pdg::Z, pdg::W].map(|code| entry("decay", code, true)));
        entries.extend([pdg::TAU, pdg::HIGGS].map(|code| entry("decay", code, false)));
        entries.extend(pdg::FERMIONS.map(|code| entry("yukawa", code, false)));
        entries
    }
}

struct Audit<'a> {
    settings: &'a Settings,
    expected: Vec<CardEntry>,
    remarks: Remarks,
}

impl Audit<'_> {
    /// Whose parameters these are, in messages.
    fn source(&self) -> String {
        match &self.settings.parameter_file {
            Some(path) => format!("the parameter card {path}"),
            None => "the header".into(),
        }
    }

    /// A misfit is expected where the card brings a new model to a Standard Model sample, or the reverse.
    fn misfit(&mut self, message: String) {
        if self.settings.parameter_file.is_none() && self.settings.model_choice.changes_theory() {
            self.remarks.note(message);
        } else {
            self.remarks.warn(message);
        }
    }

    fn is_set_by_card(&self, entry: &CardEntry) -> bool {
        let values = &self.settings.values;
        let is_it = |input| match (input, entry.key.block.as_str()) {
            (Input::Mass(code), "mass") | (Input::Width(code), "decay") | (Input::Yukawa(code), "yukawa") => {
                entry.key.indices == [code]
            }
            (Input::InverseAlpha, _) => entry.name == "aewm1",
            (Input::FermiConstant, _) => entry.name == "gf",
            _ => false,
        };
        values.overrides.iter().any(|(name, _)| *name == entry.name)
            || values.inputs.of_card().any(|(input, _)| is_it(input))
    }

    fn judge(&mut self, flaw: &Flaw) -> Result<()> {
        let message = format!("{}'s {}", self.source(), flaw.message);
        let Some(key) = &flaw.key else {
            self.remarks.not_understood(&flaw.message, message);
            return Ok(());
        };
        let in_block = || self.expected.iter().filter(|entry| entry.key.block == key.block);
        let is_replaced = key.block != "decay"
            && in_block().any(|entry| key.indices == entry.key.indices && self.is_set_by_card(entry));
        let is_read = match key.block.as_str() {
            "decay" => self.is_particle(key.indices[0].saturating_abs()),
            _ => in_block().next().is_some(),
        };
        if !is_read || is_replaced {
            self.remarks.harmless(&flaw.message, NOT_UNDERSTOOD);
        } else if flaw.loses_value {
            return Err(Error::new(ErrorKind::Card, message));
        } else {
            self.remarks.not_understood(&flaw.message, message);
        }
        Ok(())
    }

    fn is_particle(&self, code: i32) -> bool {
        match &self.settings.catalogue {
            Catalogue::Ufo(_, ufo) => ufo.has_particle(code),
            _ => code > 0 && (pdg::is_standard(code) || UNPHYSICAL_CODES.contains(&code)),
        }
    }

    /// Why an entry that the model does not read may stand in its card.
    fn excuse(&self, key: &SlhaKey) -> Option<&'static str> {
        let is_built_in = !self.settings.catalogue.is_ufo();
        let is_zero = self.settings.values.slha.entries.get(key) == Some(&0.0);
        match (key.block.as_str(), &key.indices[..]) {
            // The built-in model has no mass for the lightest fermions, and must not drop one silently.
            ("mass", &[code]) if is_built_in && pdg::is_standard(code) && !is_zero => None,
            ("mass" | "decay", &[code]) => self.is_particle(code).then_some(DEPENDENT),
            ("sminputs", [3]) => Some("each event has its own strong coupling"),
            ("sminputs", [5]) => Some("a running mass"),
            (block, _) => {
                HARMLESS_BLOCKS.iter().find(|(blocks, _)| blocks.contains(&block)).map(|&(_, why)| why)
            }
        }
    }

    fn name_surplus(&mut self) {
        let slha = &self.settings.values.slha;
        for title in &slha.descriptions {
            self.remarks.harmless(title, "holds no parameter");
        }
        let known: BTreeSet<&SlhaKey> = self.expected.iter().map(|entry| &entry.key).collect();
        let blocks: BTreeSet<&str> =
            known.iter().map(|key| key.block.as_str()).chain(["mass", "decay"]).collect();
        let lost = slha.flaws.iter().filter_map(|flaw| flaw.key.clone());
        let lost = lost.filter(|key| !blocks.contains(key.block.as_str()));
        let mut surplus = Vec::new();
        for key in slha.keys().chain(lost).filter(|key| !known.contains(key)) {
            match self.excuse(&key) {
                Some(reason) => self.remarks.harmless(key.to_string(), reason),
                None if blocks.contains(key.block.as_str()) => surplus.push(key.to_string()),
                None => surplus.push(format!("BLOCK {}", key.block.to_uppercase())),
            }
        }
        surplus.dedup();
        surplus.iter().for_each(|name| self.remarks.harmless(name, "not in the model"));
        if !surplus.is_empty() {
            self.misfit(format!("{} has {}, which the model lacks", self.source(), some_of(&surplus)));
        }
    }

    fn name_missing(&mut self) {
        let Settings { values, sample, parameter_file, catalogue, .. } = self.settings;
        let is_meant_whole = parameter_file.is_some() || sample.madgraph_version.is_some();
        let is_built_in = !catalogue.is_ufo();
        // The summary names the source of each of the built-in model's few parameters.
        if is_built_in && !is_meant_whole || self.settings.takes_default_parameters {
            return;
        }
        let given: BTreeSet<SlhaKey> = values.slha.keys().collect();
        let matters = |entry: &CardEntry| {
            HARMLESS_BLOCKS.iter().all(|(blocks, _)| !blocks.contains(&&*entry.key.block))
        };
        let required = || {
            self.expected
                .iter()
                .filter(|entry| entry.is_required && matters(entry) && !self.is_set_by_card(entry))
        };
        let name = |entry: &CardEntry| format!("{} ({})", entry.name, entry.key);
        let missing: Vec<String> = required().filter(|entry| !given.contains(&entry.key)).map(name).collect();
        if missing.is_empty() || given.is_empty() && self.settings.model_choice.of_header.is_none() {
            return;
        }
        let mut by_block = BTreeMap::<&str, Vec<bool>>::new();
        for entry in
            required().filter(|entry| !matches!(entry.key.block.as_str(), "mass" | "decay" | "sminputs"))
        {
            by_block.entry(&entry.key.block).or_default().push(given.contains(&entry.key));
        }
        let has_gap = |block: &Vec<bool>| {
            let absent = block.iter().filter(|&&is_given| !is_given).count();
            absent > 0 && 2 * absent <= block.len()
        };
        let looks_whole =
            is_meant_whole || 4 * missing.len() < required().count() || by_block.values().any(has_gap);
        let message =
            format!("{} lacks {}, so the model's defaults are used", self.source(), some_of(&missing));
        // A header that gives only a few parameters was written so on purpose.
        if looks_whole { self.misfit(message) } else { self.remarks.note(message) }
    }
}
