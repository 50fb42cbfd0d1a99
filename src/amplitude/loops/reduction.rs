//! Passarino-Veltman reduction, on the components of the tensors (see Denner and Dittmaier, hep-ph/0509141).
//!
//! Let Tₗ be an integral in D + 2l dimensions times (−½)ˡ, and Tₗ(i) the same without its line i. With the vᵢ and g⊥ of
//! its [`Span`], and w = ½ Σ vᵢ [(kᵢ − k₀)² − mᵢ² + m₀²],
//!
//! ```text
//! Tₗ[μ, rest] = −(k₀ + w)[μ] Tₗ[rest] + ½ Σ vᵢ[μ] (Tₗ(i) − Tₗ(0))[rest] + Σ(ν in rest) g⊥[μ, ν] Tₗ₊₁[rest without ν]
//! 2 (D + 2l + 1 − N) Tₗ₊₁ = 2 (m₀² − w²) Tₗ + Tₗ(0) + Σ w·vᵢ (Tₗ(i) − Tₗ(0))
//! ```
//!
//! Only finite terms are carried. The poles of a loop-induced amplitude cancel, and D meets none but the known
//! ultraviolet ones of Tₗ₊₁.

use super::geometry::{FourVector, Momenta, Span, dot, plus_multiple};
use super::integrals::{Integral, Integrals, Line, level_start, levels};
use super::monomials::{MONOMIALS, UP_TO_RANK};
use super::numbers::{Complex, DoubleDouble, Real};
use super::scalars::{Lines, scalar_integral};
use crate::amplitude::diagrams::MAX_RING;

#[derive(Debug, Default)]
pub(super) struct Reduction<R> {
    /// The values of all integrals, in the unit of the momenta.
    pub values: Vec<Complex<R>>,
    scalars: Vec<Complex<R>>,
    spans: Vec<Span>,
}

impl<R: Real> Reduction<R> {
    /// `log_scale` is ln μ², in the unit of the momenta.
    pub fn run(&mut self, integrals: &Integrals, momenta: &Momenta, log_scale: f64) {
        self.scalars.clear();
        let scalars = integrals.scalars.iter().map(|lines| scalar_integral(&arguments(lines, momenta)));
        self.scalars.extend(scalars.map(|scalar| scalar.finite_at(log_scale)));
        self.spans.clear();
        self.spans.extend(integrals.spans.iter().map(|offsets| Span::of(offsets, momenta)));
        self.values.resize(integrals.values, Complex::default());
        for integral in &integrals.list {
            let (earlier, values) = self.values.split_at_mut(integral.start);
            let recursion = Recursion::new(integral, &self.spans[integral.span], momenta, earlier);
            recursion.set_scalars(integral.scalar.map(|index| self.scalars[index]), values);
            recursion.set_tensors(values);
        }
    }
}

fn arguments<R: Real>(lines: &[Line], momenta: &Momenta) -> Lines<R> {
    let mut arguments = Lines { count: lines.len(), ..Lines::default() };
    for (i, line) in lines.iter().enumerate() {
        arguments.squared_masses[i] = R::rounded(momenta.mass_squared(line.mass));
        for (invariant, other) in arguments.invariants[i].iter_mut().zip(lines) {
            *invariant = R::rounded(momenta.invariant(line.offset ^ other.offset));
        }
    }
    arguments
}

/// The coefficients of the two equations for one integral.
struct Recursion<'a, R> {
    integral: &'a Integral,
    /// The values of the integrals before it.
    earlier: &'a [Complex<R>],
    /// −(k₀ + w)
    centre: [R; 4],
    half_duals: [[R; 4]; MAX_RING - 1],
    transverse: [[R; 4]; 4],
    /// 2 (m₀² − w²)
    scalar_weight: R,
    /// The weight of each Tₗ(i) in the second equation.
    pinch_weights: [R; MAX_RING],
    /// What the ε in D makes of the ultraviolet pole of the last Tₗ₊₁.
    rational: R,
    lightlike: Option<[R; 4]>,
}

