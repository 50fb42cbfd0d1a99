//! SPINUP for rows that are not decayed, from the production amplitudes.

use num_complex::Complex64;

use super::tally::{EventLog, Warning};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Body, Event, Particle, status};
use crate::model::partons;
use crate::production::{
    Collision, Correlation, Extent, Production, Route, Rows, SpinSource, SpinState, Treatment,
    WrittenHelicities,
};
use crate::setup::Setup;
use crate::spin;
use crate::steps::Random;

/// Draws the helicity of each τ of the hard process that has none, since a shower decays it by that. The spin state
/// in `production` is then the one that goes with those helicities.
#[inline]
pub(super) fn draw_missing_helicities(
    collision: Collision<'_>,
    production: &mut Production,
    correlation: &mut Correlation,
    setup: &Setup,
    random: &mut Random,
    log: &mut EventLog,
) -> Result<()> {
    let is_missing = |body: &&Body| {
        !body.open && setup.model.has_written_helicity(body.pdg) && {
            let row = &collision.event.particles[body.row];
            row.status == status::OUTGOING && row.spin.abs() != 1.0
        }
    };
    let missing = collision.hard.outgoing().iter().filter(is_missing);
    if missing.clone().next().is_none() {
        return Ok(());
    }
    let rows: Vec<usize> = missing.map(|body| body.row).collect();
    draw_for_rows(&rows, collision, production, correlation, random)?;
    if rows.iter().any(|&row| correlation.route.helicities.of(row).is_none()) {
        log.warn(Warning::NoHelicity);
    }
    Ok(())
}

#[cold]
fn draw_for_rows(
    rows: &[usize],
    collision: Collision<'_>,
    production: &mut Production,
    correlation: &mut Correlation,
    random: &mut Random,
) -> Result<()> {
    // A group's members share all that is drawn, and a host's Born point has rows of its own.
    let event = collision.event;
    let has_amplitudes = correlation.treatment != Treatment::Uncorrelated && production.host.is_none();
    if !has_amplitudes || event.group.is_some() || !event.matching.born.is_empty() {
        return Ok(());
    }
    let covers_all = correlation.source.is_amplitudes() && !correlation.route.is_scalar_decay;
    let whole =
        if covers_all { correlation.route } else { production.direct_route(collision, Extent::Whole) };
    let DrawnHelicities { helicities, excess, net_shares } =
        match draw_along(whole, rows, collision, production, random) {
            // A scalar's production may have no amplitude where its decay has one.
            Err(error) if error.kind() != ErrorKind::Callback && !covers_all => {
                let decay = correlation.source.is_amplitudes().then_some(correlation.route);
                decay
                    .map(|route| draw_along(route, rows, collision, production, random))
                    .transpose()?
                    .unwrap_or(DrawnHelicities::NONE)
            }
            other => other?,
        };
    correlation.route.helicities = helicities;
    // Where the decays are drawn from the same state, their weight has the change in its net share.
    correlation.weight *= if covers_all { excess } else { excess * net_shares[1] / net_shares[0] };
    production.state.clear();
    if let SpinSource::Amplitudes { squared } = &mut correlation.source {
        *squared = production.evaluate(collision, &correlation.route, correlation.rows)?;
    }
    Ok(())
}

/// The numbers are 1 unless the state is signed.
struct DrawnHelicities {
    helicities: WrittenHelicities,
    /// The size of the state with these helicities, as a part of the whole one's, over their probability.
    excess: f64,
    /// Of the whole state, and of that with these helicities.
    net_shares: [f64; 2],
}

impl DrawnHelicities {
    const NONE: Self = Self { helicities: WrittenHelicities::NONE, excess: 1.0, net_shares: [1.0; 2] };
}

