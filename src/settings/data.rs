//! What a card and a file's header say, as plain data.

use std::path::PathBuf;
use std::sync::Arc;

use super::model_choice::ModelChoice;
use super::options::Options;
use super::poles::SeenMasses;
use super::process::names::Labels;
use super::remarks::Remarks;
use super::sample::Sample;
use crate::model::{Catalogue, Inputs, ModelValues, ProductMasses, WidthScheme};
use crate::text::Slha;

/// The settings of a run, made from card text.
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) sample: Sample,
    pub(crate) options: Options,
    pub(crate) model_choice: ModelChoice,
    pub(crate) catalogue: Catalogue,
    /// The model's parameters: the header's, with the card's changes.
    pub(crate) values: ModelValues,
    /// The species whose widths are to be computed.
    pub(crate) automatic_widths: Vec<i32>,
    /// Multi-particle labels.
    pub(crate) labels: Labels,
    /// The file whose parameters replace the header's.
    pub(super) parameter_file: Option<String>,
    /// The card asks for the model's defaults in place of the header's parameters.
    pub(super) takes_default_parameters: bool,
    /// The parameter cards and run cards that were read, and the model's folder or archive.
    pub(crate) files_read: Vec<PathBuf>,
    /// [`Self::audit`] completes them.
    pub(super) remarks: Remarks,
    /// The sample's processes are the card's own.
    pub(crate) card_has_processes: bool,
    /// What the first events of an imported file show.
    pub(crate) imported_masses: Option<SeenMasses>,
    /// What was read, to be read again if the model changes: the header, and each statement with its origin.
    pub(crate) header: Option<Arc<str>>,
    pub(super) statements: Vec<CardStatement>,
    /// Where the statement that is being read stands.
    pub(super) origin: String,
}

/// A command of a card.
#[derive(Clone, Debug)]
pub(super) struct CardStatement {
    pub text: String,
    /// Where and how the user wrote it, for messages.
    pub origin: String,
}

impl Settings {
    /// The number of the first event, for a host that counts events itself.
    pub fn first_event(&self) -> u64 {
        self.options.first_event
    }

    /// Whether the host is to multiply each event's weights by its branching factor.
    pub fn scales_weights(&self) -> bool {
        self.options.scale_weights
    }

    /// Whether a `decay` line has a step for a τ.
    pub(crate) fn has_decayed_taus(&self) -> bool {
        self.options.decays.iter().any(|line| line.decay.steps().iter().any(|step| step.is_of_tau()))
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            sample: Sample::default(),
            options: Options::default(),
            model_choice: ModelChoice::default(),
            catalogue: Catalogue::Standard,
            values: ModelValues {
                tau_current: Default::default(),
                inputs: Inputs::default(),
                slha: Slha::default(),
                overrides: Vec::new(),
                product_masses: ProductMasses::Auto,
                widths: WidthScheme::Timelike,
            },
            automatic_widths: Vec::new(),
            labels: Labels::new(&Catalogue::Standard, false),
            parameter_file: None,
            takes_default_parameters: false,
            files_read: Vec::new(),
            remarks: Remarks::default(),
            card_has_processes: false,
            imported_masses: None,
            header: None,
            statements: Vec::new(),
            origin: String::new(),
        }
    }
}
