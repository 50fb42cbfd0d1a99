//! `set` lines.

use super::decay::read_chain;
use super::names::Unknown;
use super::process::read_s_channels;
use super::text::{quoted, unknown};
use super::values::{
    boolean, choice, name_and_value, not_negative, number, numbers, order_range, positive, read_file,
    unquoted, whole_number,
};
use super::{Frame, Helicities, MeasuredRatio, Method, Parsed, Settings, SpinMode, Uncorrelated};
use crate::model::pdg::{HIGGS, TOP, W, Z};
use crate::model::{Ckm, Input, ProductMasses, Source};

type Setter = fn(&mut Settings, &str) -> Parsed<()>;

/// Each name, with its default and its meaning.
#[rustfmt::skip]
const OPTIONS: [(&str, &str, &str, Setter); 37] = [
    ("seed", "1", "Keys the random numbers", |s, value| store(&mut s.seed, whole_number(value))),
    ("first_event", "1", "The number of the first event", |s, value| store(&mut s.first_event, whole_number(value))),
    ("method", "sequential", "Or hit_and_miss, the paper's", |s, value| store(&mut s.method, choice(value, &METHODS))),
    // Recent MadSpin versions keep their earlier algorithms under `_v1`.
    ("spinmode", "auto", "Or onshell, PA, madspin, full, none",
        |s, value| store(&mut s.spin_mode, choice(value.trim_end_matches("_v1"), &SPIN_MODES))),
    ("BW_cut", "the run card's, or 15", "How many widths a mass may lie from its pole",
        |s, value| if number(value)? == -1.0 { store(&mut s.bw_cut, Ok(s.sample_window)) } else { store(&mut s.bw_cut, positive(value)) }),
    ("g_scale", "5", "The k_T in GeV from which real-emission amplitudes are used", |s, value| store(&mut s.g_scale, not_negative(value))),
    ("uncorrelated", "error", "Without a tree amplitude: decay, pass or helicities", |s, value| store(&mut s.uncorrelated, choice(value, &UNCORRELATED))),
    ("helicities", "ignore", "Whose SPINUP counts: beams or all", |s, value| store(&mut s.helicities, choice(value, &HELICITIES))),
    ("redecay", "false", "Draws existing decays anew", |s, value| store(&mut s.redecay, boolean(value))),
    ("earlier_branching_ratio", "the header's", "What redecay divides out", |s, value| store(&mut s.earlier_ratio, positive(value).map(Some))),
    ("scale_weights", "true", "Applies the branching factor", |s, value| store(&mut s.scale_weights, boolean(value))),
    ("simd", "true", "Uses the processor's vector instructions", |s, value| store(&mut s.simd, boolean(value))),
    ("closed_forms", "true", "Uses the paper's forms for t, W and Z where they hold", |s, value| store(&mut s.closed_forms, boolean(value))),
    ("product_masses", "auto", "Or model, massless, pythia, herwig", |s, value| store(&mut s.values.product_masses, choice(value, &PRODUCT_MASSES))),
    ("product_order", "the shower's", "quark_first or w_first, in a top's decay", |s, value| store(&mut s.is_w_first, choice(value, &PRODUCT_ORDERS))),
    ("model", "the header's, or sm", "A UFO model's name or path", |_, _| Ok(())),
    ("model_path", "", "A folder that holds UFO models", |_, _| Ok(())),
    ("inverse_alpha", "132.507", "1/alpha", |s, value| s.set_input(Input::InverseAlpha, number(value)?)),
    ("fermi_constant", "1.16639e-5", "Serves to compute a missing mass_w", |s, value| s.set_input(Input::FermiConstant, number(value)?)),
    ("ckm", "identity", "Or measured", |s, value| choice(value, &MIXINGS).map(|ckm| s.values.inputs.set_ckm(ckm, Source::Card))),
    ("branching_ratio", "", "A decay and its measured ratio", Settings::set_branching_ratio),
    ("run_card", "no cuts", "A cut on the products, as NAME VALUE, or a run card's path", Settings::set_cut),
    ("qcd_order", "", "N or ==N powers of the strong coupling", |s, value| order_range(value).map(|(a, b)| s.diagrams.limit("qcd", a, b))),
    ("qed_order", "", "N or ==N powers of the electroweak couplings", |s, value| order_range(value).map(|(a, b)| s.diagrams.limit("qed", a, b))),
    ("require_s_channel", "", "MadGraph's > a b >", Settings::require_s_channels),
    ("forbid_s_channel", "", "MadGraph's $$ a b", |s, value| store(&mut s.diagrams.forbidden_s_channels, s.labels.union(value, Unknown::Refuse))),
    ("forbid_propagator", "", "MadGraph's / a b", |s, value| store(&mut s.diagrams.forbidden_propagators, s.labels.union(value, Unknown::Refuse))),
    ("beampol", "the run card's", "The beams' polarisations in per cent, as [-80,30]", Settings::set_beam_polarisations),
    ("frame_id", "the run card's, or 6", "The frame of a polarised sample, as the sum of 2^leg",
        |s, value| store(&mut s.sample_frame, whole_number(value).map(Frame::of_legs))),
    ("polarization_frame", "that of frame_id", "For weights: partonic, lab, or some particles", Settings::set_weight_frame),
    ("keep_weight_for_polarization_vector", "[]", "Weights for some of [0,T,+,-]", |s, value| s.set_polarisation_weights(3, value)),
    ("keep_weight_for_polarization_fermion", "[]", "Weights for some of [+,-]", |s, value| s.set_polarisation_weights(2, value)),
    ("reweight", "", "NAME PARAMETER=VALUE ...: a weight for another parameter point", Settings::add_reweight),
    ("correct_weights", "true", "Makes the input's coupling weights follow the decay", |s, value| store(&mut s.correct_weights, boolean(value))),
    ("write_density", "false", "Writes each event's spin density matrix", |s, value| store(&mut s.write_density, boolean(value))),
    ("onlyhelicity", "false", "Draws SPINUP and decays nothing", |s, value| store(&mut s.only_helicity, boolean(value))),
    ("fixed_order", "false", "Insists on event groups, which always share their decays", |s, value| store(&mut s.fixed_order, boolean(value))),
];
/// Their values hold names or paths.
const CASE_SENSITIVE: [&str; 2] = ["reweight", "run_card"];
/// MadSpin takes their names alone for `true`.
const SWITCHES: [&str; 2] = ["onlyhelicity", "fixed_order"];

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
const UNCORRELATED: [(&str, Uncorrelated); 4] = [
    ("helicities", Uncorrelated::Helicities),
    ("error", Uncorrelated::Error),
    ("decay", Uncorrelated::Decay),
    ("pass", Uncorrelated::Pass),
];
const HELICITIES: [(&str, Helicities); 3] =
    [("ignore", Helicities::Ignore), ("beams", Helicities::Beams), ("all", Helicities::All)];
