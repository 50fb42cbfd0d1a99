//! The Les Houches event block.

use libc::{c_int, c_void};

use super::table::RowTable;
use crate::capi::border::pointers::{CommonBlock, Variable, checked_capacity, write_if_wanted};
use crate::capi::border::status::Fallible;
use crate::capi::handle::{Handle, with_event, with_loading};
use crate::capi::run::HostRun;

/// Decays the event in a /HEPEUP/ common block in place. `maxnup` is the block's capacity, usually 500.
///
/// Each parent gets status 2, and its products are appended. XWGTUP is multiplied by the branching factor,
/// unless the card says `set scale_weights false`. `branching_factor`, which may be null, receives the factor in
/// either case. An empty block (NUP = 0) is left alone and not counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_decay_hepeup(
    handle: *mut Handle,
    hepeup: *mut c_void,
    maxnup: c_int,
    branching_factor: *mut f64,
) -> c_int {
    unsafe {
        with_event(handle, |run| {
            let block = EventBlock::new(CommonBlock::new(hepeup, "hepeup")?, maxnup)?;
            let factor = if block.load(run)? { block.decay(run)? } else { 1.0 };
            write_if_wanted(branching_factor, factor);
            Ok(())
        })
    }
}

/// Takes the event in a /HEPEUP/ common block in hand, decayed or not, for `spindecay_weigh` and its like. The block is
/// not changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_load_hepeup(
    handle: *mut Handle,
    hepeup: *const c_void,
    maxnup: c_int,
) -> c_int {
    unsafe {
        with_loading(handle, |run| {
            EventBlock::new(CommonBlock::new(hepeup.cast_mut(), "hepeup")?, maxnup)?.load(run).map(drop)
        })
    }
}

struct EventBlock {
    idprup: Variable<c_int>,
    xwgtup: Variable<f64>,
    aqcdup: Variable<f64>,
    table: RowTable,
}

impl EventBlock {
    #[inline(always)]
    fn new(mut block: CommonBlock, maxnup: c_int) -> Fallible<Self> {
        let capacity = checked_capacity(maxnup, "MAXNUP")?;
        let nup = block.variable();
        let idprup = block.variable();
        let [xwgtup, _scalup, _aqedup, aqcdup] = [(); 4].map(|()| block.variable());
        let table = RowTable {
            count: nup,
            pdg: block.array(capacity),
            status: block.array(capacity),
            mothers: block.array(capacity),
            colours: Some(block.array(capacity)),
            momenta: block.array(capacity),
            lifetimes: Some(block.array(capacity)),
            spins: Some(block.array(capacity)),
        };
        Ok(Self { idprup, xwgtup, aqcdup, table })
    }

    /// Tells whether there is an event.
    #[inline(always)]
    fn load(&self, run: &mut HostRun) -> Fallible<bool> {
        run.event.process_id = self.idprup.get();
        run.event.alpha_s = self.aqcdup.get();
        self.table.load(run, "NUP")
    }

    /// Decays the event that was loaded, and returns its branching factor.
    #[inline(always)]
    fn decay(&self, run: &mut HostRun) -> Fallible<f64> {
        let process = run.cross_sections.find(run.event.process_id)?;
        run.cross_sections
            .admit_spin_weight(|| Ok(run.event.group.is_some() || run.decayer.is_signed(&run.event)?))?;
        run.cross_sections.admit(|| Ok(run.decayer.branching_factor(&run.event)?))?;
        run.drawn_lifetimes.clear_stale(&mut run.event.particles);
        let outcome = self.table.decay(run)?;
        run.drawn_lifetimes.remember(&run.event.particles);
        if let Some(process) = process {
            let mean = outcome.channel_factor * run.decayer.settings().mean_spin_weight();
            run.cross_sections.add(process, self.xwgtup.get(), mean);
        }
        if outcome.weight_factor != 1.0 && !run.cross_sections.is_weight_relative() {
            self.xwgtup.set(self.xwgtup.get() * outcome.weight_factor);
        }
        Ok(outcome.branching_factor)
    }
}
