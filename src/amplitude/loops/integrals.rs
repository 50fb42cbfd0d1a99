//! The list of tensor integrals that a process's loops need, and of all that those reduce to.

use super::monomials::UP_TO_RANK;
use super::scalars::MOST_LINES;
use crate::amplitude::diagrams::MAX_RING;
use crate::amplitude::process::LegSet;

/// A denominator (q + k)² − m².
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Line {
    /// k is what flows out at these legs.
    pub offset: LegSet,
    pub mass: f64,
}

/// The integrals of N lines over each monomial up to rank N.
#[derive(Clone, Debug)]
pub(super) struct Integral {
    pub lines: Vec<Line>,
    /// A pentagon has none, since it is a sum of boxes.
    pub parts: Option<Parts>,
    /// Where its values start.
    pub start: usize,
    /// In D, D + 2 and D + 4 dimensions, as far as it or its pinches are needed there.
    pub levels: Vec<Level>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Parts {
    /// An index into [`Integrals::spans`].
    pub span: usize,
    /// An index into [`Integrals::scalars`].
    pub scalar: usize,
}

/// An integral in one number of dimensions.
#[derive(Clone, Debug)]
pub(super) struct Level {
    /// Where its values start among those of the integral.
    pub start: usize,
    pub monomials: usize,
    /// Where those of the integral without each of its lines start among all values, if they have this level.
    pub pinches: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Integrals {
    /// Each comes after its pinches.
    pub list: Vec<Integral>,
    /// The distinct lists of offsets.
    pub spans: Vec<Vec<LegSet>>,
    /// The distinct scalar integrals, each in one spelling of its lines.
    pub scalars: Vec<Vec<Line>>,
    pub values: usize,
    pub all_legs: LegSet,
    pub has_pentagons: bool,
}

impl Integrals {
    /// Returns the index of this integral, and adds it if it is new.
    pub fn add(&mut self, lines: &[Line]) -> usize {
        if let Some(known) = self.list.iter().position(|known| known.lines == lines) {
            return known;
        }
        let pinched = (0..lines.len()).filter(|_| lines.len() > 1);
        let pinches: Vec<usize> =
            pinched.map(|line| self.add(&[&lines[..line], &lines[line + 1..]].concat())).collect();
        let parts = (lines.len() <= MOST_LINES).then(|| Parts {
            span: index_in(&mut self.spans, lines.iter().map(|line| line.offset).collect()),
            scalar: index_in(&mut self.scalars, spelling(lines, self.all_legs)),
        });
        let start = self.values;
        let mut levels = Vec::new();
        while let Some(monomials) = self.monomials(lines.len(), levels.len()) {
            let start_of = |pinch: &Integral| Some(pinch.start + pinch.levels.get(levels.len())?.start);
            let pinches = pinches.iter().filter_map(|&pinch| start_of(&self.list[pinch])).collect();
            levels.push(Level { start: self.values - start, monomials, pinches });
            self.values += monomials;
        }
        self.list.push(Integral { lines: lines.to_vec(), parts, start, levels });
        self.list.len() - 1
    }

    /// Two more dimensions stand for two ranks. But a pentagon takes one more rank from its boxes in D + 2 dimensions,
    /// and has no values of its own there.
    fn monomials(&self, lines: usize, level: usize) -> Option<usize> {
        match (lines, level) {
            (_, 0) => Some(UP_TO_RANK[lines]),
            (MAX_RING, _) => (level == 1).then_some(0),
            _ => Some(UP_TO_RANK[(lines + usize::from(self.has_pentagons)).checked_sub(2 * level)?]),
        }
    }

    /// Whether a massless leg lies between lines of two masses.
    pub fn has_lightlike_change_of_mass(&self, massless: LegSet) -> bool {
        let changes = |a: &Line, b: &Line| a.mass != b.mass && self.has_leg_between(a, b, massless);
        self.scalars.iter().any(|lines| matches!(&lines[..], [a, b] if changes(a, b)))
    }

    fn has_leg_between(&self, a: &Line, b: &Line, among: LegSet) -> bool {
        let sides = [a.offset ^ b.offset, a.offset ^ b.offset ^ self.all_legs];
        sides.iter().any(|&legs| legs.is_power_of_two() && legs & among != 0)
    }

    /// Whether every box has one of these legs between two lines of one mass.
    pub fn has_lightlike_leg_in_each_box(&self, massless: LegSet) -> bool {
        let is_lightlike = |a: &Line, b: &Line| a.mass == b.mass && self.has_leg_between(a, b, massless);
        let mut boxes = self.scalars.iter().filter(|lines| lines.len() == MOST_LINES);
        boxes.all(|lines| lines.iter().any(|a| lines.iter().any(|b| is_lightlike(a, b))))
    }
}

/// A scalar integral depends only on the squares of its offsets' differences, so each line may be the origin.
fn spelling(lines: &[Line], all_legs: LegSet) -> Vec<Line> {
    let from_origin = |origin: &Line| {
        let shifted = lines.iter().map(|line| {
            let legs = line.offset ^ origin.offset;
            Line { offset: legs.min(legs ^ all_legs), mass: line.mass }
        });
        let mut shifted: Vec<Line> = shifted.collect();
        shifted.sort_by_key(|line| line.offset);
        shifted
    };
    lines
        .iter()
        .map(from_origin)
        .reduce(|least, next| if next < least { next } else { least })
        .unwrap_or_default()
}

/// The index of an entry, which joins the list if it is new.
pub(super) fn index_in<T: PartialEq>(list: &mut Vec<T>, entry: T) -> usize {
    list.iter().position(|known| *known == entry).unwrap_or_else(|| {
        list.push(entry);
        list.len() - 1
    })
}
