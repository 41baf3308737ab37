//! PostgreSQL.

use chrono::{DateTime, NaiveDate, TimeDelta, Utc};
use filter_spec::{Dialect, Value};
use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::postgres::types::Oid;
use sqlx::postgres::{PgArgumentBuffer, PgBindIterExt, PgRow, PgTypeInfo, PgTypeKind, PgValueRef};
use sqlx::{Decode, Encode, PgConnection, Postgres, Row, Type, ValueRef};

use super::{Backend, Connection, Driver, Target, unbindable};
use crate::sql::Bind;

impl Backend for Postgres {
    const DIALECT: Dialect = Dialect::Postgres;
}

impl Connection for PgConnection {
    type Backend = Postgres;
}

/// Binds a value or an array, whose type is that of its first value.
macro_rules! bind_by_type {
    ($target:ident, $bind:ident, $($variant:ident($inner:ident) => $encoded:expr,)*) => {
        match $bind {
            $(Bind::Value(Value::$variant($inner)) => $target.add($encoded),)*
            $(Bind::Array(values @ [Value::$variant(_), ..]) => {
                let items = values.iter().map(|value| if let Value::$variant($inner) = value { Some($encoded) } else { None });
                $target.add(items.bind_iter())
            })*
            Bind::Untyped(text) => $target.add(Untyped(text)),
            _ => unbindable($bind),
        }
    };
}

impl Driver for Postgres {
    #[inline]
    fn bind(target: &mut impl Target<Self>, bind: Bind<'_>) -> Result<(), sqlx::Error> {
        bind_by_type! { target, bind,
            Bool(value) => *value,
            Integer(number) => *number,
            Float(number) => *number,
            Decimal(number) => *number,
            Text(text) => &**text,
            Bytes(bytes) => &**bytes,
            Date(day) => *day,
            Time(time) => *time,
            Timestamp(time) => *time,
            Instant(instant) => *instant,
            Uuid(id) => *id,
        }
    }

    fn cell(row: &PgRow, index: usize) -> Result<Value<'_>, BoxDynError> {
        decode(row.try_get_raw(index)?)
    }

    super::fetch!();
}

/// The numbers that `pg_type` gives to the built-in types.
mod oid {
    pub const BOOL: u32 = 16;
    pub const BYTEA: u32 = 17;
    pub const INT8: u32 = 20;
    pub const INT2: u32 = 21;
    pub const INT4: u32 = 23;
    pub const TEXT: u32 = 25;
    pub const FLOAT4: u32 = 700;
    pub const FLOAT8: u32 = 701;
    pub const UNKNOWN: u32 = 705;
    pub const CHAR: u32 = 1042;
    pub const VARCHAR: u32 = 1043;
    pub const DATE: u32 = 1082;
    pub const TIME: u32 = 1083;
    pub const TIMESTAMP: u32 = 1114;
    pub const TIMESTAMPTZ: u32 = 1184;
    pub const NUMERIC: u32 = 1700;
    pub const UUID: u32 = 2950;
    pub const JSONB: u32 = 3802;
}

fn decode(cell: PgValueRef<'_>) -> Result<Value<'_>, BoxDynError> {
    if cell.is_null() {
        return Ok(Value::Null);
    }
    let type_oid = cell.type_info().oid();
    decode_as(cell, type_oid)
}

#[inline]
fn decode_as(cell: PgValueRef<'_>, type_oid: Option<Oid>) -> Result<Value<'_>, BoxDynError> {
    Ok(match type_oid.map_or(0, |oid| oid.0) {
        oid::INT2 | oid::INT4 | oid::INT8 => Value::Integer(Decode::<Postgres>::decode(cell)?),
        oid::TEXT | oid::VARCHAR => Value::Text(cell.as_str()?.into()),
        // The padding is no part of the value: a comparison with text leaves it out.
        oid::CHAR => Value::Text(cell.as_str()?.trim_end_matches(' ').into()),
        oid::BOOL => Value::Bool(Decode::<Postgres>::decode(cell)?),
        oid::NUMERIC => Value::Decimal(Decode::<Postgres>::decode(cell)?),
        oid::FLOAT8 => Value::Float(Decode::<Postgres>::decode(cell)?),
        oid::FLOAT4 => Value::Float(<f32 as Decode<Postgres>>::decode(cell)?.into()),
        // sqlx's own decoding of these two panics on `infinity`.
        oid::DATE => Value::Date(since_2000(TimeDelta::try_days(Decode::<Postgres>::decode(cell)?))?.date_naive()),
        oid::TIMESTAMP | oid::TIMESTAMPTZ => {
            Value::Instant(since_2000(Some(TimeDelta::microseconds(Decode::<Postgres>::decode(cell)?)))?)
        }
        oid::TIME => Value::Time(Decode::<Postgres>::decode(cell)?),
        oid::UUID => Value::Uuid(Decode::<Postgres>::decode(cell)?),
        oid::BYTEA => Value::Bytes(cell.as_bytes()?.into()),
        // The text follows a byte for the format's version.
        oid::JSONB => Value::Text(cell.as_str()?.get(1..).unwrap_or_default().into()),
        _ if matches!(cell.type_info().kind(), PgTypeKind::Array(_)) => Value::List(
            <Vec<Element> as Decode<Postgres>>::decode(cell)?.into_iter().map(|element| element.0).collect(),
        ),
        // Enums, `json` and `citext` are sent as their text.
        _ => Value::Text(cell.as_str()?.into()),
    })
}

fn since_2000(time: Option<TimeDelta>) -> Result<DateTime<Utc>, &'static str> {
    let epoch = NaiveDate::from_yo_opt(2000, 1).and_then(|day| day.and_hms_opt(0, 0, 0));
    let time = epoch.zip(time).and_then(|(epoch, time)| epoch.and_utc().checked_add_signed(time));
    time.ok_or("the date is infinite, or beyond chrono's range")
}

/// An element of an array of any type.
struct Element(Value<'static>);

impl Type<Postgres> for Element {
    fn type_info() -> PgTypeInfo {
        Untyped::type_info()
    }
}

impl Decode<'_, Postgres> for Element {
    fn decode(cell: PgValueRef<'_>) -> Result<Self, BoxDynError> {
        if cell.is_null() {
            return Ok(Self(Value::Null));
        }
        // The server gives a column's base type in place of its domain, but not an element's.
        let type_oid = base_type(&cell.type_info()).oid();
        decode_as(cell, type_oid).map(|value| Self(value.into_owned()))
    }
}

fn base_type(of: &PgTypeInfo) -> &PgTypeInfo {
    if let PgTypeKind::Domain(base) = of.kind() { base_type(base) } else { of }
}

/// Text whose type the server infers, as it does for a quoted literal.
struct Untyped<'t>(&'t str);

impl Type<Postgres> for Untyped<'_> {
    fn type_info() -> PgTypeInfo {
        PgTypeInfo::with_oid(Oid(oid::UNKNOWN))
    }
}

impl Encode<'_, Postgres> for Untyped<'_> {
    fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
        Encode::<Postgres>::encode_by_ref(&self.0, buffer)
    }
}
