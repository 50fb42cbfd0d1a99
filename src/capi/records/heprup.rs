//! The Les Houches run block, whose cross sections follow the decays.

use libc::{c_int, c_void};

use crate::capi::border::pointers::CommonBlock;
use crate::capi::cross_sections::RunBlock;
use crate::capi::handle::{Handle, with_run};

/// Keeps the cross sections in a /HEPRUP/ common block in step with `spindecay_decay_hepeup`. `maxpup` is the
/// block's capacity, usually 100. The block must outlive its use, and may be filled later. A null block ends this.
///
/// After each event, XSECUP and XERRUP of its process are the host's values times the mean branching factor so
/// far. With IDWTUP = 2 or 3, of either sign, the host cannot weigh one process against another, so an event whose
/// factor differs from the first one's is refused. With 2, XWGTUP only serves to unweight against XMAXUP, and is not
/// scaled. `set scale_weights false` leaves the block alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_heprup(
    handle: *mut Handle,
    heprup: *mut c_void,
    maxpup: c_int,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let mut block = None;
            if !heprup.is_null() {
                block = Some(RunBlock::new(CommonBlock::new(heprup, "heprup")?, maxpup)?);
            }
            run.cross_sections.block = block.filter(|_| run.decayer.settings().options.scale_weights);
            Ok(())
        })
    }
}
