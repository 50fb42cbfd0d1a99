//! The history of MadGraph's commands, which `<MG5ProcCard>` holds.

use super::elements::Header;
use crate::amplitude::Rules;
use crate::model::{Input, WidthScheme, pdg};
use crate::settings::Settings;
use crate::settings::model_choice::ModelLine;
use crate::settings::process::line::Context;
use crate::settings::process::step::{Doubt, LineReader};
use crate::settings::remarks::NOT_UNDERSTOOD;
use crate::text::statements::{first_word, lines, statements};
use crate::text::values::{boolean, choice, name_and_value, whole_number};
use crate::text::{Parsed, quoted, unknown};

const COMMANDS: [&str; 5] = ["generate", "add process", "define", "import model", "set"];
const NO_DIAGRAMS: &str = "changes no diagram";

#[rustfmt::skip]
const HARMLESS_COMMANDS: [&str; 19] = [
    "output", "launch", "display", "check", "open", "history", "save", "install", "convert", "compute_widths",
    "decay_diagram", "tutorial", "help", "shell", "draw", "quit", "exit", "done", "0",
];

/// Options for the choice of subprocesses, the generated code, the integration and the installation. The first word of
/// some stands for a family, such as `cluster_queue`.
#[rustfmt::skip]
const HARMLESS_OPTIONS: [&str; 48] = [
    "group_subprocesses", "ignore_six_quark_processes", "include_lepton_initiated_processes", "nlo_mixed_expansion",
    "apply_flavor_grouping", "low_mem_multicore_nlo_generation", "loop_optimized_output", "loop_color_flows",
    "max_npoint_for_channel", "max_t_for_channel", "stdout_level", "automatic_html_opening", "run_mode", "nb_core",
    "notification_center", "auto_update", "auto_convert_model", "acknowledged_v3.1_syntax", "crash_on_error", "timeout",
    "web_browser", "eps_viewer", "text_editor", "output_dependencies", "olp", "cluster", "fortran_compiler",
    "cpp_compiler", "f2py", "fastjet", "lhapdf", "pineappl", "emela", "golem", "samurai", "ninja", "collier", "pjfry",
    "applgrid", "amcfast", "heptools", "use_pigz", "checkpointing", "enforce_shared_disk", "madanalysis5", "mg5amc",
    "pythia8", "delphes",
];

/// The commands in their own letter case. MadGraph wraps lines anywhere, even in a comment.
pub(crate) fn commands(header: &Header) -> Vec<String> {
    let mut joined = String::new();
    for line in lines(&header.first(&["mg5proccard"]).unwrap_or_default()).map(str::trim_end) {
        joined.extend(line.strip_suffix('\\').map_or([line, "\n"], |start| [start, ""]));
    }
    joined.lines().flat_map(statements).map(|statement| statement.text).collect()
}

/// What earlier commands leave for later ones.
#[derive(Default)]
struct History {
    context: Context,
    has_complex_masses: bool,
    has_spacelike_widths: bool,
    /// The gauge, if it is not the unitary one.
    other_gauge: Option<String>,
    /// The commands after `launch` edit the cards, which the header holds as they were used.
    is_launched: bool,
}

impl Settings {
    pub(super) fn read_process_card(&mut self, header: &Header) {
        let commands = commands(header);
        let last_import = commands.iter().rposition(|command| ModelLine::of(command).is_some()).unwrap_or(0);
        let mut history = History::default();
        history.context.implies_zeros = self.sample.madgraph_version.is_none_or(|version| version >= 3);
        for (index, command) in commands.iter().enumerate() {
            let Err(fault) = self.follow(command, &mut history) else { continue };
            if index < last_import && command.starts_with("define ") {
                self.remarks.harmless(command, "belongs to an earlier model");
            } else {
                // It only matters once an amplitude is needed.
                self.remarks.harmless(command, NOT_UNDERSTOOD);
                let message = format!("the header's line {} cannot be read: {fault}", quoted(command));
                self.sample.unread_process.get_or_insert(message);
            }
        }
        self.values.widths = match history {
            History { has_complex_masses: true, .. } => WidthScheme::ComplexMass,
            History { has_spacelike_widths: true, .. } => WidthScheme::AllPropagators,
            _ => WidthScheme::Timelike,
        };
        if let Some(gauge) = history.other_gauge {
            self.check_gauge(&gauge);
        }
    }

    fn follow(&mut self, command: &str, history: &mut History) -> Parsed<()> {
        if let Some(line) = ModelLine::of(command) {
            for word in line.unknown_words {
                self.remarks
                    .not_understood(word, ignored(command, &format!("{} is not known", quoted(word))));
            }
            return self.count_flavours();
        }
        let (verb, arguments) = first_word(command);
        match (verb.to_lowercase().as_str(), first_word(arguments)) {
            ("generate", _) => {
                self.sample.processes.clear();
                return self.add_header_process(command, arguments, history);
            }
            ("add", ("process", line)) => return self.add_header_process(command, line, history),
            ("define", _) => return self.labels.define(arguments).map(|_| ()),
            // The choice of the model has taken it.
            ("add", ("model", _)) => {}
            ("import", ("command", _)) => self.remarks.harmless(command, "its commands follow it"),
            ("set", _) => self.follow_option(command, history)?,
            (verb, _) if HARMLESS_COMMANDS.contains(&verb) || verb.starts_with('!') => {
                history.is_launched |= verb == "launch";
                self.remarks.harmless(command, NO_DIAGRAMS);
            }
            _ if history.is_launched && !command.contains('>') => self.remarks.harmless(command, NO_DIAGRAMS),
            (verb, _) => {
                let fault = unknown("command", verb, COMMANDS);
                if command.contains('>') {
                    return Err(fault);
                }
                self.remarks.not_understood(command, ignored(command, &fault.to_string()));
            }
        }
        Ok(())
    }

