//! Known spin states and kinematics must come back.

use super::*;
use crate::report::resonance::AXES;

#[test]
fn a_top_pair_gives_back_its_density_matrix() {
    let b = [[0.11, -0.07, 0.05], [-0.13, 0.03, 0.17]];
    // Far from physical, so that many weights are negative.
    let c = [[0.9, -0.4, 0.2], [-0.5, 0.6, 0.3], [0.1, -0.7, 0.8]];
    let pair_frame = RestFrame::of(massive(Vector::new(150.0, -90.0, 400.0), 400.0));
    let mut file = File::default();
    for k in [Vector::new(0.48, 0.6, 0.64), Vector::new(-0.6, 0.64, -0.48)] {
        // Written out, not by cross products as in the report.
        let sine = (1.0 - k.z * k.z).sqrt();
        let sign = k.z.signum();
        let axes = [k, (Vector::Z - k * k.z) * (sign / sine), Vector::Z.cross(k) * (sign / sine)];
        for (first, second) in
            sphere().into_iter().flat_map(|first| sphere().into_iter().map(move |second| (first, second)))
        {
            let u = axes.map(|axis| axis.dot(first));
            let v = axes.map(|axis| -axis.dot(second));
            let term = |i: usize| {
                b[0][i] * u[i] + b[1][i] * v[i] - (0..3).map(|j| c[i][j] * u[i] * v[j]).sum::<f64>()
            };
            let rows = Rows::default().top(-1, massive(k * -90.0, TOP_MASS), second, &pair_frame);
            file.add(
                1.0 + (0..3).map(term).sum::<f64>(),
                &rows.top(1, massive(k * 90.0, TOP_MASS), first, &pair_frame),
            );
        }
    }
    let json = file.json();
    assert!(json["negative_events"].as_u64() > Some(0));
    for (i, row) in AXES.iter().enumerate() {
        (0..2).for_each(|top| assert_number(&json, &format!("ttbar.B{}_{row}", top + 1), b[top][i]));
        AXES.iter()
            .enumerate()
            .for_each(|(j, column)| assert_number(&json, &format!("ttbar.C_{row}{column}"), c[i][j]));
    }
    // The pair's mass is 390 GeV.
    for id in ["ttbar.D", "ttbar.D_below_400", "ttbar.partonic.D"] {
        assert_number(&json, id, -(0.9 + 0.6 + 0.8) / 3.0);
    }
    assert!(json["numbers"]["ttbar.D_below_380"].is_null());
    assert_number(&json, "t.helicity", b[0][0]);
    assert_number(&json, "tbar.helicity", -b[1][0]);
    assert!(json["histograms"]["single_top.cos_chi"].is_null());
}

#[test]
fn a_lepton_pair_is_measured_in_the_laboratory() {
    let decay = |phi| [collider(60.0, 0.3, 1.0), collider(40.0, 1.0, phi), collider(50.0, -1.0, 2.0)];
    let json = File::of([(1.0, Rows::default().top_into(1, decay(2.5)).top_into(-1, decay(-2.5)))]).json();
    // Δφ = 2π − 5 = 1.28, and pT = 80 cos(Δφ / 2) = 64 GeV.
    assert_eq!(filled_bins(&json, "ttbar.delta_phi_ll"), [(1.26, 1.0)]);
    assert_eq!(filled_bins(&json, "ttbar.pt_ll"), [(60.0, 1.0)]);
}

#[test]
fn bosons_give_back_their_polarisation() {
    let left = 0.55;
    let longitudinal = 0.3;
    let right = 0.15;
    let k = Vector::new(0.48, 0.6, -0.64);
    // A left-handed boson sends its left-handed fermion forwards.
    let density = |c: f64| {
        0.375 * (left * (1.0 + c).powi(2) + right * (1.0 - c).powi(2)) + 0.75 * longitudinal * (1.0 - c * c)
    };
    let boosted = RestFrame::of(massive(Vector::new(300.0, 0.0, 500.0), 300.0));
    for (id, pdg, products) in
        [("w+", 24, [12, -11]), ("w+", 24, [2, -1]), ("w-", -24, [13, -14]), ("z", 23, [11, -11])]
    {
        let boson = |direction, frame| {
            Rows::default().boson(pdg, massive(k * 70.0, W_MASS), products, direction, frame)
        };
        let laboratory = RestFrame::default();
        let higgs = boosted.leave(massive(k * -70.0, 125.0));
        let alone = sphere()
            .into_iter()
            .map(|d| (density(d.dot(k)), boson(d, &laboratory).outgoing(21, massless(k * -30.0))));
        let with_higgs =
            sphere().into_iter().map(|d| (density(d.dot(k)), boson(d, &boosted).outgoing(25, higgs)));
        for json in [File::of(alone).json(), File::of(with_higgs).json()] {
            assert_number(&json, &format!("{id}.f_0"), longitudinal);
            if pdg == 23 {
                assert_number(&json, "z.f_T", left + right);
            } else {
                assert_number(&json, &format!("{id}.f_L"), left);
                assert_number(&json, &format!("{id}.f_R"), right);
            }
        }
    }
}

