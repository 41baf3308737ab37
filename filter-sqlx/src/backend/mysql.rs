//! MySQL and MariaDB.

use filter_spec::{Dialect, Scalar, Value};
use sqlx::error::BoxDynError;
use sqlx::mysql::MySqlRow;
use sqlx::{Decode, MySql, MySqlConnection, Row, Type, TypeInfo, ValueRef};

use super::{Backend, Connection, Driver, Target, unbindable};
use crate::sql::Bind;

impl Backend for MySql {
    const DIALECT: Dialect = Dialect::MySql;
}

impl Connection for MySqlConnection {
    type Backend = MySql;
}

impl Driver for MySql {
    #[inline]
    fn bind(target: &mut impl Target<Self>, bind: Bind<'_>) -> Result<(), sqlx::Error> {
        match bind {
            Bind::Value(Value::Bool(value)) => target.add(value),
            Bind::Value(Value::Integer(number)) => target.add(number),
            Bind::Value(Value::Float(number)) => target.add(number),
            Bind::Value(Value::Decimal(number)) => target.add(number),
            Bind::Value(Value::Text(text)) => target.add(&**text),
            Bind::Value(Value::Bytes(bytes)) => target.add(&**bytes),
            Bind::Value(Value::Date(day)) => target.add(day),
            Bind::Value(Value::Time(time)) => target.add(time),
            // sqlx sets each session to UTC.
            Bind::Value(Value::Timestamp(time)) => target.add(time),
            Bind::Value(Value::Instant(instant)) => target.add(instant.naive_utc()),
            Bind::Value(Value::Uuid(id)) => target.add(id),
            _ => unbindable(bind),
        }
    }

    fn cell(row: &MySqlRow, index: usize) -> Result<Value<'_>, BoxDynError> {
        let cell = row.try_get_raw(index)?;
        if cell.is_null() {
            return Ok(Value::Null);
        }
        let sql_type = cell.type_info().into_owned();
        Ok(match sql_type.name() {
            // sqlx gives this name to every `TINYINT(1)`.
            "BOOLEAN" if <u8 as Type<Self>>::compatible(&sql_type) => {
                Value::Integer(<u8 as Decode<Self>>::decode(cell)?.into())
            }
            "BIGINT" | "INT" | "MEDIUMINT" | "SMALLINT" | "TINYINT" | "BOOLEAN" => {
                Value::Integer(Decode::<Self>::decode(cell)?)
            }
            "VARCHAR" | "CHAR" | "TEXT" | "ENUM" | "JSON" => Value::Text(<&str as Decode<Self>>::decode(cell)?.into()),
            "DECIMAL" => Value::Decimal(<&str as Decode<Self>>::decode(cell)?.parse()?),
            "DOUBLE" => Value::Float(Decode::<Self>::decode(cell)?),
            "FLOAT" => Value::Float(<f32 as Decode<Self>>::decode(cell)?.into()),
            "DATE" => Value::Date(Decode::<Self>::decode(cell)?),
            "TIME" => Value::Time(Decode::<Self>::decode(cell)?),
            "DATETIME" | "TIMESTAMP" => Value::Timestamp(Decode::<Self>::decode(cell)?),
            name if name.ends_with("UNSIGNED") || name == "BIT" || name == "YEAR" => {
                <u64 as Decode<Self>>::decode(cell)?.to_value().into_owned()
            }
            // Text with a binary collation comes as bytes too.
            _ => Value::Bytes(<&[u8] as Decode<Self>>::decode(cell)?.into()),
        })
    }

    super::fetch!();
}