    fn follow_option(&mut self, command: &str, history: &mut History) -> Parsed<()> {
        const OPTIONS: [&str; 5] =
            ["complex_mass_scheme", "zerowidth_tchannel", "default_unset_couplings", "gauge", "EWscheme"];
        let lower_case = command.to_lowercase().replace(" --no_save", "");
        let (_, assignment) = first_word(&lower_case);
        let (name, value) = name_and_value(assignment);
        let (family, _) = name.split_once('_').unwrap_or_default();
        let switch = || if value.is_empty() { Ok(true) } else { boolean(value) };
        match name {
            "complex_mass_scheme" => history.has_complex_masses = switch()?,
            "zerowidth_tchannel" => history.has_spacelike_widths = !switch()?,
            "default_unset_couplings" => history.context.unset_orders = whole_number(value)?.min(99) as u32,
            "gauge" => {
                let is_unitary =
                    choice(value, &[("unitary", true), ("Feynman", false), ("axial", false), ("FD", false)])?;
                history.other_gauge = (!is_unitary).then(|| command.to_owned());
                self.remarks.harmless(command, "amplitudes are the same in every gauge");
            }
            // The built-in model takes the W's mass from the header in any scheme.
            "ewscheme" if !self.catalogue.is_ufo() => self.remarks.harmless(command, NO_DIAGRAMS),
            "ewscheme" => return Err("a UFO model's own electroweak scheme cannot be changed".into()),
            _ if HARMLESS_OPTIONS.contains(&name)
                || HARMLESS_OPTIONS.contains(&family)
                || name.ends_with("_path") =>
            {
                self.remarks.harmless(command, NO_DIAGRAMS);
            }
            _ if history.is_launched => self.remarks.harmless(command, "the header's cards hold its result"),
            _ => {
                let fault = unknown("option", name, OPTIONS.iter().chain(&HARMLESS_OPTIONS));
                self.remarks.not_understood(command, ignored(command, &fault.to_string()));
            }
        }
        Ok(())
    }

    /// With each model that it imports, MadGraph counts a massless b among the partons.
    fn count_flavours(&mut self) -> Parsed<()> {
        if self.values.inputs.get(Input::Mass(pdg::BOTTOM)).is_some_and(|(mass, _)| mass == 0.0)
            && self.labels.find("5").is_some()
        {
            self.labels.define("p = p 5 -5")?;
            self.labels.define("j = j 5 -5")?;
        }
        Ok(())
    }

    fn add_header_process(&mut self, command: &str, line: &str, history: &History) -> Parsed<()> {
        let number = i32::try_from(self.sample.processes.len() + 1).ok();
        let order_names = self.catalogue.order_names();
        let mut reader = LineReader::new(&self.labels, &order_names);
        let process = reader.process(line, Context { number, ..history.context })?;
        // Names are bound to be unknown where the card brings another model, which has a warning of its own.
        let is_foreign = self.model_choice.overruled().is_some();
        for doubt in &reader.doubts {
            let fault = reader.misreading(doubt);
            match doubt {
                Doubt::Harmless(word) => self.remarks.harmless(word, NO_DIAGRAMS),
                Doubt::Overruled(words) => self.remarks.harmless(words, "MadGraph passes over it too"),
                Doubt::Propagator(name) if is_unphysical(name) => {
                    self.remarks.harmless(name, "not in the unitary gauge")
                }
                Doubt::Leg(name) | Doubt::Propagator(name) | Doubt::Order(name) if is_foreign => {
                    self.remarks.harmless(name, "not in the model");
                }
                Doubt::Propagator(_) if self.model_choice.of_card.is_none() => return Err(fault),
                Doubt::Leg(name) | Doubt::Propagator(name) | Doubt::Order(name) => {
                    self.remarks
                        .not_understood(name, format!("the header's line {}: {fault}", quoted(command)));
                }
            }
        }
        self.sample.add_process(process)
    }

    /// A choice among propagators breaks gauge invariance.
    fn check_gauge(&mut self, command: &str) {
        let chooses = |rules: &Rules| {
            let lists =
                [&rules.forbidden_propagators, &rules.forbidden_s_channels, &rules.off_shell_s_channels];
            !rules.required_s_channels.is_empty() || lists.iter().any(|list| !list.is_empty())
        };
        if let Some(line) = self.sample.processes.iter().find(|line| line.all_rules().any(chooses)) {
            self.remarks.warn(format!(
                "the header has {}, but the propagators of {} are chosen in the unitary gauge, which has no Goldstone bosons",
                quoted(command),
                quoted(&line.text)
            ));
        }
    }
}

fn ignored(command: &str, fault: &str) -> String {
    format!("the header's line {} is not understood: {fault}", quoted(command))
}

/// FeynRules' names for the Goldstone bosons and the ghosts.
fn is_unphysical(name: &str) -> bool {
    let name = name.to_lowercase();
    let stem = name.trim_end_matches('~');
    matches!(stem, "g0" | "g+" | "g-" | "gh" | "gha" | "ghz" | "ghg" | "ghwp" | "ghwm")
}