const PRODUCT_MASSES: [(&str, ProductMasses); 5] = [
    ("auto", ProductMasses::Auto),
    ("model", ProductMasses::Model),
    ("massless", ProductMasses::Massless),
    ("pythia", ProductMasses::Pythia),
    ("herwig", ProductMasses::Herwig),
];
const PRODUCT_ORDERS: [(&str, bool); 2] = [("quark_first", false), ("w_first", true)];
const MIXINGS: [(&str, Ckm); 2] = [("identity", Ckm::Identity), ("measured", Ckm::Measured)];

/// MadSpin's options for its scan, its folders and its own bookkeeping.
const WITHOUT_EFFECT: [&str; 18] = [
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
    "sequential_debug",
    "sequential_spin_order",
    "identical_particle_in_prod_and_decay",
    "input_format",
];

/// MadSpin's options that would change the result: the values that ask for nothing, and what to say otherwise.
const UNSUPPORTED: [(&str, &[&str], &str); 6] = [
    (
        "cross_section",
        &["{}"],
        "the cross section cannot be forced; see `branching_ratio` and `scale_weights`",
    ),
    ("new_wgt", &["cross-section"], "weights always follow the whole branching factor"),
    (
        "density_keep_jacobian",
        &["false", "f", "0"],
        "the reshuffling's Jacobian shapes the masses, and is never a weight",
    ),
    ("global_order_coupling", &[], "give orders on the `generate` line and on each step of a decay"),
    ("decay_output", &["auto", "unweighted"], "decays are always unweighted"),
    (
        "pure_interference",
        &[],
        "see `keep_weight_for_polarization_vector`, which also writes the interference",
    ),
];

