//! How a decay's rate follows its parent's mass.

const NODES: usize = 96;

/// m Γ(m) over its value on the pole, interpolated so that a power of the distance from the threshold is exact.
#[derive(Clone, Debug)]
pub(crate) struct MassCurve {
    /// The threshold.
    pub lowest: f64,
    pub highest: f64,
    /// The logarithm of the rate at each node. The nodes crowd towards the threshold.
    logarithms: [f64; NODES],
}

impl MassCurve {
    /// `rate` gives m Γ(m) up to a constant. Returns `None` if it vanishes on the pole.
    pub fn new(lowest: f64, pole: f64, highest: f64, mut rate: impl FnMut(f64) -> f64) -> Option<Self> {
        let on_pole = Some(rate(pole)).filter(|&on_pole| on_pole > 0.0 && lowest < pole)?;
        let logarithms = std::array::from_fn(|node| {
            let mass = lowest + (highest - lowest) * ((node + 1) as f64 / NODES as f64).powi(2);
            (rate(mass) / on_pole).max(1e-100).ln()
        });
        Some(Self { lowest, highest, logarithms })
    }

    pub fn at(&self, mass: f64) -> f64 {
        if mass <= self.lowest || mass > self.highest {
            return 0.0;
        }
        // Node n lies at the place n + 1.
        let place = ((mass - self.lowest) / (self.highest - self.lowest)).sqrt() * NODES as f64;
        let above = (place as usize).clamp(1, NODES - 1);
        let fraction = (place / above as f64).ln() / (1.0 / above as f64).ln_1p();
        let [low, high] = [self.logarithms[above - 1], self.logarithms[above]];
        // Below the first node the rate may only fall.
        let slope = if place < 1.0 { (high - low).max(0.0) } else { high - low };
        (low + slope * fraction).exp()
    }
}
