//! Values, as Python and Fortran users write them. The text is in lower case.

use super::Parsed;
use super::text::{quoted, unknown};

/// MadGraph's own stand-in for "no limit".
const ANY_ORDER: u32 = 99;

pub(super) fn unquoted(value: &str) -> &str {
    ['"', '\''].iter().find_map(|&mark| value.strip_prefix(mark)?.strip_suffix(mark)).unwrap_or(value).trim()
}

/// A finite number, with Fortran's `1d3` and `1.0-100` too.
pub(super) fn number(value: &str) -> Parsed<f64> {
    let with_letter = |sign| format!("{}e{}", &value[..sign], &value[sign..]);
    let letterless = || with_letter(value.rfind(['+', '-'])?).parse().ok();
    let parsed: Option<f64> = value.replace('d', "e").parse().ok().or_else(letterless);
    parsed.filter(|number| number.is_finite()).ok_or_else(|| format!("{} is not a number", quoted(value)))
}

pub(super) fn positive(value: &str) -> Parsed<f64> {
    Some(number(value)?).filter(|&number| number > 0.0).ok_or_else(|| "the value must be positive".into())
}

pub(super) fn not_negative(value: &str) -> Parsed<f64> {
    Some(number(value)?).filter(|&number| number >= 0.0).ok_or_else(|| "the value may not be negative".into())
}

pub(super) fn whole_number(value: &str) -> Parsed<u64> {
    const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
    let exact = |number: &f64| number.fract() == 0.0 && (0.0..LARGEST_EXACT).contains(number);
    let from_float = || number(value).ok().filter(exact).map(|number| number as u64);
    let message = || format!("{} is not a whole number from 0 to {}", quoted(value), u64::MAX);
    value.parse().ok().or_else(from_float).ok_or_else(message)
}

pub(super) fn boolean(value: &str) -> Parsed<bool> {
    match value {
        "true" | ".true." | "t" | "1" | "yes" | "on" => Ok(true),
        "false" | ".false." | "f" | "0" | "no" | "off" => Ok(false),
        _ => Err(unknown("value", value, ["true", "false"])),
    }
}

pub(super) fn choice<T: Copy>(value: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let names = || choices.iter().map(|choice| choice.0);
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(value));
    found.map(|choice| choice.1).ok_or_else(|| {
        format!(
            "{} The choices are {}.",
            unknown("value", value, names()),
            Vec::from_iter(names()).join(", ")
        )
    })
}

/// The least and most powers of a coupling that `2`, `=2`, `<=2`, `==2` or `>2` allow.
pub(super) fn order_range(value: &str) -> Parsed<(u32, u32)> {
    let digits = value.trim_start_matches(['=', '<', '>', ' ']);
    let malformed = || format!("{} is not a coupling order; write N for at most N or ==N", quoted(value));
    let order = digits.parse::<u32>().map_err(|_| malformed())?.min(ANY_ORDER);
    match value[..value.len() - digits.len()].trim() {
        "" | "=" | "<=" => Ok((0, order)),
        "==" => Ok((order, order)),
        "<" if order > 0 => Ok((0, order - 1)),
        ">=" => Ok((order, ANY_ORDER)),
        ">" if order < ANY_ORDER => Ok((order + 1, ANY_ORDER)),
        _ => Err(malformed()),
    }
}