fn store<T>(field: &mut T, value: Parsed<T>) -> Parsed<()> {
    value.map(|value| *field = value)
}

/// Each setting's name, default and meaning.
#[cfg(feature = "cli")]
pub(crate) fn setting_table() -> Vec<[String; 3]> {
    let families = [
        [
            "mass_X, width_X, yukawa_X",
            "the header's",
            "For a particle X, such as mass_t; a width may be auto",
        ],
        ["product_mass_X", "see product_masses", "For a light fermion X among the products"],
        ["NAME", "the header's", "Any parameter of the model, by its own name"],
    ];
    OPTIONS
        .iter()
        .map(|own| [own.0, own.1, own.2])
        .chain(families)
        .map(|row| row.map(str::to_owned))
        .collect()
}

impl Settings {
    /// `mass_t`, `width_w`, `yukawa_b`, `product_mass_ta` and so on.
    fn particle_inputs(&self) -> impl Iterator<Item = (String, Input)> {
        let is_standard = !matches!(self.catalogue, crate::model::Catalogue::Ufo(..));
        let [species, _] = self.catalogue.names();
        species.into_iter().flat_map(move |(code, [name, _])| {
            let is_massive = matches!(code, 4..=6 | 11 | 13 | 15 | Z..=HIGGS) || !is_standard;
            let inputs = [
                is_massive.then_some(Input::Mass(code)),
                (matches!(code, TOP | 15 | Z..=HIGGS) || !is_standard).then_some(Input::Width(code)),
                matches!(code, 4..=6 | 11 | 13 | 15).then_some(Input::Yukawa(code)),
                matches!(code, 1..=5 | 11 | 13 | 15).then_some(Input::ShowerMass(code)),
            ];
            inputs
                .into_iter()
                .flatten()
                .map(move |input| (input.name(name.trim_end_matches(['+', '-'])), input))
        })
    }

    /// The name of every setting that has an effect.
    pub(super) fn option_names(&self) -> impl Iterator<Item = String> {
        OPTIONS.iter().map(|option| option.0.to_owned()).chain(self.particle_inputs().map(|(name, _)| name))
    }

    /// Reads what follows `set`.
    pub(super) fn set_option(&mut self, assignment: &str) -> Parsed<()> {
        let (name, written) = name_and_value(assignment);
        let (name, lower_case) = (name.to_lowercase(), written.to_lowercase());
        let value = unquoted(if CASE_SENSITIVE.contains(&&*name) { written } else { &lower_case });
        let value = if written.is_empty() && SWITCHES.contains(&&*name) { "true" } else { value };
        let is_named = |option: &str| option.eq_ignore_ascii_case(&name);
        let required = || Some(value).filter(|value| !value.is_empty()).ok_or("the value is missing");

        if name.is_empty() {
            Err("write `set NAME VALUE`, as in `set seed 7`".into())
        } else if name == "run_card" && value.is_empty() && !written.is_empty() {
            Ok(())
        } else if let Some(option) = OPTIONS.iter().find(|option| is_named(option.0)) {
            option.3(self, required()?)
        } else if let Some(option) = WITHOUT_EFFECT.iter().find(|option| is_named(option)) {
            self.note(format!("`{option}` only concerns MadSpin's own workings and has no effect here"));
            Ok(())
        } else if let Some((option, idle, reason)) = UNSUPPORTED.iter().find(|option| is_named(option.0)) {
            let is_idle =
                (value.is_empty() && !written.is_empty()) || idle.contains(&&*value.replace(' ', ""));
            if is_idle { Ok(()) } else { Err(format!("MadSpin's `{option}` is not supported: {reason}")) }
        } else {
            // An unknown name matters more than its value.
            self.clone().set_parameter(&name, 100.0)?;
            if let Some(code) = self.owner_of_width(&name).filter(|_| value == "auto") {
                self.automatic_widths.push(code);
                return self.set_parameter(&name, 0.0);
            }
            self.set_parameter(&name, number(required()?)?)
        }
    }

