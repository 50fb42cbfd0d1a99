//! What follows from the settings alone. The decayers of one run share it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use rustc_hash::FxHashMap;

use crate::amplitude::{Diagrams, Plan, WEIGHTED};
use crate::card::{Helicities, Settings, quoted};
use crate::decay::{Channels, with_computed_widths};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Body;
use crate::model::{Model, WidthScheme, pdg};

/// Of the plans of all threads together.
const MAX_PLAN_BYTES: usize = 128 << 20;

pub(crate) struct Setup {
    pub settings: Settings,
    /// For production. Widths of zero stay so here in a UFO model, and where spacelike propagators have widths.
    pub model: Arc<Model>,
    pub decay_model: Arc<Model>,
    pub channels: Channels,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    plans: Mutex<FxHashMap<String, Weak<Plan>>>,
    /// It grows whenever the plans take too much memory, which asks every thread to let go of its own.
    pub generation: AtomicUsize,
}

impl Setup {
    pub fn new(settings: &Settings) -> Result<Self> {
        Self::with_channels(settings, None)
    }

    /// For another parameter point of the same decays.
    pub fn with_channels_of(settings: &Settings, nominal: &Self) -> Result<Self> {
        Self::with_channels(settings, Some(nominal.channels.only_species()))
    }

    fn with_channels(settings: &Settings, channels: Option<Channels>) -> Result<Self> {
        let (model, mut notes) = settings.catalogue.model(&settings.values)?;
        let (model, mut warnings) = (Arc::new(model), settings.warnings.clone());
        check_orders(settings, &model, &mut warnings)?;
        let decay_model = with_computed_widths(&model, &settings.automatic_widths)?;
        if settings.only_helicity && !settings.decays.is_empty() {
            warnings.push("`onlyhelicity` decays nothing, so the `decay` lines are not used".into());
        }
        let mut channels = match channels {
            Some(channels) => channels,
            None if settings.only_helicity => Channels::default(),
            None => Channels::new(&decay_model, settings, &settings.decays)?,
        };
        notes.extend(settings.notes.iter().cloned().chain(channels.notes.drain(..)));
        warnings.append(&mut channels.warnings);
        if channels.all.iter().any(|own| own.hides_w_decay)
            && [pdg::W, -pdg::W].iter().any(|&w| channels.decays(w))
        {
            let note = "a W's own `decay` line does not apply to the W of a top, which stays undecayed; \
                        to decay it, write `decay t > w+ b, w+ > ...`";
            notes.push(note.into());
        }
        let has_fixed_widths = model.theory.widths == WidthScheme::Timelike;
        let model = if model.is_built_in && has_fixed_widths { decay_model.clone() } else { model };
        let (plans, generation) = Default::default();
        Ok(Self {
            settings: settings.clone(),
            model,
            decay_model,
            channels,
            notes,
            warnings,
            plans,
            generation,
        })
    }

    /// One thread compiles a plan, and the others wait for it.
    pub fn plan(&self, diagrams: &Diagrams) -> Result<Arc<Plan>> {
        let key = format!("{} {:?}", Arc::ptr_eq(&diagrams.model, &self.model), diagrams.process);
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = plans.get(&key).and_then(Weak::upgrade) {
            return Ok(plan);
        }
        plans.retain(|_, plan| plan.strong_count() > 0);
        let plan = Arc::new(Plan::compile(diagrams)?);
        if plans.values().filter_map(Weak::upgrade).map(|plan| plan.bytes()).sum::<usize>() > MAX_PLAN_BYTES {
            self.generation.fetch_add(1, Ordering::Relaxed);
        }
        plans.insert(key, Arc::downgrade(&plan));
        Ok(plan)
    }

    /// Whether a status-2 row names a propagator that every diagram must have.
    pub fn is_resonant(&self, ancestor: &Body) -> bool {
        let (Self { decay_model: model, settings, .. }, code) = (self, ancestor.pdg);
        if !model.is_built_in && !settings.processes.is_empty() {
            // Any other row only names the diagram that the generator happened to pick.
            let mut chains = settings.processes.iter().flat_map(|line| &line.decays);
            return model.has(code)
                && (self.was_decayed(code) || chains.any(|decay| decay.decays_particle(code)));
        }
        let is_near = (ancestor.mass - model.mass(code)).abs() <= settings.bw_cut * model.width(code);
        model.has(code)
            && model.mass(code) > 0.0
            && !model.is_light_fermion(code)
            && (!model.knows_pole(code) || is_near)
    }

    fn was_decayed(&self, code: i32) -> bool {
        !self.settings.earlier_cards.is_empty()
            && self
                .settings
                .processes
                .iter()
                .flat_map(|line| &line.outgoing)
                .any(|leg| leg.codes.contains(&code))
    }

    /// Whether a leg is a fermion that the record has without the model's mass.
    #[inline]
    pub fn is_lighter_than_modelled(&self, leg: &Body) -> bool {
        !leg.open && self.model.is_light_fermion(leg.pdg) && leg.mass < 0.5 * self.model.mass(leg.pdg)
    }

    /// Whether the incoming legs' spins are needed.
    pub fn opens_beams(&self) -> bool {
        let Settings { helicities, beam_polarisations, only_helicity, processes, .. } = &self.settings;
        let has_braces = processes.iter().flat_map(|line| &line.incoming).any(|leg| leg.helicities.is_some());
        *helicities != Helicities::Ignore || *beam_polarisations != [0.0; 2] || *only_helicity || has_braces
    }
}

/// A coupling order that the model lacks shows that the sample was made with another.
fn check_orders(settings: &Settings, model: &Model, warnings: &mut Vec<String>) -> Result<()> {
    let mut overruled = settings.model_choice.overruled().map(|name| format!("the model {}", quoted(name)));
    for line in &settings.processes {
        let mut limits = line.rules.orders.iter().chain(&line.rules.squared_orders);
        if let Some(limit) = limits
            .find(|own| own.most > 0 && own.name != WEIGHTED && !settings.catalogue.has_order(&own.name))
        {
            let order = format!("the coupling order {} of {}", limit.name.to_uppercase(), quoted(&line.text));
            if settings.model_choice.of_card.is_none() {
                let remedy =
                    "`set model NAME` names the sample's model, and `set model sm` takes the Standard Model";
                return Err(Error::new(
                    ErrorKind::Card,
                    format!("{order} is not in the {}; {remedy}", model.title),
                ));
            }
            overruled.get_or_insert(order);
        }
    }
    warnings.extend(overruled.map(|what| {
        format!("the card's {} overrules {what}, so the correlations may not be the sample's", model.title)
    }));
    Ok(())
}
