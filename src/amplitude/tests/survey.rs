//! Lorentz invariance and Ward identities in other people's models. `validation/survey-models` runs it.

use std::sync::Arc;

use crate::amplitude::{Amplitudes, Diagrams, Evaluator, External, Leg, Plan, Point, Process};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::model::{Model, Spin, pdg};
use crate::settings::Settings;
use crate::test_events::{Dice, on_shell, out_of, phase_space};

const VERTICES: usize = 40;

/// The relative change of a squared amplitude under a boost. A massless vector's polarisations do not follow the
/// boost, so with one this is its Ward identity too.
fn change_under_boost(model: &Arc<Model>, codes: &[i32]) -> Result<Option<f64>> {
    let leg = |(at, &code): (usize, &i32)| Leg {
        pdg: if at < 2 { model.antiparticle(code) } else { code },
        incoming: at < 2,
        open: false,
    };
    let process = Process { legs: codes.iter().enumerate().map(leg).collect(), ..Process::default() };
    let Some(diagrams) = Diagrams::find(process, model)? else { return Ok(None) };
    let (plan, masses) =
        (Plan::compile(&diagrams)?, Vec::from_iter(codes.iter().map(|&code| model.mass(code))));
    let (energy, mut dice) = (1.3 * masses.iter().sum::<f64>() + 10.0, Dice::new(1));
    let momenta = [&masses[..2], &masses[2..]].map(|side| phase_space(side, energy, &mut dice)).concat();
    let squared = |frame: Momentum| {
        let legs =
            momenta.iter().zip(&masses).map(|(&p, &mass)| External { momentum: out_of(frame, p), mass });
        let (point, mut amplitudes) =
            (Point { legs: legs.collect(), alpha_s: 0.118, ..Point::default() }, Amplitudes::default());
        Evaluator::new(true).evaluate(&plan, &point, &mut amplitudes);
        amplitudes.squared()
    };
    let [at_rest, boosted] = [[0.0; 3], [0.3, -0.5, 0.4]].map(|velocity| squared(on_shell(velocity, 1.0)));
    // Below this a coupling is a rounding error.
    Ok((at_rest > 1e-20 || at_rest.is_nan()).then(|| (boosted / at_rest - 1.0).abs()))
}

/// Each process is a vertex's legs, with a gauge boson added to three. Returns how many were tried, and the failures.
fn survey(path: &str) -> Result<(usize, Vec<String>)> {
    let settings = Settings::from_card(&format!("set model {path}"))?;
    let (mut model, _) = settings.catalogue.model(&settings.values)?;
    model.theory.species.iter_mut().for_each(|species| species.width = 0.0);
    let (model, mut tried, mut failures) = (Arc::new(model), 0, Vec::new());
    let vertices =
        Vec::from_iter(model.theory.interactions.iter().filter(|vertex| vertex.particles.len() <= 5));
    for vertex in vertices.iter().step_by(vertices.len().div_ceil(VERTICES).max(1)) {
        let mut codes = vertex.particles.clone();
        if codes.len() == 3 {
            codes.push(if codes.iter().any(|&code| model.colour(code) != 1) {
                pdg::GLUON
            } else {
                pdg::PHOTON
            });
        }
        let has_gauge_boson =
            codes.iter().any(|&code| model.spin(code) >= Spin::Vector && model.mass(code) == 0.0);
        let (names, kind) = (model.names(codes.clone()), if has_gauge_boson { "Ward" } else { "Lorentz" });
        match change_under_boost(&model, &codes) {
            Ok(None) => continue,
            Ok(Some(change)) if change < 1e-6 => {}
            Ok(Some(change)) => failures.push(format!("{kind} {change:.0e} in {names}")),
            Err(error) => failures.push(format!("{names}: {error}")),
        }
        tried += 1;
    }
    Ok((tried, failures))
}

#[test]
#[ignore = "needs a folder of models"]
fn models_are_lorentz_and_gauge_invariant() {
    let folder = std::env::var("SPINDECAY_MODEL_PATH").expect("SPINDECAY_MODEL_PATH");
    let mut paths = Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    let (mut loaded, mut passed) = (0, 0);
    for path in &paths {
        match survey(&path.to_string_lossy()) {
            Ok((tried, failures)) => {
                println!("{}: {} of {tried} fail. {}", path.display(), failures.len(), failures.join("; "));
                (loaded, passed) = (loaded + 1, passed + usize::from(tried > 0 && failures.is_empty()));
            }
            Err(error) => println!("{error}"),
        }
    }
    println!("Of {} models, {loaded} load and {passed} pass.", paths.len());
    assert_eq!(passed, paths.len());
}
