//! The parameter points of a run's weights. Its threads share them, and each is set up when it is first needed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::polynomials::{Node, Scan, expansion_axes};
use super::rate::Rates;
use crate::error::{Error, Place, Result};
use crate::model::Input;
use crate::settings::{NamedPoint, Settings, Variant};
use crate::setup::Setup;

/// The points of the input's weights that follow the decay.
pub(crate) fn corrected_points(settings: &Settings) -> &[NamedPoint] {
    let is_corrected = settings.options.correct_weights && !settings.options.only_helicity;
    if is_corrected { &settings.sample.input_points } else { &[] }
}

/// Where an event's probability is evaluated.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Site {
    Sample,
    /// The point of the weight with this index: the card's come first, then the input's.
    Weight(usize),
    Node {
        family: usize,
        node: Node,
    },
    /// A node of the polynomial of `expand_in`, which has the sample's widths.
    ExpansionNode(Node),
}

/// Points that one polynomial may cover.
pub(super) struct Family {
    /// The indices of their weights.
    pub weights: Vec<usize>,
    pub scan: Scan,
    /// Those of their direct runs.
    settings: Arc<Settings>,
}

pub(super) struct Points {
    pub sample: Arc<Setup>,
    pub families: Vec<Family>,
    /// The axes of `expand_in`, if the card has any.
    pub expansion: Option<Scan>,
    /// Some point may have a signed state, so a production's factor is its density matrix and not its amplitudes.
    pub has_matrices: bool,
    rates: Mutex<FxHashMap<Site, Result<Arc<Rates>>>>,
}

impl Points {
    pub fn new(sample: &Arc<Setup>) -> Result<Self> {
        let mut points = Self {
            sample: Arc::clone(sample),
            families: Vec::new(),
            expansion: expansion_axes(sample)?,
            has_matrices: sample.settings.has_squared_orders(),
            rates: Mutex::default(),
        };
        points.families = points.find_families();
        points.has_matrices |= points.families.iter().any(|family| family.settings.has_squared_orders());
        // A mistake that a family's points share is found before any event.
        for family in &points.families {
            points.at(&Site::Weight(family.weights[0]))?;
        }
        Ok(points)
    }

    /// A warning for the first point that changes the line of a decaying particle whose pole is not known, or that
    /// moves a pole by more than its width.
    pub fn doubtful_line(&self) -> Option<String> {
        let Setup { point, channels, settings, .. } = &*self.sample;
        let model = &point.model;
        let mut species: Vec<i32> = channels.steps.iter().map(|step| step.parent.abs()).collect();
        species.sort_unstable();
        species.dedup();
        species.into_iter().find_map(|code| {
            let species = model.species_name(code);
            let first_that = |input: Input, block: &str, is_doubtful: &dyn Fn(f64) -> bool| {
                let names = [Some(input.name(&species)), settings.catalogue.parameter_at(block, &[code])];
                let fits = |(name, value): &(String, f64)| names.iter().flatten().any(|known| known == name) && is_doubtful(*value);
                self.named().find(|named| named.changes.iter().any(fits)).map(|named| &named.id)
            };
            if let Some(id) = first_that(Input::Width(code), "decay", &|_| !model.knows_pole(code)) {
                return Some(format!(
                    "the pole of the {species} is not known, so the weight {id} lacks its line shape where it is a parent; \
                     `set mass_{species}` gives the pole"
                ));
            }
            let id = first_that(Input::Mass(code), "mass", &|mass| (mass.abs() - model.mass(code)).abs() > model.width(code))?;
            Some(format!(
                "the weight {id} moves the pole of the {} by more than its width, where the sample has few events",
                model.name(code)
            ))
        })
    }

    pub fn named(&self) -> impl Iterator<Item = &NamedPoint> + Clone {
        self.sample.settings.options.reweights.iter().chain(corrected_points(&self.sample.settings))
    }

