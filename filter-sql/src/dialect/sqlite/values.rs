//! Values as SQLite holds them: integers, doubles, text and blobs.

use std::borrow::Cow;
use std::cmp::Ordering;

use filter_spec::{Dialect, Value};
use rust_decimal::Decimal;

use super::time;
use crate::dialect::common::{self, Nearest};
use crate::writer::Field;

pub fn nearest<'v>(field: &Field<'_>, value: &'v Value<'v>) -> Nearest<'v> {
    let text = |text: String| Nearest::exactly(Value::Text(text.into()));
    match *value {
        Value::Enum(variant) => Nearest::exactly(variant.stored()),
        Value::Decimal(number) => {
            let (value, order) = nearest_number(number);
            Nearest { value: Cow::Owned(value), order }
        }
        Value::Uuid(_) if field.is_json_or_element() || field.is_stored_as_text(Dialect::Sqlite) => {
            Nearest::as_text(value)
        }
        Value::Uuid(id) => Nearest::exactly(Value::Bytes(id.as_bytes().to_vec().into())),
        Value::IpAddress(address) => Nearest::exactly(common::address_key(address)),
        Value::Date(day) => text(time::day(day)),
        Value::Time(time) => text(time::key(time)),
        Value::Timestamp(time) => text(time::key(time)),
        Value::Instant(instant) => text(time::key(instant.naive_utc())),
        _ => Nearest::unchanged(value),
    }
}

/// A double stands for the shortest decimal that reads as it.
fn nearest_number(number: Decimal) -> (Value<'static>, Ordering) {
    const EXACT_DIGITS: i128 = 10_i128.pow(15);
    const EXACT_POWERS_OF_TEN: u32 = 22;
    if number.mantissa().abs() < EXACT_DIGITS && number.scale() <= EXACT_POWERS_OF_TEN {
        return (Value::Float(number.mantissa() as f64 / 10_i128.pow(number.scale()) as f64), Ordering::Equal);
    }
    let floor = number.floor();
    // From 2^52 on, doubles have no fraction, and integers are finer.
    if let Some(whole) = i64::try_from(floor).ok().filter(|whole| floor == number || whole.unsigned_abs() >= 1 << 52) {
        return (Value::Integer(whole), floor.cmp(&number));
    }
    let double: f64 = number.to_string().parse().unwrap_or_default();
    let beyond = if number.is_sign_negative() { Ordering::Less } else { Ordering::Greater };
    (Value::Float(double), double.to_string().parse::<Decimal>().map_or(beyond, |nearest| nearest.cmp(&number)))
}

/// The least value above all text with this prefix. Any blob is above all text.
pub fn above_prefix(prefix: &str) -> Value<'static> {
    let next = |(at, letter): (usize, char)| Some((at, (letter..=char::MAX).nth(1)?));
    match prefix.char_indices().rev().find_map(next) {
        Some((at, letter)) => Value::Text(prefix[..at].chars().chain([letter]).collect()),
        None => Value::Bytes(Vec::new().into()),
    }
}
