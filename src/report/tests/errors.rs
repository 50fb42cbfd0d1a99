//! Quoted errors must be the scatter between samples, also with negative weights.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::report::results::{Axis, ChartKind, Estimate};
use crate::report::statistics::{Histogram, Mean};

#[test]
fn errors_match_the_scatter_of_many_samples() {
    const SAMPLES: usize = 2000;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut squared_pulls = [0.0; 2];
    for _ in 0..SAMPLES {
        // The first bin holds much of the total, and some entries lie beyond the axis.
        let axis = Axis { symbol: "x", unit: "", low: 0.0, high: 0.8, bins: 2 };
        let mut mean = Mean::default();
        let mut histogram = Histogram::new(axis, ChartKind::Density);
        for _ in 0..2000 {
            // The net density is flat: the positive weights' rises, and the negative ones cancel that.
            let flat: f64 = random.random();
            let (x, weight) = [(flat, 3.0), (flat, 3.0), (flat.sqrt(), 3.0), (flat.sqrt(), -3.0)]
                [random.random_range(0..4)];
            mean.add(x, weight);
            histogram.add(x, weight);
        }
        let results = [(mean.estimate(), 0.5), (histogram.chart("", "").bins[0], 1.0)];
        for (sum, (estimate, truth)) in squared_pulls.iter_mut().zip(results) {
            let Estimate { value, error } = estimate.unwrap();
            *sum += ((value - truth) / error).powi(2) / SAMPLES as f64;
        }
    }
    let five_sigma = 5.0 * (2.0 / SAMPLES as f64).sqrt();
    assert!(squared_pulls.iter().all(|mean| (mean - 1.0).abs() < five_sigma), "{squared_pulls:?}");
}
