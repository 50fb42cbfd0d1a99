//! The values of a model's external parameters: defaults, the restriction card, the header, then overrides.

use std::collections::BTreeMap;

use super::algebra::calculator::Calculator;
use super::declarations::Declarations;
use super::fault::broken;
use super::names::Spellings;
use crate::error::Result;
use crate::model::Source;
use crate::text::{Flaw, Slha, SlhaKey, quoted};

/// What a restriction leaves of a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Freedom {
    Free,
    Fixed,
    /// It is this earlier parameter times this sign.
    Tied(usize, f64),
}

#[derive(Clone, Debug)]
pub(super) struct ExternalParameter {
    /// Its index among all of the model's parameters.
    pub position: usize,
    /// In lower case, unless another differs only by that.
    pub name: String,
    pub entry: SlhaKey,
    pub value: f64,
    pub source: Source,
    freedom: Freedom,
}

impl ExternalParameter {
    pub fn is_free(&self) -> bool {
        self.freedom == Freedom::Free
    }

    /// Where this card has it, or else should have it.
    pub fn key_in(&self, card: &Slha) -> SlhaKey {
        let other = match (self.entry.block.as_str(), &self.entry.indices[..]) {
            ("decay", &[code]) => SlhaKey::new("decay", &[-code]),
            // The accord's block for the Higgs mixing angle has no index, which UFO cannot express.
            ("fralpha", [1]) => SlhaKey::new("alpha", &[]),
            _ => return self.entry.clone(),
        };
        if card.get(&self.entry).is_none() && card.get(&other).is_some() { other } else { self.entry.clone() }
    }

    /// The inner `None` is a width of `auto`.
    fn in_card(&self, card: &Slha) -> Option<Option<f64>> {
        card.get(&self.key_in(card))
    }
}

/// Reads one of the model's own cards, of which no value may be lost.
pub(super) fn read_card(text: &str, externals: &[ExternalParameter]) -> Result<Slha> {
    let card = Slha::read(text).map_err(|fault| broken(fault.to_string()))?;
    let is_read = |key: &SlhaKey| {
        key.block != "decay" && externals.iter().any(|external| external.entry.block == key.block)
    };
    let harms =
        |flaw: &&Flaw| flaw.key.as_ref().map_or(flaw.loses_value, |key| flaw.loses_value && is_read(key));
    match card.flaws.iter().find(harms) {
        Some(flaw) => Err(broken(&flaw.message)),
        None if card.is_empty() && !externals.is_empty() => {
            Err(broken("it is no parameter card, since it has no entry"))
        }
        None => Ok(card),
    }
}

pub(super) fn defaults(model: &Declarations) -> Result<Vec<ExternalParameter>> {
    let (mut calculator, mut externals) = (Calculator::new(model), Vec::new());
    for (position, parameter) in model.parameters.iter().enumerate() {
        if let Some(entry) = parameter.entry.clone() {
            let value = calculator.scalar(&parameter.definition)?.at(f64::NAN);
            if value.im != 0.0 || !value.is_finite() {
                return Err(parameter
                    .definition
                    .source
                    .blame(broken("an external parameter must be a real number")));
            }
            let name = parameter.definition.name.clone();
            let (source, freedom) = (Source::Default, Freedom::Free);
            externals.push(ExternalParameter { position, name, entry, value: value.re, source, freedom });
        }
    }
    let spellings = Spellings::of(externals.iter().map(|external| &external.name));
    externals.iter_mut().for_each(|external| external.name = spellings.of_name(&external.name));
    Ok(externals)
}

/// Takes a restriction card's values as they are written, and fixes and ties parameters as MadGraph does.
pub(super) fn restrict(externals: &mut [ExternalParameter], card: &Slha) {
    let mut first_with_size = BTreeMap::new();
    for (index, external) in externals.iter_mut().enumerate() {
        let Some(given) = external.in_card(card) else { continue };
        // An `auto` width is not zero, so that the couplings that hold it stay.
        let value = given.unwrap_or(0.5);
        external.value = value;
        let block = external.entry.block.clone();
        if value == 0.0 || value == 1.0 && block != "mass" && block != "decay" {
            external.freedom = Freedom::Fixed;
        } else if block != "decay" && value != 1.0 && meant(value) == value {
            let (first, its_value) =
                *first_with_size.entry((block, value.abs().to_bits())).or_insert((index, value));
            if first != index {
                external.freedom = Freedom::Tied(first, value / its_value);
            }
        }
    }
}

/// A restriction writes nearly 0 or 1 for a parameter that has that value and stays free.
fn meant(value: f64) -> f64 {
    if value == 9.999999e-1 {
        1.0
    } else if value == 1e-105 || value == 1e-99 {
        0.0
    } else {
        value
    }
}

/// Makes a card's values the defaults of the parameters that are left free.
pub(super) fn adopt(externals: &mut [ExternalParameter], card: &Slha) {
    for external in externals.iter_mut().filter(|external| external.freedom == Freedom::Free) {
        external.value = external.in_card(card).map_or(external.value, |given| given.map_or(0.0, meant));
    }
}

/// Returns the parameters, and a note on each entry of the header that the restriction overrules.
pub(super) fn settle(
    defaults: &[ExternalParameter],
    header: &Slha,
    overrides: &[(String, f64)],
) -> Result<(Vec<ExternalParameter>, Vec<String>)> {
    let mut chosen = BTreeMap::new();
    for (name, value) in overrides {
        let position = defaults.iter().position(|external| external.name == *name);
        let unknown = || broken(format!("there is no external parameter {}", quoted(name)));
        chosen.insert(position.ok_or_else(unknown)?, *value);
    }
    let (mut externals, mut notes) = (defaults.to_vec(), Vec::new());
    for (index, default) in defaults.iter().enumerate() {
        let given = default.in_card(header).map(|given| given.unwrap_or(0.0));
        let (value, source) = match (chosen.get(&index), default.freedom, given) {
            (Some(&value), ..) => (value, Source::Card),
            (_, Freedom::Tied(first, sign), _)
                if given.is_none() || externals[first].source != Source::Default =>
            {
                (sign * externals[first].value, externals[first].source)
            }
            (_, Freedom::Fixed, _) | (.., None) => (default.value, Source::Default),
            (.., Some(value)) => (value, Source::Header),
        };
        if let Some(given) =
            given.filter(|given| source != Source::Card && (given - value).abs() > 1e-5 * value.abs())
        {
            let name = &default.name;
            notes.push(format!(
                "the model's restriction makes {name} {value}; the header's {given} is not used"
            ));
        }
        (externals[index].value, externals[index].source) = (value, source);
    }
    Ok((externals, notes))
}
