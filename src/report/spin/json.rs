//! A sample's spin state, for programs.

use serde_json::{Value, json};

use super::findings::{CONVENTIONS, PairBin, PairFindings, ParentFindings, Quantities, SpinFindings};

pub(crate) fn spin_json(findings: &SpinFindings) -> String {
    let parent =
        |parent: &ParentFindings| with(json!({ "name": parent.name, "pdg": parent.pdg }), &parent.overall);
    let mut all = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "file": findings.file,
        "events": findings.events,
        "effective_events": findings.effective_events,
        "helicity_frame": findings.frame,
        "conventions": CONVENTIONS,
        "parents": findings.parents.iter().map(parent).collect::<Vec<_>>(),
        "pairs": findings.pairs.iter().map(of_pair).collect::<Vec<_>>(),
        "warnings": findings.warnings,
    });
    // Most samples have one pair.
    for key in ["D", "concurrence", "concurrence_lower_bound"] {
        if let Some(value) = all["pairs"][0].get(key).cloned() {
            all[key] = value;
        }
    }
    format!("{all:#}\n")
}

fn of_pair(pair: &PairFindings) -> Value {
    let bins = |bins: &[PairBin], angle: &str| {
        let of_bin = |bin: &PairBin| with(json!({ "mass": bin.mass, angle: bin.cosine }), &bin.quantities);
        bins.iter().map(of_bin).collect::<Vec<_>>()
    };
    let object = json!({
        "names": pair.names,
        "pdg": pair.pdg,
        "mass_bins": bins(&pair.by_mass, "cos_theta"),
        "angle_bins": bins(&pair.by_angle, "cos_theta"),
        "mass_and_angle_bins": bins(&pair.by_both, "abs_cos_theta"),
    });
    with(object, &pair.overall)
}

fn with(mut object: Value, quantities: &Quantities) -> Value {
    object["entries"] = quantities.entries.into();
    object["sum_of_weights"] = quantities.weight.into();
    for (name, estimate) in &quantities.values {
        *name.split('.').fold(&mut object, |object, key| &mut object[key]) =
            json!({ "value": estimate.value, "error": estimate.error });
    }
    object
}
