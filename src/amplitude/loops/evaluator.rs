//! The loops' amplitudes at a point, with a test of their accuracy.

use num_complex::Complex64;
use pulp::{Arch, Simd, WithSimd};

use super::closure::{Closure, LoopInputs};
use super::geometry::Momenta;
use super::integrals::{Integrals, Line};
use super::numbers::{Complex, DoubleDouble, Real, Twin};
use super::plan::Loops;
use super::reduction::Reduction;
use super::scalars::{Lines, scalar_integral};

/// The relative difference of two evaluations up to which double precision stands. Two errors can agree by chance, so
/// it is far below the 1e-6 that is wanted.
const TOLERANCE_IN_DOUBLE: f64 = 1e-8;
/// The same for a rescue, after which there is nothing left to try.
const TOLERANCE_OF_RESCUE: f64 = 1e-5;

/// The unit and the scale μ of an evaluation. An exact amplitude depends on neither, but all rounding does, and so does
/// any pole that fails to cancel.
#[derive(Clone, Copy, Debug)]
struct Units {
    /// The energy of the collision in that unit.
    energy: f64,
    /// ln μ² in that unit.
    log_scale: f64,
}

const FIRST: Units = Units { energy: 1.0, log_scale: 0.0 };
/// Its energy has few bits, so that its square is exact.
const SECOND: Units = Units { energy: 1.375, log_scale: -1.0 };

/// How the amplitudes of a point fared, from the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stability {
    #[default]
    Stable,
    /// They needed twice the precision.
    Rescued,
    /// That was not enough, and they are not numbers.
    Unstable,
}

#[derive(Debug, Default)]
pub(crate) struct LoopEvaluator {
    momenta: Momenta,
    double: Reduction<Twin>,
    extended: Reduction<Complex<DoubleDouble>>,
    closure: Closure,
}

impl LoopEvaluator {
    /// Sets the amplitudes, which have one block for each colour state. Without `simd` it takes the portable path.
    pub fn evaluate(
        &mut self,
        loops: &Loops,
        inputs: &LoopInputs,
        simd: bool,
        amplitudes: &mut [Complex64],
    ) -> Stability {
        let instructions = if simd { Arch::new() } else { Arch::Scalar };
        self.closure.amplitudes.resize(amplitudes.len(), Twin::default());
        self.evaluate_in_double(loops, inputs, instructions);
        self.copy_first(amplitudes);
        if self.second_agrees(amplitudes, TOLERANCE_IN_DOUBLE) {
            return Stability::Stable;
        }
        self.rescue(loops, inputs, FIRST, instructions);
        self.copy_first(amplitudes);
        self.rescue(loops, inputs, SECOND, instructions);
        if self.second_agrees(amplitudes, TOLERANCE_OF_RESCUE) {
            return Stability::Rescued;
        }
        amplitudes.fill(f64::NAN.into());
        Stability::Unstable
    }

    /// Both evaluations in one pass. They share the geometry, which is far more precise than the rest.
    fn evaluate_in_double(&mut self, loops: &Loops, inputs: &LoopInputs, instructions: Arch) {
        self.set_momenta(loops, inputs, FIRST);
        let Self { momenta, double, .. } = self;
        double.set_scalars(&loops.integrals, |lines| {
            let of = |units: Units| {
                let scalar = scalar::<f64>(lines, momenta, units.energy * units.energy, units.log_scale);
                scalar.to_f64() * units.energy.powi(2 * lines.len() as i32 - 4)
            };
            Twin::new(of(FIRST), of(SECOND))
        });
        instructions.dispatch(Reducing { reduction: double, integrals: &loops.integrals, momenta });
        self.close(loops, inputs, instructions);
    }

    /// One evaluation, with a geometry of its own.
    #[cold]
    fn rescue(&mut self, loops: &Loops, inputs: &LoopInputs, units: Units, instructions: Arch) {
        self.set_momenta(loops, inputs, units);
        let Self { momenta, double, extended, .. } = self;
        extended.set_scalars(&loops.integrals, |lines| scalar(lines, momenta, 1.0, units.log_scale));
        extended.run(&loops.integrals, momenta);
        for (twin, value) in double.values.iter_mut().zip(&extended.values) {
            *twin = Twin::new(value.to_f64(), value.to_f64());
        }
        self.close(loops, inputs, instructions);
    }

    fn set_momenta(&mut self, loops: &Loops, inputs: &LoopInputs, units: Units) {
        let energy = inputs.inflows[0].e + inputs.inflows[1].e;
        self.momenta.set(&inputs.inflows, loops.massless_legs, units.energy / energy);
    }

    #[inline(never)]
    fn close(&mut self, loops: &Loops, inputs: &LoopInputs, instructions: Arch) {
        let Self { closure, momenta, double, .. } = self;
        instructions.dispatch(Closing { closure, loops, inputs, momenta, tensors: &double.values });
    }

    fn copy_first(&self, amplitudes: &mut [Complex64]) {
        amplitudes.iter_mut().zip(&self.closure.amplitudes).for_each(|(value, twin)| *value = twin.first());
    }

    fn second_agrees(&self, first: &[Complex64], tolerance: f64) -> bool {
        let size: f64 = first.iter().map(Complex64::norm_sqr).sum();
        let pairs = first.iter().zip(&self.closure.amplitudes);
        let difference: f64 = pairs.map(|(value, twin)| (value - twin.second()).norm_sqr()).sum();
        size.is_finite() && difference <= tolerance * tolerance * size
    }
}

// The two stages that are compiled for each instruction set, which a Rust closure would not inherit.
struct Reducing<'a> {
    reduction: &'a mut Reduction<Twin>,
    integrals: &'a Integrals,
    momenta: &'a Momenta,
}

impl WithSimd for Reducing<'_> {
    type Output = ();
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        self.reduction.run(self.integrals, self.momenta);
    }
}

struct Closing<'a> {
    closure: &'a mut Closure,
    loops: &'a Loops,
    inputs: &'a LoopInputs,
    momenta: &'a Momenta,
    tensors: &'a [Twin],
}

impl WithSimd for Closing<'_> {
    type Output = ();
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        self.closure.evaluate(self.loops, self.inputs, self.momenta, self.tensors);
    }
}

/// The finite term of a scalar integral whose squared masses and invariants are multiplied by `stretch`.
fn scalar<R: Real>(lines: &[Line], momenta: &Momenta, stretch: f64, log_scale: f64) -> Complex<R> {
    let stretched =
        |value: DoubleDouble| R::rounded(if stretch == 1.0 { value } else { value * stretch.into() });
    let mut arguments = Lines { count: lines.len(), ..Lines::default() };
    for (i, line) in lines.iter().enumerate() {
        arguments.squared_masses[i] = stretched(momenta.mass_squared(line.mass));
        for (j, other) in lines[..i].iter().enumerate() {
            arguments.invariants[i][j] = stretched(momenta.invariant(line.offset ^ other.offset));
            arguments.invariants[j][i] = arguments.invariants[i][j];
        }
    }
    scalar_integral(&arguments).finite_at(log_scale)
}
