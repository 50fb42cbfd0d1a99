//! `set` lines.

use std::path::Path;

use crate::model::pdg::{HIGGS, TOP, W, Z};
use crate::model::tau::ThreePionCurrent;
use crate::model::{Ckm, Input, ModelValues, ProductMasses, Source};
use crate::settings::process::orders::order_range;
use crate::settings::run_card::run_card_lines;
use crate::settings::{
    DensityForm, Frame, Helicities, MeasuredRatio, Method, Settings, SpinMode, Uncorrelated,
};
use crate::text::encoding::read_file;
use crate::text::values::{
    boolean, choice, name_and_value, not_negative, number, numbers, positive, unquoted, whole_number,
};
use crate::text::{Parsed, quoted, unknown};

type Setter = fn(&mut Settings, &str) -> Parsed<()>;

/// Each name, with its default and its meaning.
#[rustfmt::skip]
const OPTIONS: &[(&str, &str, &str, Setter)] = &[
    ("seed", "1", "Keys the random numbers", |settings, value| store(&mut settings.options.seed, whole_number(value))),
    ("first_event", "1", "The number of the first event", |settings, value| store(&mut settings.options.first_event, whole_number(value))),
    ("method", "sequential", "Or hit_and_miss, the paper's", |settings, value| store(&mut settings.options.method, choice(value, &METHODS))),
    // Recent MadSpin versions keep their earlier algorithms under `_v1`.
    ("spinmode", "auto", "Or onshell, PA, madspin, full, none",
        |settings, value| store(&mut settings.options.spin_mode, choice(value.trim_end_matches("_v1"), &SPIN_MODES))),
    ("BW_cut", "the run card's, or 15", "How many widths a mass may lie from its pole",
        |settings, value| if number(value)? == -1.0 { store(&mut settings.options.bw_cut, Ok(settings.sample.window)) } else { store(&mut settings.options.bw_cut, positive(value)) }),
    ("g_scale", "5", "The k_T in GeV from which real-emission amplitudes are used", |settings, value| store(&mut settings.options.g_scale, not_negative(value))),
    ("uncorrelated", "error", "Without an amplitude: decay, pass or helicities", |settings, value| store(&mut settings.options.uncorrelated, choice(value, &UNCORRELATED))),
    ("helicities", "ignore", "Whose SPINUP counts: beams or all", |settings, value| store(&mut settings.options.helicities, choice(value, &HELICITIES))),
    ("redecay", "false", "Draws existing decays anew", |settings, value| store(&mut settings.options.redecay, boolean(value))),
    ("earlier_branching_ratio", "the header's", "What redecay divides out", |settings, value| store(&mut settings.sample.earlier_ratio, positive(value).map(Some))),
    ("scale_weights", "true", "Applies the branching factor", |settings, value| store(&mut settings.options.scale_weights, boolean(value))),
    ("simd", "true", "Uses the processor's vector instructions", |settings, value| store(&mut settings.options.simd, boolean(value))),
    ("closed_forms", "true", "Uses the paper's forms for t, W and Z where they hold", |settings, value| store(&mut settings.options.closed_forms, boolean(value))),
    ("tau_current", "kuehn_santamaria", "Or cleo, for a tau's decays to three pions", |settings, value| store(&mut settings.values.tau_current, choice(value, &ThreePionCurrent::NAMES))),
    ("product_masses", "auto", "Or model, massless, pythia, herwig", |settings, value| store(&mut settings.values.product_masses, choice(value, &PRODUCT_MASSES))),
    ("product_order", "the shower's", "quark_first or w_first, in a top's decay", |settings, value| store(&mut settings.options.is_w_first, choice(value, &PRODUCT_ORDERS))),
    ("model", "the header's, or sm", "A UFO model's name or path", |_, _| Ok(())),
    ("model_path", "", "A folder that holds UFO models", |_, _| Ok(())),
    ("inverse_alpha", "132.507", "1/alpha", |settings, value| Settings::set_input(&mut settings.values, Input::InverseAlpha, number(value)?)),
    ("fermi_constant", "1.16639e-5", "Serves to compute a missing mass_w", |settings, value| Settings::set_input(&mut settings.values, Input::FermiConstant, number(value)?)),
    ("ckm", "identity", "Or measured", |settings, value| choice(value, &MIXINGS).map(|ckm| settings.values.inputs.set_ckm(ckm, Source::Card))),
    ("branching_ratio", "", "A decay and its measured ratio", Settings::set_branching_ratio),
    ("run_card", "no cuts", "A cut on the products, as NAME VALUE, or a run card's path", Settings::set_cut),
    ("qcd_order", "", "N or ==N powers of the strong coupling", |settings, value| order_range(value).map(|(a, b)| settings.sample.diagrams.limit("qcd", a, b))),
    ("qed_order", "", "N or ==N powers of the electroweak couplings", |settings, value| order_range(value).map(|(a, b)| settings.sample.diagrams.limit("qed", a, b))),
    ("require_s_channel", "", "MadGraph's > a b >", Settings::require_s_channels),
    ("forbid_s_channel", "", "MadGraph's $$ a b", |settings, value| store(&mut settings.sample.diagrams.forbidden_s_channels, settings.labels.union(value))),
    ("forbid_propagator", "", "MadGraph's / a b", |settings, value| store(&mut settings.sample.diagrams.forbidden_propagators, settings.labels.union(value))),
    ("loop_induced", "the header's", "Whether the production has quark loops in place of trees", |settings, value| store(&mut settings.sample.is_loop_induced, boolean(value).map(Some))),
    ("beampol", "the run card's", "The beams' polarisations in per cent, as [-80,30]", Settings::set_beam_polarisations),
    ("frame_id", "the run card's, or 6", "The frame of a polarised sample, as the sum of 2^leg",
        |settings, value| store(&mut settings.sample.frame, whole_number(value).map(Frame::of_legs))),
    ("polarization_frame", "that of frame_id", "For weights: partonic, lab, or some particles", Settings::set_weight_frame),
    ("keep_weight_for_polarization_vector", "[]", "Weights for some of [0,T,+,-]", |settings, value| settings.set_polarisation_weights(3, value)),
    ("keep_weight_for_polarization_fermion", "[]", "Weights for some of [+,-]", |settings, value| settings.set_polarisation_weights(2, value)),
    ("pure_interference", "", "PARTICLE = A B: only the interference of two polarisations", Settings::add_interfering_states),
    ("spin_weights", "false", "Weights for no spin, no correlations and no interference of helicities", |settings, value| store(&mut settings.options.spin_weights, boolean(value))),
    ("reweight", "", "NAME PARAMETER=VALUE ...: a weight for another parameter point", Settings::add_reweight),
    ("reweight_card", "", "The path of MadGraph's card, for a weight from each `launch`", Settings::read_reweight_card),
    ("expand_in", "", "Parameters: a weight for each term of the polynomial in them", Settings::set_expanded),
    ("expand_order", "all", "The highest degree of those terms",
        |settings, value| store(&mut settings.options.expansion_order, if value == "all" { Ok(u64::MAX) } else { whole_number(value) })),
    ("correct_weights", "true", "Makes the input's coupling weights follow the decay", |settings, value| store(&mut settings.options.correct_weights, boolean(value))),
    ("write_density", "false", "Writes each event's spin density matrix", |settings, value| store(&mut settings.options.write_density, boolean(value))),
    ("density_form", "text", "Or attribute, which CMSSW can read", |settings, value| store(&mut settings.options.density_form, choice(value, &DENSITY_FORMS))),
    ("weight_group", "spindecay", "The header's group for new weights, such as mg_reweighting", |settings, value| store(&mut settings.options.weight_group, Ok(Some(value.into())))),
    ("write_polarimeters", "false", "Writes each decayed tau's polarimeter vector", |settings, value| store(&mut settings.options.write_polarimeters, boolean(value))),
    ("onlyhelicity", "false", "Draws SPINUP and decays nothing", |settings, value| store(&mut settings.options.only_helicity, boolean(value))),
    ("fixed_order", "false", "Insists on event groups, which always share their decays", |settings, value| store(&mut settings.options.fixed_order, boolean(value))),
    ("decay_output", "auto", "Or unweighted, weighted; all give equal weights", Settings::set_decay_output),
    ("density_keep_jacobian", "true", "The reshuffling's Jacobian shapes the masses", Settings::set_jacobian),
];
/// Their values hold names or paths.
const CASE_SENSITIVE: [&str; 11] = [
    "reweight_card",
    "expand_in",
    "pure_interference",
    "reweight",
    "weight_group",
    "run_card",
    "branching_ratio",
    "require_s_channel",
    "forbid_s_channel",
    "forbid_propagator",
    "polarization_frame",
];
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
const DENSITY_FORMS: [(&str, DensityForm); 2] =
    [("text", DensityForm::Text), ("attribute", DensityForm::Attribute)];
