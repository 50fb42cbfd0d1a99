//! Hard events made to order, for tests.
#![allow(dead_code, reason = "each test program uses a part")]

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spindecay::{Decayer, Event, Momentum, Particle, Settings};

pub const TOP_MASS: f64 = 173.0;
pub const W_MASS: f64 = 80.419;
pub const Z_MASS: f64 = 91.188;
pub const TOP_WIDTH: f64 = 1.5;
pub const W_WIDTH: f64 = 2.05;

/// The model of these events, followed by `card`.
pub fn settings(card: &str) -> Settings {
    let model = format!(
        "set mass_t {TOP_MASS}; set mass_w {W_MASS}; set mass_z {Z_MASS}; set mass_h 125; set mass_b 0
         set width_t {TOP_WIDTH}; set width_w {W_WIDTH}; set width_z 2.44; set spinmode onshell"
    );
    Settings::from_card(&format!("{model}\n{card}")).unwrap()
}

pub fn decayer(card: &str) -> Decayer {
    Decayer::new(&settings(card)).unwrap()
}

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    pub fn direction(&mut self) -> [f64; 3] {
        direction(self.between(-1.0, 1.0).acos(), self.between(0.0, std::f64::consts::TAU))
    }
}

pub fn direction(theta: f64, phi: f64) -> [f64; 3] {
    [theta.sin() * phi.cos(), theta.sin() * phi.sin(), theta.cos()]
}

pub fn spatial(p: Momentum) -> [f64; 3] {
    [p.px, p.py, p.pz]
}

pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cosine(a: Momentum, b: Momentum) -> f64 {
    let (a, b) = (spatial(a), spatial(b));
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
}

pub fn on_shell(vector: [f64; 3], mass: f64) -> Momentum {
    Momentum::new(vector[0], vector[1], vector[2], (dot(vector, vector) + mass * mass).sqrt())
}

/// Takes `p` out of the rest frame of `frame`.
pub fn out_of(frame: Momentum, p: Momentum) -> Momentum {
    let mass = frame.mass();
    let e = (frame.e * p.e + dot(spatial(frame), spatial(p))) / mass;
    Momentum { e, ..p + frame * ((p.e + e) / (frame.e + mass)) }
}

pub fn into(frame: Momentum, p: Momentum) -> Momentum {
    out_of(Momentum { e: frame.e, ..-frame }, p)
}

pub fn transformed(event: &Event, transform: impl Fn(Momentum) -> Momentum) -> Event {
    let mut event = event.clone();
    event.particles.iter_mut().for_each(|row| row.momentum = transform(row.momentum));
    event
}

pub fn code(name: &str) -> i32 {
    let names = "d u s c b t - - - - e- ve mu- vm ta- vt - - - - g a z w+ h";
    let position =
        |name: &str| names.split(' ').position(|known| known == name).map(|index| index as i32 + 1);
    let conjugate =
        name.strip_suffix('~').map_or(name.replace('-', "*").replace('+', "-").replace('*', "+"), Into::into);
    position(name).or(position(&conjugate).map(|code| -code)).unwrap_or_else(|| name.parse().unwrap())
}

pub fn mass(code: i32) -> f64 {
    match code.abs() {
        6 => TOP_MASS,
        23 => Z_MASS,
        24 => W_MASS,
        25 => 125.0,
        _ => 0.0,
    }
}

/// Momenta at rest with this energy: flat in phase space if they are massless or two (RAMBO).
pub fn phase_space(masses: &[f64], energy: f64, dice: &mut Dice) -> Vec<Momentum> {
    if masses.len() == 1 {
        return vec![Momentum::new(0.0, 0.0, 0.0, energy)];
    }
    let mut isotropic =
        |_| on_shell(dice.direction(), 0.0) * -(dice.between(0.0, 1.0) * dice.between(0.0, 1.0)).ln();
    let raw: Vec<Momentum> = masses.iter().map(&mut isotropic).collect();
    let total = raw.iter().copied().sum();
    let scaled =
        |scale: f64| raw.iter().zip(masses).map(move |(&p, &m)| on_shell(spatial(into(total, p) * scale), m));
    let (mut low, mut high) = (0.0, 2.0 * energy / total.mass());
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *if scaled(middle).map(|p| p.e).sum::<f64>() < energy { &mut low } else { &mut high } = middle;
    }
    scaled(low).collect()
}

