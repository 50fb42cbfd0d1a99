//! The second stage: the parents' spin state, or what becomes of an event that has none.

use super::prepare::Prepared;
use super::tally::{EventLog, Warning};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Event;
use crate::production::{
    Collision, Correlation, Extent, Production, Route, Rows, SpinSource, SpinState, Treatment, signed_weight,
};
use crate::settings::{Method, SpinMode, Uncorrelated};
use crate::setup::Setup;
use crate::steps::Random;

/// Leaves the spin state in `production`, and tells how it came about.
#[inline]
pub(super) fn correlate(
    event: &Event,
    prepared: &Prepared<'_>,
    production: &mut Production,
    keeps_all_rows: bool,
    setup: &Setup,
    random: &mut Random,
    log: &mut EventLog,
) -> Result<Correlation> {
    let settings = &setup.settings;
    let collision = prepared.collision(event);
    let mut correlation = Correlation {
        route: production.direct_route(collision, Extent::Spins),
        rows: Rows { drawn_by: None, keeps_all: keeps_all_rows },
        source: SpinSource::Nothing,
        treatment: if settings.options.spin_mode == SpinMode::None {
            Treatment::Uncorrelated
        } else {
            Treatment::Born
        },
        weight: 1.0,
        mean_weight: 1.0,
    };
    if settings.options.spin_mode == SpinMode::None || production.subprocess(&correlation.route).is_scalar {
        production.state.clear();
        return Ok(correlation);
    }
    let Correlation { route, rows, source, treatment, weight, mean_weight } = &mut correlation;
    let attempt = check_hard_process(prepared, route).and_then(|()| {
        *treatment = production.project(route, collision, random)?;
        let needs_one_row = settings.options.method == Method::Sequential
            && !settings.options.only_helicity
            && event.group.is_none();
        rows.drawn_by = needs_one_row.then(|| random.pair());
        let squared = squared_amplitude(production, collision, route, *rows).or_else(|error| {
            if error.kind() != ErrorKind::NoAmplitude {
                return Err(error);
            }
            route.tilt_beams(random);
            squared_amplitude(production, collision, route, *rows)
        })?;
        let vanishes = || Error::new(ErrorKind::NoAmplitude, "its interference vanishes at these momenta");
        *weight = signed_weight(collision, route, &production.state, setup).ok_or_else(vanishes)?;
        *mean_weight = *weight * production.state.net_share();
        Ok(squared)
    });
    match attempt {
        Ok(squared) if production.host.is_some() => *source = SpinSource::Host { squared },
        Ok(squared) => *source = SpinSource::Amplitudes { squared },
        Err(cause) => {
            (*treatment, *source) = do_without(cause, collision, &mut production.state, setup, log)?
        }
    }
    Ok(correlation)
}

/// Treats an event that cannot be correlated as the setting `uncorrelated` says.
#[cold]
fn do_without(
    cause: Error,
    collision: Collision<'_>,
    state: &mut SpinState,
    setup: &Setup,
    log: &mut EventLog,
) -> Result<(Treatment, SpinSource)> {
    let fault = format!("{} cannot be correlated: {cause}", collision.hard.name(&setup.model));
    state.clear();
    let (treatment, source, consequence) = match setup.settings.options.uncorrelated {
        _ if cause.kind() == ErrorKind::Callback => return Err(cause),
        Uncorrelated::Decay => (Treatment::Uncorrelated, SpinSource::Nothing, "decayed without correlations"),
        Uncorrelated::Helicities => {
            let taken = state.take_helicities(collision.hard, collision.event, &setup.model);
            taken.map_err(|error| Error::new(cause.kind(), format!("{fault}; {error}")))?;
            let consequence = "each parent decayed by its SPINUP, which is an approximation";
            (Treatment::Uncorrelated, SpinSource::Helicities, consequence)
        }
        Uncorrelated::Pass => (Treatment::Passed, SpinSource::Nothing, "left undecayed"),
        Uncorrelated::Error => {
            let remedy = "`set uncorrelated decay` decays such events without correlations, \
                          and `set uncorrelated pass` leaves them undecayed";
            return Err(Error::new(cause.kind(), format!("{fault}; {remedy}")));
        }
    };
    log.warn(Warning::Uncorrelated(format!("{fault}; {consequence}")));
    Ok((treatment, source))
}

/// A scalar's decay balances by itself, whatever the rest of the event does.
#[inline]
pub(super) fn check_hard_process(prepared: &Prepared<'_>, route: &Route) -> Result<()> {
    let incoming = prepared.hard.incoming.len();
    let outgoing = prepared.hard.legs;
    let is_balanced = prepared.is_balanced || route.is_scalar_decay;
    if is_balanced && (1..=2).contains(&incoming) && incoming + outgoing >= 3 {
        Ok(())
    } else if incoming == 2 || (incoming == 1 && outgoing > 1) {
        Err(Error::new(ErrorKind::Kinematics, "its momenta do not balance"))
    } else {
        let message =
            format!("with {incoming} incoming and {outgoing} outgoing particles it is no hard process");
        Err(Error::new(ErrorKind::NoHardProcess, message))
    }
}

/// Refuses an amplitude that gives no spin state.
#[inline]
pub(super) fn squared_amplitude(
    production: &mut Production,
    collision: Collision<'_>,
    route: &Route,
    rows: Rows,
) -> Result<f64> {
    let squared = production.evaluate(collision, route, rows)?;
    if squared.is_normal() {
        return Ok(squared);
    }
    let fault = if squared.is_finite() { "vanishes" } else { "is singular" };
    Err(Error::new(ErrorKind::NoAmplitude, format!("its amplitude {fault} at these momenta")))
}
