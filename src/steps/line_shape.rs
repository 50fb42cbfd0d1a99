//! Breit-Wigner line shapes, within their windows.

/// A narrower line would be lost in the rounding of its mass.
const NARROWEST: f64 = 1e-12;

/// The sine and cosine of an angle up to π / 4, times a common factor, from Lambert's continued fraction for their
/// ratio. That is good to 1e-12, and much faster.
#[inline(always)]
pub(crate) fn scaled_sine_and_cosine(angle: f64) -> (f64, f64) {
    let squared = angle * angle;
    let fourth = squared * squared;
    (
        angle * ((135_135.0 - 17_325.0 * squared) + fourth * (378.0 - squared)),
        (135_135.0 - 62_370.0 * squared) + fourth * (3_150.0 - 28.0 * squared),
    )
}

#[inline(always)]
pub(super) fn tangent(angle: f64) -> f64 {
    if angle.abs() > 1.54 {
        return angle.tan();
    }
    let (sine, cosine) = scaled_sine_and_cosine(0.5 * angle);
    2.0 * sine * cosine / ((cosine - sine) * (cosine + sine))
}

/// 1 / ((q² − m²)² + m² Γ²), as a density in q² between two masses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineShape {
    pub pole: f64,
    width: f64,
    pub lowest: f64,
    pub highest: f64,
    /// The variable that makes the density flat, at the two ends.
    angles: [f64; 2],
}

impl LineShape {
    #[inline(never)]
    fn new(pole: f64, width: f64, lowest: f64, highest: f64) -> Self {
        let angles = [lowest, highest].map(|mass| ((mass * mass - pole * pole) / (pole * width)).atan());
        Self { pole, width, lowest, highest, angles }
    }

    /// The window reaches `cut` widths from the pole.
    pub fn within(pole: f64, width: f64, cut: f64) -> Self {
        let width = width.max(NARROWEST * pole);
        Self::new(pole, width, (pole - cut * width).max(0.0), pole + cut * width)
    }

    /// m Γ times the integral over the window, which for the whole line is π.
    pub fn area(&self) -> f64 {
        self.angles[1] - self.angles[0]
    }

    /// Another line in the same window.
    pub fn moved(&self, pole: f64, width: f64) -> Self {
        Self::new(pole, width.max(NARROWEST * pole), self.lowest, self.highest)
    }

    /// The integral over the window.
    pub fn integral(&self) -> f64 {
        self.area() / (self.pole * self.width)
    }

    /// The part between two masses. If the window has none, the shape there all the same.
    #[inline]
    pub fn between(&self, lowest: f64, highest: f64) -> Self {
        if lowest <= self.lowest && highest >= self.highest {
            return *self;
        }
        let within = [lowest.max(self.lowest), highest.min(self.highest)];
        let [lowest, highest] = if within[0] < within[1] { within } else { [lowest, highest] };
        Self::new(self.pole, self.width, lowest, highest)
    }

    /// The mass below which this part of the probability lies.
    #[inline(always)]
    pub fn mass_at(&self, uniform: f64) -> f64 {
        self.squared_mass_at(uniform).sqrt()
    }

    #[inline(always)]
    pub fn squared_mass_at(&self, uniform: f64) -> f64 {
        let angle = self.angles[0] + (self.angles[1] - self.angles[0]) * uniform;
        (self.pole * self.pole + self.pole * self.width * tangent(angle)).max(0.0)
    }

    pub fn denominator(&self, mass: f64) -> f64 {
        (mass * mass - self.pole * self.pole).powi(2) + (self.pole * self.width).powi(2)
    }
}

#[cfg(test)]
#[test]
fn the_fast_tangent_is_the_tangent() {
    for angle in (-1570..=1570).map(|step| 1e-3 * f64::from(step)) {
        assert!((tangent(angle) - angle.tan()).abs() <= 1e-11 * angle.tan().abs(), "{angle}");
    }
}