/// An event of a process such as `g g > t t~`, at rest with this energy.
pub fn event(process: &str, energy: f64, dice: &mut Dice) -> Event {
    event_with_masses(process, energy, dice, mass)
}

pub fn event_with_masses(process: &str, energy: f64, dice: &mut Dice, mass: impl FnMut(i32) -> f64) -> Event {
    let (incoming, outgoing) = process.split_once('>').unwrap();
    let codes: Vec<i32> = outgoing.split_whitespace().map(code).collect();
    let masses: Vec<f64> = codes.iter().copied().map(mass).collect();
    let mut event = Event::default();
    for (name, sign) in incoming.split_whitespace().zip([0.5, -0.5]) {
        event.particles.push(Particle::new(code(name), -1, on_shell([0.0, 0.0, sign * energy], 0.0), 0.0));
    }
    for ((code, &mass), momentum) in codes.into_iter().zip(&masses).zip(phase_space(&masses, energy, dice)) {
        let mut row = Particle::new(code, 1, momentum, mass);
        row.mothers = [1, 2];
        if code.abs() <= 6 {
            row.colours[usize::from(code < 0)] = 501 + event.particles.len() as i32;
        }
        event.particles.push(row);
    }
    event.alpha_s = 0.118;
    event
}

/// Puts a status-2 row above these rows, at the end of the record.
pub fn add_ancestor(event: &mut Event, code: i32, rows: &[usize]) {
    let momentum: Momentum = rows.iter().map(|&row| event.particles[row].momentum).sum();
    let mut ancestor = Particle::new(code, 2, momentum, momentum.mass());
    ancestor.mothers = event.particles[rows[0]].mothers;
    event.particles.push(ancestor);
    let number = event.particles.len() as i32;
    rows.iter().for_each(|&row| event.particles[row].mothers = [number; 2]);
}

pub fn decayed(decayer: &mut Decayer, event: &Event, number: u64) -> Event {
    let mut event = event.clone();
    event.number = number;
    decayer.decay(&mut event).unwrap();
    event
}

/// The last row with this name.
pub fn row(event: &Event, name: &str) -> Particle {
    let code = code(name);
    *event.particles.iter().rfind(|row| row.pdg == code).unwrap()
}

/// A sample's mean, with its error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mean {
    count: f64,
    sum: f64,
    squares: f64,
}

impl FromIterator<f64> for Mean {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut mean = Self::default();
        values.into_iter().for_each(|value| mean.add(value));
        mean
    }
}

impl Mean {
    const MAX_PULL: f64 = 4.5;

    pub fn add(&mut self, value: f64) {
        *self =
            Self { count: self.count + 1.0, sum: self.sum + value, squares: self.squares + value * value };
    }

    pub fn value(&self) -> f64 {
        self.sum / self.count
    }

    pub fn error(&self) -> f64 {
        ((self.squares / self.count - self.value().powi(2)).max(0.0) / self.count).sqrt()
    }

    pub fn is_compatible_with(&self, expected: f64) -> bool {
        (self.value() - expected).abs() <= Self::MAX_PULL * self.error()
    }

    #[track_caller]
    pub fn assert_is(&self, expected: f64, what: &str) {
        assert!(
            self.is_compatible_with(expected),
            "{what}: {} ± {} is not {expected}",
            self.value(),
            self.error()
        );
    }

    #[track_caller]
    pub fn assert_agrees(&self, other: &Self, what: &str) {
        let (difference, error) = (self.value() - other.value(), self.error().hypot(other.error()));
        assert!(
            difference.abs() <= Self::MAX_PULL * error,
            "{what}: {} and {} ± {error}",
            self.value(),
            other.value()
        );
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{what}: {found} is not {expected}");
}
