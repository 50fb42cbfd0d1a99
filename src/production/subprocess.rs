//! What is worked out once for each assignment of flavours.

use std::sync::Arc;

use super::clean::{CleanMasses, SharedMasses};
use super::diagram_choice::{Choice, choose};
use super::emission::Emission;
use super::polarisation::Braces;
use crate::amplitude::{Diagrams, Leg, Plan, Process, Resonance, Rules, WEIGHTED};
use crate::decay::Selection;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Body, HardProcess};
use crate::model::{Spin, pdg};
use crate::setup::Setup;
use crate::summary::Counts;

const MAX_LEGS: usize = 10;

pub(crate) struct Subprocess {
    /// Its parents have no spin, so it needs no amplitude.
    pub is_scalar: bool,
    /// Undecayed particles whose antiparticles have a `decay` line.
    pub forgotten: Vec<i32>,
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
    pub diagrams: Diagrams,
    /// The ways in which the sample's polarisations fall on its legs.
    pub braces: Vec<Braces>,
    /// Braces or polarised beams restrict the helicities.
    pub is_polarised: bool,
    pub masses: CleanMasses,
    /// Compiled when it is first needed.
    plan: Option<Result<Arc<Plan>>>,
}

impl Amplitude {
    fn new(diagrams: Diagrams, lines: &[crate::card::ProcessLine], setup: &Setup) -> Self {
        let mut braces: Vec<Braces> = Vec::new();
        for own in
            lines.iter().flat_map(|line| Braces::all(line, &diagrams.process, &setup.settings.sample_frame))
        {
            braces.extend(braces.iter().all(|known| known.helicities != own.helicities).then_some(own));
        }
        let mut named = setup.settings.processes.iter().flat_map(|line| &line.outgoing);
        let is_polarised = diagrams.process.legs[0].open || named.any(|leg| leg.helicities.is_some());
        let masses = CleanMasses::new(&diagrams.process, &setup.model, SharedMasses::Mean);
        Self { diagrams, braces, is_polarised, masses, plan: None }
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

impl Subprocess {
    #[cold]
    #[inline(never)]
    pub fn new(hard: &HardProcess, process_id: i32, setup: &Setup) -> Self {
        let parents: Vec<i32> = hard.parents().map(|(_, body)| body.pdg).collect();
        Self {
            name: hard.name(&setup.model),
            is_scalar: !parents.is_empty()
                && parents.iter().all(|&code| setup.model.spin(code) == Spin::Scalar),
            forgotten: hard
                .outgoing()
                .iter()
                .filter(|own| !own.open && setup.channels.decays(own.pdg.wrapping_neg()))
                .map(|own| own.pdg)
                .collect(),
            selection: Selection::new(
                &setup.channels,
                if setup.channels.all.is_empty() { &[] } else { &parents },
            ),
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
    let (model, settings) = (&setup.model, &setup.settings);
    let has_braces = |code| {
        settings
            .processes
            .iter()
            .flat_map(|line| &line.outgoing)
            .any(|leg| leg.helicities.is_some() && leg.codes.contains(&code))
    };
    let is_open = |body: &Body, incoming| {
        body.open
            || if incoming { setup.opens_beams() } else { settings.only_helicity || has_braces(body.pdg) }
    };
    let legs: Vec<Leg> = bodies
        .clone()
        .map(|(body, incoming)| Leg { pdg: body.pdg, incoming, open: is_open(body, incoming) })
        .collect();

    let (mut massless, mut floating) = (Vec::new(), Vec::new());
    for (body, incoming) in bodies {
        let is_light = model.is_light_fermion(body.pdg) && !body.open;
        if is_light && ((incoming && model.is_built_in) || setup.is_lighter_than_modelled(body)) {
            massless.push(body.pdg.abs());
        } else if !is_light
            && model.mass(body.pdg) > 0.0
            && (model.spin(body.pdg) == Spin::Fermion || model.colour(body.pdg) != 1)
        {
            floating.push(body.pdg.abs());
        }
    }
    // Tops with unequal masses in resonant diagrams would break gauge invariance.
    floating.extend(
        hard.ancestors()
            .iter()
            .any(|body| pdg::is_top(body.pdg) && setup.is_resonant(body))
            .then_some(pdg::TOP),
    );
    floating.sort_unstable();
    floating.dedup();
    massless.retain(|species| !floating.contains(species));
    let named = (hard.legs..hard.bodies.len())
        .filter(|&index| legs.len() <= MAX_LEGS && setup.is_resonant(&hard.bodies[index]));
    let resonances = named.map(|index| {
        let below = (0..hard.legs).filter(|&leg| hard.lineage(leg).any(|ancestor| ancestor == index));
        Resonance {
            pdg: hard.bodies[index].pdg,
            products: below.map(|leg| 1 << (hard.incoming.len() + leg)).sum(),
            rules: None,
        }
    });
    let has_opposite_beams = hard.incoming.len() == 2;
    Process {
        resonances: resonances.collect(),
        legs,
        massless,
        rules: Rules::default(),
        floating,
        has_opposite_beams,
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
            Error::new(
                ErrorKind::NoAmplitude,
                format!("it has no tree-level {} amplitude{restriction}", setup.model.title),
            )
        })?;

    // The real process's choice of diagrams binds its Born processes.
    let (real, [qcd, qed]) = (&diagrams.process, diagrams.qcd_and_qed_orders());
    let mut rules = Rules { squared_orders: Vec::new(), ..real.rules.clone() };
    rules.orders.retain(|limit| limit.name != WEIGHTED);
    rules.limit("qcd", qcd.0.saturating_sub(1), qcd.1.saturating_sub(1));
    rules.limit("qed", qed.0, qed.1);
    let mut born = HardProcess::default();
    let with_born = |emission: Emission| {
        emission.project(hard, &mut born);
        let process =
            Process { rules: rules.clone(), massless: real.massless.clone(), ..process_of(&born, setup) };
        Some((emission, Amplitude::new(Diagrams::find(process, &diagrams.model).ok()??, &lines, setup)))
    };
    let emissions = Emission::all(hard, |code| !real.is_massive(&setup.model, code))
        .into_iter()
        .filter_map(with_born)
        .collect();
    Ok(AmplitudeSet { own: Amplitude::new(diagrams, &lines, setup), emissions, description, warning })
}
