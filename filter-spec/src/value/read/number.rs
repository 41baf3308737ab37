//! Reads numbers. Nothing is rounded but a float. A fraction may have an exponent, as programs print them.

use std::borrow::Cow;
use std::str::FromStr;

use rust_decimal::Decimal;

use crate::value::{IntegerType, Value, ValueError};

/// So many digits always fit an `i64`.
pub(crate) const SAFE_DIGITS: usize = 18;

/// A number's sign, and its digits before and after the point.
struct Digits<'a> {
    is_negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
}

impl<'a> Digits<'a> {
    #[inline]
    fn split(text: &'a str) -> Option<Self> {
        let (is_negative, unsigned) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] | rest => (false, rest),
        };
        let (whole, rest) = unsigned.split_at(unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let fraction = match rest {
            [] => rest,
            [b'.', fraction @ ..] if fraction.iter().all(u8::is_ascii_digit) => fraction,
            _ => return None,
        };
        (whole.len() + fraction.len() > 0).then_some(Self { is_negative, whole, fraction })
    }

    fn without_trailing_zeros(self) -> Self {
        let kept = self.fraction.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1);
        Self { fraction: &self.fraction[..kept], ..self }
    }

    /// All the digits as one number.
    #[inline]
    fn mantissa(&self) -> Option<i128> {
        let mut digits = self.whole.iter().chain(self.fraction).map(|digit| digit - b'0');
        let size = if self.whole.len() + self.fraction.len() <= SAFE_DIGITS {
            digits.fold(0, |number, digit| number * 10 + i64::from(digit)).into()
        } else {
            digits.try_fold(0_i128, |number, digit| number.checked_mul(10)?.checked_add(digit.into()))?
        };
        Some(if self.is_negative { -size } else { size })
    }

    #[inline]
    fn to_decimal(&self) -> Option<Decimal> {
        Decimal::try_from_i128_with_scale(self.mantissa()?, self.fraction.len().try_into().ok()?).ok()
    }
}

#[inline]
pub(super) fn integer(text: &str, of: IntegerType) -> Result<Value<'static>, ValueError> {
    let digits = Digits::split(text).map(Digits::without_trailing_zeros).filter(|digits| digits.fraction.is_empty());
    let digits = digits.ok_or_else(|| ValueError::expected("a whole number"))?;
    match digits.mantissa().filter(|number| (of.min().into()..=of.max().into()).contains(number)) {
        Some(number) => Ok(i64::try_from(number).map_or_else(|_| Value::Decimal(number.into()), Value::Integer)),
        None => Err(ValueError::expected(format_args!("a whole number from {} to {}", of.min(), of.max()))),
    }
}

/// Nothing but digits, and few enough for an `i64`.
#[inline]
pub(super) fn short_unsigned(text: &str) -> Option<u64> {
    if !(1..=SAFE_DIGITS).contains(&text.len()) {
        return None;
    }
    text.bytes().try_fold(0, |number, byte| byte.is_ascii_digit().then(|| number * 10 + u64::from(byte - b'0')))
}

pub(super) fn decimal(text: &str) -> Result<Decimal, ValueError> {
    let too_many_digits = || ValueError::expected("a number of at most 28 digits");
    let Some(digits) = Digits::split(text) else {
        return match without_exponent(text) {
            Cow::Owned(written_out) => decimal(&written_out),
            _ if text.contains(['e', 'E']) && text.parse::<f64>().is_ok() => Err(too_many_digits()),
            _ => Err(not_a_number(text)),
        };
    };
    digits.to_decimal().or_else(|| digits.without_trailing_zeros().to_decimal()).ok_or_else(too_many_digits)
}

pub(super) fn float<F: FromStr + Into<f64>>(text: &str) -> Result<f64, ValueError> {
    let has_digits = text.bytes().any(|byte| byte.is_ascii_digit());
    let number = text.parse::<F>().ok().filter(|_| has_digits).ok_or_else(|| not_a_number(text))?.into();
    let is_zero =
        || !text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E')).any(|byte| matches!(byte, b'1'..=b'9'));
    if number.is_infinite() || (number == 0.0 && !is_zero()) {
        return Err(ValueError::expected(format_args!("a number that a {}-bit float can hold", size_of::<F>() * 8)));
    }
    Ok(number)
}

#[cold]
fn not_a_number(text: &str) -> ValueError {
    ValueError::expected(if text.contains(',') {
        "a number such as 1234.5, with a point for decimals and no comma"
    } else {
        "a number such as 1234.5"
    })
}

/// A number with its exponent written out. One that no integer or `Decimal` could hold is left as it is.
pub(crate) fn without_exponent(number: &str) -> Cow<'_, str> {
    const FURTHEST_SHIFT: usize = 64;
    let written_out = || {
        let (mantissa, exponent) = number.split_once(['e', 'E'])?;
        let shift = exponent.parse::<isize>().ok().filter(|shift| shift.unsigned_abs() <= FURTHEST_SHIFT)?;
        let Digits { is_negative, whole, fraction } = Digits::split(mantissa)?;
        let point = whole.len() as isize + shift;
        let digit = |place: isize| {
            let place = usize::try_from(place).ok()?;
            whole.get(place).or_else(|| fraction.get(place - whole.len())).copied()
        };
        let mut text = String::from(if is_negative { "-" } else { "" });
        for place in (point - 1).min(0)..point.max((whole.len() + fraction.len()) as isize) {
            text.extend((place == point).then_some('.'));
            text.push(digit(place).unwrap_or(b'0').into());
        }
        Some(text)
    };
    written_out().map_or(number.into(), Cow::Owned)
}