const MIXINGS: [(&str, Ckm); 2] = [("identity", Ckm::Identity), ("measured", Ckm::Measured)];

/// MadSpin's options for its scan, its folders and its own bookkeeping.
const WITHOUT_EFFECT: [&str; 19] = [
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
    "decay_generator",
];

/// MadSpin's options that would change the result: the values that ask for nothing, and what to say otherwise.
const UNSUPPORTED: [(&str, &[&str], &str); 3] = [
    (
        "cross_section",
        &["{}"],
        "the cross section cannot be forced; see `branching_ratio` and `scale_weights`",
    ),
    ("new_wgt", &["cross-section"], "weights always follow the whole branching factor"),
    ("global_order_coupling", &[], "give orders on the `generate` line and on each step of a decay"),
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
        .map(|&(name, default, meaning, _)| [name, default, meaning])
        .chain(families)
        .map(|row| row.map(str::to_owned))
        .collect()
}

impl Settings {
    /// `mass_t`, `width_w`, `yukawa_b`, `product_mass_ta` and so on.
    fn particle_inputs(&self) -> impl Iterator<Item = (String, Input)> {
        let is_standard = !self.catalogue.is_ufo();
        let [species, _] = self.catalogue.names();
        // A name without its charge comes last, so that `mass_h` is the neutral boson's if the model has one.
        let uncharged = |(code, [name, _]): &(i32, [String; 2])| {
            name.ends_with(['+', '-']).then(|| (*code, name.trim_end_matches(['+', '-']).to_owned()))
        };
        let shortened: Vec<_> = species.iter().filter_map(uncharged).collect();
        species.into_iter().map(|(code, [name, _])| (code, name)).chain(shortened).flat_map(
            move |(code, name)| {
                let is_massive = matches!(code, 4..=6 | 11 | 13 | 15 | Z..=HIGGS) || !is_standard;
                let inputs = [
                    is_massive.then_some(Input::Mass(code)),
                    (matches!(code, TOP | 15 | Z..=HIGGS) || !is_standard).then_some(Input::Width(code)),
                    matches!(code, 4..=6 | 11 | 13 | 15).then_some(Input::Yukawa(code)),
                    matches!(code, 1..=5 | 11 | 13 | 15).then_some(Input::ShowerMass(code)),
                ];
                inputs.into_iter().flatten().map(move |input| (input.name(&name), input))
            },
        )
    }