/// Draws one helicity after the other, for those of the rows that the route's amplitude has as legs.
fn draw_along(
    mut route: Route,
    rows: &[usize],
    collision: Collision<'_>,
    production: &mut Production,
    random: &mut Random,
) -> Result<DrawnHelicities> {
    let mut squared = production.evaluate(collision, &route, Rows::ALL)?;
    let is_signed = production.state.signed.is_some();
    let mut net_shares = [production.state.net_share(); 2];
    let mut excess = 1.0;
    for &row in rows.iter().filter(|&&row| row < WrittenHelicities::MOST_ROWS) {
        if squared.is_normal() && production.state.helicity_frames.legs.iter().any(|leg| leg.row == row) {
            let mut part = |helicity: i32| {
                let mut trial = route;
                trial.helicities = route.helicities.with(row, helicity);
                production
                    .evaluate(collision, &trial, Rows::ALL)
                    .map(|size| (size, production.state.net_share()))
            };
            let positive = part(1)?;
            // The sizes of a signed state's parts may add up to more than its own.
            let negative = if is_signed { part(-1)? } else { (squared - positive.0, 1.0) };
            let sum = if is_signed { positive.0 + negative.0 } else { squared };
            excess *= sum / squared;
            let is_positive = random.uniform() * sum < positive.0;
            route.helicities = route.helicities.with(row, if is_positive { 1 } else { -1 });
            (squared, net_shares[1]) = if is_positive { positive } else { negative };
        }
    }
    let drawn = DrawnHelicities { helicities: route.helicities, excess, net_shares };
    Ok(if net_shares[0].is_normal() { drawn } else { DrawnHelicities::NONE })
}

/// The helicities of the hard process's τ's in a record whose decays were drawn with them.
pub(super) fn recorded_helicities(collision: Collision<'_>, setup: &Setup) -> WrittenHelicities {
    let legs = collision
        .hard
        .outgoing()
        .iter()
        .filter(|body| !body.open && setup.model.has_written_helicity(body.pdg));
    let spins = legs.map(|body| (body.row, collision.event.particles[body.row].spin));
    let written = spins.filter(|&(row, spin)| row < WrittenHelicities::MOST_ROWS && spin.abs() == 1.0);
    written.fold(WrittenHelicities::default(), |helicities, (row, spin)| helicities.with(row, spin as i32))
}

#[inline]
pub(super) fn write_helicities(rows: &mut [Particle], drawn: WrittenHelicities) {
    if drawn != WrittenHelicities::default() {
        for (index, row) in rows.iter_mut().enumerate() {
            row.spin = drawn.of(index).map_or(row.spin, f64::from);
        }
    }
}

/// For `onlyhelicity`, which has every leg of the amplitudes open. A projected event's partons are not the Born point's, and keep their
/// helicities, as do all rows of an event without amplitudes.
pub(super) fn draw_all_helicities(
    event: &mut Event,
    correlation: &Correlation,
    state: &mut SpinState,
    random: &mut Random,
) -> Result<()> {
    if !correlation.source.is_amplitudes() {
        return Ok(());
    } else if state.signed.is_some() {
        let message = "`onlyhelicity` cannot draw from an interference, whose helicities have probabilities of both signs";
        return Err(Error::new(ErrorKind::Card, message));
    }
    let legs = &state.helicity_frames.legs;
    let mut stride = state.amplitudes.dimension;
    for (index, leg) in legs.iter().enumerate() {
        stride /= leg.states;
        let to_helicities =
            spin::to_helicities(leg.states, state.helicity_axis(index, None), leg.is_incoming);
        spin::apply(&mut state.amplitudes.values, leg.states, stride, &to_helicities);
    }
    let weights = state.amplitudes.values.iter().map(Complex64::norm_sqr);
    let mut drawn = random.index(weights.clone(), weights.sum());
    for leg in legs.iter().rev() {
        let row = &mut event.particles[leg.row];
        let helicity = spin::helicities(leg.states).nth(drawn % leg.states);
        drawn /= leg.states;
        if !(correlation.route.is_projected() && partons::is_parton(row.pdg)) {
            row.spin = helicity.unwrap_or_default().into();
        }
    }
    Ok(())
}
