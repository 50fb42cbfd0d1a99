//! What the settings take from the sample that an input is, or is a piece of.

use super::kinds::EventKinds;
use super::poles::seen_masses;
use crate::error::{Error, Result};
use crate::files::pieces::PieceEntry;
use crate::formats::{Kind, Reader, Translation};
use crate::settings::{DecayLine, SeenMasses, Settings};

/// Gives the settings the poles that the sample's first events show, its kinds of event and, for a piece, its first
/// event's number.
pub(in crate::files) fn complete_settings(
    settings: &mut Settings,
    reader: &mut Reader,
    translation: &dyn Translation,
) -> Result<SeenMasses> {
    let masses = match PieceEntry::of(reader)? {
        Some(PieceEntry { place, first_events, later_kinds }) => {
            settings.options.first_event = settings.options.first_event.wrapping_add(place.events_before);
            let mut first = first_events.reader(reader.name())?;
            let translation = first.translation(Kind::LesHouches)?;
            let kinds = |is_by_subprocess| {
                let mut all = first_events.followed_by(&later_kinds).reader(reader.name())?;
                Ok::<_, Error>(EventKinds::of(&mut all, &*translation, is_by_subprocess))
            };
            if settings.has_polarisation_weights() {
                settings.sample.kinds = kinds(false)?.into_rows();
            }
            if settings.needs_trial_events() {
                settings.sample.trial_events = kinds(true)?.into_events();
            }
            seen_masses(&mut first, &*translation, settings.options.redecay)
        }
        None => {
            let is_for_many =
                |line: &DecayLine| line.decay.products.is_empty() && line.decay.parent.codes.len() > 1;
            if settings.has_polarisation_weights() || settings.options.decays.iter().any(is_for_many) {
                let kinds = EventKinds::of(reader, translation, false);
                settings.sample.has_all_kinds = kinds.is_complete;
                settings.sample.kinds = kinds.into_rows();
            }
            if settings.needs_trial_events() {
                settings.sample.trial_events = EventKinds::of(reader, translation, true).into_events();
            }
            seen_masses(reader, translation, settings.options.redecay)
        }
    };
    masses.infer(&mut settings.sample, &mut settings.values.inputs);
    Ok(masses)
}
