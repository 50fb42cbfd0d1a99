//! The parameters of a run as an SLHA card has them, for the header of its output.

use std::collections::BTreeMap;

use super::Setup;
use crate::model::{Input, Model, Parameter, Source, pdg};
use crate::rates::{RowSource, RowView, TableView};
use crate::text::SlhaKey;
use crate::text::statements::statements;

/// The block that holds the widths, as in UFO models.
pub(crate) const WIDTHS: &str = "decay";

#[derive(Clone, Debug)]
pub(crate) struct UsedRow {
    pub ratio: f64,
    /// Sorted.
    pub products: Vec<i32>,
    /// It comes from the model, and not from a card or a header.
    pub is_computed: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct UsedParameters {
    pub values: BTreeMap<SlhaKey, UsedValue>,
    /// By the decaying particle's code. A particle without an entry had no table.
    pub tables: BTreeMap<i32, Vec<UsedRow>>,
    /// The card has set some of them, so the input's header cannot have told them all.
    pub are_set_by_card: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct UsedValue {
    pub value: f64,
    /// A header that lacks it should get it. A default is left out, since a later run would take it for the sample's.
    pub is_worth_adding: bool,
    /// It follows from others, so a header has it only to its printed digits.
    pub is_derived: bool,
    /// It is a width that this run computed.
    pub is_computed: bool,
}

impl UsedValue {
    fn given(value: f64) -> Self {
        Self { value, is_worth_adding: true, is_derived: false, is_computed: false }
    }

    fn of(parameter: &Parameter) -> Self {
        Self {
            value: parameter.value,
            is_worth_adding: matches!(parameter.source, Source::Card | Source::Events),
            is_derived: matches!(parameter.source, Source::Computed | Source::Default),
            is_computed: false,
        }
    }

    pub fn agrees_with(&self, stated: f64) -> bool {
        let tolerance = if self.is_derived { 1e-6 } else { 1e-15 };
        (stated - self.value).abs() <= tolerance * self.value.abs()
    }
}

impl UsedParameters {
    pub fn of(setup: &Setup) -> Self {
        let (settings, model) = (&setup.settings, &*setup.point.model);
        let card = &settings.values.slha;
        let replaces_header =
            |text: &str| text.to_lowercase().starts_with("import model") && text.split(' ').count() > 3;
        let given_row = |(ratio, products): &(f64, Vec<i32>)| UsedRow {
            ratio: *ratio,
            products: products.clone(),
            is_computed: false,
        };
        let mut used = Self {
            values: card.entries.iter().map(|(key, &value)| (key.clone(), UsedValue::given(value))).collect(),
            tables: card
                .decays
                .iter()
                .map(|(&code, table)| (code, table.channels.iter().map(given_row).collect()))
                .collect(),
            are_set_by_card: model.parameters.iter().any(|parameter| parameter.source == Source::Card)
                || statements(&settings.options.card_text)
                    .iter()
                    .any(|statement| replaces_header(&statement.text)),
        };
        for (code, table) in &card.decays {
            used.values.extend(
                table
                    .width
                    .map(|width| (SlhaKey::new(WIDTHS, &[code.saturating_abs()]), UsedValue::given(width))),
            );
        }
        // A measured ratio follows the card's Yukawa coupling over the header's, so the header must keep the sample's.
        let is_reference =
            |key: &SlhaKey| key.block == "yukawa" && model.measured_table(pdg::HIGGS).is_some();
        for (key, name) in settings.catalogue.entries().into_iter().filter(|(key, _)| !is_reference(key)) {
            // A model lists the parameters that are zero only if the card sets them.
            let zero =
                UsedValue { value: 0.0, is_worth_adding: false, is_derived: false, is_computed: false };
            let unlisted = settings
                .catalogue
                .parameter_at(&key.block, &key.indices)
                .is_some_and(|known| known == name)
                .then_some(zero);
            if let Some(value) = find(model, &name).map(UsedValue::of).or(unlisted) {
                used.replace(key, value);
            }
        }
        model.theory.species.iter().for_each(|species| used.add_mass_and_width(setup, species.pdg));
        setup.channels.tables.iter().for_each(|table| used.add_table(setup, table));
        used
    }

    /// A shower has its own tables for the Standard Model. Ours are written only if they hold given ratios, or if
    /// the card has a line such as `decay all`, which leaves the channels to them.
    fn add_table(&mut self, setup: &Setup, table: &TableView) {
        let (model, code) = (&*setup.point.model, table.pdg);
        let row = |row: &RowView| {
            let mut products = row.products.clone();
            products.sort_unstable();
            UsedRow { ratio: row.ratio, products, is_computed: row.source < RowSource::Header }
        };
        let rows: Vec<UsedRow> = table.rows.iter().map(row).collect();
        let is_cascade = setup.settings.options.decays.iter().any(|line| line.decay.products.is_empty());
        let is_known_to_showers = pdg::is_standard(code) && !is_cascade;
        if rows.is_empty() || is_known_to_showers && rows.iter().all(|row| row.is_computed) {
            return;
        }
        self.are_set_by_card |= table.rows.iter().any(|row| row.source == RowSource::Card);
        let width = self.values.entry(SlhaKey::new(WIDTHS, &[code])).or_insert(UsedValue::given(table.width));
        width.is_worth_adding = true;
        if let Some(of_antiparticle) = self.tables.get_mut(&-code) {
            let conjugate = |row: &UsedRow| UsedRow {
                products: model.conjugated_for(-code, &row.products),
                ..row.clone()
            };
            *of_antiparticle = rows.iter().map(conjugate).collect();
        }
        self.tables.insert(code, rows);
    }

    /// What the parameter card in use has stays worth adding, whatever its value.
    fn replace(&mut self, key: SlhaKey, mut value: UsedValue) {
        value.is_worth_adding |= self.values.get(&key).is_some_and(|earlier| earlier.is_worth_adding);
        self.values.insert(key, value);
    }

    fn add_mass_and_width(&mut self, setup: &Setup, code: i32) {
        let model = &*setup.point.model;
        let parameter = |input: Input| find(model, &input.name(&model.species_name(code)));
        let Some(mass) = parameter(Input::Mass(code)) else { return };
        // The products have a mass of their own, which a shower must not take for zero.
        if mass.source == Source::Default && mass.value == 0.0 && model.product_mass(code) > 0.0 {
            return;
        }
        let mass_key = SlhaKey::new("mass", &[code]);
        self.replace(mass_key.clone(), UsedValue::of(mass));
        // A shower takes a width of zero for a stable particle, which a mere default should not change.
        let is_used = |width: &&Parameter| width.source != Source::Default || setup.channels.decays(code);
        if let Some(width) = parameter(Input::Width(code)).filter(is_used) {
            let mut value = UsedValue::of(width);
            value.is_computed = width.source == Source::Computed && width.value > 0.0;
            value.is_worth_adding |= value.is_computed && self.values[&mass_key].is_worth_adding;
            self.replace(SlhaKey::new(WIDTHS, &[code]), value);
        }
    }
}

fn find<'a>(model: &'a Model, name: &str) -> Option<&'a Parameter> {
    model.parameters.iter().find(|parameter| parameter.name == name)
}
