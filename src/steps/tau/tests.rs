//! The channels at rest, against closed forms and measured spectra.

use num_complex::Complex64;

use super::TauChannel;
use super::currents;
use crate::kinematics::{Momentum, RestFrame, Vector};
use crate::model::hadrons::{K_MINUS, K_ZERO_BAR, PI_MINUS, PI_PLUS, PI_ZERO};
use crate::model::tau::{self, CHANNELS, MASS, ThreePionCurrent};
use crate::steps::random::Random;
use crate::steps::trials::Effort;

const CURRENTS: [ThreePionCurrent; 2] = [ThreePionCurrent::KuehnSantamaria, ThreePionCurrent::Cleo];
const SPIN: Vector = Vector::new(0.6, 0.0, 0.8);

fn channel(code: i32, products: &[i32], current: ThreePionCurrent) -> TauChannel {
    let all = products.iter().chain(&[tau::NEUTRINO]).map(|&product| tau::product_of(code, product));
    TauChannel::find(code, &all.collect::<Vec<_>>(), current).unwrap()
}

/// Decays that are fed by `SPIN`, with the neutrino last. None may exceed its envelope.
fn decays(channel: TauChannel, count: usize) -> Vec<Vec<Momentum>> {
    let (mut random, mut effort) = (Random::keyed([1]), Effort::default());
    let draw = |_| channel.draw(MASS, [SPIN, Vector::Y], &mut random, &mut effort).unwrap().collect();
    let decays = (0..count).map(draw).collect();
    assert_eq!(effort.mass_overweights, 0, "{channel:?}");
    decays
}

fn decays_to(products: &[i32], count: usize) -> Vec<Vec<Momentum>> {
    decays(channel(15, products, ThreePionCurrent::default()), count)
}

fn hadrons(decay: &[Momentum]) -> Momentum {
    decay[..decay.len() - 1].iter().copied().sum()
}

