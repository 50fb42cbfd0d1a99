//! Polarisations, as in `w+{0}`.

use crate::text::{Parsed, quoted};

/// The helicities of what stands in MadGraph's braces, sorted. A fermion's are ±1.
pub(crate) fn helicities(text: &str) -> Parsed<Vec<i32>> {
    let (mut found, mut characters) = (Vec::new(), text.chars().peekable());
    while let Some(character) = characters.next() {
        let mut size = || {
            characters.next_if(|next| matches!(next, '0'..='2')).map_or(1, |digit| digit as i32 - '0' as i32)
        };
        match character.to_ascii_lowercase() {
            't' => found.extend([-1, 1]),
            'r' | '+' => found.push(size()),
            'l' | '-' => found.push(-size()),
            '0'..='2' => found.push(character as i32 - '0' as i32),
            ',' | ' ' => {}
            _ => {
                return Err(format!(
                    "the polarisation {} is not supported; use 0, T, L, R, + or -",
                    quoted(text)
                )
                .into());
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}
