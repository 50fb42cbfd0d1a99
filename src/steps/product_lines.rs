//! The masses of a step's two products, over their whole line shapes.

use std::f64::consts::PI;
use std::sync::Arc;

use super::mass_curve::MassCurve;

/// The points along each mass in an integral.
const POINTS: usize = 48;

/// One product's distribution of mass: a Breit-Wigner times m Γ(m), or a fixed mass.
#[derive(Clone, Debug)]
pub(crate) struct ProductLine {
    pub pole: f64,
    pub width: f64,
    pub lowest: f64,
    /// `None` keeps it on its pole.
    pub curve: Option<Arc<MassCurve>>,
}

impl ProductLine {
    pub fn fixed(pole: f64) -> Self {
        Self { pole, width: 0.0, lowest: pole, curve: None }
    }

    pub fn floating(pole: f64, width: f64, curve: Arc<MassCurve>) -> Self {
        // A narrower line would be lost in the rounding of its mass, and so would a smaller mass.
        Self {
            pole,
            width: width.max(1e-12 * pole),
            lowest: curve.lowest.max(1e-5 * pole),
            curve: Some(curve),
        }
    }

    pub fn floats(&self) -> bool {
        self.curve.is_some()
    }

    /// A mass below `highest`, with its share of the Breit-Wigner. Each factor of two in the distance from the pole
    /// gets the same range of `uniform`, which serves both the peak and a far tail.
    fn draw(&self, highest: f64, uniform: f64) -> (f64, f64) {
        let Some(curve) = &self.curve else { return (self.pole, 1.0) };
        let scale = self.pole * self.width;
        let [start, end] = [self.lowest, highest.min(curve.highest)]
            .map(|mass| ((mass - self.pole) * (mass + self.pole) / scale).asinh());
        if highest <= self.lowest || end <= start {
            return (self.lowest, 0.0);
        }
        let distance = start + (end - start) * uniform;
        let squared = self.pole * self.pole + scale * distance.sinh();
        (squared.max(0.0).sqrt(), (end - start) / (PI * distance.cosh()))
    }
}

/// Two masses, with their share of the two Breit-Wigners.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MassPair {
    pub masses: [f64; 2],
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct ProductLines {
    pub lines: [ProductLine; 2],
}

impl ProductLines {
    pub fn floats(&self) -> bool {
        self.lines.iter().any(ProductLine::floats)
    }

    /// The least mass of a parent.
    pub fn threshold(&self) -> f64 {
        self.lines.iter().map(|line| line.lowest).sum()
    }

    /// The product of the two m Γ(m), each over its value on the pole.
    pub fn rates_at(&self, masses: [f64; 2]) -> f64 {
        self.lines.iter().zip(masses).filter_map(|(line, mass)| Some(line.curve.as_ref()?.at(mass))).product()
    }

    /// The products whose mass may be drawn first. Of two that are about as broad, either may be the one off its pole.
    fn leaders(&self) -> &'static [usize] {
        let [first, second] = self.lines.each_ref().map(|line| line.width / line.pole);
        match self.lines.each_ref().map(ProductLine::floats) {
            [true, true] if first < 0.01 * second => &[0],
            [true, true] if second < 0.01 * first => &[1],
            [true, true] => &[0, 1],
            [_, false] => &[0],
            [false, true] => &[1],
        }
    }

    /// The masses that three uniform numbers choose below a parent's.
    pub fn draw(&self, parent: f64, [choice, first, second]: [f64; 3]) -> MassPair {
        let leaders = self.leaders();
        let index = leaders[usize::from(choice >= 0.5).min(leaders.len() - 1)];
        let [leader, follower] = [&self.lines[index], &self.lines[1 - index]];
        let (leading, leading_weight) = leader.draw(parent - follower.lowest, first);
        let mut room = parent - leading;
        if leaders.len() == 2 {
            // The leader is the one that is heavier for its pole.
            room = room.min(leading * follower.pole / leader.pole);
        }
        let (following, following_weight) = follower.draw(room, second);
        let masses = if index == 0 { [leading, following] } else { [following, leading] };
        MassPair { masses, weight: leading_weight * following_weight * leaders.len() as f64 }
    }

    /// Points whose weights integrate over both Breit-Wigners.
    pub fn grid(&self, parent: f64) -> Vec<MassPair> {
        let floating = self.lines.iter().filter(|line| line.floats()).count();
        let counts = [self.leaders().len(), [1, 2 * POINTS, POINTS][floating], [1, 1, POINTS][floating]];
        let points: usize = counts.iter().product();
        let point = |index: usize| {
            let cells = [index % counts[0], index / counts[0] % counts[1], index / (counts[0] * counts[1])];
            let pair =
                self.draw(parent, [0, 1, 2].map(|axis| (cells[axis] as f64 + 0.5) / counts[axis] as f64));
            MassPair { weight: pair.weight / points as f64, ..pair }
        };
        (0..points).map(point).filter(|pair| pair.weight > 0.0).collect()
    }
}
