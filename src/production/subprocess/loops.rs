//! Whether a subprocess has trees or closed quark loops.

use super::line_matching::MatchingLine;
use crate::amplitude::{Diagrams, Process, Resonance, Rules, WEIGHTED};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Spin, pdg};
use crate::settings::{ProcessLine, Settings};
use crate::setup::Setup;
use crate::text::quoted;

/// MadGraph's filter for closed quark loops with an electroweak boson attached, without spaces and brackets.
const USUAL_FILTER: &str = "maxloop_pdgs<7<21<maxstruct_pdgs";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Trees,
    Loops,
    /// `[QCD]` is loop-induced where no tree exists.
    TreesElseLoops,
    /// The card names a model for a loop-induced sample, which may have effective vertices in place of the loops.
    LoopsElseTrees,
}

impl Origin {
    /// For loops, `lines` loses those that fit only with an emission, since a loop-induced sample has none.
    pub fn of(process: &Process, lines: &mut Vec<MatchingLine>, settings: &Settings) -> Result<Self> {
        let all = &settings.sample.processes;
        let exact = lines.iter().find(|found| found.beyond.emissions == 0).map(|found| found.line);
        // An event that fits no line is like the others.
        let line = exact.or(all.first().filter(|_| all.iter().all(|line| line.is_loop_induced)));
        // MadGraph cannot join NLO lines with loop-induced ones.
        let is_loop = |line: &ProcessLine| {
            line.is_loop_induced || line.nlo && all.iter().any(|other| other.is_loop_induced)
        };
        let origin = match (settings.sample.is_loop_induced, line) {
            _ if !process.is_collision() => Self::Trees,
            (Some(true), _) => Self::Loops,
            (None, Some(line)) if is_loop(line) => {
                check_line(line)?;
                if settings.model_choice.of_card.is_some() { Self::LoopsElseTrees } else { Self::Loops }
            }
            (None, Some(line)) if line.nlo && check_line(line).is_ok() => Self::TreesElseLoops,
            _ => Self::Trees,
        };
        if exact.is_some() && matches!(origin, Self::Loops | Self::LoopsElseTrees) {
            lines.retain(|found| found.beyond.emissions == 0);
        }
        Ok(origin)
    }

    /// The first result of `find`, which is told whether to look for loops.
    pub fn first<T>(self, find: impl Fn(bool) -> Result<Option<T>>) -> Result<Option<T>> {
        let none = || {
            Error::without_diagrams(
                "the sample is loop-induced, but it has no closed quark loop that the settings and `generate` lines allow",
            )
        };
        let loops = || find(true)?.ok_or_else(none).map(Some);
        match self {
            Self::Trees => find(false),
            Self::Loops => loops(),
            Self::TreesElseLoops => find(false)?.map_or_else(|| find(true), |trees| Ok(Some(trees))),
            Self::LoopsElseTrees => loops().or_else(|refusal| find(false)?.ok_or(refusal).map(Some)),
        }
    }

    /// The choice that `find` has made, for a process whose other parameter points must make it too.
    pub fn settled_by(self, find: impl Fn(bool) -> Result<Option<Diagrams>>) -> Self {
        if !matches!(self, Self::TreesElseLoops | Self::LoopsElseTrees) {
            return self;
        }
        match self.first(find) {
            Ok(Some(diagrams)) if diagrams.process.rules.has_quark_loop => Self::Loops,
            Ok(Some(_)) => Self::Trees,
            _ => self,
        }
    }