/// The mean and the spread.
fn moments(values: impl ExactSizeIterator<Item = f64> + Clone) -> [f64; 2] {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    [mean, (values.map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt()]
}

#[track_caller]
fn assert_mean(values: impl ExactSizeIterator<Item = f64> + Clone, expected: f64, tolerance: f64) {
    let count = values.len() as f64;
    let [mean, spread] = moments(values);
    assert!((mean - expected).abs() < tolerance + 4.5 * spread / count.sqrt(), "{mean} is not {expected}");
}

#[test]
fn the_table_adds_up_and_conserves_charge() {
    assert!(((0..CHANNELS.len()).map(tau::branching_ratio).sum::<f64>() - 1.0).abs() < 1e-14);
    let charge = |code: i32| match code {
        tau::ELECTRON | tau::MUON => -1,
        _ => crate::model::hadrons::meson(code).map_or(0, |meson| meson.charge),
    };
    for listed in CHANNELS {
        assert_eq!(listed.products_of(15).map(charge).sum::<i32>(), -1, "{listed:?}");
    }
}

#[test]
fn every_decay_is_on_shell_and_has_the_polarimeter_vector_that_it_was_drawn_for() {
    for listed in CHANNELS {
        for (code, current) in [15, -15].into_iter().flat_map(|code| CURRENTS.map(|current| (code, current)))
        {
            let channel = channel(code, listed.products, current);
            for decay in decays(channel, 300) {
                let total: Momentum = decay.iter().copied().sum();
                assert!(total.vector().norm() + (total.e - MASS).abs() < 1e-11, "{listed:?}");
                for (momentum, code) in decay.iter().zip(listed.products_of(code)) {
                    assert!((momentum.mass_squared() - tau::product_mass(code).powi(2)).abs() < 1e-11);
                }
                let vector = channel.polarimeter(decay.into_iter());
                assert!(channel.is_approximate() || (vector - SPIN).norm() < 1e-7, "{listed:?}: {vector:?}");
            }
        }
    }
}

/// ε^μνρσ a_ν b_ρ c_σ, with ε^0123 = −1.
fn epsilon(a: Momentum, b: Momentum, c: Momentum) -> Momentum {
    let [u, v, w] = [a, b, c].map(Momentum::vector);
    Momentum::from_parts(v.cross(w) * a.e + w.cross(u) * b.e + u.cross(v) * c.e, u.dot(v.cross(w)))
}

/// The trace of ū_ν γ·J P_L u_τ gives H = 2 Re[(J·N) J*] − (J·J*) N and a term in ε, and h is its velocity.
#[test]
fn the_polarimeter_vector_is_that_of_the_trace_and_has_length_one() {
    for (listed, choice) in CHANNELS[4..11].iter().flat_map(|listed| CURRENTS.map(|choice| (listed, choice)))
    {
        let current = currents::of(listed.products, choice);
        for decay in decays(channel(15, listed.products, choice), 200) {
            let (frame, neutrino) = (RestFrame::of(hadrons(&decay)), decay[listed.products.len()]);
            let at_rest: Vec<Momentum> = decay.iter().map(|&momentum| frame.enter(momentum)).collect();
            let at_rest = current.at(hadrons(&decay).mass(), &at_rest[..listed.products.len()]).unwrap();
            let [re, im] = [at_rest.re, at_rest.im].map(|part| frame.leave(Momentum::from_parts(part, 0.0)));
            let even = |part: Momentum| part * (2.0 * part.dot(neutrino)) - neutrino * part.dot(part);
            let trace = even(re) + even(im) - epsilon(re, im, neutrino) * 2.0;
            let vector = trace.vector() * (1.0 / trace.e);
            assert!((vector.norm() - 1.0).abs() < 1e-7, "{listed:?}");
            assert!((vector - SPIN).norm() < 1e-7, "{listed:?}: {vector:?}");
        }
    }
}

/// The rate has the helicity −1 and not +1 for the hadrons of a τ⁻, since its neutrino is left-handed.
#[test]
fn no_hadrons_fly_with_positive_helicity() {
    let current = currents::of(&[PI_MINUS, PI_PLUS, PI_MINUS], ThreePionCurrent::default());
    let spin_along_flight = |decay: &Vec<Momentum>| {
        let frame = RestFrame::of(hadrons(decay));
        let at_rest = [0, 1, 2].map(|pion| frame.enter(decay[pion]));
        let current = current.at(hadrons(decay).mass(), &at_rest).unwrap();
        // The current is the amplitude of a spin state, and so the conjugate of the state that it measures.
        let spin = current.im.cross(current.re) * (2.0 / current.norm_squared());
        let longitudinal = (MASS / hadrons(decay).mass()).powi(2);
        spin.dot(hadrons(decay).vector().direction()) + 2.0 / (longitudinal + 2.0) * spin.norm_squared() / 2.0
    };
    assert_mean(decays_to(&[PI_MINUS, PI_PLUS, PI_MINUS], 40_000).iter().map(spin_along_flight), 0.0, 0.0);
}

#[test]
fn the_summed_hadrons_have_the_analysing_power_of_spin_one() {
    for listed in &CHANNELS[4..14] {
        let excess = |decay: &Vec<Momentum>| {
            let squared = 2.0 * hadrons(decay).mass_squared();
            hadrons(decay).vector().direction().dot(SPIN) - (MASS * MASS - squared) / (MASS * MASS + squared)
        };
        assert_mean(decays_to(listed.products, 10_000).iter().map(excess), 0.0, 0.0);
    }
}

#[test]
fn an_electron_has_michels_spectrum() {
    let decays = decays_to(&[11, -12], 100_000);
    let x = |decay: &Vec<Momentum>| 2.0 * decay[0].e / MASS;
    assert_mean(decays.iter().map(x), 0.7, 0.0);
    assert_mean(decays.iter().map(|decay| x(decay).powi(2)), 8.0 / 15.0, 0.0);
    assert_mean(decays.iter().map(|decay| decay[0].vector().direction().dot(SPIN)), -1.0 / 3.0, 0.0);
}

/// The muon's spectrum is √(x² − 4 r) (x (3 − 2 x) + r (3 x − 4)), where r is its squared mass over the τ's.
#[test]
fn a_muon_has_the_spectrum_with_its_mass() {
    let r = (tau::product_mass(13) / MASS).powi(2);
    let nodes =
        (0..4000).map(|step| 2.0 * r.sqrt() + (1.0 - r.sqrt()).powi(2) * (f64::from(step) + 0.5) / 4000.0);
    let density = |x: f64| (x * x - 4.0 * r).sqrt() * (x * (3.0 - 2.0 * x) + r * (3.0 * x - 4.0));
    let mean = nodes.clone().map(|x| x * density(x)).sum::<f64>() / nodes.map(density).sum::<f64>();
    assert_mean(decays_to(&[13, -14], 300_000).iter().map(|decay| 2.0 * decay[0].e / MASS), mean, 0.0);
}

/// The means and spreads are those of the spectra of ALEPH, Belle and BaBar. The tolerances span data and models.
#[test]
fn hadronic_masses_follow_the_measured_spectra() {
    let measured: [(&[i32], [f64; 2], [f64; 2]); 7] = [
        (&[PI_MINUS, PI_ZERO], [0.789, 0.141], [0.010, 0.012]),
        (&[K_MINUS, PI_ZERO], [0.917, 0.100], [0.020, 0.020]),
        (&[K_ZERO_BAR, PI_MINUS], [0.917, 0.100], [0.020, 0.020]),
        (&[PI_MINUS, PI_PLUS, PI_MINUS], [1.150, 0.160], [0.025, 0.020]),
        (&[PI_ZERO, PI_MINUS, PI_ZERO], [1.163, 0.167], [0.025, 0.020]),
        (&[PI_MINUS, PI_PLUS, PI_ZERO, PI_MINUS], [1.355, 0.167], [0.035, 0.020]),
        (&[PI_ZERO, PI_MINUS, PI_ZERO, PI_ZERO], [1.414, 0.157], [0.070, 0.030]),
    ];
    for (products, expected, tolerances) in measured {
        for current in CURRENTS {
            let decays = decays(channel(15, products, current), 10_000);
            let found = moments(decays.iter().map(|decay| hadrons(decay).mass()));
            for moment in 0..2 {
                assert!(
                    (found[moment] - expected[moment]).abs() < tolerances[moment],
                    "{products:?}: {found:?}"
                );
            }
        }
    }
}

/// Flat phase space with each point's weight is a second way to the same distribution, without routes or envelope.
#[test]
fn the_routes_give_the_distribution_of_the_current() {
    for (listed, choice) in [(7, 1), (8, 0), (9, 0), (10, 0)].map(|(row, at)| (CHANNELS[row], CURRENTS[at])) {
        let current = currents::of(listed.products, choice);
        let masses: Vec<f64> = listed.products.iter().copied().map(tau::product_mass).collect();
        let last = masses.len() - 1;
        let observables = |pions: &[Momentum]| {
            [[0, 1], [0, 2], [0, last], [1, 2], [1, last]].map(|[a, b]| (pions[a] + pions[b]).mass())
        };
        let mut random = Random::keyed([2]);
        let (mut sums, mut total, mut squares) = ([0.0; 5], 0.0, 0.0);
        let mut pions = vec![Momentum::default(); masses.len()];
        for _ in 0..600_000 {
            let mass = 0.56 + (MASS - 0.56) * random.uniform();
            let volume = super::cascade::fill(mass, &masses, None, &random.variables::<5>(), &mut pions);
            let leptons = (MASS * MASS - mass * mass).powi(2) * ((MASS / mass).powi(2) + 2.0);
            let weight = leptons * volume * current.at(mass, &pions).unwrap().norm_squared();
            sums.iter_mut().zip(observables(&pions)).for_each(|(sum, value)| *sum += weight * value);
            total += weight;
            squares += weight * weight;
        }
        let decays = decays(channel(15, listed.products, choice), 20_000);
        // No pair's mass spreads by more than 0.2 GeV.
        let error = 0.2 * squares.sqrt() / total;
        for (pair, sum) in sums.into_iter().enumerate() {
            assert_mean(decays.iter().map(|decay| observables(decay)[pair]), sum / total, 3.0 * error);
        }
    }
}

#[test]
fn the_two_neutral_pions_are_alike() {
    for current in CURRENTS {
        let channel = channel(15, &[PI_MINUS, PI_ZERO, PI_ZERO], current);
        let decays = decays(channel, 40_000);
        let difference = |decay: &Vec<Momentum>| (decay[0] + decay[1]).mass() - (decay[0] + decay[2]).mass();
        assert_mean(decays.iter().map(difference), 0.0, 0.0);
        for decay in &decays[..100] {
            let exchanged = channel.polarimeter([0, 2, 1, 3].into_iter().map(|place| decay[place]));
            assert!((exchanged - SPIN).norm() < 1e-7);
        }
    }
}

/// τ → ω π has 1.95%, and 89% of the ω's give three pions.
#[test]
fn the_omega_has_its_measured_share_of_four_pions() {
    let omegas = |decay: &Vec<Momentum>| {
        let distance = |minus: usize| ((decay[minus] + decay[1] + decay[2]).mass() - 0.782_66).abs();
        // The band beside the peak measures what lies below it.
        let count = |distance: f64| f64::from(distance < 0.02) - f64::from((0.02..0.04).contains(&distance));
        count(distance(0)) + count(distance(3))
    };
    let within = |distance: f64| Complex64::new(0.004_34, distance).arg() / std::f64::consts::FRAC_PI_2;
    let expected = 1.95 * 0.892 / 4.486 * (2.0 * within(0.02) - within(0.04));
    assert_mean(
        decays_to(&[PI_MINUS, PI_PLUS, PI_ZERO, PI_MINUS], 20_000).iter().map(omegas),
        expected,
        0.015,
    );
}

/// As a weight, the ratio of the densities turns one current's decays into the other's.
#[test]
fn the_densities_of_the_two_currents_are_normalised_alike() {
    for products in [[PI_MINUS, PI_PLUS, PI_MINUS], [PI_ZERO, PI_MINUS, PI_ZERO]] {
        let [default, cleo] = CURRENTS.map(|current| channel(15, &products, current));
        let ratio = |decay: &Vec<Momentum>| {
            default.density(decay.iter().copied()) / cleo.density(decay.iter().copied())
        };
        let decays = decays(cleo, 30_000);
        assert_mean(decays.iter().map(ratio), 1.0, 0.0);
        let [mass, _] = moments(decays_to(&products, 100_000).iter().map(|decay| hadrons(decay).mass()));
        assert_mean(decays.iter().map(|decay| ratio(decay) * (hadrons(decay).mass() - mass)), 0.0, 0.001);
    }
}
