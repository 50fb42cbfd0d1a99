//! What is worked out once for each assignment of flavours.

use super::diagram_choice::{Choice, choose};
use super::emission::Emission;
use crate::amplitude::{Diagrams, Flavours, Leg, MAX_LEGS, Plan, Process, Resonance, Rules};
use crate::decay::Selection;
use crate::error::{Error, ErrorKind, Result};
use crate::event::HardProcess;
use crate::model::{Model, pdg};
use crate::setup::Setup;
use crate::summary::Counts;

pub(crate) struct Subprocess {
    pub name: String,
    pub parents: Vec<i32>,
    pub selection: Selection,
    /// Without rules for its diagrams.
    pub process: Process,
    pub counts: Counts,
    process_id: i32,
    /// Found when they are first needed.
    amplitudes: Option<Result<AmplitudeSet>>,
}

pub(crate) struct AmplitudeSet {
    pub own: Amplitude,
    /// The partons whose removal leaves a Born process, each with that process.
    pub emissions: Vec<(Emission, Amplitude)>,
    pub description: String,
    pub warning: Option<&'static str>,
}

pub(crate) struct Amplitude {
    diagrams: Diagrams,
    /// Compiled when it is first needed.
    plan: Option<Result<Plan>>,
}

impl Amplitude {
    /// Adds the memory of a new plan to `bytes`.
    #[inline]
    pub fn planned(&mut self, model: &Model, bytes: &mut usize) -> Result<(&Process, &Plan)> {
        let compile = || Plan::compile(&self.diagrams, model).inspect(|plan| *bytes += plan.bytes());
        let plan = self.plan.get_or_insert_with(compile).as_ref().map_err(Error::clone)?;
        Ok((self.diagrams.process(), plan))
    }
}

impl Subprocess {
    pub fn new(hard: &HardProcess, process_id: i32, setup: &Setup) -> Self {
        let parents: Vec<i32> = hard.parents().map(|(_, body)| body.pdg).collect();
        Self {
            name: hard.name(),
            selection: Selection::new(&setup.channels, &parents),
            process: process_of(hard, setup),
            counts: Counts::default(),
            amplitudes: None,
            parents,
            process_id,
        }
    }

    /// `hard` is any event of this subprocess. Adds the memory of new diagrams to `bytes`.
    #[inline]
    pub fn amplitudes(
        &mut self,
        hard: &HardProcess,
        setup: &Setup,
        bytes: &mut usize,
    ) -> Result<&mut AmplitudeSet> {
        let find = || {
            find_amplitudes(hard, &self.process, self.process_id, setup).inspect(|found| {
                let all = found.emissions.iter().map(|(_, born)| born).chain([&found.own]);
                *bytes += all.map(|amplitude| amplitude.diagrams.bytes()).sum::<usize>();
            })
        };
        self.amplitudes.get_or_insert_with(find).as_mut().map_err(|error| error.clone())
    }

    pub fn known_amplitudes(&self) -> Option<&AmplitudeSet> {
        self.amplitudes.as_ref()?.as_ref().ok()
    }
}

fn process_of(hard: &HardProcess, setup: &Setup) -> Process {
    let sides = [(&hard.incoming[..], true), (hard.outgoing(), false)];
    let bodies =
        sides.into_iter().flat_map(|(bodies, incoming)| bodies.iter().map(move |body| (body, incoming)));
    let legs: Vec<Leg> =
        bodies.clone().map(|(body, incoming)| Leg { pdg: body.pdg, incoming, open: body.open }).collect();

    let mut massless = Flavours::default();
    for (body, incoming) in bodies.filter(|(body, _)| pdg::is_fermion(body.pdg) && !pdg::is_top(body.pdg)) {
        if incoming || setup.is_lighter_than_modelled(body) {
            massless.insert(body.pdg);
        }
    }
    let named = (hard.legs..hard.bodies.len())
        .filter(|&index| legs.len() <= MAX_LEGS && setup.is_resonant(&hard.bodies[index]));
    let resonances = named.map(|index| {
        let below = (0..hard.legs).filter(|&leg| hard.lineage(leg).any(|ancestor| ancestor == index));
        Resonance {
            pdg: hard.bodies[index].pdg,
            products: below.map(|leg| 1 << (hard.incoming.len() + leg)).sum(),
        }
    });
    Process {
        resonances: resonances.collect(),
        legs,
        massless,
        rules: Rules::default(),
        mixing: setup.model.mixing,
    }
}

#[cold]
fn find_amplitudes(
    hard: &HardProcess,
    process: &Process,
    process_id: i32,
    setup: &Setup,
) -> Result<AmplitudeSet> {
    // MC@NLO joins its heavy particles under a row with code 0.
    let real_ancestors = hard.ancestors().iter().map(|body| body.pdg).filter(|&code| code != 0);
    if let Some(code) =
        process.legs.iter().map(|leg| leg.pdg).chain(real_ancestors).find(|&code| !pdg::is_standard(code))
    {
        return Err(Error::new(
            ErrorKind::NoAmplitude,
            format!("particle {code} is not in the Standard Model"),
        ));
    }
    if process.legs.len() > MAX_LEGS {
        let message = format!("it has {} legs, and an amplitude may have {MAX_LEGS}", process.legs.len());
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let Choice { diagrams, description, warning } = choose(process, process_id, setup).ok_or_else(|| {
        let is_restricted = Diagrams::find(process.clone(), &setup.model).is_some();
        let restriction = if is_restricted { " that the settings and `generate` lines allow" } else { "" };
        Error::new(
            ErrorKind::NoAmplitude,
            format!("it has no tree-level Standard Model amplitude{restriction}"),
        )
    })?;

    // The real process's choice of diagrams binds its Born processes.
    let real = diagrams.process();
    let rules = Rules { qed_order: Some(diagrams.qed_orders()), ..real.rules.clone() };
    let mut born = HardProcess::default();
    let with_born = |emission: Emission| {
        emission.project(hard, &mut born);
        let process = Process {
            rules: rules.clone(),
            mixing: real.mixing,
            massless: real.massless,
            ..process_of(&born, setup)
        };
        Some((emission, Amplitude { diagrams: Diagrams::find(process, &setup.model)?, plan: None }))
    };
    let emissions = Emission::all(hard, |code| real.mass(&setup.model, code) == 0.0)
        .into_iter()
        .filter_map(with_born)
        .collect();
    Ok(AmplitudeSet { own: Amplitude { diagrams, plan: None }, emissions, description, warning })
}