    /// The name of every setting that has an effect.
    pub(crate) fn option_names(&self) -> impl Iterator<Item = String> {
        OPTIONS.iter().map(|&(name, ..)| name.to_owned()).chain(self.particle_inputs().map(|(name, _)| name))
    }

    /// Reads what follows `set`.
    pub(crate) fn set_option(&mut self, assignment: &str) -> Parsed<()> {
        let (spelt, written) = name_and_value(assignment);
        let name = spelt.to_lowercase();
        let lower_case = written.to_lowercase();
        let value = unquoted(if CASE_SENSITIVE.contains(&&*name) { written } else { &lower_case });
        let value = if written.is_empty() && SWITCHES.contains(&&*name) { "true" } else { value };
        let is_named = |option: &str| option.eq_ignore_ascii_case(&name);
        let required = || Some(value).filter(|value| !value.is_empty()).ok_or("the value is missing");

        if name.is_empty() {
            Err("write `set NAME VALUE`, as in `set seed 7`".into())
        } else if matches!(&*name, "run_card" | "pure_interference")
            && value.is_empty()
            && !written.is_empty()
        {
            Ok(())
        } else if let Some((.., setter)) = OPTIONS.iter().find(|(option, ..)| is_named(option)) {
            setter(self, required()?)
        } else if let Some(option) = WITHOUT_EFFECT.iter().find(|option| is_named(option)) {
            self.remarks
                .note(format!("`{option}` only concerns MadSpin's own workings and has no effect here"));
            self.remarks.harmless(format!("set {option}"), "concerns MadSpin's own workings");
            Ok(())
        } else if let Some((option, idle, reason)) = UNSUPPORTED.iter().find(|(option, ..)| is_named(option))
        {
            let is_idle =
                (value.is_empty() && !written.is_empty()) || idle.contains(&&*value.replace(' ', ""));
            if is_idle {
                Ok(())
            } else {
                Err(format!("MadSpin's `{option}` is not supported: {reason}").into())
            }
        } else {
            // An unknown name matters more than its value.
            let name = self.parameter_spelling(spelt);
            self.check_parameter(&name, 100.0)?;
            if let Some(code) = self.owner_of_width(&name).filter(|_| value == "auto") {
                self.automatic_widths.push(code);
                return self.set_parameter(&name, 0.0);
            }
            self.set_parameter(&name, number(required()?)?)
        }
    }

