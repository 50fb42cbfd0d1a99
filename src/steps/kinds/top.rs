//! The paper's t → b W → b f f̄, with massive products and the W off its shell.
//!
//! The decay is worked out in the W's rest frame, with the top and the b along z and the products in the x-z
//! plane, where all spinors are real. An antitop's decay is the CP image: momenta and helicities are reversed.
//! "Down" is the charged lepton or down-type quark, and "up" its partner.

use std::f64::consts::PI;

use super::boson::{Boson, Pair, chiral_roots};
use super::kind::{Decaying, Kind, Tools, Turned};
use super::paper_form::{PaperDecay, PaperForm, Term};
use super::spinors::{Fermion, OpenAmplitudes};
use crate::amplitude::index_at;
use crate::error::Result;
use crate::kinematics::{Momentum, Vector, two_body_momentum};
use crate::spin::{Matrix, Polarisation, fermion_state};
use crate::steps::joint_state::JointState;
use crate::steps::line_shape::LineShape;
use crate::steps::products::{Product, StepProduct};
use crate::steps::random::Random;
use crate::steps::shape::{StepShape, Workspace};
use crate::steps::trials::until_hit;

/// The helicity configurations of the b, the up and the down fermion, one bit each.
const TERMS: usize = 8;
/// The W's place among the products.
const W: usize = 1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Top {
    pub is_antitop: bool,
    /// The coupling of the top to its quark and W.
    pub coupling: f64,
    pub pole: f64,
    /// The quark and the W.
    pub products: [StepProduct; 2],
    pub w_line: LineShape,
    pub w_decay: Boson,
}

impl Top {
    #[inline]
    pub(super) fn masses(&self, top: f64, w: f64) -> TopMasses {
        let [fermion, antifermion] = self.w_decay.pair_masses();
        let [up, down] = if self.is_antitop { [antifermion, fermion] } else { [fermion, antifermion] };
        TopMasses { top, w, w_pole: self.w_line.pole, quark: self.products[0].mass, up, down }
    }

    /// The line shape of the W that a top of this mass has room for.
    #[inline]
    fn w_shape(&self, top: f64) -> LineShape {
        let [fermion, antifermion] = self.w_decay.pair_masses();
        self.w_line.between(fermion + antifermion, top - self.products[0].mass)
    }

    #[inline(always)]
    fn decay_of(&self, decay: &PaperDecay) -> TopDecay {
        let masses = self.masses(decay.mass, decay.pair_mass);
        TopDecay { cos_theta: decay.cos_theta, axes: decay.axes, ..TopDecay::new(masses, self.is_antitop) }
    }

    #[inline(always)]
    fn write_products(
        &self,
        decay: &TopDecay,
        mother: Option<usize>,
        helicities: [f64; 2],
        products: &mut Vec<Product>,
    ) {
        let [quark, fermion, antifermion] = decay.momenta();
        products.push(Product::of(&self.products[0], mother, quark));
        products.push(Product {
            mass: decay.masses.w,
            ..Product::of(&self.products[W], mother, fermion + antifermion)
        });
        self.w_decay.write_pair(Some(products.len() - 1), [fermion, antifermion], helicities, products);
    }

    /// The τ's partner decays too or is massless, so that its helicity in the W's frame holds in the top's.
    #[inline(never)]
    fn hand_on_spins(&self, decay: TopDecay, term: usize, state: &mut JointState) {
        let [quark, pair @ ..] = decay.momenta();
        let spin = Some(decay.axes[1] * if term & 1 == 0 { -1.0 } else { 1.0 });
        let quark = Fermion { momentum: quark, mass: decay.masses.quark, spin };
        let [fermion, antifermion] = self.w_decay.fermions(pair, decay.helicities(term));
        let mirrored = |fermion: Fermion| Fermion {
            momentum: Momentum::from_parts(-fermion.momentum.vector(), fermion.momentum.e),
            ..fermion
        };
        let fermions = if self.is_antitop {
            [quark, antifermion, fermion].map(mirrored)
        } else {
            [quark, fermion, antifermion]
        };
        state.apply_decay(OpenAmplitudes::of_top(self.w_line.pole, fermions, !self.is_antitop).values(), 2);
    }
}

