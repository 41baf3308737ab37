//! `YEAR`, which holds 0 and the years 1901 to 2155, and can't be told from other integers without the catalogue.
//!
//! The server stores a number in that type to compare it. So 6 becomes 2006, and in an index any other number that is
//! no year becomes 0. The tests that make up for this change nothing for another integer column, nor for its index.

use filter_spec::tree::Inequality;
use filter_spec::value::Kind;
use filter_spec::{Dialect, SqlPiece, Value};

use crate::writer::Field;

/// An aggregate or a subquery is compared as a number. Other computed SQL may be no more than a column's name.
fn may_be_year(field: &Field<'_>) -> bool {
    let has_subquery = |piece: &SqlPiece| matches!(piece, SqlPiece::Sql(sql) if sql.to_lowercase().contains("select"));
    let may_be_column = || match field.column.and_then(|column| column.computed_sql(Dialect::MySql)) {
        Some(pieces) => !pieces.iter().any(has_subquery),
        None => field.is_stored_column(),
    };
    matches!(field.kind, Kind::Integer(of) if of.max() > u8::MAX.into()) && may_be_column()
}

/// Whether the value might be taken for a year of two digits.
pub fn may_be_short(field: &Field<'_>, value: &Value<'_>) -> bool {
    matches!(value, Value::Integer(1..=99)) && may_be_year(field)
}

/// What makes an inequality with this value right for a `YEAR`: a word, and after the field, a second inequality.
pub fn guard(field: &Field<'_>, side: Inequality, value: &Value<'_>) -> Option<[&'static str; 2]> {
    let is_above = matches!(side, Inequality::Greater | Inequality::GreaterOrEquals);
    let guard = match (value, is_above) {
        (Value::Integer(1..=99), true) => [" OR ", " >= 1901"],
        (Value::Integer(1..=99), false) => [" AND ", " < 1901"],
        (Value::Integer(100..=1900), true) => [" AND ", " > 0"],
        (Value::Integer(100..=1900), false) => [" OR ", " <= 0"],
        (Value::Integer(2156..), true) => [" AND ", " > 2155"],
        (Value::Integer(2156..), false) => [" OR ", " <= 2155"],
        _ => return None,
    };
    may_be_year(field).then_some(guard)
}
