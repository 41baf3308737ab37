//! SQLite, which has no other types than those that any driver binds.

use filter_spec::value::Kind;
use filter_spec::{Dialect, Value};

use super::{Portable, Rewriter};
use crate::sql::Bind;
use crate::writer::Field;

pub(super) struct Sqlite;

impl Portable for Sqlite {
    /// Only the values of custom operators and of computed columns get here. They are spelled as sqlx stores them.
    fn bind(&self, sql: &mut Rewriter, bind: Bind<'_>) {
        let Bind::Value(value) = bind else { unreachable!("only PostgreSQL has arrays and text with no type") };
        match value {
            Value::Decimal(number) => sql.value(Value::Float(number.to_string().parse().unwrap_or_default())),
            Value::Timestamp(time) => sql.text(time),
            Value::Instant(time) => sql.text(time.naive_utc()),
            Value::Uuid(id) => sql.value(Value::Bytes(id.as_bytes().to_vec().into())),
            other => sql.text(other),
        };
    }

    fn cursor_value(&self, field: &Field<'_>, value: Value<'static>) -> Option<Value<'static>> {
        Some(match (value, field.kind) {
            (Value::Bool(flag), Kind::Bool) => Value::Integer(flag.into()),
            (Value::Date(day), Kind::Date) => Value::Text(day.to_string().into()),
            (Value::Uuid(id), Kind::Uuid) if field.is_stored_as_text(Dialect::Sqlite) => {
                Value::Text(id.to_string().into())
            }
            (Value::Uuid(id), Kind::Uuid) => Value::Bytes(id.as_bytes().to_vec().into()),
            (value @ Value::Null, _)
            | (value @ Value::Integer(_), Kind::Integer(_))
            | (value @ Value::Float(_), Kind::Float64)
            | (value @ Value::Text(_), Kind::Text)
            | (value @ Value::Bytes(_), Kind::Bytes) => value,
            // A time sorts by its spelling, and a decimal by its double. Neither is left in what was read.
            _ => return None,
        })
    }
}