    /// What the user should know about the diagrams that were found.
    pub fn warning(
        self,
        recorded: &Process,
        diagrams: &Diagrams,
        lines: &[MatchingLine],
    ) -> Option<&'static str> {
        let Diagrams { process, model, .. } = diagrams;
        let has_quarks =
            process.legs.iter().any(|leg| model.spin(leg.pdg) == Spin::Fermion && model.colour(leg.pdg) != 1);
        let is_dropped = |row: &Resonance| {
            model.spin(row.pdg) == Spin::Scalar
                && process.resonance_of(row.products).is_none()
                && process.rules.required_s_channels.is_empty()
        };
        if !process.rules.has_quark_loop {
            (self == Self::LoopsElseTrees).then_some(
                "its `generate` line is loop-induced, but the card's model has no loops that are supported, so its trees are used",
            )
        } else if lines.is_empty() && recorded.resonances.iter().any(is_dropped) {
            Some(
                "it has all loops, whatever its scalar's row says; for the signal alone, `set require_s_channel` names the scalar",
            )
        } else if !model.knows_pole(pdg::TOP) {
            Some(
                "the quarks in its loops have default masses; `set mass_t` and `set mass_b` give the sample's",
            )
        } else {
            (has_quarks && lines.iter().all(|found| found.line.loop_filter.is_none())).then_some(
                "only closed quark loops with an electroweak boson attached are used, and no corrections to the quarks' line",
            )
        }
    }
}

/// What to add to the news that a process has no trees.
pub(super) fn remedy(process: &Process, setup: &Setup) -> String {
    let sample = &setup.settings.sample;
    let has_gluon_beams = process.legs_where(|leg| leg.incoming && setup.model.colour(leg.pdg) == 8) == 0b11;
    if !has_gluon_beams || sample.is_loop_induced.is_some() {
        return String::new();
    }
    match sample.processes.iter().filter(|line| line.nlo).find_map(|line| check_line(line).err()) {
        Some(refusal) => format!(", and {refusal}"),
        None => "; if the sample is loop-induced, `set loop_induced true` takes its quark loops".into(),
    }
}

fn check_line(line: &ProcessLine) -> Result<()> {
    let is_usual = |filter: &String| {
        filter
            .to_lowercase()
            .chars()
            .filter(|character| !"() \\".contains(*character))
            .eq(USUAL_FILTER.chars())
    };
    let fault = if line.perturbed != ["qcd"] {
        "has other loops than those of QCD, which are not supported"
    } else if !line.loop_filter.iter().all(is_usual) {
        "has another `--loop_filter` than `max(loop_pdgs)<7<21<max(struct_pdgs)`, which is not supported"
    } else {
        return Ok(());
    };
    let remedy = "`set loop_induced true` takes the closed quark loops all the same";
    Err(Error::new(ErrorKind::NoAmplitude, format!("the process {} {fault}; {remedy}", quoted(&line.text))))
}

/// Turns a line's rules for trees into those for its loops, to which MadGraph gives two more strong vertices.
pub(super) fn adapt_rules(rules: &mut Rules) {
    rules.has_quark_loop = true;
    rules.lowest_sought = 0;
    for limit in rules.orders.iter_mut().filter(|limit| matches!(limit.name.as_str(), "qcd" | WEIGHTED)) {
        limit.most = limit.most.saturating_add(2);
    }
}

/// Whether every loop must have a status-2 row as a propagator. One that the lines do not decay only names the diagram that
/// the generator picked, as a Higgs boson above Z Z does. Without lines, that is a row above all colourless particles.
pub(super) fn keeps_resonance(
    resonance: &Resonance,
    process: &Process,
    lines: &[MatchingLine],
    model: &Model,
) -> bool {
    let colourless = process.legs_where(|leg| !leg.incoming && model.colour(leg.pdg) == 1);
    if lines.is_empty() { colourless & !resonance.products != 0 } else { resonance.rules.is_some() }
}

/// Whether a line may be loop-induced. Gluons alone would be no whole initial state at NLO.
pub(super) fn may_be_loop_induced(line: &ProcessLine, model: &Model) -> bool {
    let mut beams = line.incoming.iter().flat_map(|leg| &leg.codes);
    line.is_loop_induced || line.nlo && beams.all(|&code| model.colour(code) == 8)
}
