//! `onlyhelicity`: SPINUP from the amplitudes, with no decay.

use num_complex::Complex64;

use super::state::Decayer;
use crate::decay::Random;
use crate::event::Event;
use crate::model::pdg;
use crate::spin;

impl Decayer {
    /// Every leg of the amplitudes is open. A projected event's partons are not the Born point's, and keep theirs.
    pub(super) fn draw_helicities(&mut self, event: &mut Event, is_correlated: bool, random: &mut Random) {
        let production = &mut self.run.production;
        self.run.parents.clear();
        let legs = if is_correlated { production.helicity_frames.legs.clone() } else { return };
        let mut stride = production.amplitudes.dimension;
        for (index, leg) in legs.iter().enumerate() {
            stride /= leg.states;
            let to_helicities =
                spin::to_helicities(leg.states, production.helicity_axis(index, None), leg.is_incoming);
            spin::apply(&mut production.amplitudes.values, leg.states, stride, &to_helicities);
        }
        let weights = production.amplitudes.values.iter().map(Complex64::norm_sqr);
        let mut drawn = random.index(weights.clone(), weights.sum());
        for leg in legs.iter().rev() {
            let (row, helicity) =
                (&mut event.particles[leg.row], spin::helicities(leg.states).nth(drawn % leg.states));
            drawn /= leg.states;
            if !(production.is_projected() && pdg::is_light_parton(row.pdg)) {
                row.spin = helicity.unwrap_or_default().into();
            }
        }
    }
}
