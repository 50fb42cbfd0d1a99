//! A subprocess's amplitude, and those of the Born processes that its emissions leave.

use std::sync::Arc;

use super::diagram_choice::{Choice, choose};
use super::legs::{MAX_LEGS, process_of};
use crate::amplitude::{Diagrams, Leg, Process, Rules, WEIGHTED};
use crate::error::{Error, ErrorKind, Result};
use crate::event::HardProcess;
use crate::model::Model;
use crate::production::clean::{CleanMasses, SharedMasses};
use crate::production::emission::Emission;
use crate::production::helicity::Braces;
use crate::settings::ProcessLine;
use crate::setup::{FittedPlan, Setup};

pub(crate) struct AmplitudeSet {
    /// With all of the event's legs.
    whole: Amplitude,
    /// One for each parton whose removal may leave a Born process.
    emissions: Vec<BornAmplitude>,
    /// The real process's choice of diagrams binds its Born processes.
    born_rules: Rules,
    /// The `generate` lines that fit.
    lines: Vec<ProcessLine>,
    /// Which diagrams count, and why.
    pub description: String,
    pub warning: Option<&'static str>,
}

struct BornAmplitude {
    emission: Emission,
    /// Sought when it is first needed, since hard jets need none.
    amplitude: Option<Box<Amplitude>>,
}

impl AmplitudeSet {
    /// The softest emission of `hard` that leaves a Born process, with its transverse momentum. Those from `hard_from`
    /// on are not told apart.
    #[inline]
    pub fn softest_emission(
        &mut self,
        hard: &HardProcess,
        hard_from: f64,
        setup: &Setup,
    ) -> Option<(Emission, f64)> {
        loop {
            let measures = self.emissions.iter().map(|born| born.emission.transverse_momentum(hard));
            let (index, softest) = measures.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b))?;
            let has_any_born = || self.emissions.iter().any(|born| born.amplitude.is_some());
            if softest >= hard_from && has_any_born() || self.has_born(index, hard, setup) {
                return Some((self.emissions[index].emission, softest));
            }
        }
    }

    /// Forgets the emission with this index if it leaves no Born process.
    #[inline]
    fn has_born(&mut self, index: usize, real: &HardProcess, setup: &Setup) -> bool {
        if self.emissions[index].amplitude.is_none() {
            let Some(found) = self.find_born(self.emissions[index].emission, real, setup) else {
                self.emissions.remove(index);
                return false;
            };
            self.emissions[index].amplitude = Some(found);
        }
        true
    }

    #[cold]
    fn find_born(&self, emission: Emission, real: &HardProcess, setup: &Setup) -> Option<Box<Amplitude>> {
        let mut born = HardProcess::default();
        emission.project(real, &mut born);
        let process = Process {
            rules: self.born_rules.clone(),
            massless: self.whole.process.massless.clone(),
            ..process_of(&born, setup)
        };
        let diagrams = Diagrams::find(process, &self.whole.model).ok()??;
        Amplitude::new(diagrams, &self.lines, setup).ok().map(Box::new)
    }

    /// The amplitude of the Born process that an emission leaves of the `real` event or, with none, the whole one.
    #[inline]
    pub fn without(
        &mut self,
        emission: Option<Emission>,
        real: &HardProcess,
        setup: &Setup,
    ) -> Result<&mut Amplitude> {
        let Some(emission) = emission else { return Ok(&mut self.whole) };
        let index = self.emissions.iter().position(|born| born.emission == emission);
        let index = index.filter(|&index| self.has_born(index, real, setup));
        index.and_then(|index| self.emissions[index].amplitude.as_deref_mut()).ok_or_else(|| {
            Error::new(ErrorKind::Limit, "its Born process does not exist at a weight's parameter point")
        })
    }

    /// Lets go of the plans that have been evicted.
    pub fn release_plans(&mut self) {
        let born = self.emissions.iter_mut().filter_map(|born| born.amplitude.as_deref_mut());
        for amplitude in born.chain([&mut self.whole]) {
            amplitude.release_plans();
        }
    }
}

/// It keeps no diagrams, which are large and quickly found again.
pub(crate) struct Amplitude {
    /// With the rules that choose its diagrams.
    pub process: Process,
    pub model: Arc<Model>,
    /// The number of spin states of each leg.
    pub states: Vec<usize>,
    /// The ways in which the sample's polarisations fall on its legs.
    pub braces: Vec<Braces>,
    /// Braces, polarised beams or written helicities may restrict the helicities.
    pub is_polarised: bool,
    pub masses: CleanMasses,
    /// One for each of the diagrams' squares, which are then evaluated in its place.
    pub squares: Vec<Amplitude>,
    pub factors_of_squares: Vec<f64>,
    /// `None` once it has been evicted.
    plan: Option<FittedPlan>,
}

impl Amplitude {
    fn new(diagrams: Diagrams, lines: &[ProcessLine], setup: &Setup) -> Result<Self> {
        let (process, model) = (diagrams.process.clone(), Arc::clone(&diagrams.model));
        let mut braces: Vec<Braces> = Vec::new();
        for way in lines.iter().flat_map(|line| Braces::all(line, &process, &setup.settings.sample.frame)) {
            braces.extend(braces.iter().all(|known| known.helicities != way.helicities).then_some(way));
        }
        let mut named = setup.settings.sample.processes.iter().flat_map(|line| &line.outgoing);
        let is_written = |leg: &Leg| {
            !leg.incoming && setup.model.has_written_helicity(leg.pdg) && !setup.channels.decays(leg.pdg)
        };
        let is_polarised = process.legs[0].open
            || named.any(|leg| leg.helicities.is_some())
            || process.legs.iter().any(is_written);
        let masses = CleanMasses::new(&process, &setup.model, SharedMasses::Mean);
        let mut squares = Vec::new();
        for square in &diagrams.squares {
            let mut process = diagrams.process.clone();
            process.rules.kept_powers.clone_from(&square.powers);
            let part =
                Diagrams::find(process, &diagrams.model)?.expect("the whole has diagrams with these powers");
            squares.push(Self::new(part, lines, setup)?);
        }
        let factors_of_squares = diagrams.squares.iter().map(|square| square.factor).collect();
        let (states, plan) = (process.states(&model), Some(setup.plans.fit(diagrams)));
        Ok(Self { process, model, states, braces, is_polarised, masses, squares, factors_of_squares, plan })
    }

    fn release_plans(&mut self) {
        self.plan.take_if(|plan| plan.is_evicted());
        self.squares.iter_mut().for_each(Self::release_plans);
    }

    #[inline]
    pub fn planned(&mut self, setup: &Setup) -> Result<(&Self, &FittedPlan)> {
        if self.plan.is_none() {
            let diagrams = Diagrams::find(self.process.clone(), &self.model)?;
            self.plan = diagrams.map(|diagrams| setup.plans.fit(diagrams));
        }
        Ok((self, self.plan.as_ref().expect("the same search has found diagrams before")))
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
    let emissions = Emission::all(hard, |code| !real.is_massive(&setup.model, code));
    let emissions =
        emissions.into_iter().map(|emission| BornAmplitude { emission, amplitude: None }).collect();
    let whole = Amplitude::new(diagrams, &lines, setup)?;
    Ok(AmplitudeSet { whole, emissions, born_rules: rules, lines, description, warning })
}
