//! Sums of resonances that decay to two mesons.

use num_complex::Complex64;

/// A mass and a width in GeV.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pole {
    pub mass: f64,
    pub width: f64,
}

impl Pole {
    pub const fn new(mass: f64, width: f64) -> Self {
        Self { mass, width }
    }

    /// M² / (M² − s − i M Γ), with the width multiplied by `running`.
    #[inline(always)]
    pub fn propagator(&self, s: f64, running: f64) -> Complex64 {
        let squared = self.mass * self.mass;
        let (re, im) = (squared - s, self.mass * self.width * running);
        Complex64::new(re, im) * (squared / (re * re + im * im))
    }
}

/// The orbital angular momentum of the two mesons.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wave {
    S,
    P,
    D,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    pole: Pole,
    weight: Complex64,
    /// One over the phase space on the pole.
    scale: f64,
}

/// Each width runs as p^(2 L + 1) / √s, where p is the mesons' momentum.
#[derive(Clone, Debug)]
pub(super) struct Resonances {
    masses: [f64; 2],
    wave: Wave,
    terms: Vec<Term>,
}

impl Resonances {
    pub fn new(masses: [f64; 2], wave: Wave) -> Self {
        Self { masses, wave, terms: Vec::new() }
    }

    pub fn with(mut self, pole: Pole, weight: impl Into<Complex64>) -> Self {
        let scale = 1.0 / self.phase_space(pole.mass * pole.mass);
        self.terms.push(Term { pole, weight: weight.into(), scale });
        self
    }

    /// At the pair's squared mass.
    #[inline(always)]
    pub fn at(&self, s: f64) -> Complex64 {
        let phase_space = self.phase_space(s);
        self.terms.iter().map(|term| term.weight * term.pole.propagator(s, phase_space * term.scale)).sum()
    }

    #[inline(always)]
    fn phase_space(&self, s: f64) -> f64 {
        let [first, second] = self.masses;
        let triangle = ((s - (first + second).powi(2)) * (s - (first - second).powi(2))).max(0.0);
        let inverse = 1.0 / s;
        let barrier = match self.wave {
            Wave::S => 1.0,
            Wave::P => triangle * inverse,
            Wave::D => (triangle * inverse).powi(2),
        };
        triangle.sqrt() * inverse * barrier
    }
}
