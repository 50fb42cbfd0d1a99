//! A decay's shape: its masses, and its momenta up to a rotation of each step. It does not depend on any spin.

use super::boson::pair_rate;
use super::line_shape::LineShape;
use super::off_shell::mass_allowance;
use super::phase_space::MAX_PRODUCTS;
use super::random::Random;
use super::splitting::{Engine, Splitting};
use super::step::{Form, Product, Step};
use super::trials::{Effort, until_hit};
use crate::amplitude::Amplitudes;
use crate::card::Cuts;
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;

/// One envelope serves while the energy above a step's threshold changes by this fraction.
const BAND: f64 = 0.08;

#[derive(Clone, Debug, Default)]
pub(super) struct StepShape {
    /// Of the products. Closed forms only have that of a top's W.
    pub masses: [f64; MAX_PRODUCTS],
    pub momenta: [Momentum; MAX_PRODUCTS],
    pub amplitudes: Amplitudes,
    pub flow: usize,
    /// For each product.
    pub later: Vec<StepShape>,
}

/// A particle on its way through its decay.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parent {
    /// Its index in the hard process.
    pub body: usize,
    /// The indices of its channel and of that channel's first step.
    pub channel: usize,
    pub step: usize,
    pub mass: f64,
    /// Its mass is to be drawn from its line shape.
    pub is_smeared: bool,
    /// Its shape was drawn together with its mass.
    pub has_shape: bool,
    pub(super) shape: StepShape,
    pub products: Vec<Product>,
    pub lifetime: f64,
}

/// One thread's memory for general steps.
pub(crate) struct Workspace(Engine);

impl Workspace {
    pub fn new(simd: bool) -> Self {
        Self(Engine::new(simd))
    }
}

/// What drawing one event's decays needs.
pub(crate) struct Sampler<'a> {
    pub steps: &'a [Step],
    pub cuts: &'a Cuts,
    pub workspace: &'a mut Workspace,
    pub random: &'a mut Random,
    pub effort: &'a mut Effort,
}

