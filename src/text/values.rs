//! Values, as Python and Fortran users write them. The text is in lower case.

use super::number::fortran_number;
use super::wording::{Misreading, Parsed, quoted, unknown};

pub(crate) fn unquoted(value: &str) -> &str {
    ['"', '\''].iter().find_map(|&mark| value.strip_prefix(mark)?.strip_suffix(mark)).unwrap_or(value).trim()
}

/// Splits `name value`, `name=value` or `name = value`. The `==` of an exact order is part of the value.
pub(crate) fn name_and_value(assignment: &str) -> (&str, &str) {
    let (name, rest) = assignment.split_at(assignment.find([' ', '=', '<', '>']).unwrap_or(assignment.len()));
    let rest = rest.trim_start();
    let is_exact_order = rest.starts_with("==") && !rest.starts_with("===");
    (name, rest.strip_prefix('=').filter(|_| !is_exact_order).unwrap_or(rest).trim_start())
}

/// A list, with or without brackets.
pub(crate) fn numbers(list: &str) -> Parsed<Vec<f64>> {
    list.split([',', ' ', '[', ']', '(', ')']).filter(|word| !word.is_empty()).map(number).collect()
}

pub(crate) fn number(value: &str) -> Parsed<f64> {
    fortran_number(value).ok_or_else(|| format!("{} is not a number", quoted(value)).into())
}

pub(crate) fn positive(value: &str) -> Parsed<f64> {
    Some(number(value)?).filter(|&number| number > 0.0).ok_or_else(|| "the value must be positive".into())
}

pub(crate) fn not_negative(value: &str) -> Parsed<f64> {
    Some(number(value)?).filter(|&number| number >= 0.0).ok_or_else(|| "the value may not be negative".into())
}

pub(crate) fn whole_number(value: &str) -> Parsed<u64> {
    const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
    let exact = |number: &f64| number.fract() == 0.0 && (0.0..LARGEST_EXACT).contains(number);
    let from_float = || number(value).ok().filter(exact).map(|number| number as u64);
    let message = || format!("{} is not a whole number from 0 to {}", quoted(value), u64::MAX).into();
    value.parse().ok().or_else(from_float).ok_or_else(message)
}

pub(crate) fn boolean(value: &str) -> Parsed<bool> {
    match value {
        "true" | ".true." | "t" | "1" | "yes" | "on" => Ok(true),
        "false" | ".false." | "f" | "0" | "no" | "off" => Ok(false),
        _ => Err(unknown("value", value, ["true", "false"])),
    }
}

pub(crate) fn choice<T: Copy>(value: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let names = || choices.iter().map(|&(name, _)| name);
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(value));
    found.map(|&(_, chosen)| chosen).ok_or_else(|| {
        Misreading::UnknownWord(format!(
            "{}; the choices are {}",
            unknown("value", value, names()),
            Vec::from_iter(names()).join(", ")
        ))
    })
}
