//! Gives a value the form in which a database holds it.

use std::borrow::Cow;
use std::cmp::Ordering;

use chrono::{SubsecRound, Timelike};
use filter_spec::Value;
use filter_spec::tree::Inequality;
use filter_spec::value::Kind;

use crate::dialect::syntax::Syntax;
use crate::writer::{Field, Writer};

/// The nearest value that a column can hold.
pub struct Nearest<'v> {
    pub value: Cow<'v, Value<'v>>,
    /// How it stands to the value that was asked for.
    pub order: Ordering,
}

impl<'v> Nearest<'v> {
    #[inline]
    pub fn unchanged(value: &'v Value<'v>) -> Self {
        Self { value: Cow::Borrowed(value), order: Ordering::Equal }
    }

    pub fn exactly(value: Value<'v>) -> Self {
        Self { value: Cow::Owned(value), order: Ordering::Equal }
    }

    pub fn as_text(value: &Value<'_>) -> Self {
        Self::exactly(Value::Text(value.to_string().into()))
    }

    /// The inequality with the nearest value that holds for the same rows.
    pub fn side(&self, inequality: Inequality) -> &'static str {
        let is_above = matches!(inequality, Inequality::Greater | Inequality::GreaterOrEquals);
        match (self.order, is_above) {
            (Ordering::Equal, _) => inequality.symbol(),
            (Ordering::Less, true) => ">",
            (Ordering::Less, false) => "<=",
            (Ordering::Greater, true) => ">=",
            (Ordering::Greater, false) => "<",
        }
    }
}

/// Cuts a time short for a database that keeps microseconds. Only with `has_zone` does it stay an instant.
#[inline]
pub fn to_microseconds<'v>(value: &'v Value<'v>, has_zone: bool) -> Nearest<'v> {
    let (cut, nanosecond) = match *value {
        Value::Time(time) => (Value::Time(time.trunc_subsecs(6)), time.nanosecond()),
        Value::Timestamp(time) if has_zone => (Value::Instant(time.and_utc().trunc_subsecs(6)), time.nanosecond()),
        Value::Timestamp(time) => (Value::Timestamp(time.trunc_subsecs(6)), time.nanosecond()),
        Value::Instant(time) if has_zone => (Value::Instant(time.trunc_subsecs(6)), time.nanosecond()),
        Value::Instant(time) => (Value::Timestamp(time.naive_utc().trunc_subsecs(6)), time.nanosecond()),
        _ => return Nearest::unchanged(value),
    };
    Nearest {
        value: Cow::Owned(cut),
        order: if nanosecond.is_multiple_of(1000) { Ordering::Equal } else { Ordering::Less },
    }
}

/// Where an `f32` is kept as a double: the lower and the higher of its two spellings. 0.1 is stored as 0.1 from
/// SQL or JSON text, and as 0.10000000149 from an `f32`.
pub fn f32_spellings(field: &Field<'_>, value: &Value<'_>) -> Option<[Value<'static>; 2]> {
    let (Kind::Float32, &Value::Float(wide)) = (field.kind, value) else { return None };
    let short = (wide as f32).to_string().parse().ok().filter(|short: &f64| short.is_finite()).unwrap_or(wide);
    Some([short.min(wide), short.max(wide)].map(Value::Float))
}

/// An inequality that holds alike for both spellings of an `f32`.
pub fn order_of_f32(
    syntax: &dyn Syntax,
    sql: &mut Writer<'_>,
    field: &Field<'_>,
    side: Inequality,
    [low, high]: [Value<'_>; 2],
) {
    let includes_low = matches!(side, Inequality::GreaterOrEquals | Inequality::Less);
    syntax.value(sql, field);
    sql.operator(side.symbol()).bind(if includes_low { &low } else { &high });
}

/// Those of the values that the field can hold, as it holds them.
pub fn nearest_list<'v>(
    field: &Field<'_>,
    values: &'v [Value<'v>],
    holds_doubles: bool,
    nearest: fn(&Field<'_>, &'v Value<'v>) -> Nearest<'v>,
) -> Cow<'v, [Value<'v>]> {
    let is_plain = |value: &Value<'_>| matches!(value, Value::Integer(_) | Value::Text(_) | Value::Bool(_));
    if values.iter().all(is_plain) {
        return Cow::Borrowed(values);
    }
    let mut list = Vec::with_capacity(values.len());
    for value in values {
        match (f32_spellings(field, value).filter(|_| holds_doubles), nearest(field, value)) {
            (Some(both), _) => list.extend(both),
            (None, Nearest { value, order: Ordering::Equal }) => list.push(value.into_owned()),
            (None, _) => {}
        }
    }
    Cow::Owned(list)
}