    /// The species whose width has this name, ours or the model's.
    fn owner_of_width(&self, name: &str) -> Option<i32> {
        self.particle_inputs().find_map(|(ours, input)| {
            let Input::Width(code) = input else { return None };
            let models = self.catalogue.parameter_at("decay", &[code]);
            (ours == name || models.is_some_and(|own| own == name)).then_some(code)
        })
    }

    /// By our name for it or by the model's.
    pub(crate) fn set_parameter(&mut self, name: &str, value: f64) -> Parsed<()> {
        let fixed = [Input::InverseAlpha, Input::FermiConstant].map(|input| (input.standard_name(), input));
        let input = self.particle_inputs().chain(fixed).find(|own| own.0 == name);
        match input {
            Some((_, input)) => self.set_input(input, value),
            None if self.catalogue.set(name, value, &mut self.values) => Ok(()),
            None => {
                Err(unknown("option", name, self.option_names().chain(WITHOUT_EFFECT.map(str::to_owned))))
            }
        }
    }

    fn set_input(&mut self, input: Input, value: f64) -> Parsed<()> {
        match input {
            Input::InverseAlpha | Input::FermiConstant | Input::Mass(TOP | W | Z | HIGGS) if value <= 0.0 => {
                return Err("the value must be positive".into());
            }
            Input::InverseAlpha if value < 1.0 => {
                return Err(format!("this is 1/alpha, not alpha; did you mean {:.3}?", 1.0 / value));
            }
            // A new Majorana fermion's mass may be negative.
            Input::Mass(26..) => {}
            _ if value < 0.0 => return Err("the value may not be negative".into()),
            _ => {}
        }
        self.values.inputs.set(input, value, Source::Card);
        Ok(())
    }

    fn require_s_channels(&mut self, value: &str) -> Parsed<()> {
        let spaced = value.replace('|', " | ").replace(',', " ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let required = read_s_channels(&words, &self.labels, Unknown::Refuse)?;
        if required.is_empty() {
            return Err("a `|` needs a particle on each side".into());
        }
        store(&mut self.diagrams.required_s_channels, Ok(required))
    }

    fn set_branching_ratio(&mut self, value: &str) -> Parsed<()> {
        const FORM: &str = "write one step of a decay and then its ratio, as in `w+ > e+ ve 0.1071`";
        let (decay, ratio) = value.rsplit_once([' ', '=']).ok_or(FORM)?;
        let ratio = number(ratio).map_err(|fault| format!("{fault}; {FORM}"))?;
        if !(0.0..=1.0).contains(&ratio) {
            return Err("a branching ratio lies between 0 and 1".into());
        }
        let decay = read_chain(decay.trim_end_matches([' ', '=']), &self.labels, Unknown::Refuse)?;
        if !decay.decays.is_empty() {
            return Err(FORM.into());
        }
        self.branching_ratios.push(MeasuredRatio { decay, ratio, origin: self.origin.clone() });
        Ok(())
    }

    fn set_cut(&mut self, text: &str) -> Parsed<()> {
        let lower_case = text.to_lowercase();
        match name_and_value(&lower_case) {
            ("default", "") => self.cuts.read_run_card(""),
            (_, "") => self.cuts.read_run_card(&read_file(text)?.to_lowercase()),
            (name, value) if self.cuts.set(name, value)? => Ok(()),
            (name, _) => Err(format!(
                "{} is not a supported cut; those are pt, e, eta, dr and mm, for j, b, a and l",
                quoted(name)
            )),
        }
    }

    fn set_beam_polarisations(&mut self, value: &str) -> Parsed<()> {
        let both: Option<[f64; 2]> = numbers(value)?.try_into().ok();
        let both = both.filter(|both| both.iter().all(|own| own.abs() <= 100.0));
        store(
            &mut self.beam_polarisations,
            both.ok_or_else(|| "write two percentages, as in `[-80,30]`".into()),
        )
    }

    fn set_weight_frame(&mut self, value: &str) -> Parsed<()> {
        self.weight_frame = Some(match value {
            "partonic" => Frame::Partonic,
            "lab" | "laboratory" => Frame::Laboratory,
            names => Frame::Species(self.labels.union(names, Unknown::Refuse)?),
        });
        Ok(())
    }
}
