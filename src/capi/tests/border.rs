use std::hint::black_box;

use libc::c_int;

use super::{Owned, last_error};
use crate::capi::border::float_environment::portable::FloatEnvironment;
use crate::capi::border::status::{SPINDECAY_ERROR_INTERNAL, SPINDECAY_OK};
use crate::capi::handle::with_run;
use crate::capi::next_event::spindecay_set_g;

#[test]
fn a_panic_becomes_a_status_and_the_handle_still_works() {
    let owned = Owned::new("");
    assert_eq!(unsafe { with_run(owned.handle, |_| panic!("on purpose")) }, SPINDECAY_ERROR_INTERNAL);
    assert!(last_error().ends_with("on purpose"));
    assert_eq!(unsafe { spindecay_set_g(owned.handle, 0.5) }, SPINDECAY_OK);
}

#[test]
fn the_portable_environment_hides_our_flags_from_the_host() {
    unsafe extern "C" {
        safe fn feclearexcept(flags: c_int) -> c_int;
        safe fn fetestexcept(flags: c_int) -> c_int;
    }
    const ALL_FLAGS: c_int = -1;
    feclearexcept(ALL_FLAGS);
    let hosts = FloatEnvironment::hold();
    black_box(black_box(1.0_f64) / black_box(0.0));
    assert_ne!(fetestexcept(ALL_FLAGS), 0);
    hosts.restore();
    assert_eq!(fetestexcept(ALL_FLAGS), 0);
}

#[test]
fn the_portable_environment_rounds_to_nearest() {
    unsafe extern "C" {
        safe fn fegetround() -> c_int;
        safe fn fesetround(mode: c_int) -> c_int;
    }
    let nearest = fegetround();
    // The modes' numbers depend on the processor, and the function refuses those that are none.
    let directed = (0..32).map(|bit| 1 << bit).find(|&mode| fesetround(mode) == 0).unwrap();
    let hosts = FloatEnvironment::hold();
    let held = fegetround();
    hosts.restore();
    let restored = fegetround();
    fesetround(nearest);
    assert_eq!([held, restored], [nearest, directed]);
}
