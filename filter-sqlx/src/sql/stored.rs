//! Gives a value the form in which a database holds it.

use std::borrow::Cow;
use std::cmp::Ordering;

use chrono::{SubsecRound, Timelike};
use filter_spec::tree::Inequality;
use filter_spec::value::Kind;
use filter_spec::{Dialect, Value};
use rust_decimal::Decimal;

use super::{Subject, sqlite_time};

/// The nearest value that a column can hold.
pub(super) struct Stored<'v> {
    pub value: Cow<'v, Value<'v>>,
    /// How it stands to the value that was asked for.
    pub order: Ordering,
}

impl Stored<'_> {
    /// The inequality with the nearest value that holds for the same rows.
    pub fn side(&self, asked: Inequality) -> Inequality {
        let is_above = matches!(asked, Inequality::Greater | Inequality::GreaterOrEquals);
        match (self.order, is_above) {
            (Ordering::Equal, _) => asked,
            (Ordering::Less, true) => Inequality::Greater,
            (Ordering::Less, false) => Inequality::LessOrEquals,
            (Ordering::Greater, true) => Inequality::GreaterOrEquals,
            (Ordering::Greater, false) => Inequality::Less,
        }
    }
}

/// Whether every value of this subject is stored as it is.
#[inline]
pub(super) fn is_plain(value: &Value<'_>) -> bool {
    matches!(value, Value::Integer(_) | Value::Text(_) | Value::Bool(_) | Value::Float(_))
}

#[inline]
pub(super) fn stored<'v>(dialect: Dialect, subject: Subject<'_>, value: &'v Value<'v>) -> Stored<'v> {
    let converted = if is_plain(value) { None } else { convert(dialect, subject, value) };
    match converted {
        Some((value, order)) => Stored { value: Cow::Owned(value), order },
        None => Stored { value: Cow::Borrowed(value), order: Ordering::Equal },
    }
}

fn convert(dialect: Dialect, subject: Subject<'_>, value: &Value<'_>) -> Option<(Value<'static>, Ordering)> {
    let exactly = |value| Some((value, Ordering::Equal));
    let below = |nanosecond: u32| if nanosecond.is_multiple_of(1000) { Ordering::Equal } else { Ordering::Less };
    let as_text = subject.is_stored_in_json(dialect) || subject.is_stored_as_text(dialect);
    match *value {
        Value::Enum(variant) => exactly(variant.stored()),
        Value::Decimal(number) if dialect == Dialect::Sqlite => Some(sqlite_number(number)),
        Value::Time(time) if dialect == Dialect::Sqlite => exactly(Value::Text(sqlite_time::key(time).into())),
        Value::Uuid(_) | Value::Date(_) | Value::Time(_) if as_text => exactly(Value::Text(value.to_string().into())),
        Value::Uuid(id) if dialect != Dialect::Postgres => exactly(Value::Bytes(id.as_bytes().to_vec().into())),
        Value::Date(day) if dialect == Dialect::Sqlite => exactly(Value::Text(sqlite_time::day(day).into())),
        // PostgreSQL and MySQL keep microseconds.
        Value::Time(time) => Some((Value::Time(time.trunc_subsecs(6)), below(time.nanosecond()))),
        Value::Timestamp(time) => convert(dialect, subject, &Value::Instant(time.and_utc())),
        Value::Instant(instant) => match (dialect, subject.kind) {
            (Dialect::Sqlite, _) => exactly(Value::Text(sqlite_time::key(instant.naive_utc()).into())),
            (Dialect::Postgres, Kind::Instant) => {
                Some((Value::Instant(instant.trunc_subsecs(6)), below(instant.nanosecond())))
            }
            _ => Some((Value::Timestamp(instant.naive_utc().trunc_subsecs(6)), below(instant.nanosecond()))),
        },
        _ => None,
    }
}

/// SQLite has integers and doubles. A double stands for the shortest decimal that reads as it.
fn sqlite_number(number: Decimal) -> (Value<'static>, Ordering) {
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

/// Where an `f32` is kept as a double: the lower and the higher of its two spellings. 0.1 is stored as 0.1 from
/// SQL or JSON text, and as 0.10000000149 from an `f32`.
pub(super) fn spellings_of_f32(
    dialect: Dialect,
    subject: Subject<'_>,
    value: &Value<'_>,
) -> Option<[Value<'static>; 2]> {
    let is_double = dialect == Dialect::Sqlite || subject.is_stored_in_json(dialect);
    match (subject.kind, value) {
        (Kind::Float32, &Value::Float(wide)) if is_double => {
            let short = (wide as f32).to_string().parse().ok().filter(|short: &f64| short.is_finite()).unwrap_or(wide);
            Some([short.min(wide), short.max(wide)].map(Value::Float))
        }
        _ => None,
    }
}

/// Whether MySQL, to look this stored value up in an index, might round it to a column of fewer decimals. It then
/// takes the rounded value's rows for equal, and with a time of day it also moves the edge of a range.
#[inline]
pub(super) fn may_be_rounded(dialect: Dialect, value: &Value<'_>) -> bool {
    match (dialect, value) {
        (Dialect::MySql, Value::Time(time)) => time.nanosecond() != 0,
        (Dialect::MySql, Value::Timestamp(time)) => time.nanosecond() != 0,
        _ => false,
    }
}

/// The values that a column can hold, all of one type on PostgreSQL.
pub(super) fn stored_list<'v>(dialect: Dialect, subject: Subject<'_>, values: &'v [Value<'v>]) -> Cow<'v, [Value<'v>]> {
    // One negative number in a list makes MySQL mistake the large unsigned ones.
    let is_unsigned = dialect == Dialect::MySql && matches!(subject.kind, Kind::Integer(of) if of.min() == 0);
    let is_below_range = |value: &Value<'_>| is_unsigned && matches!(value, Value::Integer(..0));
    if !matches!(subject.kind, Kind::Float32) && values.iter().all(|value| is_plain(value) && !is_below_range(value)) {
        return Cow::Borrowed(values);
    }
    let has_decimals = dialect == Dialect::Postgres && values.iter().any(|value| matches!(value, Value::Decimal(_)));
    let mut list = Vec::with_capacity(values.len());
    for value in values.iter().filter(|value| !is_below_range(value)) {
        let nearest = stored(dialect, subject, value);
        match (spellings_of_f32(dialect, subject, value), value) {
            (Some(both), _) => list.extend(both),
            (_, &Value::Integer(number)) if has_decimals => list.push(Value::Decimal(number.into())),
            _ => list.extend(nearest.order.is_eq().then(|| nearest.value.into_owned())),
        }
    }
    Cow::Owned(list)
}
