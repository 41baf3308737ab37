//! MySQL and MariaDB.

use chrono::{NaiveDateTime, SubsecRound};
use filter_spec::value::Kind;
use filter_spec::{Dialect, Value};

use super::{Portable, Rewriter, typed_cursor_value};
use crate::sql::Bind;
use crate::writer::Field;

pub(super) struct MySql;

impl Portable for MySql {
    /// Without a cast, text is compared with a number as a double, and with an expression as text.
    fn bind(&self, sql: &mut Rewriter, bind: Bind<'_>) {
        let Bind::Value(value) = bind else { unreachable!("only PostgreSQL has arrays and text with no type") };
        match value {
            Value::Decimal(number) => sql.push("CAST(").text(number).push(" AS DECIMAL(65, 30))"),
            Value::Date(day) => sql.push("CAST(").text(day).push(" AS DATE)"),
            Value::Time(time) => sql.push("CAST(").text(time.trunc_subsecs(6)).push(" AS TIME(6))"),
            Value::Timestamp(time) => timestamp(sql, *time),
            Value::Instant(time) => timestamp(sql, time.naive_utc()),
            Value::Uuid(id) => sql.value(Value::Bytes(id.as_bytes().to_vec().into())),
            other => sql.text(other),
        };
    }

    fn cursor_value(&self, field: &Field<'_>, value: Value<'static>) -> Option<Value<'static>> {
        match (&value, field.kind) {
            // Drivers read the zero date as NULL.
            (Value::Null, Kind::Date | Kind::Timestamp | Kind::Instant) => None,
            _ => typed_cursor_value(Dialect::MySql, field, value),
        }
    }
}

fn timestamp(sql: &mut Rewriter, time: NaiveDateTime) -> &mut Rewriter {
    sql.push("CAST(").text(time.trunc_subsecs(6)).push(" AS DATETIME(6))")
}
