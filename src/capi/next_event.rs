//! What a host may say about its next event.

use libc::c_int;

use super::border::pointers::{Column, checked_count};
use super::border::status::{
    Failure, SPINDECAY_ERROR_ARGUMENT, SPINDECAY_ERROR_COUNT, SPINDECAY_ERROR_NOT_FINITE,
};
use super::handle::{Handle, with_run};
use super::records::table::particle;
use crate::event::{GroupPlace, Label, status};

/// The label of an NLO event with Born kinematics, which is never projected.
pub const SPINDECAY_LABEL_S: c_int = 1;
/// The label of an NLO event with a real emission.
pub const SPINDECAY_LABEL_H: c_int = 2;

/// The place of an event that is in no group.
pub const SPINDECAY_GROUP_NONE: c_int = 0;
/// The place of the event that opens a fixed-order group.
pub const SPINDECAY_GROUP_FIRST: c_int = 1;
/// The place of each further member of a group.
pub const SPINDECAY_GROUP_LATER: c_int = 2;

/// Sets the number of the next event, which keys its random numbers together with the seed and its momenta.
/// Numbers start at the card's `first_event` and rise by one with each success.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_event_number(handle: *mut Handle, number: u64) -> c_int {
    unsafe {
        with_run(handle, |run| {
            run.event.number = number;
            Ok(())
        })
    }
}

/// Labels the next event `SPINDECAY_LABEL_S` or `SPINDECAY_LABEL_H`. Like G and the Born point, the label is
/// optional, and is forgotten after the next call that decays, whether or not that succeeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_label(handle: *mut Handle, label: c_int) -> c_int {
    unsafe {
        with_run(handle, |run| {
            run.event.matching.label = Some(match label {
                SPINDECAY_LABEL_S => Label::S,
                SPINDECAY_LABEL_H => Label::H,
                _ => {
                    let message = format!("the label is {label}, but it must be 1 (S) or 2 (H)");
                    return Err(Failure::new(SPINDECAY_ERROR_ARGUMENT, message));
                }
            });
            Ok(())
        })
    }
}

/// Sets G for the next event: the probability, from 0 to 1, that its real-emission amplitude is used and not the
/// Born one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_g(handle: *mut Handle, g: f64) -> c_int {
    unsafe {
        with_run(handle, |run| {
            if !(0.0..=1.0).contains(&g) {
                let message = format!("G is {g}, but it must be from 0 to 1");
                return Err(Failure::new(SPINDECAY_ERROR_ARGUMENT, message));
            }
            run.event.matching.g = Some(g);
            Ok(())
        })
    }
}

/// Gives the Born point of the next event, in that event's frame, in place of the library's projection. It has
/// `count` rows, with five values each in `momenta`: the two incoming legs, then the outgoing ones, among which
/// the parents are undecayed and in the event's order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_born(
    handle: *mut Handle,
    count: c_int,
    pdg: *const c_int,
    momenta: *const f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let count = usize::try_from(count).ok().filter(|&count| count >= 3).ok_or_else(|| {
                let message = format!("the Born point has {count} rows, but it needs at least 3");
                Failure::new(SPINDECAY_ERROR_COUNT, message)
            })?;
            let pdg = Column::new(pdg, count, "pdg")?;
            let momenta = Column::<[f64; 5]>::new(momenta.cast(), count, "momenta")?;
            if let Some(row) = (0..count).find(|&row| !momenta.get(row).iter().all(|value| value.is_finite()))
            {
                let message = format!("row {} of the Born point has a momentum that is not finite", row + 1);
                return Err(Failure::new(SPINDECAY_ERROR_NOT_FINITE, message));
            }
            let born = &mut run.event.matching.born;
            born.clear();
            born.extend((0..count).map(|row| {
                let status = if row < 2 { status::INCOMING } else { status::OUTGOING };
                particle(pdg.get(row), status, momenta.get(row))
            }));
            Ok(())
        })
    }
}

/// Sets the next event's place in a fixed-order group, such as an <eventgroup>: an event with its counter-events. The
/// members come one after the other and share their decays. Each then has a spin weight, which its branching factor
/// includes. Like the label, the place is forgotten after the next call that decays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_group(handle: *mut Handle, place: c_int) -> c_int {
    unsafe {
        with_run(handle, |run| {
            run.event.group = match place {
                SPINDECAY_GROUP_NONE => None,
                SPINDECAY_GROUP_FIRST => Some(GroupPlace::First),
                SPINDECAY_GROUP_LATER => Some(GroupPlace::Later),
                _ => {
                    let message =
                        format!("the place in a group is {place}, but it must be 0, 1 (first) or 2 (later)");
                    return Err(Failure::new(SPINDECAY_ERROR_ARGUMENT, message));
                }
            };
            Ok(())
        })
    }
}

/// Gives the proper lifetimes in mm (VTIMUP) of the first `count` rows of the next event that comes in plain arrays,
/// with 0 for none. A parent that has a lifetime keeps it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_lifetimes(
    handle: *mut Handle,
    count: c_int,
    lifetimes: *const f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let count = checked_count(count, "the count", c_int::MAX as usize)?;
            let lifetimes = Column::new(lifetimes, count, "lifetimes")?;
            run.stated_lifetimes.clear();
            run.stated_lifetimes.extend((0..count).map(|row| lifetimes.get(row)));
            Ok(())
        })
    }
}
