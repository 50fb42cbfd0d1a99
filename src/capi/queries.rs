//! What a host may ask about a run.

use libc::{c_char, c_int};

use super::border::guard::guarded;
use super::border::pointers::{Column, Variable, checked_count, non_null, text};
use super::border::status::{Failure, Fallible, SPINDECAY_ERROR_ARGUMENT, c_string};
use super::handle::{Handle, with_run};
use crate::summary::Treatment;

/// Reads one of the run's counts. Calls that failed are in none.
///
/// "events" is the sum of "unchanged", "born", "real", "projected", "uncorrelated" and "passed". The others are
/// "trials", "overweights", "rescues" and "warnings".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_count(
    handle: *const Handle,
    name: *const c_char,
    count: *mut u64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let output = Variable::new(count, "count")?;
            let summary = run.decayer.summary();
            let mut counts = vec![("events", summary.events())];
            counts.extend(Treatment::ALL.map(Treatment::name).into_iter().zip(summary.counts));
            counts.push(("trials", summary.trials));
            counts.push(("overweights", summary.overweights));
            counts.push(("rescues", summary.rescues));
            counts.push(("warnings", summary.all_warnings().map(|(_, count)| count).sum()));
            output.set(look_up("count", &text(name, "name")?, counts.into_iter())?);
            Ok(())
        })
    }
}

/// Reads a parameter as it is used, by the name of its setting, such as "mass_t" or "width_w". This is the one
/// function that a callback may call on its own handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_parameter(
    handle: *const Handle,
    name: *const c_char,
    value: *mut f64,
) -> c_int {
    guarded(|| unsafe {
        let parameters = &non_null(handle, "handle")?.as_ref().parameters;
        let output = Variable::new(value, "value")?;
        let named = parameters.iter().map(|parameter| (parameter.name.as_str(), parameter.value));
        output.set(look_up("parameter", &text(name, "name")?, named)?);
        Ok(())
    })
}

/// Gives the branching factor of events whose undecayed outgoing particles have these `count` codes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_branching_factor(
    handle: *mut Handle,
    count: c_int,
    pdg: *const c_int,
    branching_factor: *mut f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let output = Variable::new(branching_factor, "branching_factor")?;
            let pdg = Column::new(pdg, checked_count(count, "the count", c_int::MAX as usize)?, "pdg")?;
            let codes: Vec<_> = (0..pdg.len()).map(|index| pdg.get(index)).collect();
            output.set(run.decayer.branching_factor_of(&codes));
            Ok(())
        })
    }
}

/// Gives 1 if the card decays the particle with this code, and else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_decays(handle: *mut Handle, pdg: c_int, decays: *mut c_int) -> c_int {
    unsafe {
        with_run(handle, |run| {
            Variable::new(decays, "decays")?.set(run.decayer.decays(pdg).into());
            Ok(())
        })
    }
}

/// Gives the run's counts, channels, parameters and warnings, as lines for people to read. The text is valid until
/// this is called again on the handle, or the handle is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_summary(handle: *mut Handle, summary: *mut *const c_char) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let output = Variable::new(summary, "summary")?;
            run.handed_out.summary = c_string(&run.decayer.summary().to_string());
            output.set(run.handed_out.summary.as_ptr());
            Ok(())
        })
    }
}

/// Gives the notes and warnings that it has not given before, one a line, or "". The text is valid until this is
/// called again on the handle, or the handle is freed.
///
/// With `at_end` 0 it is cheap enough to follow every event. A remark then comes at once in the first 16 events, and
/// later within 1/16 of the events so far, or 1,000. Call it with 1 after the last event, for all the rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_new_remarks(
    handle: *mut Handle,
    at_end: c_int,
    remarks: *mut *const c_char,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let output = Variable::new(remarks, "remarks")?;
            let lines = if at_end == 0 {
                run.remarks.after_event(&run.decayer)
            } else {
                run.remarks.at_end(&run.decayer)
            };
            if !(lines.is_empty() && run.handed_out.remarks.is_empty()) {
                run.handed_out.remarks =
                    c_string(&lines.iter().map(|line| format!("spindecay: {line}\n")).collect::<String>());
            }
            output.set(run.handed_out.remarks.as_ptr());
            Ok(())
        })
    }
}

fn look_up<'a, T>(
    kind: &str,
    name: &str,
    entries: impl Iterator<Item = (&'a str, T)> + Clone,
) -> Fallible<T> {
    let found = entries.clone().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|(_, value)| value).ok_or_else(|| {
        let known: Vec<_> = entries.map(|(known, _)| known).collect();
        let message = format!("there is no {kind} `{name}`; the names are {}", known.join(", "));
        Failure::new(SPINDECAY_ERROR_ARGUMENT, message)
    })
}