    /// Gives a fault the name of the weight with this index.
    pub fn locate(&self, mut error: Error, weight: usize) -> Error {
        if weight >= self.sample.settings.options.reweights.len() {
            error = Error::new(
                error.kind(),
                format!("{error}; `set correct_weights false` leaves the input's weights alone"),
            );
        }
        self.named()
            .nth(weight)
            .into_iter()
            .fold(error, |error, point| error.at(Place::Weight(point.id.clone())))
    }

    pub fn at(&self, site: &Site) -> Result<Arc<Rates>> {
        let mut known = self.rates.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(site.clone()).or_insert_with(|| self.set_up(site).map(Arc::new)).clone()
    }

    fn set_up(&self, site: &Site) -> Result<Rates> {
        let sample = &self.sample;
        let (settings, changes, place) = match site {
            Site::Sample => return Ok(Rates::new(Arc::clone(sample), sample, &[])),
            Site::Weight(index) => {
                let NamedPoint { id, changes, .. } =
                    self.named().nth(*index).expect("it is a weight's index");
                let family = self.families.iter().find(|family| family.weights.contains(index));
                (
                    &family.expect("every weight has one").settings,
                    changes.clone(),
                    Some(Place::Weight(id.clone())),
                )
            }
            Site::Node { family, node } => {
                let family = &self.families[*family];
                (&family.settings, family.scan.changes_at(node), None)
            }
            Site::ExpansionNode(node) => (
                &sample.settings,
                self.expansion.iter().flat_map(|scan| scan.changes_at(node)).collect(),
                None,
            ),
        };
        let mut point = sample
            .point
            .changed(settings, &changes)
            .map_err(|error| place.into_iter().fold(error, Error::at))?;
        if let Site::ExpansionNode(_) = site {
            point = point.with_widths_of(&sample.point);
        }
        Ok(Rates::new(Arc::new(sample.at(settings, point)), sample, &changes))
    }

    /// A point that leaves a coupling alone has the sample's value of it. For other parameters, stating that value is
    /// not the same as leaving it alone, so the points of a family state the same ones.
    fn find_families(&self) -> Vec<Family> {
        let named: Vec<&NamedPoint> = self.named().collect();
        let names_of = |index: usize| named[index].changes.iter().map(|(name, _)| name.as_str());
        let all_names: BTreeSet<&str> = (0..named.len()).flat_map(names_of).collect();
        let coupling =
            |name| Some((name, self.sample.settings.catalogue.coupling(name, &self.sample.model)?));
        let couplings: BTreeMap<&str, f64> = all_names.into_iter().filter_map(coupling).collect();

        let mut variants: Vec<(&Variant, Arc<Settings>)> = Vec::new();
        let mut members: BTreeMap<(usize, BTreeSet<&str>), Vec<usize>> = BTreeMap::new();
        for (index, NamedPoint { variant, .. }) in named.iter().enumerate() {
            let place = variants.iter().position(|(known, _)| *known == variant).unwrap_or_else(|| {
                variants.push((variant, Arc::new(self.sample.settings.with_variant(variant))));
                variants.len() - 1
            });
            let others = names_of(index).filter(|name| !couplings.contains_key(name)).collect();
            members.entry((place, others)).or_default().push(index);
        }
        let family = |((variant, _), weights): ((usize, _), Vec<usize>)| {
            let names: BTreeSet<&str> = weights.iter().flat_map(|&index| names_of(index)).collect();
            let values = |&index: &usize| {
                let stated = |name: &str| named[index].changes.iter().rfind(|(changed, _)| changed == name);
                names
                    .iter()
                    .map(|name| stated(name).map_or_else(|| couplings[name], |&(_, value)| value))
                    .collect()
            };
            let points: Vec<Vec<f64>> = weights.iter().map(values).collect();
            Family {
                scan: Scan::new(names.iter().map(|&name| name.into()).collect(), &points),
                weights,
                settings: Arc::clone(&variants[variant].1),
            }
        };
        members.into_iter().map(family).collect()
    }
}
