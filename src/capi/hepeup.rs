//! The Les Houches event block.

use libc::{c_int, c_void};

use super::handle::{Handle, with_event};
use super::pointers::{CommonBlock, checked_capacity, write_if_wanted};
use super::table::RowTable;

/// Decays the event in a /HEPEUP/ common block in place. `maxnup` is the block's capacity, usually 500.
///
/// Each top, W and Z gets status 2, and its products are appended. XWGTUP is multiplied by the branching factor,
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
            let mut block = CommonBlock::new(hepeup, "hepeup")?;
            let capacity = checked_capacity(maxnup, "MAXNUP")?;
            let nup = block.variable();
            let idprup = block.variable();
            let [xwgtup, _scalup, _aqedup, aqcdup] = [(); 4].map(|()| block.variable::<f64>());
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
            run.event.process_id = idprup.get();
            run.event.alpha_s = aqcdup.get();
            let mut factor = 1.0;
            if table.load(run, "NUP")? {
                let process = run.cross_sections.find(run.event.process_id)?;
                run.cross_sections.admit(|| Ok(run.decayer.branching_factor(&run.event)?))?;
                let outcome = table.decay(run)?;
                factor = outcome.branching_factor;
                if let Some(process) = process {
                    run.cross_sections.add(process, xwgtup.get(), factor);
                }
                if run.weight_factor(outcome) != 1.0 && !run.cross_sections.is_weight_relative() {
                    xwgtup.set(xwgtup.get() * factor);
                }
            }
            write_if_wanted(branching_factor, factor);
            Ok(())
        })
    }
}
