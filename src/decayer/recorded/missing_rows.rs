//! Finds the parents that a generator wrote no row for, as MadGraph does when they are far from their pole.

use super::parents::children;
use crate::event::{Particle, status};
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::settings::ProcessLine;
use crate::setup::Setup;
use crate::steps::{Step, StepProduct};

/// With more rows to choose from, the search takes long and finds chance combinations.
const MOST_FREE_ROWS: usize = 12;

/// A row of the record, or a resonance that it lacks.
#[derive(Clone)]
enum Found {
    Row(usize),
    Resonance { pdg: i32, products: Vec<Found> },
}

/// Appends a decayed row for each parent of the card's `decay` lines whose products come from no decay. Where they
/// can be combined in several ways, the resonances nearest to their poles are taken.
pub(super) fn add_missing_rows(rows: &mut Vec<Particle>, setup: &Setup) {
    let Setup { channels, point, .. } = setup;
    loop {
        let free: Vec<usize> = children(rows, None).collect();
        let is_lacking = |code: i32| {
            rows.iter().filter(|row| row.pdg == code && row.status > 0).count() < expected(code, setup)
        };
        let steps = channels.all.iter().map(|channel| &channels.steps[channel.step]);
        let lacking = steps.filter(|step| free.len() <= MOST_FREE_ROWS && is_lacking(step.parent));
        let candidates = lacking.flat_map(|step| resonances(step, &channels.steps, &free, rows));
        let distances = candidates.map(|found| (found.distance(rows, &point.model), found));
        let Some((_, nearest)) = distances.min_by(|(a, _), (b, _)| a.total_cmp(b)) else { return };
        nearest.append(rows);
    }
}

/// How many of a species an event should have: as many as a process line has, or else as the card has lines.
fn expected(code: i32, setup: &Setup) -> usize {
    let settings = &setup.settings;
    let of_card =
        settings.options.decays.iter().filter(|line| line.decay.parent.codes.contains(&code)).count();
    let of_process =
        |line: &ProcessLine| line.outgoing.iter().filter(|leg| leg.codes.contains(&code)).count();
    match settings.sample.processes.iter().map(of_process).max() {
        Some(named @ 1..) if of_card > 0 => named,
        _ => of_card,
    }
}

/// All ways in which free rows can be a step's products.
fn resonances(step: &Step, steps: &[Step], free: &[usize], rows: &[Particle]) -> Vec<Found> {
    let extended = |start: Vec<Found>, listed: &StepProduct| {
        let left: Vec<usize> =
            free.iter().copied().filter(|&row| !start.iter().any(|found| found.holds(row))).collect();
        let fits = |&row: &usize| {
            rows[row].pdg == listed.pdg && listed.decay.is_some() == (rows[row].status == status::DECAYED)
        };
        let mut choices: Vec<Found> = left.iter().copied().filter(fits).map(Found::Row).collect();
        choices
            .extend(listed.decay.into_iter().flat_map(|later| resonances(&steps[later], steps, &left, rows)));
        choices.into_iter().map(move |choice| [&start[..], &[choice]].concat())
    };
    let mut ways = vec![Vec::new()];
    for listed in &step.products {
        ways = ways.into_iter().flat_map(|start| extended(start, listed)).collect();
    }
    ways.into_iter().map(|products| Found::Resonance { pdg: step.parent, products }).collect()
}

impl Found {
    fn holds(&self, row: usize) -> bool {
        match self {
            Self::Row(found) => *found == row,
            Self::Resonance { products, .. } => products.iter().any(|product| product.holds(row)),
        }
    }

    fn momentum(&self, rows: &[Particle]) -> Momentum {
        match self {
            Self::Row(row) => rows[*row].momentum,
            Self::Resonance { products, .. } => products.iter().map(|product| product.momentum(rows)).sum(),
        }
    }

    /// The logarithm of how far the Breit-Wigners of its resonances lie below their peaks.
    fn distance(&self, rows: &[Particle], model: &Model) -> f64 {
        let Self::Resonance { pdg, products } = self else { return 0.0 };
        let pole = model.mass(*pdg);
        let offset =
            (self.momentum(rows).mass_squared() - pole * pole) / (pole * model.width(*pdg).max(1e-9 * pole));
        (offset * offset).ln_1p() + products.iter().map(|product| product.distance(rows, model)).sum::<f64>()
    }

    /// Returns its row.
    fn append(&self, rows: &mut Vec<Particle>) -> usize {
        let (pdg, products) = match self {
            Self::Row(row) => return *row,
            Self::Resonance { pdg, products } => (*pdg, products),
        };
        let momentum = self.momentum(rows);
        let product_rows: Vec<usize> = products.iter().map(|product| product.append(rows)).collect();
        let mothers = rows[product_rows[0]].mothers;
        rows.push(Particle { mothers, ..Particle::new(pdg, status::DECAYED, momentum, momentum.mass()) });
        let number = rows.len() as i32;
        product_rows.into_iter().for_each(|row| rows[row].mothers = [number; 2]);
        rows.len() - 1
    }
}
