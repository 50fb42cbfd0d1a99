//! Values, as Python and Fortran users write them. The text is in lower case.

use super::Parsed;
use super::text::{decode_card, quoted, unknown};

/// MadGraph's own stand-in for "no limit".
pub(super) const ANY_ORDER: u32 = 99;

pub(super) fn unquoted(value: &str) -> &str {
    ['"', '\''].iter().find_map(|&mark| value.strip_prefix(mark)?.strip_suffix(mark)).unwrap_or(value).trim()
}

/// Splits `name value`, `name=value` or `name = value`. The `==` of an exact order is part of the value.
pub(super) fn name_and_value(assignment: &str) -> (&str, &str) {
    let (name, rest) = assignment.split_at(assignment.find([' ', '=', '<', '>']).unwrap_or(assignment.len()));
    let rest = rest.trim_start();
    let is_exact_order = rest.starts_with("==") && !rest.starts_with("===");
    (name, rest.strip_prefix('=').filter(|_| !is_exact_order).unwrap_or(rest).trim_start())
}

/// A list, with or without brackets.
pub(super) fn numbers(list: &str) -> Parsed<Vec<f64>> {
    list.split([',', ' ', '[', ']', '(', ')']).filter(|word| !word.is_empty()).map(number).collect()
}

/// The helicities of what stands in MadGraph's braces, sorted. A fermion's are ±1.
pub(super) fn helicities(text: &str) -> Parsed<Vec<i32>> {
    let (mut found, mut characters) = (Vec::new(), text.chars().peekable());
    while let Some(character) = characters.next() {
        let mut size = || {
            characters.next_if(|next| matches!(next, '1' | '2')).map_or(1, |digit| digit as i32 - '0' as i32)
        };
        match character {
            't' => found.extend([-1, 1]),
            'r' | '+' => found.push(size()),
            'l' | '-' => found.push(-size()),
            '0'..='2' => found.push(character as i32 - '0' as i32),
            ',' | ' ' => {}
            _ => {
                return Err(format!(
                    "the polarisation {} is not supported; use 0, T, L, R, + or -",
                    quoted(text)
                ));
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

/// A parameter or run card that a card names.
pub(super) fn read_file(path: &str) -> Parsed<String> {
    const MAX_BYTES: u64 = 16 << 20;
    let unreadable = |fault: String| format!("cannot read {}: {fault}", quoted(path));
    let metadata = std::fs::metadata(path).map_err(|error| unreadable(error.to_string()))?;
    if !metadata.is_file() || metadata.len() > MAX_BYTES {
        return Err(unreadable(format!("it is not a file of at most {MAX_BYTES} bytes")));
    }
    std::fs::read(path).map(|bytes| decode_card(&bytes)).map_err(|error| unreadable(error.to_string()))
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
            "{}; the choices are {}",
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
