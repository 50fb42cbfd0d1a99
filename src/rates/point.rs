//! A model with all its parameters set, and the decay tables that follow from them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::given::GivenRatios;
use super::table::{DecayTable, Tables};
use super::table_builder::TableBuilder;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, ModelValues, Species, WidthScheme};
use crate::settings::Settings;

/// ħc in GeV mm.
const HBAR_C: f64 = 1.973_269_804e-13;
/// The mean cτ in mm from which a lifetime is drawn.
const LONG_LIVED: f64 = 1e-9;

pub(crate) struct ParameterPoint {
    /// Its widths shape the lines and give the lifetimes. Each is the stated one, or else the total of its table.
    pub model: Arc<Model>,
    /// The same as the generator had it: a width of zero stays so, unless the model's conventions fill it in.
    pub production_model: Arc<Model>,
    /// Remarks on the model's parameters.
    pub notes: Vec<String>,
    given: Arc<GivenRatios>,
    /// By signed code, from when they are first needed.
    tables: Mutex<BTreeMap<i32, Arc<DecayTable>>>,
}

impl ParameterPoint {
    /// The point of the settings themselves.
    pub fn new(settings: &Settings) -> Result<Self> {
        let point = Self::at(settings, &settings.values, Arc::new(GivenRatios::new(settings)))?;
        // A fault in the card's ratios shows even if nothing decays by them.
        point.given.species_of_card().try_for_each(|species| point.table(species).map(drop))?;
        Ok(point)
    }

    /// The point that these settings would have with a `set` line for each change.
    pub fn changed(&self, settings: &Settings, changes: &[(String, f64)]) -> Result<Self> {
        let values =
            settings.values_with(changes).map_err(|fault| Error::new(ErrorKind::Card, fault.to_string()))?;
        Self::at(settings, &values, self.given.clone())
    }

    fn at(settings: &Settings, values: &ModelValues, given: Arc<GivenRatios>) -> Result<Self> {
        let (mut model, mut notes) = settings.catalogue.model(values)?;
        if settings.has_decayed_taus() {
            notes.extend(model.make_tau_real());
        }
        let stated = Arc::new(model);
        let mut point = Self {
            model: stated.clone(),
            production_model: stated.clone(),
            notes,
            given,
            tables: Mutex::default(),
        };
        let is_wanted =
            |code: i32| stated.takes_summed_width(code) || settings.automatic_widths.contains(&code);
        let mut lacking = Vec::from_iter(stated.theory.species.iter().map(|species| species.pdg));
        lacking.retain(|&code| stated.mass(code) > 0.0 && stated.width(code) == 0.0 && is_wanted(code));
        // A table needs the widths of lighter particles.
        lacking.sort_by(|&a, &b| stated.mass(a).total_cmp(&stated.mass(b)));
        for code in lacking {
            let total = point.table(code)?.total;
            Arc::make_mut(&mut point.model).set_computed_width(code, total);
        }
        if stated.conventions.fills_zero_widths && stated.theory.widths == WidthScheme::Timelike {
            point.production_model = point.model.clone();
        }
        Ok(point)
    }

    /// The same with all the total widths of another point. Its tables are then of no use.
    pub fn with_widths_of(mut self, other: &Self) -> Self {
        for (ours, theirs) in
            [(&mut self.model, &other.model), (&mut self.production_model, &other.production_model)]
        {
            for &Species { pdg, width, .. } in &theirs.theory.species {
                if ours.width(pdg) != theirs.width(pdg) {
                    Arc::make_mut(ours).set_computed_width(pdg, width);
                }
            }
        }
        self
    }

    /// The table of a particle or an antiparticle. It does not depend on which tables were asked for before.
    pub fn table(&self, code: i32) -> Result<Arc<DecayTable>> {
        let tables = || self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(table) = tables().get(&code) {
            return Ok(table.clone());
        }
        let table = if code < 0 {
            self.conjugate_table(code)?
        } else {
            TableBuilder::new(&self.model, &self.given, self, code).build()?
        };
        Ok(tables().entry(code).or_insert(Arc::new(table)).clone())
    }

    fn conjugate_table(&self, code: i32) -> Result<DecayTable> {
        let mut table = DecayTable { parent: code, ..DecayTable::clone(&*self.table(-code)?) };
        table.rows.iter_mut().for_each(|row| row.products = self.model.conjugated_for(code, &row.products));
        table.sort();
        Ok(table)
    }

    /// The mean cτ in mm, or 0 if that is too short to matter.
    pub fn mean_lifetime(&self, code: i32) -> f64 {
        Some(HBAR_C / self.model.width(code))
            .filter(|lifetime| (LONG_LIVED..f64::INFINITY).contains(lifetime))
            .unwrap_or(0.0)
    }
}

impl Tables for ParameterPoint {
    fn table(&self, code: i32) -> Result<Arc<DecayTable>> {
        Self::table(self, code)
    }
}
