//! A subprocess's amplitude, and those of the Born processes that its emissions leave.

use std::sync::Arc;

use super::diagram_choice::{Choice, choose};
use super::legs::{MAX_LEGS, process_of};
use crate::amplitude::{Diagrams, Leg, Plan, Process, WEIGHTED};
use crate::error::{Error, ErrorKind, Result};
use crate::event::HardProcess;
use crate::production::clean::{CleanMasses, SharedMasses};
use crate::production::emission::Emission;
use crate::production::helicity::Braces;
use crate::settings::ProcessLine;
use crate::setup::Setup;

pub(crate) struct AmplitudeSet {
    /// With all of the event's legs.
    pub whole: Amplitude,
    /// One for each parton whose removal leaves a Born process.
    pub emissions: Vec<BornAmplitude>,
    /// Which diagrams count, and why.
    pub description: String,
    pub warning: Option<&'static str>,
}

pub(crate) struct BornAmplitude {
    pub emission: Emission,
    pub amplitude: Amplitude,
}

impl AmplitudeSet {
    /// The amplitude of the Born process that an emission leaves or, with none, the whole one.
    #[inline]
    pub fn without(&mut self, emission: Option<Emission>) -> Result<&mut Amplitude> {
        let Some(emission) = emission else { return Ok(&mut self.whole) };
        let born = self.emissions.iter_mut().find(|born| born.emission == emission);
        born.map(|born| &mut born.amplitude).ok_or_else(|| {
            Error::new(ErrorKind::Limit, "its Born process does not exist at a weight's parameter point")
        })
    }

    /// The memory of its diagrams.
    pub fn bytes(&self) -> usize {
        let all = self.emissions.iter().map(|born| &born.amplitude).chain([&self.whole]);
        all.map(|amplitude| amplitude.diagrams.bytes() * (1 + amplitude.squares.len())).sum()
    }
}

pub(crate) struct Amplitude {
    pub diagrams: Diagrams,
    /// The ways in which the sample's polarisations fall on its legs.
    pub braces: Vec<Braces>,
    /// Braces, polarised beams or written helicities may restrict the helicities.
    pub is_polarised: bool,
    pub masses: CleanMasses,
    /// One for each of the diagrams' squares, which are then evaluated in its place.
    pub squares: Vec<Amplitude>,
    /// Compiled when it is first needed.
    plan: Option<Result<Arc<Plan>>>,
}

impl Amplitude {
    fn new(diagrams: Diagrams, lines: &[ProcessLine], setup: &Setup) -> Result<Self> {
        let mut braces: Vec<Braces> = Vec::new();
        for way in
            lines.iter().flat_map(|line| Braces::all(line, &diagrams.process, &setup.settings.sample.frame))
        {
            braces.extend(braces.iter().all(|known| known.helicities != way.helicities).then_some(way));
        }
        let mut named = setup.settings.sample.processes.iter().flat_map(|line| &line.outgoing);
        let is_written = |leg: &Leg| {
            !leg.incoming && setup.model.has_written_helicity(leg.pdg) && !setup.channels.decays(leg.pdg)
        };
        let is_polarised = diagrams.process.legs[0].open
            || named.any(|leg| leg.helicities.is_some())
            || diagrams.process.legs.iter().any(is_written);
        let masses = CleanMasses::new(&diagrams.process, &setup.model, SharedMasses::Mean);
        let mut squares = Vec::new();
        for square in &diagrams.squares {
            let mut process = diagrams.process.clone();
            process.rules.kept_powers.clone_from(&square.powers);
            let part =
                Diagrams::find(process, &diagrams.model)?.expect("the whole has diagrams with these powers");
            squares.push(Self::new(part, lines, setup)?);
        }
        Ok(Self { diagrams, braces, is_polarised, masses, squares, plan: None })
    }

    #[inline]
    pub fn planned(&mut self, setup: &Setup) -> Result<(&Self, &Plan)> {
        if self.plan.is_none() {
            self.plan = Some(setup.plan(&self.diagrams));
        }
        let plan = self.plan.as_ref().expect("it was just set").as_ref().map_err(Error::clone)?;
        Ok((self, plan))
    }
}

#[cold]
pub(super) fn find_amplitudes(
    hard: &HardProcess,
    process: &Process,
    process_id: i32,
    setup: &Setup,
) -> Result<AmplitudeSet> {
    // MC@NLO joins its heavy particles under a row with code 0.
    let real_ancestors = hard.ancestors().iter().map(|body| body.pdg).filter(|&code| code != 0);
    if let Some(code) =
        process.legs.iter().map(|leg| leg.pdg).chain(real_ancestors).find(|&code| !setup.model.has(code))
    {
        return Err(Error::new(
            ErrorKind::NoAmplitude,
            format!("particle {code} is not in the {}", setup.model.title),
        ));
    }
    if process.legs.len() > MAX_LEGS {
        let message = format!("it has {} legs, and an amplitude may have {MAX_LEGS}", process.legs.len());
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let Choice { diagrams, description, warning, lines } =
        choose(process, process_id, setup)?.ok_or_else(|| {
            let is_restricted =
                Diagrams::find(process.clone(), &setup.model).is_ok_and(|found| found.is_some());
            let restriction =
                if is_restricted { " that the settings and `generate` lines allow" } else { "" };
            let remedy = super::loops::remedy(process, setup);
            Error::without_diagrams(format!(
                "it has no tree-level {} amplitude{restriction}{remedy}",
                setup.model.title
            ))
        })?;

    // The real process's choice of diagrams binds its Born processes.
    let real = &diagrams.process;
    let [(least_qcd, most_qcd), (least_qed, most_qed)] = diagrams.qcd_and_qed_orders();
    let mut rules = real.rules.clone();
    // Where the whole square counts, the ranges below say all that the squared orders do.
    rules.squared_orders.retain(|_| !diagrams.squares.is_empty());
    for limit in rules.squared_orders.iter_mut().filter(|limit| matches!(&*limit.name, "qcd" | WEIGHTED)) {
        (limit.least, limit.most) = (limit.least.saturating_sub(2), limit.most.saturating_sub(2));
    }
    rules.orders.retain(|limit| limit.name != WEIGHTED);
    rules.limit("qcd", least_qcd.saturating_sub(1), most_qcd.saturating_sub(1));
    rules.limit("qed", least_qed, most_qed);
    let mut born = HardProcess::default();
    let with_born = |emission: Emission| {
        emission.project(hard, &mut born);
        let process =
            Process { rules: rules.clone(), massless: real.massless.clone(), ..process_of(&born, setup) };
        let amplitude =
            Amplitude::new(Diagrams::find(process, &diagrams.model).ok()??, &lines, setup).ok()?;
        Some(BornAmplitude { emission, amplitude })
    };
    let emissions = Emission::all(hard, |code| !real.is_massive(&setup.model, code))
        .into_iter()
        .filter_map(with_born)
        .collect();
    Ok(AmplitudeSet { whole: Amplitude::new(diagrams, &lines, setup)?, emissions, description, warning })
}
