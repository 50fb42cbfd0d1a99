//! Reads a model in the Universal FeynRules Output format, as data.

mod amount;
mod assembly;
mod calculator;
mod declarations;
mod externals;
mod fault;
mod files;
mod location;
mod names;
mod point;
mod polynomial;
mod propagator;
mod python;
mod structure;
mod tensors;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use declarations::Declarations;
use externals::ExternalParameter;
use fault::{broken, within};
pub(crate) use location::{Location, default_folders, find};
use point::ModelPoint;
pub(crate) use structure::{colour, lorentz};

use super::Source;
use super::slha::{Slha, excerpt};
use super::theory::{Theory, WidthScheme};
use crate::error::Result;

/// A model with its restriction.
#[derive(Debug)]
pub(crate) struct Ufo {
    /// What its errors start with.
    title: String,
    model: Declarations,
    externals: Vec<ExternalParameter>,
    /// For each coupling, whether the restriction removes it.
    is_removed: Vec<bool>,
}

#[derive(Debug)]
pub(crate) struct Evaluated {
    pub theory: Theory,
    /// The external ones, by their names in lower case.
    pub parameters: Vec<(String, f64, Source)>,
    pub notes: Vec<String>,
}

impl Ufo {
    pub fn load(location: &Location) -> Result<Self> {
        let title = format!("model {}", location.path.display());
        let restriction = location.restriction.as_deref();
        let loaded =
            files::read(&location.path).and_then(|files| Self::of_files(&title, &files, restriction));
        loaded.map_err(|error| within(title, &error))
    }

    fn of_files(title: &str, files: &BTreeMap<String, String>, restriction: Option<&str>) -> Result<Self> {
        let model = Declarations::of(&python::read_modules(files)?)?;
        let mut externals = externals::defaults(&model)?;
        let mut is_removed = vec![false; model.couplings.len()];
        let card = |kind: &str| {
            let name = format!("{kind}_{}.dat", restriction.unwrap_or("default"));
            let text = files.get(&name).filter(|_| restriction != Some("full"));
            text.map(|text| Slha::read(text, true).map_err(|fault| broken(format!("{name}: {fault}"))))
                .transpose()
        };
        if let Some(restricting) = card("restrict")? {
            externals::restrict(&mut externals, &restricting);
            is_removed = ModelPoint::of_restriction(&model, &externals)?.vanishing();
            externals::adopt(&mut externals, &restricting);
            externals::adopt(&mut externals, &card("param")?.unwrap_or_default());
        } else if let Some(name) = restriction.filter(|&name| name != "full") {
            let cards = files.keys().filter_map(|file| file.strip_prefix("restrict_")?.strip_suffix(".dat"));
            let known = cards.chain(["full"]).collect::<Vec<_>>().join(", ");
            let file = excerpt(&format!("restrict_{name}.dat"));
            return Err(broken(format!(
                "the restriction card {file} is missing; the restrictions are: {known}"
            )));
        }
        Ok(Self { title: title.into(), model, externals, is_removed })
    }

    /// As in [`Species::names`](super::theory::Species::names), by positive code.
    pub fn names(&self) -> Vec<(i32, [String; 2])> {
        names::standard(&self.model.particles)
    }

    /// The model's own, in lower case.
    pub fn own_names(&self) -> Vec<(i32, [String; 2])> {
        names::own(&self.model.particles)
    }

    /// Whether an external parameter has this lower-case name.
    pub fn has_parameter(&self, name: &str) -> bool {
        self.externals.iter().any(|external| external.name == name)
    }

    /// The lower-case name of the parameter of a card's entry. Widths are in the block `decay`.
    pub fn parameter_at(&self, block: &str, indices: &[i32]) -> Option<String> {
        let is_there = |(own, at): &(String, Vec<i32>)| own.eq_ignore_ascii_case(block) && at == indices;
        self.externals.iter().find(|external| is_there(&external.entry)).map(|external| external.name.clone())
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
        self.at_point(header, overrides, widths).map_err(|error| within(&self.title, &error))
    }

    fn at_point(&self, header: &Slha, overrides: &[(String, f64)], widths: WidthScheme) -> Result<Evaluated> {
        let (externals, notes) = externals::settle(&self.externals, header, overrides)?;
        let mut point = ModelPoint::new(&self.model, &externals)?;
        let mut is_removed = self.is_removed.clone();
        if !overrides.is_empty() {
            // A coupling that an override changes comes back.
            let mut before =
                ModelPoint::new(&self.model, &externals::settle(&self.externals, header, &[])?.0)?;
            for (index, is_removed) in
                is_removed.iter_mut().enumerate().filter(|(_, is_removed)| **is_removed)
            {
                let [old, new] =
                    [&mut before, &mut point].map(|point| point.coupling(index).ok().map(|found| found.1));
                *is_removed = old == new;
            }
        }
        if widths == WidthScheme::ComplexMass {
            let w_mass = header.entries.get(&("mass".into(), vec![super::pdg::W])).copied();
            point = point.with_complex_masses(&externals, w_mass)?;
        }
        let parameters =
            externals.into_iter().map(|external| (external.name, external.value, external.source));
        Ok(Evaluated {
            theory: Theory { widths, ..assembly::theory(point, &is_removed)? },
            parameters: parameters.collect(),
            notes,
        })
    }
}

/// Takes an archive, or files that each start with a line `@NAME`.
#[cfg(any(test, fuzzing))]
pub(crate) fn fuzz(bytes: &[u8]) {
    let files = files::read_archive(std::io::Cursor::new(bytes)).unwrap_or_else(|_| {
        let text = files::decode(bytes.to_vec());
        let files = text.split("\n@").filter_map(|file| file.split_once('\n'));
        files.map(|(name, text)| (name.into(), text.into())).collect()
    });
    if let Ok(ufo) = Ufo::of_files("model", &files, None) {
        let overrides =
            ufo.externals.iter().take(bytes.len() % 8).map(|external| (external.name.clone(), 0.7));
        let widths =
            if bytes.len().is_multiple_of(3) { WidthScheme::ComplexMass } else { WidthScheme::Timelike };
        let _ = ufo.evaluate(&Slha::default(), &overrides.collect::<Vec<_>>(), widths);
    }
}
