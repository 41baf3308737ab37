//! Standard SQL, for the dialects that need no workaround.

use std::ops::RangeInclusive;

use chrono::Datelike;
use filter_spec::__internal::Direction;
use filter_spec::Value;
use filter_spec::tree::{Inequality, Test};
use filter_spec::value::Kind;

use crate::dialect::syntax::{Negation, Write};
use crate::writer::{Field, Writer};

pub fn negation(field: &Field<'_>, test: &Test<'_>) -> Negation {
    let tests_elements = matches!(test, Test::ContainsAny(_) | Test::ContainsAll(_) | Test::Length(_));
    if field.can_be_null() || tests_elements { Negation::IsNotTrue } else { Negation::Not }
}

/// What surrounds a test so that it is never NULL.
pub fn is_true(is_negated: bool) -> (&'static str, &'static str) {
    ("(", if is_negated { ") IS NOT TRUE" } else { ") IS TRUE" })
}

pub fn exists(sql: &mut Writer<'_>, negated: bool, from: Write<'_>) {
    sql.push(if negated { "NOT EXISTS " } else { "EXISTS " }).subquery(|sql| from(sql.push("SELECT 1")));
}

/// ` IN (…)` for a list that is not empty. Repeating the last value leaves few lengths, and so few statements to cache.
pub fn padded(sql: &mut Writer<'_>, list: &[Value<'_>], bind: impl Fn(&mut Writer<'_>, &Value<'_>)) {
    let length = list.len().next_power_of_two().min(list.len().next_multiple_of(128));
    let values = (0..length).map(|index| &list[index.min(list.len() - 1)]);
    sql.push(" IN (").each(values, ", ", |sql, value| bind(sql, value)).push(")");
}

/// An index serves only the database's own place for NULL, so this says nothing unless NULL has to move.
pub fn order_by_key(sql: &mut Writer<'_>, value: Write<'_>, direction: Direction, moves_nulls: bool) {
    sql.with(value).push(if direction.descending { " DESC" } else { "" });
    if moves_nulls {
        sql.push(if direction.nulls_first { " NULLS FIRST" } else { " NULLS LAST" });
    }
}

/// `None` is equality.
pub fn symbol(side: Option<Inequality>) -> &'static str {
    side.map_or("=", Inequality::symbol)
}

/// Whether a cursor's value has the type of a key of this kind.
pub fn fits_typed_column(value: &Value<'_>, kind: Kind, years: RangeInclusive<i32>) -> bool {
    match (value, kind) {
        (Value::Date(day), Kind::Date) => years.contains(&day.year()),
        (Value::Instant(time), Kind::Timestamp | Kind::Instant) => years.contains(&time.year()),
        (Value::Timestamp(time), Kind::Timestamp | Kind::Instant) => years.contains(&time.year()),
        (Value::Null, _)
        | (Value::Text(_), Kind::Text)
        | (
            Value::Integer(_) | Value::Decimal(_) | Value::Float(_),
            Kind::Integer(_) | Kind::Decimal | Kind::Float32 | Kind::Float64,
        )
        | (Value::Bool(_), Kind::Bool)
        | (Value::Time(_), Kind::Time)
        | (Value::Uuid(_), Kind::Uuid)
        | (Value::IpAddress(_), Kind::IpAddress)
        | (Value::Bytes(_), Kind::Bytes) => true,
        _ => false,
    }
}