    /// Letter case counts only among the names that differ by nothing else.
    pub(super) fn parameter_spelling(&self, name: &str) -> String {
        let is_known =
            || self.particle_inputs().any(|(known, _)| known == name) || self.catalogue.has_parameter(name);
        if name.chars().any(char::is_uppercase) && is_known() { name.to_owned() } else { name.to_lowercase() }
    }

    /// Fails where `set_parameter` would, and changes nothing.
    pub(super) fn check_parameter(&mut self, name: &str, value: f64) -> Parsed<()> {
        let inputs = self.values.inputs.clone();
        let overrides = self.values.overrides.clone();
        let tau_current = self.values.tau_current;
        let outcome = self.set_parameter(name, value);
        self.values.tau_current = tau_current;
        self.values.inputs = inputs;
        self.values.overrides = overrides;
        outcome
    }

    /// The species whose width has this name, ours or the model's.
    pub(super) fn owner_of_width(&self, name: &str) -> Option<i32> {
        self.particle_inputs().find_map(|(ours, input)| {
            let Input::Width(code) = input else { return None };
            let models = self.catalogue.parameter_at("decay", &[code]);
            (ours == name || models.is_some_and(|parameter| parameter == name)).then_some(code)
        })
    }

    /// By our name for it or by the model's.
    pub(crate) fn set_parameter(&mut self, name: &str, value: f64) -> Parsed<()> {
        self.values = self.values_with(&[(name.to_owned(), value)])?;
        Ok(())
    }

    /// The model's values as they would be with these parameters set.
    pub(crate) fn values_with(&self, changes: &[(String, f64)]) -> Parsed<ModelValues> {
        let mut values = self.values.clone();
        changes.iter().try_for_each(|(name, value)| self.assign(&mut values, name, *value))?;
        Ok(values)
    }

    fn assign(&self, values: &mut ModelValues, name: &str, value: f64) -> Parsed<()> {
        let fixed = [Input::InverseAlpha, Input::FermiConstant].map(|input| (input.standard_name(), input));
        let input = self.particle_inputs().chain(fixed).find(|(setting, _)| setting == name);
        match input {
            Some((_, input)) => Self::set_input(values, input, value),
            None if name == ThreePionCurrent::SETTING => {
                let named =
                    ThreePionCurrent::NAMES.into_iter().find(|&(_, current)| current.as_number() == value);
                store(
                    &mut values.tau_current,
                    named.map(|(_, current)| current).ok_or("it names no current".into()),
                )
            }
            None if self.catalogue.set(name, value, values) => Ok(()),
            None => {
                Err(unknown("option", name, self.option_names().chain(WITHOUT_EFFECT.map(str::to_owned))))
            }
        }
    }

