//! Passarino-Veltman reduction, on the components of the tensors (see Denner and Dittmaier, hep-ph/0509141).
//!
//! Let Tₗ be an integral of up to four lines in D + 2l dimensions times (−½)ˡ, and Tₗ(i) the same without its line i.
//! With the vᵢ and g⊥ of its [`Span`], and w = ½ Σ vᵢ [(kᵢ − k₀)² − mᵢ² + m₀²],
//!
//! ```text
//! Tₗ[μ, rest] = −(k₀ + w)[μ] Tₗ[rest] + ½ Σ vᵢ[μ] (Tₗ(i) − Tₗ(0))[rest] + Σ(ν in rest) g⊥[μ, ν] Tₗ₊₁[rest without ν]
//! 2 (D + 2l + 1 − N) Tₗ₊₁ = 2 (m₀² − w²) Tₗ + Tₗ(0) + Σ w·vᵢ (Tₗ(i) − Tₗ(0))
//! ```
//!
//! Only finite terms are carried. The poles of a loop-induced amplitude cancel, and D meets none but the known
//! ultraviolet ones of Tₗ₊₁.

use super::geometry::{Centre, Momenta, Span};
use super::integrals::{Integral, Integrals, Line};
use super::monomials::MONOMIALS;
use super::numbers::{DoubleDouble, Linear, Real};
use super::pentagon::Pentagon;
use super::scalars::MOST_LINES;

#[derive(Debug, Default)]
pub(super) struct Reduction<V> {
    /// The values of all integrals, in the unit of the momenta.
    pub values: Vec<V>,
    scalars: Vec<V>,
    spans: Vec<Span>,
}

impl<V: Linear> Reduction<V> {
    pub fn set_scalars(&mut self, integrals: &Integrals, scalar: impl Fn(&[Line]) -> V) {
        self.scalars.clear();
        self.scalars.extend(integrals.scalars.iter().map(|lines| scalar(lines)));
    }

    /// Sets the values from the scalars.
    #[inline(always)]
    pub fn run(&mut self, integrals: &Integrals, momenta: &Momenta) {
        self.spans.clear();
        for offsets in &integrals.spans {
            self.spans.push(Span::of(offsets, momenta));
        }
        self.values.resize(integrals.values, V::default());
        for integral in &integrals.list {
            let (earlier, values) = self.values.split_at_mut(integral.start);
            let Some(parts) = integral.parts else {
                Pentagon::new(integral, momenta).set(integral, earlier, values);
                continue;
            };
            let recursion = Recursion::new(integral, &self.spans[parts.span], momenta, earlier);
            recursion.set_scalars(self.scalars[parts.scalar], momenta, values);
            recursion.set_tensors(values);
        }
    }
}

/// The coefficients of the two equations for one integral.
struct Recursion<'a, V: Linear> {
    integral: &'a Integral,
    /// The values of the integrals before it.
    earlier: &'a [V],
    /// −(k₀ + w)
    centre: [V::Real; 4],
    /// By axis, and then by line.
    half_duals: [[V::Real; MOST_LINES - 1]; 4],
    transverse: [[V::Real; 4]; 4],
    /// 2 (m₀² − w²)
    scalar_weight: V::Real,
    /// The weight of each Tₗ(i) in the second equation.
    pinch_weights: [V::Real; MOST_LINES],
    lightlike: Option<[V::Real; 4]>,
}

impl<'a, R: Real, V: Linear<Real = R>> Recursion<'a, V> {
    #[inline(always)]
    fn new(integral: &'a Integral, span: &Span, momenta: &Momenta, earlier: &'a [V]) -> Self {
        let lines = &integral.lines;
        let first_mass = momenta.mass_squared(lines[0].mass);
        let own_centre;
        let centre = if lines.iter().all(|line| line.mass == lines[0].mass) {
            &span.centre
        } else {
            own_centre = Centre::of(span, |line| first_mass - momenta.mass_squared(lines[line].mass));
            &own_centre
        };
        let rounded =
            |[t, x, y, z]: [DoubleDouble; 4]| [R::rounded(t), R::rounded(x), R::rounded(y), R::rounded(z)];
        let half_dual = |line: usize, axis: usize| R::rounded(span.duals[line][axis].halved());
        let half_duals = |axis: usize| [half_dual(0, axis), half_dual(1, axis), half_dual(2, axis)];
        let [t, x, y, z] = span.transverse;
        Self {
            integral,
            earlier,
            centre: rounded(centre.loop_momentum),
            half_duals: [half_duals(0), half_duals(1), half_duals(2), half_duals(3)],
            transverse: [rounded(t), rounded(x), rounded(y), rounded(z)],
            scalar_weight: R::rounded((first_mass - centre.square).doubled()),
            pinch_weights: rounded(centre.shares),
            lightlike: span.lightlike.map(rounded),
        }
    }

    #[inline(always)]
    fn set_scalars(&self, scalar: V, momenta: &Momenta, values: &mut [V]) {
        let Integral { lines, levels, .. } = self.integral;
        values[0] = scalar;
        for (level, [lower, higher]) in (1..).zip(levels.iter().zip(&levels[1..]).map(<[_; 2]>::from)) {
            let mut sum = values[lower.start].times(self.scalar_weight);
            for (&start, &weight) in lower.pinches.iter().zip(&self.pinch_weights) {
                sum = sum + self.earlier[start].times(weight);
            }
            // The ε in D makes a rational term of the pole.
            let pole = ultraviolet_pole::<R>(lines, level, momenta);
            let dimension = (3 + 2 * level - lines.len()) as f64;
            values[higher.start] =
                (sum + V::constant(pole * 4.0.into())).times(R::from(0.5) / dimension.into());
        }
    }

    #[inline(always)]
    fn set_tensors(&self, values: &mut [V]) {
        let factors = &MONOMIALS.factors;
        for level in self.integral.levels.iter().rev() {
            let (tensor, higher) = values[level.start..].split_at_mut(level.monomials);
            for monomial in 1..level.monomials {
                let first = factors[monomial][0];
                let mut value = tensor[first.rest].times(self.centre[first.axis]);
                if let [origin, others @ ..] = &level.pinches[..] {
                    let without_origin = self.earlier[origin + first.rest];
                    for (start, &dual) in others.iter().zip(&self.half_duals[first.axis]) {
                        value = value + (self.earlier[start + first.rest] - without_origin).times(dual);
                    }
                }
                for second in &factors[first.rest] {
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

/// The coefficient of 1 / ε in the scalar Tₗ, from l = 1 on.
fn ultraviolet_pole<R: Real>(lines: &[Line], level: usize, momenta: &Momenta) -> R {
    let masses = || lines.iter().map(|line| momenta.mass_squared(line.mass)).sum::<DoubleDouble>();
    let invariant = |i: usize, j: usize| momenta.invariant(lines[i].offset ^ lines[j].offset);
    let (numerator, denominator) = match (lines.len(), level) {
        (1, 1) => (masses() * masses(), 4.0),
        (2, 1) => (masses() * 3.0.into() - invariant(0, 1), 12.0),
        (3, 1) => (1.0.into(), 4.0),
        (3, 2) => (masses() * 4.0.into() - invariant(0, 1) - invariant(0, 2) - invariant(1, 2), 96.0),
        (4, 2) => (1.0.into(), 24.0),
        _ => return R::default(),
    };
    R::rounded(numerator) / denominator.into()
}
