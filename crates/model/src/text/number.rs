//! Numbers, read exactly.

use crate::Decimal;

/// Why a text is not a number. The message follows the text: "'abc' is not a number".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is something else.
    #[error("is not a number")]
    NotANumber,
    /// It is NaN or an infinity.
    #[error("is not a finite number")]
    NotFinite,
    /// It does not fit a [`Decimal`].
    #[error("is too large or has too many digits for exact arithmetic")]
    TooManyDigits,
}

/// Reads `-12`, `0.25` or `1.5e+03`. Unlike [`Decimal`]'s own parsers, it never rounds.
pub fn parse_decimal(text: &str) -> Result<Decimal, NumberError> {
    if let Ok(integer) = text.parse::<i64>() {
        return Ok(integer.into());
    }
    let (sign, unsigned) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    if ["nan", "inf", "infinity", "∞"].iter().any(|word| unsigned.eq_ignore_ascii_case(word)) {
        return Err(NumberError::NotFinite);
    }
    let (significand, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
    let digits = [whole, fraction].concat();
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if !are_digits(&digits) || !are_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
        return Err(NumberError::NotANumber);
    }
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(Decimal::ZERO);
    }
    let exact = || {
        let power = i64::from(exponent.parse::<i32>().ok()?) + whole.len() as i64 - significant.len() as i64;
        let factor = 10_i128.checked_pow(power.max(0).try_into().ok()?)?;
        let mantissa = significant.parse::<i128>().ok()?.checked_mul(sign * factor)?;
        Decimal::try_from_i128_with_scale(mantissa, (-power).max(0).try_into().ok()?).ok()
    };
    exact().ok_or(NumberError::TooManyDigits)
}
