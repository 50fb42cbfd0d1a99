//! Ward identities.

use crate::amplitude::{Amplitudes, Evaluator, Plan, Point, squared_norm};

/// The relative change of the amplitudes when a massless vector's momentum is added to its polarisations.
pub fn gauge_dependence(plan: &Plan, point: &mut Point, leg: usize) -> f64 {
    let [shifted, physical] = [Some(leg), None].map(|gauge_leg| {
        let mut amplitudes = Amplitudes::default();
        point.gauge_leg = gauge_leg;
        Evaluator::new(true).evaluate(plan, point, &mut amplitudes);
        amplitudes.values
    });
    let change: Vec<_> =
        shifted.iter().zip(&physical).map(|(shifted, physical)| shifted - physical).collect();
    (squared_norm(&change) / squared_norm(&physical)).sqrt()
}
