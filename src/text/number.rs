//! Numbers as Fortran and C print them. Reading is correctly rounded.

/// Reads the real number that `text` starts with, and returns it with its length.
#[inline]
pub(crate) fn read_real(text: &[u8]) -> Option<(f64, usize)> {
    let (value, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    match text.get(length) {
        Some(b'D' | b'd' | b'Q' | b'q') => read_fortran_real(text, length, length + 1),
        Some(b'+' | b'-') => read_fortran_real(text, length, length),
        _ => Some((value, length)),
    }
}

/// `1.0D+02`, and `1.0-100`, where a third digit has pushed the letter out.
fn read_fortran_real(text: &[u8], mantissa_end: usize, exponent_start: usize) -> Option<(f64, usize)> {
    let (_, exponent_length) = read_integer(&text[exponent_start..])?;
    let end = exponent_start + exponent_length;
    let exponent = &text[exponent_start..end];
    let mut buffer = [b'e'; 80];
    let spelt = buffer.get_mut(..mantissa_end + 1 + exponent.len())?;
    spelt[..mantissa_end].copy_from_slice(&text[..mantissa_end]);
    spelt[mantissa_end + 1..].copy_from_slice(exponent);
    Some((fast_float2::parse(spelt).ok()?, end))
}

/// Reads the integer that `text` starts with, and returns it with its length.
#[inline]
pub(crate) fn read_integer(text: &[u8]) -> Option<(i32, usize)> {
    let negative = text.first() == Some(&b'-');
    let start = usize::from(negative || text.first() == Some(&b'+'));
    let (mut value, mut end) = (0_i64, start);
    while let Some(digit) = text.get(end).map(|byte| byte.wrapping_sub(b'0')).filter(|&digit| digit < 10) {
        value = (value * 10 + i64::from(digit)).min(1 << 32);
        end += 1;
    }
    let value = i32::try_from(if negative { -value } else { value }).ok()?;
    (end > start).then_some((value, end))
}

/// The value of a word that is one finite number.
pub(crate) fn fortran_number(word: &str) -> Option<f64> {
    let (value, length) = read_real(word.as_bytes())?;
    (length == word.len() && value.is_finite()).then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_fortran_prints() {
        let spellings = [
            ("+1.5D+02", 150.0),
            ("-.25d-1", -0.025),
            ("1.0-100", 1e-100),
            ("0.1+101", 1e100),
            ("9.", 9.0),
            ("7", 7.0),
        ];
        for (text, value) in spellings {
            assert_eq!(read_real(text.as_bytes()), Some((value, text.len())), "{text}");
        }
        for text in ["", "-", "*****", "1.0D", "1.0e+02-3"] {
            assert_eq!(read_real(text.as_bytes()), None, "{text}");
        }
        assert_eq!(read_integer(b"+21 "), Some((21, 3)));
        assert_eq!(read_integer(b"99999999999999999999999"), None);
    }
}