impl Sampler<'_> {
    /// Draws a mass from BW × m Γ(m), times its [`mass_allowance`] if the amplitude `is_off_shell`, with a shape for it.
    #[inline]
    pub(super) fn draw_mass(
        &mut self,
        step: &Step,
        highest: f64,
        is_off_shell: bool,
        shape: &mut StepShape,
    ) -> Result<f64> {
        let spectrum =
            step.spectra[usize::from(is_off_shell)].get_or_init(|| self.spectrum(step, is_off_shell));
        let total = spectrum.last().map_or(0.0, |part| part.2);
        if total <= 0.0 {
            return Err(Error::new(
                ErrorKind::Kinematics,
                "a decay is closed throughout its parent's window",
            ));
        }
        until_hit(|| {
            let reached = self.random.uniform() * total;
            let (line, envelope, _) = &spectrum[spectrum.iter().filter(|part| part.2 < reached).count()];
            let mass = line.mass_at(self.random.uniform());
            if mass > highest {
                return Ok(None);
            }
            let weight = self.trial(step, mass, shape)?
                * if is_off_shell { mass_allowance(mass, line.pole) } else { 1.0 };
            Ok(self.accepts(step, weight / envelope, shape).then_some(mass))
        })
    }

    /// Draws the shape of a parent whose mass is given.
    #[inline(always)]
    pub(super) fn draw_shape(&mut self, step: &Step, mass: f64, shape: &mut StepShape) -> Result<()> {
        match &step.form {
            Form::Boson(_) => Ok(()),
            Form::Top { .. } => self.draw_w_mass(step, mass).map(|w| shape.masses[1] = w),
            Form::General(splitting) => self.draw_general_shape(step, splitting, mass, shape),
        }
    }

    #[inline(never)]
    fn draw_general_shape(
        &mut self,
        step: &Step,
        splitting: &Splitting,
        mass: f64,
        shape: &mut StepShape,
    ) -> Result<()> {
        if splitting.products() == 2 && step.products.iter().all(|product| product.decay.is_none()) {
            let weight = self.trial(step, mass, shape)?;
            self.choose_flow(step, shape);
            let vanishes =
                || Error::new(ErrorKind::Kinematics, "a decay's amplitude vanishes at its parent's mass");
            return if weight > 0.0 { Ok(()) } else { Err(vanishes()) };
        }
        let reach = (step.line.pole - step.threshold).abs();
        let band = if (mass - step.line.pole).abs() <= 1e-4 * reach {
            [-1e-4, 1e-4].map(|end| step.line.pole + end * reach)
        } else {
            let index = (((mass - step.threshold) / reach).ln() / BAND).floor();
            [index, index + 1.0].map(|end| step.threshold + reach * (end * BAND).exp())
        };
        let envelope = self.envelope(step, splitting, band);
        until_hit(|| {
            let weight = self.trial(step, mass, shape)?;
            Ok(self.accepts(step, weight / envelope, shape).then_some(()))
        })
    }

    #[inline(always)]
    fn draw_w_mass(&mut self, step: &Step, top: f64) -> Result<f64> {
        let (shape, masses) = (step.w_shape(self.steps, top), step.top_masses(self.steps, top, 0.0));
        // The rate is below 3 (1 − x)², which matters for a light top.
        let bound = (3.0 * (1.0 - shape.lowest.powi(2) * (1.0 / (top * top))).powi(2)).min(1.0);
        until_hit(
            #[inline(always)]
            || {
                let [place, threshold] = self.random.pair();
                let squared = shape.squared_mass_at(place);
                Ok(masses.rate_exceeds(squared, threshold * bound).then(|| squared.sqrt()))
            },
        )
    }

    /// Proposes a shape. The mean of the weight is m Γ(m), up to a constant.
    #[inline]
    fn trial(&mut self, step: &Step, mass: f64, shape: &mut StepShape) -> Result<f64> {
        match &step.form {
            Form::Boson(couplings) => Ok(mass * mass * pair_rate(*couplings, mass, step.pair_masses())),
            Form::Top { .. } => {
                shape.masses[1] = step.boson(self.steps).line.mass_at(self.random.uniform());
                Ok((mass * mass).powi(2) * step.top_masses(self.steps, mass, shape.masses[1]).rate())
            }
            Form::General(splitting) => self.general_trial(step, splitting, mass, shape),
        }
    }

    fn general_trial(
        &mut self,
        step: &Step,
        splitting: &Splitting,
        mass: f64,
        shape: &mut StepShape,
    ) -> Result<f64> {
        shape.later.resize_with(MAX_PRODUCTS, StepShape::default);
        shape.masses = splitting.masses;
        let (steps, mut written) = (self.steps, 0.0);
        for (index, product) in step.products.iter().enumerate() {
            if let Some(later) = product.decay {
                shape.masses[index] =
                    self.draw_mass(&steps[later], f64::INFINITY, false, &mut shape.later[index])?;
            }
            written += if product.decay.is_some() { shape.masses[index] } else { product.mass };
        }
        let variables = self.random.variables();
        let (weight, point) =
            splitting.weigh(&mut self.workspace.0, mass, &shape.masses, &variables, &mut shape.amplitudes);
        shape.momenta = point.momenta;
        Ok(if written < mass { weight } else { 0.0 })
    }

    #[inline]
    fn accepts(&mut self, step: &Step, weight: f64, shape: &mut StepShape) -> bool {
        self.effort.mass_overweights += u64::from(weight > 1.0 + 1e-9);
        let is_hit = self.random.uniform() < weight;
        if is_hit {
            self.choose_flow(step, shape);
        }
        is_hit
    }

    /// The step must be the one that was evaluated last.
    #[inline]
    fn choose_flow(&mut self, step: &Step, shape: &mut StepShape) {
        shape.flow = 0;
        if let Form::General(splitting) = &step.form
            && splitting.plan.flows() > 1
        {
            let weights = self.workspace.0.evaluator.flow_weights(&splitting.plan);
            shape.flow = self.random.index(weights.clone(), weights.sum());
        }
    }

    fn envelope(&mut self, step: &Step, splitting: &Splitting, parent: [f64; 2]) -> f64 {
        let mut ranges = [parent; 1 + MAX_PRODUCTS];
        for ((range, product), mass) in ranges[1..].iter_mut().zip(&step.products).zip(splitting.masses) {
            let window = |later: &Step| {
                [later.lowest_mass(), later.line.highest.min(parent[1]).max(later.lowest_mass())]
            };
            *range = product.decay.map_or([mass; 2], |later| window(&self.steps[later]));
        }
        splitting.envelope(&mut self.workspace.0, &ranges[..=step.products.len()])
    }

    #[cold]
    fn spectrum(&mut self, step: &Step, is_off_shell: bool) -> Vec<(LineShape, f64, f64)> {
        let (line, lowest, mut sum) = (&step.line, step.lowest_mass(), 0.0);
        // The parts grow with their distance from the pole, as their probability falls.
        let nearest = 0.5 * BAND * (line.pole - step.threshold).abs().max(1e-3 * line.pole);
        let distances = std::iter::successors(Some(nearest), |distance| Some(2.0 * distance)).take(30);
        let inner = distances.flat_map(|distance| [line.pole - distance, line.pole + distance]);
        let mut ends: Vec<f64> =
            inner.filter(|&end| lowest < end && end < line.highest).chain([lowest, line.highest]).collect();
        ends.sort_by(f64::total_cmp);
        let parts = ends.windows(2).filter(|_| lowest < line.highest).map(|ends| {
            let (part, highest) = (line.between(ends[0], ends[1]), ends[1]);
            let mut envelope = match &step.form {
                Form::Boson(couplings) => highest * highest * pair_rate(*couplings, highest, [0.0; 2]),
                Form::Top { .. } => highest.powi(4),
                Form::General(splitting) => self.envelope(step, splitting, [ends[0], highest]),
            };
            if is_off_shell {
                envelope *= mass_allowance(ends[0], line.pole).max(mass_allowance(highest, line.pole));
            }
            sum += envelope * part.area();
            (part, envelope, sum)
        });
        parts.collect()
    }
}
