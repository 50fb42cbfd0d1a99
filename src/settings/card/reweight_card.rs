//! MadGraph's `reweight_card.dat`. Each `launch` starts from the sample's parameters and gives one weight, or one for
//! each point of a scan.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scans::ScannedValues;
use crate::settings::header::elements::Header;
use crate::settings::process::line::Context;
use crate::settings::{NamedPoint, ProcessLine, Settings, Variant, WrittenDecay};
use crate::text::encoding::read_file;
use crate::text::statements::{first_word, statements, words};
use crate::text::values::{boolean, unquoted};
use crate::text::{Parsed, Slha, SlhaKey, quoted, unknown};

const COMMANDS: [&str; 3] = ["launch", "set", "change"];
const FLAGS: [&str; 2] = ["--rwgt_name", "--rwgt_info"];
const MODES: [&str; 4] = ["LO", "NLO", "LO+NLO", "NLO_tree"];
/// What follows `change` and concerns only how MadGraph computes. A sum over helicities has the same mean.
const WITHOUT_EFFECT: [&str; 8] = [
    "rwgt_dir",
    "multicore",
    "helicity",
    "keep_ordering",
    "use_eventid",
    "soft_threshold",
    "allow_missing_finalstate",
    "identical_particle_in_prod_and_decay",
];

#[derive(Default)]
struct Launch {
    name: Option<String>,
    /// In the order of a parameter card, which is that of MadGraph's scans.
    values: BTreeMap<(bool, SlhaKey), (String, ScannedValues)>,
    is_scan: bool,
    variant: Variant,
}

struct CardReader<'a> {
    settings: &'a mut Settings,
    /// Where the card lies, beside which the files that it names are sought too.
    folder: &'a Path,
    /// The model's parameters, by their entries and the reverse.
    names: BTreeMap<SlhaKey, String>,
    keys: FxHashMap<String, SlhaKey>,
    /// The parameters that were found to take a positive value, or one that is not.
    checked: FxHashSet<(SlhaKey, bool)>,
    launch: Option<Launch>,
    processes: Option<Arc<[ProcessLine]>>,
    description: Option<String>,
    is_leading_order: bool,
    last_number: u32,
    launches: usize,
}

impl Settings {
    pub(super) fn read_reweight_card(&mut self, path: &str) -> Parsed<()> {
        let text = read_file(path)?;
        self.files_read.push(path.into());
        // Experiments' software looks for this group.
        self.options.weight_group.get_or_insert("mg_reweighting".into());
        let entries = self.catalogue.named_entries()?;
        let mut reader = CardReader {
            folder: Path::new(path).parent().unwrap_or(Path::new("")),
            keys: entries.iter().map(|(key, name)| (name.clone(), key.clone())).collect(),
            names: entries.into_iter().collect(),
            checked: FxHashSet::default(),
            launch: None,
            processes: None,
            description: None,
            is_leading_order: false,
            last_number: self.sample.last_numbered_weight,
            launches: 0,
            settings: self,
        };
        for statement in statements(&text) {
            let place =
                |fault| format!("{path}, line {} ({}): {fault}", statement.line, quoted(&statement.text));
            reader.obey(&statement.text).map_err(place)?;
        }
        reader.finish_launch().map_err(|fault| format!("{path}: {fault}"))?;
        if reader.launches == 0 { Err(format!("{} has no `launch`", quoted(path)).into()) } else { Ok(()) }
    }
}

