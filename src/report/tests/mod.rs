//! Events are built by hand here, so that no test of the report relies on the decays that it is to validate.

mod errors;
mod observables;
mod page;

use std::fmt::Write;
use std::io::Cursor;

use serde_json::Value;

use super::Measured;
use crate::formats::Reader;
use crate::kinematics::{Momentum, RestFrame, Vector};

const TOP_MASS: f64 = 173.0;
const W_MASS: f64 = 80.4;

/// A Les Houches file in the making.
#[derive(Default)]
struct File {
    header: String,
    /// The second beam is the antiproton, unless this is set.
    reversed_beams: bool,
    events: String,
}

impl File {
    fn add(&mut self, weight: f64, rows: &Rows) {
        writeln!(self.events, "<event>\n{} 1 {weight:e} 0 0 0\n{}</event>", rows.count, rows.text).unwrap();
    }

    fn of(events: impl IntoIterator<Item = (f64, Rows)>) -> Self {
        let mut file = Self::default();
        events.into_iter().for_each(|(weight, rows)| file.add(weight, &rows));
        file
    }

    fn read_as(&self, name: &str) -> Result<Measured, String> {
        let Self { header, events, .. } = self;
        let beams = if self.reversed_beams { "-2212 2212" } else { "2212 -2212" };
        let text = format!(
            "<LesHouchesEvents version=\"1.0\">\n<header>\n{header}\n</header>\n\
             <init>\n{beams} 980 980 0 0 0 0 -4 1\n1 0 1 1\n</init>\n{events}</LesHouchesEvents>\n"
        );
        Reader::new(name, Cursor::new(text))
            .and_then(|mut reader| Measured::read(&mut reader, None, None))
            .map_err(|error| error.to_string())
    }

    fn json(&self) -> Value {
        let text = super::json(&[self.read_as("file").unwrap()]);
        serde_json::from_str::<Value>(&text).unwrap()["files"][0].take()
    }
}

#[derive(Default)]
struct Rows {
    text: String,
    count: usize,
}

impl Rows {
    fn push(&mut self, pdg: i32, status: i32, mother: usize, p: Momentum) -> usize {
        let Momentum { px, py, pz, e } = p;
        writeln!(
            self.text,
            "{pdg} {status} {mother} {mother} 0 0 {px:e} {py:e} {pz:e} {e:e} {:e} 0 9",
            p.mass()
        )
        .unwrap();
        self.count += 1;
        self.count
    }

    fn outgoing(mut self, pdg: i32, momentum: Momentum) -> Self {
        self.push(pdg, 1, 0, momentum);
        self
    }

    /// The first of `products` flies along `direction` in the boson's rest frame, which is reached from `frame`.
    fn boson(
        mut self,
        pdg: i32,
        momentum: Momentum,
        products: [i32; 2],
        direction: Vector,
        frame: &RestFrame,
    ) -> Self {
        let row = self.push(pdg, 2, 0, frame.leave(momentum));
        for (code, direction) in products.into_iter().zip([direction, -direction]) {
            let at_rest = massless(direction * (0.5 * momentum.mass()));
            self.push(code, 1, row, frame.leave(RestFrame::of(momentum).leave(at_rest)));
        }
        self
    }

    /// `products` are the b, the charged lepton and the neutrino.
    fn top_into(mut self, sign: i32, products: [Momentum; 3]) -> Self {
        let [quark, lepton, neutrino] = products;
        let top = self.push(6 * sign, 2, 0, quark + lepton + neutrino);
        self.push(5 * sign, 1, top, quark);
        let w = self.push(24 * sign, 2, top, lepton + neutrino);
        self.push(-11 * sign, 1, w, lepton);
        self.push(12 * sign, 1, w, neutrino);
        self
    }

    /// The lepton flies along `direction` in the top's rest frame, which is reached from `frame`.
    fn top(self, sign: i32, momentum: Momentum, direction: Vector, frame: &RestFrame) -> Self {
        let quark = massless(direction * ((TOP_MASS.powi(2) - W_MASS.powi(2)) / (2.0 * TOP_MASS)));
        let neutrino = massless(direction * (-0.5 * TOP_MASS));
        let lepton = massless(direction * (0.5 * TOP_MASS - quark.e));
        self.top_into(sign, [quark, lepton, neutrino].map(|p| frame.leave(RestFrame::of(momentum).leave(p))))
    }
}

fn massless(vector: Vector) -> Momentum {
    massive(vector, 0.0)
}

fn massive(vector: Vector, mass: f64) -> Momentum {
    Momentum::from_parts(vector, vector.norm().hypot(mass))
}

fn collider(pt: f64, eta: f64, phi: f64) -> Momentum {
    massless(Vector::new(phi.cos(), phi.sin(), eta.sinh()) * pt)
}

/// An icosahedron's corners, over which a polynomial of up to fifth degree has the same mean as over the sphere.
fn sphere() -> Vec<Vector> {
    let golden = 0.5 + 1.25f64.sqrt();
    let pairs = [(1.0, golden), (1.0, -golden), (-1.0, golden), (-1.0, -golden)];
    let corners = pairs
        .into_iter()
        .flat_map(|(a, b)| [Vector::new(0.0, a, b), Vector::new(a, b, 0.0), Vector::new(b, 0.0, a)]);
    corners.map(Vector::direction).collect()
}

#[track_caller]
fn assert_number(json: &Value, id: &str, expected: f64) {
    let value = json["numbers"][id]["value"].as_f64().unwrap_or_else(|| panic!("there is no {id}"));
    assert!((value - expected).abs() < 1e-9, "{id} is {value}, not {expected}");
}

/// The lower edge and the share of each bin that is not empty.
fn filled_bins(json: &Value, id: &str) -> Vec<(f64, f64)> {
    let list = |key: &str| serde_json::from_value::<Vec<f64>>(json["histograms"][id][key].clone()).unwrap();
    let edges = list("edges");
    let round = |x: f64| (x * 100.0).round() / 100.0;
    let bins = edges.windows(2).zip(list("values")).filter(|&(_, value)| value != 0.0);
    bins.map(|(edges, value)| (round(edges[0]), round(value * (edges[1] - edges[0])))).collect()
}
