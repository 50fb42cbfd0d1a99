//! Interpolates a factor of an event's probability over many parameter points.
//!
//! An amplitude is a polynomial of low degree in most models' couplings, so its values at a few nodes give it at every
//! point. The polynomial is built in Newton's form, one degree at a time, and is used only once it has predicted the
//! factor at three further nodes. So nothing is assumed of the model: a factor that is no polynomial fails the check,
//! and is evaluated at each point.

use num_complex::Complex64;

use super::series::PowerSeries;

/// The nodes of every axis, on a range from −1 to 1. Each lies far from those before it, and none at the middle or at
/// an end, where a coupling is often zero and an amplitude lacks diagrams.
const NODES: [f64; 11] = [0.317, -0.983, 0.977, -0.419, 0.709, -0.751, -0.067, 0.883, -0.907, 0.509, -0.251];
/// The nodes after those, at which a polynomial is checked: one inside the range, and one near either end.
const CHECKS: [u8; 3] = [11, 12, 13];
/// A term below this part of the factor's largest value is a rounding error.
const NEGLIGIBLE: f64 = 1e-12;
/// How closely a polynomial must predict the factor, as a part of its largest value.
const TOLERANCE: f64 = 1e-9;

/// Each node holds a model and its plans.
const MOST_NODES_ABOUT_ZERO: usize = 2000;

/// For each axis, the index of a node. In a term of a polynomial it is also the power of that axis.
pub(crate) type Node = Vec<u8>;

/// A parameter that the points vary, or that all set to one value.
pub(crate) struct Axis {
    pub name: String,
    middle: f64,
    half_range: f64,
}

pub(crate) struct Scan {
    axes: Vec<Axis>,
    /// Each point's place on the axes, from −1 to 1.
    places: Vec<Vec<f64>>,
    /// The nodes that a polynomial may take, with those that check it.
    most_nodes: usize,
}

struct Term {
    node: Node,
    coefficients: Vec<Complex64>,
}

pub(crate) struct Polynomial {
    terms: Vec<Term>,
}

impl Scan {
    /// `points` holds each point's values of the named parameters.
    pub fn new(names: Vec<String>, points: &[Vec<f64>]) -> Self {
        let axis = |(index, name): (usize, String)| {
            let values = points.iter().map(|point| point[index]);
            let least = values.clone().fold(f64::INFINITY, f64::min);
            let half_range = 0.5 * (values.fold(f64::NEG_INFINITY, f64::max) - least);
            Axis { name, middle: least + half_range, half_range }
        };
        let axes: Vec<Axis> = names.into_iter().enumerate().map(axis).collect();
        let place = |(axis, value): (&Axis, &f64)| {
            if axis.half_range > 0.0 { (value - axis.middle) / axis.half_range } else { 0.0 }
        };
        let places = points.iter().map(|point| axes.iter().zip(point).map(place).collect()).collect();
        Self { axes, places, most_nodes: points.len() / 2 }
    }

    /// Without points. Each named parameter ranges from minus its scale to its scale.
    pub fn about_zero(scales: impl Iterator<Item = (String, f64)>) -> Self {
        let axes = scales.map(|(name, half_range)| Axis { name, middle: 0.0, half_range }).collect();
        Self { axes, places: Vec::new(), most_nodes: MOST_NODES_ABOUT_ZERO }
    }

    /// The size of each parameter at the ends of its axis, if those lie about zero.
    pub fn scales(&self) -> impl Iterator<Item = f64> {
        self.axes.iter().map(|axis| axis.half_range)
    }

    /// The parameters' values at a node.
    pub fn changes_at(&self, node: &Node) -> Vec<(String, f64)> {
        let value = |(axis, place): (&Axis, f64)| (axis.name.clone(), axis.middle + axis.half_range * place);
        self.axes.iter().zip(place_of(node)).map(value).collect()
    }

    /// The polynomial of a factor, if it has one with few enough nodes: half as many as there are points. `evaluate`
    /// returns `None` where a node is no valid parameter point.
    pub fn fit(&self, mut evaluate: impl FnMut(&Node) -> Option<Vec<Complex64>>) -> Option<Polynomial> {
        let mut nodes_left = self.most_nodes.checked_sub(CHECKS.len() + 1)? + 1;
        let checks = CHECKS.map(|check| vec![check; self.axes.len()]);
        let expected: Vec<Vec<Complex64>> = checks.iter().map(&mut evaluate).collect::<Option<_>>()?;
        let scale = expected.iter().flatten().map(|value| value.l1_norm()).fold(0.0, f64::max);
        let mut polynomial = Polynomial { terms: Vec::new() };
        let mut level = vec![vec![0; self.axes.len()]];
        for _ in 0..NODES.len() {
            nodes_left = nodes_left.checked_sub(level.len()).filter(|_| !level.is_empty())?;
            for node in &level {
                let place = place_of(node);
                let residuals = polynomial.residuals(&place, &evaluate(node)?)?;
                if polynomial.terms.is_empty()
                    || residuals.iter().any(|value| value.l1_norm() > NEGLIGIBLE * scale)
                {
                    let basis = basis(node, &place);
                    let coefficients = residuals.iter().map(|value| value / basis).collect();
                    polynomial.terms.push(Term { node: node.clone(), coefficients });
                }
            }
            let predicts = |(check, values): (&Node, &Vec<Complex64>)| {
                let residuals = polynomial.residuals(&place_of(check), values);
                residuals.is_some_and(|all| all.iter().all(|value| value.l1_norm() <= TOLERANCE * scale))
            };
            if checks.iter().zip(&expected).all(predicts) {
                return Some(polynomial);
            }
            level = self.next_level(&level, &polynomial);
        }
        None
    }