impl CardReader<'_> {
    fn obey(&mut self, statement: &str) -> Parsed<()> {
        let (command, arguments) = first_word(statement);
        match (command.to_lowercase().as_str(), arguments) {
            ("launch", _) => self.start_launch(arguments),
            ("set", _) => self.set(arguments),
            ("change", _) => self.finish_launch().and_then(|()| self.change(arguments)),
            ("done" | "0" | "quit" | "exit", "") => self.finish_launch(),
            // Dependent parameters always follow.
            ("update", "dependent") => Ok(()),
            ("compute_widths", _) => Err("write `set width CODE auto` for each particle".into()),
            _ => {
                let path = unquoted(statement);
                let found = [path.into(), self.folder.join(path)].into_iter().find(|path| path.is_file());
                let Some(path) = found else { return Err(unknown("command or file", command, COMMANDS)) };
                self.take_parameter_card(&path.to_string_lossy())
            }
        }
    }

    fn start_launch(&mut self, arguments: &str) -> Parsed<()> {
        self.finish_launch()?;
        let sample = &self.settings.sample;
        if sample.processes.iter().any(|line| line.nlo)
            && sample.has_reweighting_information
            && !self.is_leading_order
        {
            return Err("MadGraph would reweight this sample with its virtual corrections, and our weights are ratios of \
                        trees; `change mode LO` asks for those"
                .into());
        }
        let variant = Variant { processes: self.processes.clone(), ..Variant::default() };
        let mut launch = Launch { variant, ..Launch::default() };
        for argument in words(arguments) {
            match argument.split_once('=').map(|(flag, value)| (flag, unquoted(value))) {
                Some(("--rwgt_name", name)) if !name.is_empty() && !name.contains(' ') => {
                    launch.name = Some(name.into())
                }
                Some(("--rwgt_info", text)) => self.description = Some(text.into()),
                Some((flag, _)) if flag != "--rwgt_name" => self.pass_over(flag, "flag", &FLAGS),
                _ => return Err(unknown("flag", argument, FLAGS)),
            }
        }
        self.launch = Some(launch);
        Ok(())
    }

    fn finish_launch(&mut self) -> Parsed<()> {
        let Some(Launch { name, values, is_scan, variant }) = self.launch.take() else { return Ok(()) };
        self.launches += 1;
        let scans: Vec<&ScannedValues> = values.values().map(|(_, scan)| scan).collect();
        for (index, combination) in ScannedValues::combinations(&scans)?.into_iter().enumerate() {
            let id = match &name {
                Some(name) if is_scan => format!("{name}_{index}"),
                Some(name) => name.parse::<u32>().map_or(name.clone(), |number| format!("rwgt_{number}")),
                None => format!("rwgt_{}", self.last_number.saturating_add(1)),
            };
            let number = id.strip_prefix("rwgt_").and_then(|number| number.parse().ok());
            self.last_number = self.last_number.max(number.unwrap_or(0));
            let mut description = String::new();
            for line in variant.processes.iter().flat_map(|lines| lines.iter()) {
                let _ = writeln!(description, "change process {}", line.text);
            }
            for ((_, key), value) in values.keys().zip(&combination) {
                let is_automatic = key.block == "decay" && variant.automatic_widths.contains(&key.indices[0]);
                let value = if is_automatic { "auto".into() } else { format!("{value:?}") };
                let _ = writeln!(description, "set param_card {} {value}", key.to_string().to_lowercase());
            }
            let mut changes = values.values().map(|(name, _)| name.clone()).zip(combination).collect();
            self.settings.catalogue.add_dependents(&mut changes, &self.settings.values.inputs);
            self.settings.add_point(NamedPoint {
                id,
                changes,
                variant: variant.clone(),
                description: Some(self.description.clone().unwrap_or(description)),
            });
        }
        Ok(())
    }

    fn change(&mut self, arguments: &str) -> Parsed<()> {
        let (option, value) = first_word(arguments);
        match option {
            _ if value.is_empty() => return Err("write `change OPTION VALUE`".into()),
            "mode" if MODES.contains(&value) => self.is_leading_order = value == "LO",
            "process" => {
                let added = value.strip_suffix("--add");
                let text = added.unwrap_or(value).trim();
                let line = self.settings.read_line(|reader| reader.process(text, Context::default()))?;
                let of_sample = || self.settings.sample.processes.iter().flat_map(ProcessLine::steps);
                let is_new = |step: &&WrittenDecay| {
                    let mut theirs =
                        of_sample().filter(|other| other.parent.codes == step.parent.codes).peekable();
                    if theirs.peek().is_some() {
                        theirs.all(|other| other.rules != step.rules)
                    } else {
                        step.is_restricted()
                    }
                };
                if let Some(step) = line.steps().find(is_new) {
                    return Err(format!(
                        "it chooses other diagrams for {} than the sample has, and all weights take those of the `decay` lines",
                        quoted(&step.spelling())
                    )
                    .into());
                }
                let earlier =
                    self.processes.iter().filter(|_| added.is_some()).flat_map(|lines| lines.iter().cloned());
                self.processes = Some(earlier.chain([line]).collect());
            }
            "model" if self.settings.model_choice.is_named(first_word(value).0) => {}
            "model" => {
                return Err("all weights of a run have one model; `import model NAME` in the run's own card chooses it, \
                            with the values that give the sample's physics"
                    .into());
            }
            "output" if value == "default" => {}
            "systematics"
                if value.eq_ignore_ascii_case("none")
                    || boolean(&value.to_lowercase()).is_ok_and(|on| !on) => {}
            _ if WITHOUT_EFFECT.contains(&option) => {
                self.settings.remarks.harmless(format!("change {option}"), "concerns how MadGraph reweights");
            }
            "mode" => return Err(unknown("mode", value, MODES)),
            "output" | "systematics" | "boost" | "tree_path" | "virtual_path" => {
                return Err(
                    "it is not supported: the weights are added to the events, which stay as they are".into(),
                );
            }
            _ => self.pass_over(option, "option", &WITHOUT_EFFECT),
        }
        Ok(())
    }

    /// Cards in use have mistyped words, which MadGraph passes over.
    fn pass_over(&mut self, word: &str, kind: &str, known: &[&str]) {
        let warning = format!(
            "like MadGraph, spindecay passes over the reweight card's {}",
            unknown(kind, word, known.iter().copied())
        );
        self.settings.remarks.not_understood(word, warning);
    }

    /// Reads `ctg 1`, `dim6 16 1`, `param_card dim6 ctg 1` or `dim6 all 0`.
    fn set(&mut self, arguments: &str) -> Parsed<()> {
        let lower_case = arguments.to_ascii_lowercase();
        let scan = lower_case.find(" scan").or(lower_case.find("=scan"));
        let start = scan.or(arguments.rfind([' ', '='])).ok_or("write `set PARAMETER VALUE`")?;
        let target: Vec<&str> =
            arguments[..start].split([' ', '=']).filter(|word| !word.is_empty()).collect();
        let target = target.strip_prefix(&["param_card"]).unwrap_or(&target);
        // Events are weighed at their own strong coupling.
        if ["as", "sminputs 3", "sminputs as"]
            .iter()
            .any(|words| target.join(" ").eq_ignore_ascii_case(words))
        {
            self.settings.remarks.harmless("set aS", "each event has its own strong coupling");
            return self.open_launch().map(drop);
        }
        self.keys_of(target)?.into_iter().try_for_each(|key| self.assign(key, &lower_case[start + 1..]))
    }

    fn keys_of(&self, target: &[&str]) -> Parsed<Vec<SlhaKey>> {
        let named = |name: &str| self.keys.get(name).or_else(|| self.keys.get(&name.to_lowercase())).cloned();
        let found: Vec<SlhaKey> = match target {
            [] => Vec::new(),
            [name] => {
                return named(name)
                    .map(|key| vec![key])
                    .ok_or_else(|| unknown("parameter", name, self.names.values().cloned()));
            }
            [block, rest @ ..] => {
                let block =
                    if block.eq_ignore_ascii_case("width") { "decay".into() } else { block.to_lowercase() };
                let indices: Option<Vec<i32>> = rest.iter().map(|index| index.parse().ok()).collect();
                let keys = match (rest, indices) {
                    (_, Some(indices)) => vec![SlhaKey::new(&block, &indices)],
                    (["all"], _) => self.names.keys().cloned().collect(),
                    ([name], _) => Vec::from_iter(named(name)),
                    _ => Vec::new(),
                };
                keys.into_iter().filter(|key| key.block == block && self.names.contains_key(key)).collect()
            }
        };
        let fault = || format!("{} is no free parameter of the model", quoted(&target.join(" ")));
        if found.is_empty() { Err(fault().into()) } else { Ok(found) }
    }

    /// Like MadGraph, it takes a change of a parameter for the start of a `launch`.
    fn open_launch(&mut self) -> Parsed<&mut Launch> {
        if self.launch.is_none() {
            self.start_launch("")?;
        }
        Ok(self.launch.get_or_insert_default())
    }

    fn assign(&mut self, key: SlhaKey, text: &str) -> Parsed<()> {
        let name = self.names[&key].clone();
        let mut variant = self.open_launch()?.variant.clone();
        variant.automatic_widths.retain(|&code| key != SlhaKey::new("decay", &[code]));
        let scan = text.strip_prefix("scan");
        let scanned = match scan {
            Some(scan) => ScannedValues::read(scan)?,
            None => ScannedValues::of(self.settings.value_at_point(&name, text, &mut variant)?),
        };
        for &value in &scanned.values {
            if self.checked.insert((key.clone(), value > 0.0)) {
                self.settings.check_parameter(&name, value)?;
            }
        }
        let launch = self.open_launch()?;
        launch.variant = variant;
        launch.is_scan |= scan.is_some();
        launch.values.insert((key.block == "decay", key), (name, scanned));
        Ok(())
    }

    /// Takes the entries that differ from the sample's.
    fn take_parameter_card(&mut self, path: &str) -> Parsed<()> {
        let text = read_file(path)?;
        let card = Slha::read(&Header::new(&text).first(&["slha"]).unwrap_or(text.clone()))?;
        if let Some(flaw) = card.flaws.iter().find(|flaw| flaw.loses_value) {
            return Err(flaw.message.clone().into());
        } else if card.is_empty() {
            return Err(format!("{} is no parameter card", quoted(path)).into());
        }
        self.settings.files_read.push(path.into());
        self.open_launch()?.values.clear();
        for key in Vec::from_iter(self.names.keys().cloned()) {
            match (card.get(&key), self.settings.values.slha.get(&key)) {
                (new, old) if new == old => {}
                (Some(value), _) => {
                    self.assign(key, &value.map_or("auto".into(), |value| format!("{value:e}")))?
                }
                (None, _) => return Err(format!("it lacks the entry {key}, which the sample has").into()),
            }
        }
        Ok(())
    }
}
