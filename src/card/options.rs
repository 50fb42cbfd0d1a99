//! `set` lines.

use super::decay::read_decay;
use super::names::Unknown;
use super::process::read_s_channels;
use super::text::unknown;
use super::values::{boolean, choice, not_negative, number, order_range, positive, unquoted, whole_number};
use super::{Helicities, MeasuredRatio, Method, Parsed, Settings, SpinMode, Uncorrelated};
use crate::model::pdg::{self, HIGGS, TOP, W, Z};
use crate::model::{Ckm, Input, ProductMasses, Source};

type Setter = fn(&mut Settings, &str) -> Parsed<()>;

const OPTIONS: [(&str, Setter); 20] = [
    ("seed", |settings, value| store(&mut settings.seed, whole_number(value))),
    ("first_event", |settings, value| store(&mut settings.first_event, whole_number(value))),
    ("method", |settings, value| store(&mut settings.method, choice(value, &METHODS))),
    ("spinmode", |settings, value| {
        // Recent MadSpin versions keep their earlier algorithms under `_v1`.
        store(&mut settings.spin_mode, choice(value.trim_end_matches("_v1"), &SPIN_MODES))
    }),
    ("BW_cut", |settings, value| {
        let asks_for_default = number(value)? == -1.0;
        settings.bw_cut = if asks_for_default { Settings::default().bw_cut } else { positive(value)? };
        Ok(())
    }),
    ("g_scale", |settings, value| store(&mut settings.g_scale, not_negative(value))),
    ("uncorrelated", |settings, value| store(&mut settings.uncorrelated, choice(value, &UNCORRELATED))),
    ("helicities", |settings, value| store(&mut settings.helicities, choice(value, &HELICITIES))),
    ("redecay", |settings, value| store(&mut settings.redecay, boolean(value))),
    ("scale_weights", |settings, value| store(&mut settings.scale_weights, boolean(value))),
    ("simd", |settings, value| store(&mut settings.simd, boolean(value))),
    ("product_masses", |settings, value| store(&mut settings.product_masses, choice(value, &PRODUCT_MASSES))),
    ("inverse_alpha", |settings, value| settings.set_input(Input::InverseAlpha, value)),
    ("fermi_constant", |settings, value| settings.set_input(Input::FermiConstant, value)),
    ("ckm", |settings, value| choice(value, &MIXINGS).map(|ckm| settings.inputs.set_ckm(ckm, Source::Card))),
    ("qcd_order", |settings, value| store(&mut settings.diagrams.qcd_order, order_range(value).map(Some))),
    ("qed_order", |settings, value| store(&mut settings.diagrams.qed_order, order_range(value).map(Some))),
    ("require_s_channel", |settings, value| {
        let spaced = value.replace('|', " | ").replace(',', " ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let required = read_s_channels(&words, &settings.labels, Unknown::Refuse)?;
        if required.is_empty() {
            return Err("a `|` needs a particle on each side".into());
        }
        store(&mut settings.diagrams.required_s_channels, Ok(required))
    }),
    ("forbid_s_channel", |settings, value| {
        store(&mut settings.diagrams.forbidden_s_channels, settings.labels.union(value, Unknown::Refuse))
    }),
    ("forbid_propagator", |settings, value| {
        store(&mut settings.diagrams.forbidden_propagators, settings.labels.union(value, Unknown::Refuse))
    }),
];
const BRANCHING_RATIO: &str = "branching_ratio";

const METHODS: [(&str, Method); 2] =
    [("sequential", Method::Sequential), ("hit_and_miss", Method::HitAndMiss)];
const SPIN_MODES: [(&str, SpinMode); 6] = [
    ("auto", SpinMode::Auto),
    ("onshell", SpinMode::OnShell),
    ("PA", SpinMode::PoleApproximation),
    ("madspin", SpinMode::Full),
    ("full", SpinMode::Full),
    ("none", SpinMode::None),
];
const UNCORRELATED: [(&str, Uncorrelated); 3] =
    [("error", Uncorrelated::Error), ("decay", Uncorrelated::Decay), ("pass", Uncorrelated::Pass)];
const HELICITIES: [(&str, Helicities); 3] =
    [("ignore", Helicities::Ignore), ("beams", Helicities::Beams), ("all", Helicities::All)];
const PRODUCT_MASSES: [(&str, ProductMasses); 5] = [
    ("auto", ProductMasses::Auto),
    ("model", ProductMasses::Model),
    ("massless", ProductMasses::Massless),
    ("pythia", ProductMasses::Pythia),
    ("herwig", ProductMasses::Herwig),
];
const MIXINGS: [(&str, Ckm); 2] = [("identity", Ckm::Identity), ("measured", Ckm::Measured)];

/// MadSpin's options for its scan, its folders and its own bookkeeping.
const WITHOUT_EFFECT: [&str; 21] = [
    "max_weight",
    "max_weight_ps_point",
    "Nevents_for_max_weight",
    "Nevents_for_max_weigth",
    "nb_sigma",
    "max_running_process",
    "ms_dir",
    "use_old_dir",
    "curr_dir",
    "unweighting",
    "nb_core",
    "decay_event_mult",
    "density_debug",
    "density_tolerance",
    "density_keep_jacobian",
    "sequential_debug",
    "sequential_spin_order",
    "identical_particle_in_prod_and_decay",
    "input_format",
    "new_wgt",
    "frame_id",
];

/// MadSpin's options that would change the result: the values that ask for nothing, and what to say otherwise.
const UNSUPPORTED: [(&str, &[&str], &str); 10] = [
    ("onlyhelicity", &["false", "f", "0"], "parents are always decayed, not only given a helicity"),
    ("fixed_order", &["false", "f", "0"], "fixed-order counter-events cannot share one decay"),
    ("run_card", &[], "decay products cannot be cut on; cut on the output instead"),
    (
        "cross_section",
        &["{}"],
        "the cross section cannot be forced; see `branching_ratio` and `scale_weights`",
    ),
    ("global_order_coupling", &[], "give the production's orders with `qcd_order` and `qed_order`"),
    ("beampol", &["[0,0]", "[0.,0.]", "[0.0,0.0]"], "for polarised beams use `set helicities beams`"),
    ("decay_output", &["auto", "unweighted"], "decays are always unweighted"),
    ("pure_interference", &[], "a decay cannot select polarisations"),
    ("keep_weight_for_polarization_vector", &["[]"], "no weights for polarisations are written"),
    ("keep_weight_for_polarization_fermion", &["[]"], "no weights for polarisations are written"),
];

fn store<T>(field: &mut T, value: Parsed<T>) -> Parsed<()> {
    value.map(|value| *field = value)
}

/// `mass_t`, `width_w`, `yukawa_b`, `product_mass_ta` and so on.
fn particle_inputs() -> impl Iterator<Item = (String, Input)> {
    let family = |prefix: &'static str, input: fn(i32) -> Input, codes: &'static [i32]| {
        let name = move |code| format!("{prefix}_{}", pdg::species_name(code));
        codes.iter().map(move |&code| (name(code), input(code)))
    };
    family("mass", Input::Mass, &[TOP, W, Z, HIGGS, 5, 4, 15, 13, 11])
        .chain(family("width", Input::Width, &[TOP, W, Z, HIGGS]))
        .chain(family("yukawa", Input::Yukawa, &[TOP, 5, 4, 15, 13, 11]))
        .chain(family("product_mass", Input::ShowerMass, &[5, 4, 3, 2, 1, 15, 13, 11]))
}

/// The name of every setting that has an effect.
pub(super) fn option_names() -> impl Iterator<Item = String> {
    let fixed = OPTIONS.iter().map(|option| option.0).chain([BRANCHING_RATIO]);
    fixed.map(str::to_owned).chain(particle_inputs().map(|(name, _)| name))
}

/// Splits `name value`, `name=value` or `name = value`. The `==` of an exact order is part of the value.
fn name_and_value(assignment: &str) -> (&str, &str) {
    let (name, rest) = assignment.split_at(assignment.find([' ', '=', '<', '>']).unwrap_or(assignment.len()));
    let rest = rest.trim_start();
    let is_exact_order = rest.starts_with("==") && !rest.starts_with("===");
    (name, rest.strip_prefix('=').filter(|_| !is_exact_order).unwrap_or(rest).trim_start())
}

impl Settings {
    /// Reads what follows `set`.
    pub(super) fn set_option(&mut self, assignment: &str, origin: &str) -> Parsed<()> {
        let (name, written) = name_and_value(assignment);
        let value = unquoted(written);
        let is_named = |option: &str| option.eq_ignore_ascii_case(name);
        let required = || Some(value).filter(|value| !value.is_empty()).ok_or("the value is missing");

        if name.is_empty() {
            Err("write `set NAME VALUE`, as in `set seed 7`".into())
        } else if let Some((_, set)) = OPTIONS.iter().find(|option| is_named(option.0)) {
            set(self, required()?)
        } else if name == BRANCHING_RATIO {
            self.set_branching_ratio(required()?, origin)
        } else if let Some((_, input)) = particle_inputs().find(|(option, _)| option == name) {
            self.set_input(input, required()?)
        } else if let Some(option) = WITHOUT_EFFECT.iter().find(|option| is_named(option)) {
            self.note(format!("`{option}` only concerns MadSpin's own workings and has no effect here"));
            Ok(())
        } else if let Some((option, idle, reason)) = UNSUPPORTED.iter().find(|option| is_named(option.0)) {
            let is_idle =
                (value.is_empty() && !written.is_empty()) || idle.contains(&&*value.replace(' ', ""));
            if is_idle { Ok(()) } else { Err(format!("MadSpin's `{option}` is not supported: {reason}")) }
        } else {
            Err(unknown("option", name, option_names().chain(WITHOUT_EFFECT.map(str::to_owned))))
        }
    }

    fn set_input(&mut self, input: Input, value: &str) -> Parsed<()> {
        let value = match input {
            // A zero width is computed at leading order.
            Input::Width(_) if value == "auto" => 0.0,
            Input::InverseAlpha | Input::FermiConstant | Input::Mass(TOP | W | Z | HIGGS) => positive(value)?,
            _ => not_negative(value)?,
        };
        if input == Input::InverseAlpha && value < 1.0 {
            return Err(format!("this is 1/alpha, not alpha; did you mean {:.3}?", 1.0 / value));
        }
        self.inputs.set(input, value, Source::Card);
        Ok(())
    }

    fn set_branching_ratio(&mut self, value: &str, origin: &str) -> Parsed<()> {
        const FORM: &str = "write a W's or Z's decay and then its ratio, as in `w+ > e+ ve 0.1071`";
        // Measured ratios are rounded, so a complete set can add to a little over 1.
        const LARGEST_SUM: f64 = 1.005;
        let (decay, ratio) = value.rsplit_once([' ', '=']).ok_or(FORM)?;
        let ratio = number(ratio).map_err(|fault| format!("{fault}; {FORM}"))?;
        if !(0.0..=1.0).contains(&ratio) {
            return Err("a branching ratio lies between 0 and 1".into());
        }
        for mut line in read_decay(decay.trim_end_matches([' ', '=']), &self.labels, origin)? {
            if pdg::is_top(line.parent) || line.group.is_some() {
                return Err(FORM.into());
            }
            if line.parent == -W {
                line.final_states.iter_mut().for_each(|state| *state = state.conjugate());
                line.final_states.sort_unstable();
            }
            let (parent, final_states) = (line.parent.abs(), line.final_states);
            self.branching_ratios.retain(|earlier| earlier.final_states != final_states);
            let siblings = || self.branching_ratios.iter().filter(|earlier| earlier.parent == parent);
            let overlaps =
                |earlier: &&MeasuredRatio| earlier.final_states.iter().any(|s| final_states.contains(s));
            if let Some(earlier) = siblings().find(overlaps) {
                return Err(format!("some of these channels already have a ratio, from {}", earlier.origin));
            }
            let sum = ratio + siblings().map(|earlier| earlier.ratio).sum::<f64>();
            if sum > LARGEST_SUM {
                return Err(format!("the branching ratios of {} add to {sum:.4}", pdg::name(parent)));
            }
            self.branching_ratios.push(MeasuredRatio { parent, final_states, ratio, origin: line.origin });
        }
        Ok(())
    }
}