    /// The nodes of one degree more, of which every node below has a term. An axis without effect thus drops out.
    fn next_level(&self, level: &[Node], polynomial: &Polynomial) -> Vec<Node> {
        let stepped = |node: &Node, axis: usize, step: i8| {
            let mut next = node.clone();
            next[axis] = next[axis].wrapping_add_signed(step);
            next
        };
        let varied = (0..self.axes.len()).filter(|&axis| self.axes[axis].half_range > 0.0);
        let mut next: Vec<Node> =
            level.iter().flat_map(|node| varied.clone().map(|axis| stepped(node, axis, 1))).collect();
        next.sort_unstable();
        next.dedup();
        let has_term = |node: Node| polynomial.terms.iter().any(|term| term.node == node);
        next.retain(|node| varied.clone().all(|axis| node[axis] == 0 || has_term(stepped(node, axis, -1))));
        next
    }

    /// Fills `values` with a polynomial's at one of the points.
    pub fn interpolate(&self, polynomial: &Polynomial, point: usize, values: &mut Vec<Complex64>) {
        values.clear();
        values.resize(polynomial.terms[0].coefficients.len(), Complex64::ZERO);
        polynomial.add_to(values, &self.places[point], 1.0);
    }
}

impl Polynomial {
    /// The same in powers of the places on the axes, without the terms that are only rounding errors.
    pub fn in_powers(&self) -> PowerSeries {
        let mut series = PowerSeries::default();
        for Term { node, coefficients } in &self.terms {
            let mut expanded = vec![(vec![0; node.len()], 1.0)];
            for (axis, &power) in node.iter().enumerate() {
                for root in &NODES[..power.into()] {
                    let times_difference = |(powers, factor): (Vec<u8>, f64)| {
                        let mut raised = powers.clone();
                        raised[axis] += 1;
                        [(raised, factor), (powers, -root * factor)]
                    };
                    expanded = expanded.into_iter().flat_map(times_difference).collect();
                }
            }
            for (powers, factor) in expanded {
                let sums = series.term(powers, coefficients.len());
                sums.iter_mut().zip(coefficients).for_each(|(sum, coefficient)| *sum += coefficient * factor);
            }
        }
        series.without_terms_below(NEGLIGIBLE)
    }

    fn add_to(&self, values: &mut [Complex64], place: &[f64], sign: f64) {
        for Term { node, coefficients } in &self.terms {
            let factor = sign * basis(node, place);
            values
                .iter_mut()
                .zip(coefficients)
                .for_each(|(value, coefficient)| *value += coefficient * factor);
        }
    }

    /// What it leaves of these values, unless they are not finite or differ from its own in number.
    fn residuals(&self, place: &[f64], values: &[Complex64]) -> Option<Vec<Complex64>> {
        let fits = self.terms.first().is_none_or(|term| term.coefficients.len() == values.len());
        let mut residuals = values.to_vec();
        self.add_to(&mut residuals, place, -1.0);
        (fits && residuals.iter().all(|value| value.is_finite())).then_some(residuals)
    }
}

/// Newton's polynomial for a node, which vanishes at all nodes that are lower on some axis.
fn basis(node: &Node, place: &[f64]) -> f64 {
    let along =
        |(&power, x): (&u8, &f64)| NODES[..power.into()].iter().map(|lower| x - lower).product::<f64>();
    node.iter().zip(place).map(along).product()
}

fn place_of(node: &Node) -> Vec<f64> {
    let on_axis = |(axis, &index): (usize, &u8)| {
        // The checks differ from axis to axis, so that terms of two axes cannot cancel in them.
        let irregular = (0.2 + 0.618_034 * axis as f64).fract();
        let checks = [1.9 * irregular - 0.95, 0.999 - 0.01 * irregular, 0.01 * irregular - 0.999];
        NODES.iter().chain(&checks).nth(index.into()).copied().unwrap_or_default()
    };
    node.iter().enumerate().map(on_axis).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error at the points of a 7 × 7 × 7 grid, and the number of nodes.
    fn error_and_nodes(function: impl Fn(&[f64]) -> f64) -> Option<(f64, usize)> {
        let point = |index: u32| [1, 7, 49].map(|stride| f64::from(index / stride % 7) - 2.0).to_vec();
        let points: Vec<Vec<f64>> = (0..343).map(point).collect();
        let scan = Scan::new(["a", "b", "c"].map(String::from).into(), &points);
        let mut nodes = 0;
        let polynomial = scan.fit(|node| {
            nodes += 1;
            let values: Vec<f64> = scan.changes_at(node).into_iter().map(|(_, value)| value).collect();
            Some(vec![function(&values).into()])
        })?;
        let mut values = Vec::new();
        let error = |(index, point): (usize, &Vec<f64>)| {
            scan.interpolate(&polynomial, index, &mut values);
            (values[0].re - function(point)).abs()
        };
        Some((points.iter().enumerate().map(error).fold(0.0, f64::max), nodes))
    }

    #[test]
    fn a_polynomial_costs_its_terms_and_anything_else_is_refused() {
        let (error, nodes) = error_and_nodes(|x| 1.0 + x[0] - x[1] + 0.5 * x[2]).unwrap();
        assert!(error < 1e-12 && nodes == 4 + CHECKS.len());
        let (error, nodes) = error_and_nodes(|x| (1.0 + x[0] * x[2]).powi(2)).unwrap();
        assert!(error < 1e-10 && nodes < 20);
        assert_eq!(error_and_nodes(|x| 1.0 / (3.0 + x[1])), None);
        assert_eq!(error_and_nodes(|x| (x[0] + x[1] + x[2]).max(-5.5)), None);
    }
}