impl Kind for Top {
    /// Averaged over the W's line shape.
    fn width(&self) -> f64 {
        const POINTS: u32 = 64;
        let w_shape = self.w_shape(self.pole);
        let rate_at = |point: u32| {
            self.masses(self.pole, w_shape.mass_at((f64::from(point) + 0.5) / f64::from(POINTS))).rate()
        };
        let rate = (0..POINTS).map(rate_at).sum::<f64>() / f64::from(POINTS);
        (self.coupling / self.w_line.pole).powi(2) * self.pole.powi(3) * rate / (32.0 * PI)
    }

    #[inline(always)]
    fn includes_later_steps(&self) -> bool {
        true
    }

    #[inline(always)]
    fn draw_shape(&self, top: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> Result<bool> {
        let w_shape = self.w_shape(top);
        let masses = self.masses(top, 0.0);
        // The rate is below 3 (1 − x)², which matters for a light top.
        let bound = (3.0 * (1.0 - w_shape.lowest.powi(2) * (1.0 / (top * top))).powi(2)).min(1.0);
        shape.masses[W] = until_hit(
            #[inline(always)]
            || {
                let [place, threshold] = tools.random.pair();
                let squared = w_shape.squared_mass_at(place);
                Ok(masses.rate_exceeds(squared, threshold * bound).then(|| squared.sqrt()))
            },
        )?;
        Ok(true)
    }

    #[inline]
    fn trial(&self, top: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> f64 {
        shape.masses[W] = self.w_line.mass_at(tools.random.uniform());
        (top * top).powi(2) * self.masses(top, shape.masses[W]).rate()
    }

    fn envelope(&self, ranges: &[[f64; 2]], _workspace: &mut Workspace) -> f64 {
        let [_, highest] = ranges[0];
        highest.powi(4)
    }

    /// The rate summed over orientations does not depend on the top's spin, so the angle in the W's frame is drawn
    /// as if unpolarised. The analyser then follows 1 + P·n, which needs no rejection.
    #[inline(always)]
    fn turn(
        &self,
        shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        tools: &mut Tools<'_>,
    ) -> Result<Turned> {
        let polarisation = Polarisation::of(state.reduced());
        let masses = self.masses(decaying.mass, shape.masses[W]);
        let mut decay = TopDecay::new(masses, self.is_antitop);
        let angle = if decay.has_massless_pair() {
            let [first, second] = decay.factors_of_d();
            decay.cos_theta = tools.random.under_two_lines(first, second);
            DrawnAngle { cos_theta: decay.cos_theta, term: 0, analyser: decay.down_direction() }
        } else {
            draw_massive_angle(masses, tools)?
        };
        decay.cos_theta = angle.cos_theta;
        let ([axis, across], symmetric) = tools.random.axes();
        let along = axis * polarisation.measure(axis, symmetric);
        decay.orient(angle.analyser, along, across);
        self.write_products(&decay, decaying.index, decay.helicities(angle.term), products);
        tools.effort.trials += 1;
        if self.w_decay.has_later_steps() {
            self.hand_on_spins(decay, angle.term, state);
            return Ok(Turned::UpToTaus);
        }
        state.contract::<2>(|| fermion_state(along));
        Ok(Turned::Complete)
    }

    fn decay_matrix(&self, mass: f64, products: &[Product]) -> Option<Matrix> {
        let form = self.paper_form()?;
        let pair_mass = products[W].mass;
        let mut decay = TopDecay::new(self.masses(mass, pair_mass), self.is_antitop);
        decay.align_with(products[0].momentum, products[3 - usize::from(self.is_antitop)].momentum);
        Some(form.matrix(&PaperDecay { mass, pair_mass, cos_theta: decay.cos_theta, axes: decay.axes }, 1.0))
    }

    #[inline]
    fn paper_form(&self) -> Option<&dyn PaperForm> {
        (!self.w_decay.has_later_steps()).then_some(self)
    }
}

impl PaperForm for Top {
    /// The bound depends on q², so it shapes the proposal, or it would bias q².
    fn draw_pair_mass(&self, decay: &mut PaperDecay, random: &mut Random) -> Result<()> {
        let top = decay.mass;
        let w_shape = self.w_shape(top);
        let envelope = (1.0 - (w_shape.lowest / top).powi(2)) * self.masses(top, w_shape.lowest).largest_d();
        decay.pair_mass = until_hit(|| {
            let masses = self.masses(top, w_shape.mass_at(random.uniform()));
            Ok((random.uniform() * envelope < masses.phase_space() * masses.largest_d()).then_some(masses.w))
        })?;
        Ok(())
    }

    #[inline]
    fn for_each_term(&self, decay: &PaperDecay, visit: &mut dyn FnMut(Term)) {
        let decay = self.decay_of(decay);
        let present = (0..TERMS).zip(decay.amplitudes()).filter(|(_, both)| *both != [0.0; 2]);
        present.for_each(|(index, amplitudes)| visit(decay.term(index, amplitudes)));
    }

    fn bound(&self, decay: &PaperDecay) -> f64 {
        self.masses(decay.mass, decay.pair_mass).bound()
    }

    fn dressed_bound(&self, mass: f64, products: &[Product]) -> f64 {
        let w = products[W].mass;
        let couplings = (self.coupling * self.w_decay.couplings.left).powi(2);
        self.w_decay.colours() * couplings * self.masses(mass, w).bound() / self.w_line.denominator(w)
    }

    fn has_helicities(&self) -> bool {
        self.w_decay.has_helicities()
    }

    fn write(&self, decay: &PaperDecay, helicities: [f64; 2], products: &mut Vec<Product>) {
        self.write_products(&self.decay_of(decay), None, helicities, products);
    }
}

/// The angle in the W's frame, with the helicities that were drawn for it.
struct DrawnAngle {
    cos_theta: f64,
    term: usize,
    /// The x and z components of the spin that feeds that term.
    analyser: [f64; 2],
}

#[inline(never)]
fn draw_massive_angle(masses: TopMasses, Tools { random, effort, .. }: &mut Tools<'_>) -> Result<DrawnAngle> {
    let mut decay = TopDecay::new(masses, false);
    let bound = masses.bound();
    until_hit(|| {
        let [place, threshold] = random.pair();
        decay.cos_theta = 2.0 * place - 1.0;
        let amplitudes = decay.amplitudes();
        let weights = amplitudes.map(|[up, down]| up * up + down * down);
        let total: f64 = weights.iter().sum();
        effort.overweights += u64::from(total > bound * (1.0 + 1e-9));
        Ok((threshold * bound < total).then(|| {
            let term = index_at(weights.into_iter(), threshold * bound);
            DrawnAngle { cos_theta: decay.cos_theta, term, analyser: TopDecay::analyser(amplitudes[term]) }
        }))
    })
}

/// What a top's decay is before any angle is chosen.
#[derive(Clone, Copy, Debug)]
pub(super) struct TopMasses {
    pub top: f64,
    /// √q²
    pub w: f64,
    pub w_pole: f64,
    pub quark: f64,
    pub up: f64,
    pub down: f64,
}

impl TopMasses {
    /// Phase space times the squared amplitude, without the W's Breit-Wigner, integrated over all angles. It is
    /// scaled to (1 − x)² (1 + 2x), x = q² / m², for massless products, and never exceeds 1.
    #[inline]
    pub fn rate(&self) -> f64 {
        let (x, y) = self.scaled(self.w * self.w);
        if self.up + self.down == 0.0 {
            let [squared_momentum, spin_sum] = massless_factors(x, y);
            return squared_momentum.sqrt() * spin_sum;
        }
        let (up, down) = ((self.up / self.w).powi(2), (self.down / self.w).powi(2));
        let (sum, squared_difference) = (up + down, (up - down).powi(2));
        let spin_one = massless_factors(x, y)[1] * (1.0 - 0.5 * (sum + squared_difference));
        let spin_zero = ((1.0 - y).powi(2) - x * (1.0 + y)) * 1.5 * (sum - squared_difference);
        self.phase_space() * (spin_one + spin_zero * (1.0 - (self.w / self.w_pole).powi(2)).powi(2))
    }

    /// Whether the rate at this q² exceeds a threshold, which with massless products needs no root.
    #[inline(always)]
    pub fn rate_exceeds(&self, squared_w: f64, threshold: f64) -> bool {
        if self.up + self.down > 0.0 {
            return Self { w: squared_w.sqrt(), ..*self }.rate() > threshold;
        }
        let (x, y) = self.scaled(squared_w);
        let [squared_momentum, spin_sum] = massless_factors(x, y);
        squared_momentum * (spin_sum * spin_sum) > threshold * threshold
    }

    /// q² and the quark's squared mass, over the top's.
    #[inline(always)]
    fn scaled(&self, squared_w: f64) -> (f64, f64) {
        let inverse = 1.0 / (self.top * self.top);
        (squared_w * inverse, self.quark * self.quark * inverse)
    }

    /// 1 − q² / m² for massless products.
    #[inline]
    pub fn phase_space(&self) -> f64 {
        let pair = if self.up + self.down > 0.0 {
            2.0 * two_body_momentum(self.w, self.up, self.down) / self.w
        } else {
            1.0
        };
        pair * 2.0 * two_body_momentum(self.top, self.w, self.quark) / self.top
    }

    /// The paper's D_max(q²), eq. (Dmax): the largest (b·ν)(t·l) at this q².
    #[inline]
    pub fn largest_d(&self) -> f64 {
        let (top, w) = (self.top * self.top, self.w * self.w);
        if 2.0 * w <= top { top * top / 16.0 } else { 0.25 * w * (top - w) }
    }

    /// No eigenvalue of the decay matrix exceeds this, nor does their sum: eq. (Alnubupp2), in which the W's
    /// products are massless. The last factor leaves room for the term in q^μ q^ν that their masses bring in.
    #[inline]
    pub fn bound(&self) -> f64 {
        16.0 * self.largest_d() * self.mass_allowance()
    }

    pub fn mass_allowance(&self) -> f64 {
        1.0 + 20.0 * ((self.up + self.down) / self.w_pole).powi(2)
    }
}

/// The square of the rate's phase space, and its sum over spins.
#[inline(always)]
fn massless_factors(x: f64, y: f64) -> [f64; 2] {
    let room = (1.0 - y) - x;
    [
        if room > 0.0 { (room * room - 4.0 * y * x).max(0.0) } else { 0.0 },
        (1.0 - y).powi(2) + x * (1.0 + y - 2.0 * x),
    ]
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TopDecay {
    pub masses: TopMasses,
    is_antitop: bool,
    /// The top's energy and momentum in the W's frame.
    energy: f64,
    momentum: f64,
    pair: Pair,
    /// The down fermion's angle to the z axis, in the W's frame.
    pub cos_theta: f64,
    /// Where the x and z axes point in the top's rest frame.
    pub axes: [Vector; 2],
}

impl TopDecay {
    #[inline(always)]
    pub fn new(masses: TopMasses, is_antitop: bool) -> Self {
        let TopMasses { top, w, quark, up, down, .. } = masses;
        let sum = w + quark;
        let difference = w - quark;
        let half_inverse = 0.5 / w;
        let triangle = ((top - sum) * (top + sum) * (top - difference) * (top + difference)).max(0.0);
        let momentum = triangle.sqrt() * half_inverse;
        let energy = (top * top + sum * difference) * half_inverse;
        let pair = Pair::new(w, [up, down]);
        Self { masses, is_antitop, energy, momentum, pair, cos_theta: 1.0, axes: [Vector::X, Vector::Z] }
    }

    /// Takes the angles from the momenta of the b and the down fermion in the top's rest frame.
    fn align_with(&mut self, quark: Momentum, down: Momentum) {
        let sign = self.sign();
        let (z, down_vector) = ((quark.vector() * sign).direction(), down.vector() * sign);
        let along = down_vector.dot(z);
        let in_w_frame = (self.energy * along + self.momentum * down.e) / self.masses.top;
        self.cos_theta = (in_w_frame / self.pair.momentum).clamp(-1.0, 1.0);
        self.axes = [(down_vector - z * along).direction(), z];
    }

    fn sign(&self) -> f64 {
        if self.is_antitop { -1.0 } else { 1.0 }
    }

    fn has_massless_pair(&self) -> bool {
        self.masses.up + self.masses.down == 0.0
    }

    /// The paper's D = (b·ν)(t·l) is the product of two lines in the cosine: their values at −1 and 1. With a massless
    /// pair, the terms' weights add up to 16 D.
    #[inline(always)]
    pub fn factors_of_d(&self) -> [[f64; 2]; 2] {
        let [up, down] = self.pair.energies;
        let (quark, top, along) =
            ((self.energy - self.masses.w) * up, self.energy * down, self.momentum * self.pair.momentum);
        [[quark - along, quark + along], [top + along, top - along]]
    }

    /// For each helicity configuration, the amplitudes from a top with its spin up and down along z.
    #[inline]
    pub fn amplitudes(&self) -> [[f64; 2]; TERMS] {
        let TopMasses { top, w, w_pole, quark, .. } = self.masses;
        let [c, s] = [1.0 + self.cos_theta, 1.0 - self.cos_theta].map(|twice| (0.5 * twice).sqrt());
        let top = chiral_roots(self.energy + self.momentum, top);
        let quark = chiral_roots(self.energy - w + self.momentum, quark);
        let [up, down] = self.pair.roots;
        // Left-handed parts, first for the helicity that survives without a mass.
        let quarks = [[0.0, quark[1]], [quark[0], 0.0]];
        let ups = [[c * up[1], s * up[1]], [-s * up[0], c * up[0]]];
        let downs = [[-s * down[1], c * down[1]], [c * down[0], s * down[0]]];
        let gauge = (w / w_pole).powi(2);
        std::array::from_fn(|index| {
            let (b, n, l) = (quarks[index & 1], ups[index >> 1 & 1], downs[index >> 2]);
            // The g^μν of the propagator, by the Fierz identity, and its q^μ q^ν / m².
            let (metric, longitudinal) =
                (2.0 * (b[0] * n[1] - b[1] * n[0]), gauge * (n[0] * l[0] + n[1] * l[1]));
            [top[0] * (metric * l[1] - longitudinal * b[0]), -top[1] * (metric * l[0] + longitudinal * b[1])]
        })
    }

    /// The x and z components of the spin that feeds these amplitudes.
    fn analyser([up, down]: [f64; 2]) -> [f64; 2] {
        let norm = up * up + down * down;
        if norm > 0.0 { [2.0 * up * down / norm, (up * up - down * down) / norm] } else { [0.0, 1.0] }
    }

    /// The direction of a massless down fermion, which is then the analyser: the paper's eq. (trhodiag).
    #[inline]
    fn down_direction(&self) -> [f64; 2] {
        let [x, z, energy] = self.down_fermion();
        [x, z].map(|component| component * (1.0 / energy))
    }

    /// Turns the decay so that its `analyser` points `along` a unit vector. `across` fixes the azimuth.
    #[inline]
    fn orient(&mut self, [x, z]: [f64; 2], along: Vector, across: Vector) {
        self.axes = [along * x + across * z, along * z - across * x];
    }

    /// The helicities of the fermion and the antifermion in a term.
    fn helicities(&self, index: usize) -> [f64; 2] {
        let (up, down) = (if index & 2 == 0 { -1.0 } else { 1.0 }, if index & 4 == 0 { 1.0 } else { -1.0 });
        if self.is_antitop { [-down, -up] } else { [up, down] }
    }

    fn term(&self, index: usize, amplitudes: [f64; 2]) -> Term {
        let [x, z] = Self::analyser(amplitudes);
        let state = fermion_state(self.axes[0] * x + self.axes[1] * z);
        Term {
            weight: amplitudes[0].powi(2) + amplitudes[1].powi(2),
            state,
            helicities: self.helicities(index),
        }
    }

    /// The down fermion's x and z components and energy in the top's rest frame.
    #[inline]
    fn down_fermion(&self) -> [f64; 3] {
        let (energy, momentum) = (self.pair.energies[1], self.pair.momentum);
        let (along, inverse) = (momentum * self.cos_theta, 1.0 / self.masses.top);
        [
            momentum * (1.0 - self.cos_theta * self.cos_theta).sqrt(),
            (self.energy * along - self.momentum * energy) * inverse,
            (self.energy * energy - self.momentum * along) * inverse,
        ]
    }

    /// Those of the quark, the fermion and the antifermion, in the top's rest frame.
    #[inline(always)]
    fn momenta(&self) -> [Momentum; 3] {
        let TopMasses { top, w, .. } = self.masses;
        let [x_axis, z_axis] = self.axes.map(|axis| axis * self.sign());
        let boson = Momentum::from_parts(z_axis * -self.momentum, self.energy) * (w * (1.0 / top));
        let [x, z, energy] = self.down_fermion();
        let down = Momentum::from_parts(x_axis * x + z_axis * z, energy);
        let quark = Momentum::from_parts(-boson.vector(), top - boson.e);
        if self.is_antitop { [quark, down, boson - down] } else { [quark, boson - down, down] }
    }
}
