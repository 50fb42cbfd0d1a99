//! What follows from the settings alone. The decayers of one run share it.

mod interference;
mod orders;
mod plans;
#[cfg(feature = "cli")]
pub(crate) mod used;

use std::sync::Arc;

use self::interference::check_interference;
use self::orders::{check_orders, new_orders_note, squared_order_warning};
pub(crate) use self::plans::FittedPlan;
use self::plans::SharedPlans;
use crate::decay::Channels;
use crate::error::Result;
use crate::model::tau::ThreePionCurrent;
use crate::model::{Catalogue, Model, pdg};
use crate::rates::ParameterPoint;
use crate::settings::{Remarks, Settings, Unused};
use crate::text::record::EarlierCard;

pub(crate) struct Setup {
    pub settings: Arc<Settings>,
    /// For production. Widths of zero stay so here in a UFO model, and where spacelike propagators have widths.
    pub model: Arc<Model>,
    pub point: ParameterPoint,
    /// The model that the events were drawn with. Which of their rows are resonances must not change with the point.
    pub drawn_model: Arc<Model>,
    pub channels: Arc<Channels>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub unused: Unused,
    pub plans: SharedPlans,
}

impl Setup {
    pub fn new(settings: &Settings) -> Result<Self> {
        let point = ParameterPoint::new(settings)?;
        let mut notes = point.notes.clone();
        let Remarks { notes: of_settings, mut warnings, unused } = settings.audit()?;
        check_orders(settings, &point.model, &mut warnings)?;
        let added_points = |card: &EarlierCard| card.text.to_lowercase().contains("set reweight");
        if settings.options.redecay
            && !settings.options.keeps_decays
            && (settings.sample.has_spin_weights || settings.sample.earlier_cards.iter().any(added_points))
        {
            let warning = "the weights that an earlier run added belong to the decays that `redecay` removes, so they are no \
                           longer valid; decay the undecayed sample to get them anew";
            warnings.push(warning.into());
        }
        if settings.options.only_helicity && !settings.options.decays.is_empty() {
            warnings.push("`onlyhelicity` decays nothing, so the `decay` lines are not used".into());
        }
        let mut channels = if settings.options.only_helicity {
            Channels::default()
        } else {
            Channels::new(&point, settings, &settings.options.decays)?
        };
        check_interference(settings, &point.model, &channels, &mut warnings)?;
        if !settings.options.expanded.is_empty() {
            notes.push("the terms of `expand_in` hold every total width at the sample's value".into());
        }
        warnings.extend(
            squared_order_warning(settings, &channels, &point.model)
                .filter(|_| !settings.options.keeps_decays),
        );
        notes.extend(new_orders_note(&channels, &point.model));
        notes.extend(of_settings.into_iter().chain(channels.notes.drain(..)));
        warnings.append(&mut channels.warnings);
        if channels.all.iter().any(|channel| channel.hides_w_decay)
            && [pdg::W, -pdg::W].iter().any(|&w| channels.decays(w))
        {
            let note = "a W's own `decay` line does not apply to the W of a top, which stays undecayed; \
                        to decay it, write `decay t > w+ b, w+ > ...`";
            notes.push(note.into());
        }

        Ok(Self {
            settings: Arc::new(settings.clone()),
            model: point.production_model.clone(),
            drawn_model: Arc::clone(&point.model),
            point,
            channels: Arc::new(channels),
            notes,
            warnings,
            unused,
            plans: SharedPlans::default(),
        })
    }

    /// The same run at another point, which has these settings. Its channels are still those that the events were
    /// drawn from.
    pub fn at(&self, settings: &Arc<Settings>, point: ParameterPoint) -> Self {
        Self {
            settings: Arc::clone(settings),
            model: point.production_model.clone(),
            point,
            drawn_model: Arc::clone(&self.drawn_model),
            channels: Arc::clone(&self.channels),
            notes: Vec::new(),
            warnings: Vec::new(),
            unused: Default::default(),
            plans: SharedPlans::default(),
        }
    }

    /// Whether any of these values differs from the one in use.
    pub fn is_changed_by(&self, changes: &[(String, f64)]) -> bool {
        let model = &self.point.model;
        let unlisted = matches!(self.settings.catalogue, Catalogue::Ufo(..)).then_some(0.0);
        let current =
            |name: &str| (name == ThreePionCurrent::SETTING).then_some(model.tau_current.as_number());
        let in_use = |name: &str| current(name).or_else(|| model.parameter(name)).or(unlisted);
        changes
            .iter()
            .any(|(name, value)| in_use(name).is_some_and(|used| (used - value).abs() > 1e-6 * used.abs()))
    }

    /// The current for the τ's polarimeter vectors, if they are to be written.
    pub fn polarimeter_current(&self) -> Option<ThreePionCurrent> {
        self.settings.options.write_polarimeters.then_some(self.model.tau_current)
    }
}
