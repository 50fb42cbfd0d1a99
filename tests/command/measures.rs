//! Angles and means of decayed events, with none of the product's code.

use crate::output::{Event, numbers};

pub type Four = [f64; 4];

pub fn momentum(event: &Event, code: i32) -> Four {
    event.rows.iter().rfind(|row| row.code == code).unwrap().momentum
}

pub fn dot(a: Four, b: Four) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn into(frame: Four, p: Four) -> Four {
    let mass = (frame[3] * frame[3] - dot(frame, frame)).sqrt();
    let energy = (frame[3] * p[3] - dot(frame, p)) / mass;
    std::array::from_fn(
        |at| if at < 3 { p[at] - frame[at] * (p[3] + energy) / (frame[3] + mass) } else { energy },
    )
}

/// Of a lepton in its boson's rest frame, to the boson's direction in that of the two bosons.
pub fn helicity_cosine(event: &Event, [boson, other, lepton]: [i32; 3]) -> f64 {
    let pair = std::array::from_fn(|at| momentum(event, boson)[at] + momentum(event, other)[at]);
    let boson = into(pair, momentum(event, boson));
    let lepton = into(boson, into(pair, momentum(event, lepton)));
    dot(boson, lepton) / (dot(boson, boson) * dot(lepton, lepton)).sqrt()
}

pub fn named_weights(text: &str, name: &str) -> Vec<f64> {
    let tags = text
        .split("<wgt id=")
        .skip(1)
        .filter_map(|tag| tag[1..].strip_prefix(name)?.strip_prefix(['\'', '"']));
    tags.map(|rest| numbers(&rest[1..])[0]).collect()
}

/// Within 4.5 standard deviations.
#[track_caller]
pub fn assert_mean(values: impl Iterator<Item = (f64, f64)>, expected: f64) {
    let values: Vec<_> = values.collect();
    let total: f64 = values.iter().map(|own| own.0).sum();
    let mean = values.iter().map(|(weight, value)| weight * value / total).sum::<f64>();
    let error =
        values.iter().map(|(weight, value)| (weight * (value - mean) / total).powi(2)).sum::<f64>().sqrt();
    assert!((mean - expected).abs() < 4.5 * error, "{mean} ± {error} is not {expected}");
}

/// Between the leptons of a top pair, each in its top's rest frame. Its mean is −D/3.
pub fn lepton_cosine(event: &Event, [positive, negative]: [i32; 2]) -> f64 {
    let pair = std::array::from_fn(|at| momentum(event, 6)[at] + momentum(event, -6)[at]);
    let [a, b] = [(6, positive), (-6, negative)]
        .map(|(top, lepton)| into(into(pair, momentum(event, top)), into(pair, momentum(event, lepton))));
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
}