    fn set_input(values: &mut ModelValues, input: Input, value: f64) -> Parsed<()> {
        match input {
            Input::InverseAlpha | Input::FermiConstant | Input::Mass(TOP | W | Z | HIGGS) if value <= 0.0 => {
                return Err("the value must be positive".into());
            }
            Input::InverseAlpha if value < 1.0 => {
                return Err(format!("this is 1/alpha, not alpha; did you mean {:.3}?", 1.0 / value).into());
            }
            // A new Majorana fermion's mass may be negative, and a Yukawa coupling's sign shows in interference.
            Input::Mass(26..) | Input::Yukawa(_) => {}
            _ if value < 0.0 => return Err("the value may not be negative".into()),
            _ => {}
        }
        values.inputs.set(input, value, Source::Card);
        Ok(())
    }

    fn require_s_channels(&mut self, value: &str) -> Parsed<()> {
        let required = self.read_line(|reader| reader.required_s_channels(value))?;
        store(&mut self.sample.diagrams.required_s_channels, Ok(required))
    }

    fn set_branching_ratio(&mut self, value: &str) -> Parsed<()> {
        const FORM: &str = "write one step of a decay and then its ratio, as in `w+ > e+ ve 0.1071`";
        let (decay, ratio) = value.rsplit_once([' ', '=']).ok_or(FORM)?;
        let ratio = number(ratio).map_err(|fault| format!("{fault}; {FORM}"))?;
        if !(0.0..=1.0).contains(&ratio) {
            return Err("a branching ratio lies between 0 and 1".into());
        }
        let (decay, group) = self.read_line(|reader| reader.decay(decay.trim_end_matches([' ', '='])))?;
        if !decay.decays.is_empty() || group.is_some() {
            return Err(FORM.into());
        }
        self.options.branching_ratios.push(MeasuredRatio { decay, ratio, origin: self.origin.clone() });
        Ok(())
    }

    fn set_cut(&mut self, text: &str) -> Parsed<()> {
        let lower_case = text.to_lowercase();
        match name_and_value(&lower_case) {
            ("default", "") => self.options.cuts.read_run_card("", &mut self.remarks),
            (_, "") => self.read_cuts(text),
            _ if Path::new(text).is_file() => self.read_cuts(text),
            (name, value) if self.options.cuts.set(name, value)? => Ok(()),
            (name, _) => Err(format!(
                "{} is not a supported cut; those are pt, e, eta, dr and mm, for j, b, a and l",
                quoted(name)
            )
            .into()),
        }
    }

    fn read_cuts(&mut self, path: &str) -> Parsed<()> {
        let card = read_file(path)?.to_lowercase();
        self.files_read.push(path.into());
        if !run_card_lines(&card).any(|line| line.is_ok()) {
            return Err(
                format!("{} is no run card, since it has no line `VALUE = NAME`", quoted(path)).into()
            );
        }
        self.options.cuts.read_run_card(&card, &mut self.remarks)
    }

    /// MadSpin weights its decays to save trials. Exact ones with equal weights are the same sample, with less variance.
    fn set_decay_output(&mut self, value: &str) -> Parsed<()> {
        self.options.wants_equal_weights = value == "unweighted";
        if choice(value, &[("auto", false), ("unweighted", false), ("weighted", true)])? {
            self.remarks
                .note("`decay_output weighted` allows unequal weights, but only an interference needs them");
        }
        Ok(())
    }

    fn set_jacobian(&mut self, value: &str) -> Parsed<()> {
        if !boolean(value)? {
            self.remarks.warn(
                "`density_keep_jacobian False` is not followed: the Jacobian still shapes the masses, which differs from \
                 MadSpin under `spinmode PA`",
            );
        }
        Ok(())
    }

    fn set_beam_polarisations(&mut self, value: &str) -> Parsed<()> {
        let both: Option<[f64; 2]> = numbers(value)?.try_into().ok();
        let both = both.filter(|both| both.iter().all(|percentage| percentage.abs() <= 100.0));
        store(
            &mut self.sample.beam_polarisations,
            both.ok_or_else(|| "write two percentages, as in `[-80,30]`".into()),
        )
    }

    fn set_weight_frame(&mut self, value: &str) -> Parsed<()> {
        self.options.weight_frame = Some(match value.to_lowercase().as_str() {
            "partonic" => Frame::Partonic,
            "lab" | "laboratory" => Frame::Laboratory,
            _ => Frame::Species(self.labels.union(value)?),
        });
        Ok(())
    }
}
