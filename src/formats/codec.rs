//! What every format offers for reading events and writing them again.

use super::fault::Fault;
use super::scaling::{DeclaredSample, Estimate, Scaling};
use crate::event::Event;
use crate::settings::DensityForm;
use crate::setup::used::UsedParameters;
use crate::shower_record::DecayScope;

/// A weight that the output has and the input lacks.
#[derive(Clone)]
pub(crate) struct NewWeight {
    pub id: String,
    pub description: String,
}

/// How a file was decayed, for its header.
#[derive(Default)]
pub(crate) struct Stamp {
    pub seed: u64,
    /// The user's text, which may hold anything.
    pub card: String,
    /// One for each of [`Event::weights`].
    pub new_weights: Vec<NewWeight>,
    /// The input's weights that [`Event::input_weight_factors`] refers to.
    pub corrected_ids: Vec<String>,
    /// The header's group for the new weights, if the card names one.
    pub weight_group: Option<String>,
    pub density_form: DensityForm,
    /// The run is to decay particles, and not only to copy or convert the file.
    pub decays: bool,
    /// The number of events to which the sample was cut.
    pub events: Option<u64>,
    /// What the header's parameter card is to say, unless it is to stay as it is.
    pub parameters: Option<UsedParameters>,
}

/// Turns the parts of one input file into those of its output, in the same format or the other.
pub(crate) trait Translation: Send + Sync {
    fn sample(&self) -> &DeclaredSample;

    /// Appends the output's head. `head` is the input's, which this was made from.
    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>);

    /// A codec for one thread.
    fn codec(&self, scaling: &Scaling) -> Box<dyn Codec>;

    /// A codec that leaves every cross section as it is.
    fn unscaled_codec(&self) -> Box<dyn Codec> {
        self.codec(&Scaling::uniform(self.sample(), 1.0))
    }

    /// Ends the output properly, and returns a warning if the input did not.
    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String>;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct EventText<'a> {
    /// What stands between the previous event and this one.
    pub before: &'a [u8],
    /// The event itself, in which a fault's offset counts.
    pub text: &'a [u8],
}

/// Why an event is read, which decides how much of a general record the hard event needs to show.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    /// To see its hard process with any decays. It is not written.
    Inspect,
    /// To write it with no particle changed.
    Copy,
    Decay(DecayScope<'a>),
}

/// Reads and writes events, one at a time.
pub(crate) trait Codec: Send {
    /// Makes `write` add and correct the weights that the stamp lists.
    fn follow(&mut self, stamp: &Stamp);

    /// Fills `event`, but for its number, and returns its weight.
    fn read(&mut self, source: EventText, purpose: Purpose, event: &mut Event) -> Result<f64, Fault>;

    /// Says how the weights of the event last read differ from the sample's list, if they do.
    fn odd_weights(&mut self, source: EventText) -> Option<String>;

    /// Visits the further weights of the event last read, with their names. Only a codec that keeps the format has any.
    fn visit_weights(&self, _source: EventText, _visit: &mut dyn FnMut(&str, f64)) -> Result<(), Fault> {
        Ok(())
    }

    /// The sample's cross section, if the event last read states one.
    fn estimate(&self) -> Option<Estimate> {
        None
    }

    /// Appends the event last read, as `event` now has it and with its weights multiplied by `factor`.
    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault>;
}