#[test]
fn the_w_of_a_top_has_its_angle_from_its_flight_direction() {
    let top = Rows::default().top(
        1,
        massive(Vector::new(50.0, 0.0, 200.0), TOP_MASS),
        Vector::Y,
        &RestFrame::default(),
    );
    let json = File::of([(1.0, top)]).json();
    // The lepton follows the b, against the W.
    assert_eq!(filled_bins(&json, "t.w.cos_theta"), [(-1.0, 1.0)]);
    assert_eq!(filled_bins(&json, "t.w.mass"), [(80.25, 1.0)]);
    assert_eq!(filled_bins(&json, "t.mass"), [(172.75, 1.0)]);
    assert!(json["histograms"]["w+.mass"].is_null());
}

/// The transverse momentum and pseudorapidity of the b, the lepton, the neutrino and the jet.
fn passes_cuts(legs: [(f64, f64); 4], more: &[(i32, Momentum)]) -> bool {
    let [b, lepton, neutrino, jet] = [0, 1, 2, 3].map(|leg| {
        let (pt, eta) = legs[leg];
        collider(pt, eta, 1.5 * leg as f64)
    });
    let rows = Rows::default().top_into(1, [b, lepton, neutrino]).outgoing(1, jet);
    let rows = more.iter().fold(rows, |rows, &(pdg, momentum)| rows.outgoing(pdg, momentum));
    !File::of([(1.0, rows)]).json()["histograms"]["single_top.cos_theta"].is_null()
}

const BARELY_ACCEPTED: [(f64, f64); 4] = [(20.1, 1.99), (10.1, -2.49), (20.1, 5.0), (20.1, 2.49)];

#[test]
fn each_of_the_single_top_cuts_is_the_papers() {
    assert!(passes_cuts(BARELY_ACCEPTED, &[]));
    let failing = [
        (0, 19.9, 0.0),
        (0, 50.0, -2.01),
        (1, 9.9, 0.0),
        (1, 50.0, 2.51),
        (2, 19.9, 0.0),
        (3, 19.9, 0.0),
        (3, 50.0, -2.51),
    ];
    for (leg, pt, eta) in failing {
        let mut legs = BARELY_ACCEPTED;
        legs[leg] = (pt, eta);
        assert!(!passes_cuts(legs, &[]), "leg {leg} passes with {pt} GeV at {eta}");
    }
}

#[test]
fn the_light_jet_is_a_kt_jet_without_a_b() {
    let mut legs = BARELY_ACCEPTED;
    legs[3] = (15.0, 0.0);
    let beside_jet = |pdg, pt, distance: f64| passes_cuts(legs, &[(pdg, collider(pt, distance, 4.5))]);
    // Partons merge if the softer one's pT times their distance is below 10 GeV.
    assert!(beside_jet(21, 14.0, 0.7));
    assert!(!beside_jet(21, 14.0, 0.72));
    // Beyond a distance of 1, a soft parton goes to the beam.
    assert!(beside_jet(21, 8.0, 0.99));
    assert!(!beside_jet(21, 8.0, 1.01));
    assert!(!beside_jet(-5, 14.0, 0.1));
    assert!(!beside_jet(-5, 90.0, 2.0));
}

#[test]
fn the_asymmetry_compares_the_papers_two_ranges() {
    let at_rest = massive(Vector::default(), TOP_MASS);
    let event = |cosine: f64| {
        let top = Rows::default().top(1, at_rest, Vector::X, &RestFrame::default());
        top.outgoing(1, collider(200.0, 0.0, cosine.acos()))
    };
    let json =
        File::of([(2.0, event(-0.11)), (8.0, event(-0.09)), (-1.0, event(0.79)), (1.0, event(0.81))]).json();
    assert_number(&json, "single_top.A", (2.0 - 7.0) / 9.0);
    assert_eq!(json["numbers"]["single_top.A"]["sum"], 2.0 - 7.0);
    assert_eq!(json["histograms"]["single_top.cos_theta"]["sums"][8], -1.0);
    assert_eq!(filled_bins(&json, "single_top.cos_theta"), [(-0.2, 1.0), (0.6, -0.1), (0.8, 0.1)]);
}

#[test]
fn chi_is_measured_from_the_antiproton_for_a_top() {
    for (sign, reversed_beams, lower_edge) in [(1, false, 0.4), (1, true, -0.6), (-1, false, -0.6)] {
        let direction = Vector::new(0.75f64.sqrt(), 0.0, -0.5);
        let top =
            Rows::default().top(sign, massive(Vector::Z * 40.0, TOP_MASS), direction, &RestFrame::default());
        let json = File { reversed_beams, ..File::of([(1.0, top)]) }.json();
        assert_eq!(filled_bins(&json, "single_top.cos_chi"), [(lower_edge, 1.0)]);
    }
}
