//! Whether an event can be correlated, and what becomes of it if not.

use super::state::Decayer;
use super::tally::Warning;
use crate::card::{Method, SpinMode, Uncorrelated};
use crate::decay::Random;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Event;
use crate::summary::Treatment;

impl Decayer {
    /// Evaluates the production. Returns its squared amplitude, unless the decays are to do without.
    pub(super) fn correlate(
        &mut self,
        event: &Event,
        random: &mut Random,
    ) -> Result<(Treatment, Option<f64>)> {
        if self.setup.settings.spin_mode == SpinMode::None {
            return Ok((Treatment::Uncorrelated, None));
        }
        if self.run.production.cache.subprocesses[self.run.production.subprocess].is_scalar {
            return Ok((Treatment::Born, None));
        }
        let attempt = self.check_hard_process().and_then(|()| {
            let treatment = self.run.production.choose_route(
                (&self.run.hard, &self.run.rest_frame),
                event,
                &self.setup,
                random,
            )?;
            let settings = &self.setup.settings;
            let needs_one_row =
                settings.method == Method::Sequential && !settings.only_helicity && event.group.is_none();
            self.run.production.row_choice = needs_one_row.then(|| random.pair());
            let squared = self.squared_amplitude(event).or_else(|error| {
                if error.kind() != ErrorKind::NoAmplitude {
                    return Err(error);
                }
                self.run.production.tilt_beams(random);
                self.squared_amplitude(event)
            });
            Ok((treatment, Some(squared?)))
        });
        attempt.or_else(|cause| {
            let fault = format!("{} cannot be correlated: {cause}", self.run.hard.name(&self.setup.model));
            let (treatment, consequence) = match self.setup.settings.uncorrelated {
                _ if cause.kind() == ErrorKind::Callback => return Err(cause),
                Uncorrelated::Decay => (Treatment::Uncorrelated, "decayed without correlations"),
                Uncorrelated::Helicities => {
                    let taken = self.run.production.take_helicities(&self.run.hard, event, &self.setup.model);
                    taken.map_err(|error| Error::new(cause.kind(), format!("{fault}; {error}")))?;
                    (Treatment::Uncorrelated, "each parent decayed by its SPINUP, which is an approximation")
                }
                Uncorrelated::Pass => (Treatment::Passed, "left undecayed"),
                Uncorrelated::Error => {
                    let remedy = "`set uncorrelated decay` decays such events without correlations, \
                                  and `set uncorrelated pass` leaves them undecayed";
                    return Err(Error::new(cause.kind(), format!("{fault}; {remedy}")));
                }
            };
            self.run.warnings.push(Warning::Uncorrelated(format!("{fault}; {consequence}")));
            self.run.production.frames.0.clear();
            // A squared amplitude of zero stands for a spin state that has no amplitude behind it.
            Ok((treatment, (self.setup.settings.uncorrelated == Uncorrelated::Helicities).then_some(0.0)))
        })
    }

    pub(super) fn check_hard_process(&self) -> Result<()> {
        let (incoming, outgoing) = (self.run.hard.incoming.len(), self.run.hard.legs);
        if self.run.is_balanced && (1..=2).contains(&incoming) && incoming + outgoing >= 3 {
            Ok(())
        } else if incoming == 2 || (incoming == 1 && outgoing > 1) {
            Err(Error::new(ErrorKind::Kinematics, "its momenta do not balance"))
        } else {
            let message =
                format!("with {incoming} incoming and {outgoing} outgoing particles it is no hard process");
            Err(Error::new(ErrorKind::NoHardProcess, message))
        }
    }

    pub(super) fn squared_amplitude(&mut self, event: &Event) -> Result<f64> {
        let squared = self.run.production.evaluate(&self.run.hard, event, &self.setup)?;
        if squared.is_normal() {
            return Ok(squared);
        }
        let fault = if squared.is_finite() { "vanishes" } else { "is singular" };
        Err(Error::new(ErrorKind::NoAmplitude, format!("its amplitude {fault} at these momenta")))
    }
}
