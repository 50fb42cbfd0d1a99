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
    /// Its index in [`Integrals::spans`].
    pub span: usize,
    /// Its index in [`Integrals::scalars`]. A pentagon has none, since it is a sum of boxes.
    pub scalar: Option<usize>,
    /// Where its values start.
    pub start: usize,
    /// Where those of the integral without each of its lines start.
    pub pinches: Vec<usize>,
}

/// The dimensions, from D to D + 4, in which an integral with this many lines is needed.
pub(super) fn levels(lines: usize) -> usize {
    if lines == MAX_RING { 1 } else { lines / 2 + 1 }
}

/// Where an integral's values in D + 2 × level dimensions start among all of them. Each level has two ranks less.
pub(super) fn level_start(lines: usize, level: usize) -> usize {
    (0..level).map(|lower| UP_TO_RANK[lines - 2 * lower]).sum()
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
}

impl Integrals {
    /// Returns where the values of this integral start, and adds it if it is new.
    pub fn add(&mut self, lines: &[Line]) -> usize {
        if let Some(known) = self.list.iter().find(|known| known.lines == lines) {
            return known.start;
        }
        let pinched = (0..lines.len()).filter(|_| lines.len() > 1);
        let pinches = pinched.map(|line| self.add(&[&lines[..line], &lines[line + 1..]].concat())).collect();
        let span = index_in(&mut self.spans, lines.iter().map(|line| line.offset).collect());
        let scalar =
            (lines.len() <= MOST_LINES).then(|| index_in(&mut self.scalars, spelling(lines, self.all_legs)));
        let start = self.values;
        self.values += level_start(lines.len(), levels(lines.len()));
        self.list.push(Integral { lines: lines.to_vec(), span, scalar, start, pinches });
        start
    }

    /// Whether every box has one of these legs between two lines of one mass.
    pub fn has_lightlike_leg_in_each_box(&self, massless: LegSet) -> bool {
        let is_lightlike = |a: &Line, b: &Line| {
            let sides = [a.offset ^ b.offset, a.offset ^ b.offset ^ self.all_legs];
            a.mass == b.mass && sides.iter().any(|&legs| legs.is_power_of_two() && legs & massless != 0)
        };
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
