//! What remains of a model's expression once its parameters are numbers: a function of the event.

use std::sync::Arc;

use num_complex::Complex64;

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Number(Complex64),
    AlphaS,
    /// The product of two legs' outgoing momenta.
    Invariant(u8, u8),
    Unary(Elementary, Arc<Formula>),
    Binary(Operator, [Arc<Formula>; 2]),
    /// The second if the first is not zero, or else the third.
    Conditional([Arc<Formula>; 3]),
}

impl Formula {
    pub fn value(&self, alpha_s: f64, invariant: &dyn Fn(u8, u8) -> f64) -> Complex64 {
        let of = |formula: &Self| formula.value(alpha_s, invariant);
        match self {
            Self::Number(number) => *number,
            Self::AlphaS => alpha_s.into(),
            Self::Invariant(first, second) => invariant(*first, *second).into(),
            Self::Unary(function, argument) => function.apply(of(argument)),
            Self::Binary(operator, [left, right]) => operator.apply(of(left), of(right)),
            Self::Conditional([test, yes, no]) => of(if of(test) == Complex64::ZERO { no } else { yes }),
        }
    }

    /// How many legs there must be for its momenta to exist.
    pub fn legs(&self) -> usize {
        let parts = match self {
            Self::Number(_) | Self::AlphaS => return 0,
            Self::Invariant(first, second) => return usize::from(*first.max(second)) + 1,
            Self::Unary(_, argument) => std::slice::from_ref(argument),
            Self::Binary(_, parts) => parts,
            Self::Conditional(parts) => parts,
        };
        parts.iter().fold(0, |most, part| most.max(part.legs()))
    }
}

/// Python's binary operators. Truth is 1 or 0, and order is that of the real parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
}

impl Operator {
    pub fn apply(self, left: Complex64, right: Complex64) -> Complex64 {
        let truth = |holds: bool| f64::from(holds).into();
        match self {
            Self::Add => Complex64::new(cancelling(left.re, right.re), cancelling(left.im, right.im)),
            Self::Subtract => Self::Add.apply(left, -right),
            Self::Multiply => left * right,
            Self::Divide if right.im == 0.0 => left / right.re,
            Self::Divide => left.fdiv(right),
            Self::Remainder => (left.re - right.re * (left.re / right.re).floor()).into(),
            Self::Power => power(left, right),
            Self::Equal => truth(left == right),
            Self::Unequal => truth(left != right),
            Self::Less => truth(left.re < right.re),
            Self::AtMost => truth(left.re <= right.re),
            Self::Greater => truth(left.re > right.re),
            Self::AtLeast => truth(left.re >= right.re),
            Self::And | Self::Or if (left == Complex64::ZERO) == (self == Self::And) => left,
            Self::And | Self::Or => right,
        }
    }
}

/// A sum that is zero if only rounding errors are left, so that a coupling that cancels has no vertex.
fn cancelling(left: f64, right: f64) -> f64 {
    let sum = left + right;
    if sum.abs() < 4e-15 * left.abs() { 0.0 } else { sum }
}

fn power(base: Complex64, exponent: Complex64) -> Complex64 {
    let is_whole = exponent.im == 0.0 && exponent.re.fract() == 0.0;
    if base.im == 0.0 && (is_whole || exponent.im == 0.0 && base.re >= 0.0) {
        base.re.powf(exponent.re).into()
    } else if is_whole && exponent.re.abs() <= 100.0 {
        base.powi(exponent.re as i32)
    } else {
        above_cut(base).powc(exponent)
    }
}

/// A negative real number has the phase +π, whatever the sign of its imaginary zero.
fn above_cut(z: Complex64) -> Complex64 {
    Complex64::new(z.re, z.im + 0.0)
}

/// A function of one complex number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Elementary(fn(Complex64) -> Complex64);

impl Elementary {
    pub const REAL_PART: Self = Self(|z| z.re.into());

    /// Python's functions, and those that UFO adds.
    pub fn named(name: &str) -> Option<Self> {
        Some(Self(match name {
            "re" | "real" | "float" => Self::REAL_PART.0,
            "im" | "imag" => |z| z.im.into(),
            "complexconjugate" | "conjugate" => |z| z.conj(),
            "abs" | "fabs" => |z| z.norm().into(),
            "arg" | "phase" => |z| z.arg().into(),
            "sqrt" => Complex64::sqrt,
            "exp" => Complex64::exp,
            "log" => Complex64::ln,
            "log10" => Complex64::log10,
            "reglog" => |z| if z == Complex64::ZERO { z } else { z.ln() },
            "sin" => Complex64::sin,
            "cos" => Complex64::cos,
            "tan" => tangent,
            "sec" => |z| z.cos().inv(),
            "csc" => |z| z.sin().inv(),
            "cot" => |z| tangent(z).inv(),
            "asin" => arcsine,
            "acos" => arccosine,
            "atan" => |z| if z.im == 0.0 { z.re.atan().into() } else { z.atan() },
            "asec" => |z| arccosine(z.inv()),
            "acsc" => |z| arcsine(z.inv()),
            "sinh" => Complex64::sinh,
            "cosh" => Complex64::cosh,
            "tanh" => |z| if z.im == 0.0 { z.re.tanh().into() } else { z.tanh() },
            "asinh" => |z| if z.im == 0.0 { z.re.asinh().into() } else { z.asinh() },
            "acosh" => Complex64::acosh,
            "atanh" => Complex64::atanh,
            _ => return None,
        }))
    }

    pub fn apply(self, argument: Complex64) -> Complex64 {
        self.0(above_cut(argument))
    }
}

// The complex formulae lose digits on the real axis, and leave an imaginary rounding error.
fn tangent(z: Complex64) -> Complex64 {
    if z.im == 0.0 { z.re.tan().into() } else { z.tan() }
}

fn arcsine(z: Complex64) -> Complex64 {
    match (z.im == 0.0, z.re.abs() <= 1.0) {
        (true, true) => z.re.asin().into(),
        (true, false) => Complex64::new(std::f64::consts::FRAC_PI_2.copysign(z.re), z.re.abs().acosh()),
        (false, _) => z.asin(),
    }
}

fn arccosine(z: Complex64) -> Complex64 {
    if z.im == 0.0 && z.re.abs() <= 1.0 {
        z.re.acos().into()
    } else {
        std::f64::consts::FRAC_PI_2 - arcsine(z)
    }
}