impl<'a, R: Real> Recursion<'a, R> {
    fn new(integral: &'a Integral, span: &Span, momenta: &Momenta, earlier: &'a [Complex<R>]) -> Self {
        let lines = &integral.lines;
        let half = DoubleDouble::from(0.5);
        let first_mass = momenta.mass_squared(lines[0].mass);
        let from_first = |line: &Line| momenta.invariant(line.offset ^ lines[0].offset);
        let mut w = span.lightlike.map_or(FourVector::default(), |momentum| momentum.map(|part| part * half));
        for (line, dual) in lines[1..].iter().zip(&span.duals) {
            w = plus_multiple(
                &w,
                (from_first(line) - momenta.mass_squared(line.mass) + first_mass) * half,
                dual,
            );
        }
        let mut pinch_weights = [DoubleDouble::from(1.0); MAX_RING];
        for line in 1..lines.len() {
            pinch_weights[line] = dot(&w, &span.duals[line - 1]);
            pinch_weights[0] = pinch_weights[0] - pinch_weights[line];
        }
        let rational = match &lines[..] {
            [_, other] => {
                let masses = first_mass + momenta.mass_squared(other.mass);
                R::rounded(masses * 3.0.into() - from_first(other)) / 18.0.into()
            }
            [_, _, _] => 0.25.into(),
            _ => R::from(1.0) / 36.0.into(),
        };
        let origin = momenta.outflow(lines[0].offset);
        Self {
            integral,
            earlier,
            centre: std::array::from_fn(|axis| R::rounded(-origin[axis] - w[axis])),
            half_duals: span.duals.map(|dual| dual.map(|component| R::rounded(component) * 0.5.into())),
            transverse: span.transverse.map(|row| row.map(R::rounded)),
            scalar_weight: R::rounded(first_mass - dot(&w, &w)) * 2.0.into(),
            pinch_weights: pinch_weights.map(R::rounded),
            rational,
            lightlike: span.lightlike.map(|momentum| momentum.map(R::rounded)),
        }
    }

    fn set_scalars(&self, scalar: Option<Complex<R>>, values: &mut [Complex<R>]) {
        let lines = self.integral.lines.len();
        let pinched = |level: usize| -> Complex<R> {
            let scalars =
                self.integral.pinches.iter().map(|start| self.earlier[start + level_start(lines - 1, level)]);
            scalars.zip(self.pinch_weights).map(|(scalar, weight)| scalar.times(weight)).sum()
        };
        // For a pentagon, the left side of the second equation vanishes with ε.
        values[0] = scalar.unwrap_or_else(|| pinched(0).times(-R::from(1.0) / self.scalar_weight));
        for level in 1..levels(lines) {
            let sum = values[level_start(lines, level - 1)].times(self.scalar_weight) + pinched(level - 1);
            let mut value = sum.times(R::from(0.5) / ((3 + 2 * level - lines) as f64).into());
            if level + 1 == levels(lines) {
                value.re = value.re + self.rational;
            }
            values[level_start(lines, level)] = value;
        }
    }

    fn set_tensors(&self, values: &mut [Complex<R>]) {
        let lines = self.integral.lines.len();
        let factors = &MONOMIALS.factors;
        for level in (0..levels(lines)).rev().filter(|level| 2 * level < lines) {
            let (lower, higher) = values.split_at_mut(level_start(lines, level + 1));
            let tensor = &mut lower[level_start(lines, level)..];
            let pinched = &self.earlier[if lines > 1 { level_start(lines - 1, level) } else { 0 }..];
            for monomial in 1..UP_TO_RANK[lines - 2 * level] {
                let first = factors[monomial][0];
                let mut value = tensor[first.rest].times(self.centre[first.axis]);
                if let [origin, others @ ..] = &self.integral.pinches[..] {
                    for (start, dual) in others.iter().zip(&self.half_duals) {
                        let difference = pinched[start + first.rest] - pinched[origin + first.rest];
                        value = value + difference.times(dual[first.axis]);
                    }
                }
                // A pentagon's offsets span all four dimensions.
                for second in factors[first.rest].iter().filter(|_| lines < MAX_RING) {
                    value = value + higher[second.rest].times(self.transverse[first.axis][second.axis]);
                    if let Some(momentum) = &self.lightlike {
                        // The variance of the Feynman parameter along that momentum.
                        value = value
                            + tensor[0].times(momentum[first.axis] * momentum[second.axis] / 12.0.into());
                    }
                }
                tensor[monomial] = value;
            }
        }
    }
}
