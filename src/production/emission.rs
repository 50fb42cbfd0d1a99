//! The projection of a real-emission event on to a Born point (the paper's section 3).

use crate::event::{Body, HardProcess};
use crate::model::partons;

/// What a parton may be collinear to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Partner {
    Incoming(usize),
    Outgoing(usize),
    /// A gluon can be soft even where no incoming leg has colour.
    Nothing,
}

/// One way to take a light parton out of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Emission {
    parton: usize,
    partner: Partner,
    /// What the partner becomes in the collinear limit.
    born_flavour: i32,
}

impl Emission {
    /// Every splitting that the flavours allow. A quark that is not `massless` has no collinear limit of its own.
    pub fn all(hard: &HardProcess, massless: impl Fn(i32) -> bool) -> Vec<Self> {
        let is_parton = |(_, body): &(usize, &Body)| partons::is_parton(body.pdg) && body.ancestor.is_none();
        let outgoing = || hard.outgoing().iter().enumerate().filter(is_parton);
        let beams =
            || hard.incoming.iter().enumerate().filter(is_parton).filter(|_| hard.incoming.len() == 2);
        let mut emissions = Vec::new();
        for (parton, &Body { pdg: emitted, .. }) in outgoing().filter(|(_, body)| massless(body.pdg)) {
            let mut add = |partner, born_flavour| emissions.push(Self { parton, partner, born_flavour });
            for (index, beam) in beams() {
                if let Some(born_flavour) = partons::after_emission(beam.pdg, emitted) {
                    add(Partner::Incoming(index), born_flavour);
                }
            }
            if partons::can_be_soft(emitted) && beams().next().is_none() {
                add(Partner::Nothing, 0);
            }
            for (index, other) in outgoing() {
                // Where either of a pair could be the emission, the later one is.
                let is_mutual = partons::before_splitting(emitted, other.pdg).is_some();
                if let Some(born_flavour) = partons::before_splitting(other.pdg, emitted)
                    && (!is_mutual || index < parton)
                {
                    add(Partner::Outgoing(index), born_flavour);
                }
            }
        }
        emissions
    }

    /// The Durham measure, E √(2 (1 − cos θ)), which vanishes in the soft and the collinear limit. `hard` must be
    /// at rest. Three-momenta stand for energies, since a shower's masses would hide the limits.
    pub fn transverse_momentum(&self, hard: &HardProcess) -> f64 {
        let parton = hard.bodies[self.parton].momentum.vector();
        let (partner, energy) = match self.partner {
            Partner::Incoming(index) => (hard.incoming[index].momentum.vector(), parton.norm()),
            Partner::Outgoing(index) => {
                let partner = hard.bodies[index].momentum.vector();
                (partner, parton.norm_squared().min(partner.norm_squared()).sqrt())
            }
            Partner::Nothing => return parton.norm(),
        };
        energy * (parton.direction() - partner.direction()).norm()
    }

    /// Takes the parton out. The Born point is the clean point of what is left, in its own rest frame.
    pub fn project(&self, real: &HardProcess, born: &mut HardProcess) {
        born.copy_from(real);
        match self.partner {
            Partner::Incoming(index) => born.incoming[index].pdg = self.born_flavour,
            Partner::Outgoing(index) => {
                let merged = &mut born.bodies[index];
                merged.pdg = self.born_flavour;
                merged.momentum = merged.momentum + real.bodies[self.parton].momentum;
                merged.mass = merged.momentum.mass();
            }
            Partner::Nothing => {}
        }
        born.bodies.remove(self.parton);
        born.legs -= 1;
        born.bodies.iter_mut().flat_map(|body| &mut body.ancestor).for_each(|ancestor| *ancestor -= 1);
    }
}

/// The paper's G: 0 in the soft and collinear limits, 1 from `scale` on, and without a kink at either end.
pub(crate) fn real_emission_probability(transverse_momentum: f64, scale: f64) -> f64 {
    if transverse_momentum >= scale {
        return 1.0;
    }
    let x = transverse_momentum / scale;
    x * x / (x * x + (1.0 - x) * (1.0 - x))
}
