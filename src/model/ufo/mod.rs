//! Reads a model in the Universal FeynRules Output format, as data.

mod algebra;
mod assembly;
mod declarations;
mod externals;
mod fault;
mod names;
mod point;
mod python;
mod restriction;
mod source;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub(crate) use algebra::structure::{colour, lorentz};
use declarations::Declarations;
use externals::ExternalParameter;
use fault::broken;
use point::ModelPoint;
use restriction::Restriction;
use source::files;
#[cfg(feature = "cli")]
pub(crate) use source::location::is_model;
pub(crate) use source::location::{Location, default_folders, find};

use super::Source;
use super::theory::{Theory, WidthScheme};
use crate::error::{Place, Result};
use crate::text::{Slha, SlhaKey, quoted};

/// A model with its restriction.
#[derive(Debug)]
pub(crate) struct Ufo {
    /// For its errors.
    place: Place,
    model: Declarations,
    externals: Vec<ExternalParameter>,
    restriction: Restriction,
}

/// An entry that a model reads from a parameter card.
pub(crate) struct CardEntry {
    pub key: SlhaKey,
    /// The parameter's.
    pub name: String,
    /// No restriction or other entry gives its value.
    pub is_required: bool,
}

#[derive(Debug)]
pub(crate) struct Evaluated {
    pub theory: Theory,
    /// The external parameters, by their names in lower case.
    pub parameters: Vec<(String, f64, Source)>,
    pub notes: Vec<String>,
}

impl Ufo {
    pub fn load(location: &Location) -> Result<Self> {
        let place = Place::Model(location.path.display().to_string());
        let restriction = location.restriction.as_deref();
        let loaded =
            files::read(&location.path).and_then(|files| Self::of_files(&place, &files, restriction));
        loaded.map_err(|error| error.at(place))
    }

    fn of_files(place: &Place, files: &BTreeMap<String, String>, restriction: Option<&str>) -> Result<Self> {
        let model = Declarations::of(&python::read_modules(files)?)?;
        let mut externals = externals::defaults(&model)?;
        let mut effects = Restriction::none(&model);
        let card = |kind: &str| {
            let name = format!("{kind}_{}.dat", restriction.unwrap_or("default"));
            let text = files.get(&name).filter(|_| restriction != Some("full"));
            text.map(|text| {
                externals::read_card(text, &externals).map_err(|error| error.at(Place::File(name)))
            })
            .transpose()
        };
        if let Some(restricting) = card("restrict")? {
            let defaults = card("param")?.unwrap_or_default();
            externals::restrict(&mut externals, &restricting);
            effects = Restriction::at(ModelPoint::of_restriction(&model, &externals)?);
            externals::adopt(&mut externals, &restricting);
            externals::adopt(&mut externals, &defaults);
        } else if let Some(name) = restriction.filter(|&name| name != "full") {
            let cards = files.keys().filter_map(|file| file.strip_prefix("restrict_")?.strip_suffix(".dat"));
            let known = cards.chain(["full"]).collect::<Vec<_>>().join(", ");
            let file = quoted(&format!("restrict_{name}.dat"));
            return Err(broken(format!(
                "the restriction card {file} is missing; the restrictions are: {known}"
            )));
        }
        Ok(Self { place: place.clone(), model, externals, restriction: effects })
    }

    /// As in [`Species::names`](super::theory::Species::names), by positive code.
    pub fn names(&self) -> Vec<(i32, [String; 2])> {
        names::standard(&self.model.particles)
    }

    /// The names that the model declares, in lower case.
    pub fn declared_names(&self) -> Vec<(i32, [String; 2])> {
        names::declared(&self.model.particles)
    }

    /// Ghosts and Goldstone bosons count too.
    pub fn has_particle(&self, code: i32) -> bool {
        self.model.particles.iter().any(|particle| particle.code.unsigned_abs() == code.unsigned_abs())
    }

    /// What the model would read from this card.
    pub fn card_entries(&self, card: &Slha) -> Vec<CardEntry> {
        let entry = |external: &ExternalParameter| CardEntry {
            key: external.key_in(card),
            name: external.name.clone(),
            is_required: external.is_free(),
        };
        self.externals.iter().map(entry).collect()
    }

    /// Whether an external parameter has this name, which is in lower case unless another differs only by that.
    pub fn has_parameter(&self, name: &str) -> bool {
        self.externals.iter().any(|external| external.name == name)
    }

    /// The lower-case name of the parameter of a card's entry. Widths are in the block `decay`.
    pub fn parameter_at(&self, block: &str, indices: &[i32]) -> Option<String> {
        let key = SlhaKey::new(block, indices);
        self.externals.iter().find(|external| external.entry == key).map(|external| external.name.clone())
    }

    /// Each external parameter's entry in a card, and its lower-case name.
    pub fn entries(&self) -> Vec<(SlhaKey, String)> {
        self.externals.iter().map(|external| (external.entry.clone(), external.name.clone())).collect()
    }

    /// In lower case, and in the order of [`Theory::orders`].
    pub fn order_names(&self) -> Vec<String> {
        assembly::orders(&self.model).into_iter().map(|order| order.name).collect()
    }

    pub fn evaluate(
        &self,
        header: &Slha,
        overrides: &[(String, f64)],
        widths: WidthScheme,
    ) -> Result<Evaluated> {
        self.at_point(header, overrides, widths).map_err(|error| error.at(self.place.clone()))
    }

    fn at_point(&self, header: &Slha, overrides: &[(String, f64)], widths: WidthScheme) -> Result<Evaluated> {
        let (externals, mut notes) = externals::settle(&self.externals, header, overrides)?;
        let mut restriction = self.restriction.clone();
        if !overrides.is_empty() {
            let (unchanged, _) = externals::settle(&self.externals, header, &[])?;
            let before = ModelPoint::new(&self.model, &unchanged, &[])?;
            restriction = restriction.released(before, ModelPoint::new(&self.model, &externals, &[])?);
        }
        let mut point = ModelPoint::new(&self.model, &externals, &restriction.fixed)?;
        notes.extend(restriction.note(&mut point));
        if widths == WidthScheme::ComplexMass {
            let w_mass = header.entries.get(&SlhaKey::new("mass", &[super::pdg::W])).copied();
            point = point.with_complex_masses(&externals, w_mass)?;
        }
        let parameters =
            externals.into_iter().map(|external| (external.name, external.value, external.source));
        Ok(Evaluated {
            theory: Theory { widths, ..assembly::theory(point, &restriction.fates)? },
            parameters: parameters.collect(),
            notes,
        })
    }
}

/// Takes an archive, or files that each start with a line `@NAME`.
#[cfg(any(test, fuzzing))]
pub(crate) fn fuzz(bytes: &[u8]) {
    let files = files::read_archive(std::io::Cursor::new(bytes)).unwrap_or_else(|_| {
        let text = files::decode(bytes);
        let files = text.split("\n@").filter_map(|file| file.split_once('\n'));
        files.map(|(name, text)| (name.into(), text.into())).collect()
    });
    if let Ok(ufo) = Ufo::of_files(&Place::Model("fuzzed".into()), &files, None) {
        let overrides =
            ufo.externals.iter().take(bytes.len() % 8).map(|external| (external.name.clone(), 0.7));
        let widths =
            if bytes.len().is_multiple_of(3) { WidthScheme::ComplexMass } else { WidthScheme::Timelike };
        let _ = ufo.evaluate(&Slha::default(), &overrides.collect::<Vec<_>>(), widths);
    }
}
