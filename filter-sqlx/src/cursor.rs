//! Cursors: a row's sort values as text that is safe in a URL.
//!
//! Users store cursors, so every later release must read this format. Inside the [envelope](filter_spec::__private::cursor),
//! version 1 is:
//!
//! | bytes | meaning |
//! |---|---|
//! | 1 | the version |
//! | 1 | 0 for the rows after this one, 1 for those before |
//! | 4 | CRC-32 of the sort; see [`fingerprint`] |
//! | any | for each sort key, a tag and its value; see [`write_value`] |
//!
//! Numbers are big-endian.

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime, Timelike};
use filter_spec::__private::cursor::{CRC, DAMAGED, open, seal};
use filter_spec::value::Kind;
use filter_spec::{Dialect, Value};
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::sql::{Order, sort_kind};

const VERSION: u8 = 1;

pub(crate) struct Cursor {
    pub is_backward: bool,
    /// One for each key of the order.
    pub values: Vec<Value<'static>>,
}

impl Cursor {
    pub fn encode(&self, order: &Order) -> String {
        let mut bytes = vec![VERSION, self.is_backward.into()];
        bytes.extend(fingerprint(order));
        self.values.iter().for_each(|value| write_value(&mut bytes, value));
        seal(bytes)
    }

    /// Fails with what to tell the client.
    pub fn decode(text: &str, order: &Order, dialect: Dialect) -> Result<Self, &'static str> {
        let contents = open(text).ok_or(DAMAGED)?;
        let mut body = contents.as_slice();
        let is_backward = match take(&mut body).ok_or(DAMAGED)? {
            [VERSION, direction @ (0 | 1)] => direction == 1,
            [VERSION, _] => return Err(DAMAGED),
            _ => return Err("this cursor has a format that this server does not know; start from the first page"),
        };
        if take(&mut body) != Some(fingerprint(order)) {
            return Err("this cursor is from another sort; keep the sort, or start from the first page");
        }
        let values =
            order.keys.iter().map(|key| read_value(&mut body).filter(|value| fits(value, sort_kind(key), dialect)));
        let values = values.collect::<Option<_>>().ok_or(DAMAGED)?;
        if body.is_empty() { Ok(Self { is_backward, values }) } else { Err(DAMAGED) }
    }
}

/// For each key: its relations, field and JSON keys, each followed by NUL, then one byte of options.
fn fingerprint(order: &Order) -> [u8; 4] {
    let mut digest = CRC.digest();
    for key in &order.keys {
        let fields =
            key.relations.iter().map(|relation| relation.name).chain(key.operand.column().map(|column| column.name));
        for name in fields.chain(key.operand.keys()) {
            digest.update(name.as_bytes());
            digest.update(&[0]);
        }
        let options = [key.direction.descending, key.direction.nulls_first, key.ignore_case];
        digest.update(&[options.into_iter().fold(1, |byte, option| byte << 1 | u8::from(option))]);
    }
    digest.finalize().to_be_bytes()
}

/// Equal values give equal bytes.
pub(crate) fn write_value(bytes: &mut Vec<u8>, value: &Value<'_>) {
    let mut write = |tag: u8, parts: &[&[u8]]| {
        bytes.push(tag);
        parts.iter().for_each(|part| bytes.extend_from_slice(part));
    };
    let length = |data: &[u8]| (data.len() as u32).to_be_bytes();
    match value {
        Value::Bool(value) => write(1, &[&[u8::from(*value)]]),
        Value::Integer(number) => write(2, &[&number.to_be_bytes()]),
        Value::Float(number) => write(3, &[&number.to_be_bytes()]),
        Value::Decimal(number) => {
            let number = number.normalize();
            write(4, &[&number.mantissa().to_be_bytes(), &[number.scale() as u8]]);
        }
        Value::Text(text) => write(5, &[&length(text.as_bytes()), text.as_bytes()]),
        Value::Bytes(data) => write(6, &[&length(data), data]),
        Value::Date(day) => write(7, &[&day.num_days_from_ce().to_be_bytes()]),
        Value::Time(time) => {
            write(8, &[&time.num_seconds_from_midnight().to_be_bytes(), &time.nanosecond().to_be_bytes()])
        }
        Value::Timestamp(time) => write_value(bytes, &Value::Instant(time.and_utc())),
        Value::Instant(time) => write(9, &[&time.timestamp().to_be_bytes(), &time.nanosecond().to_be_bytes()]),
        Value::Uuid(id) => write(10, &[id.as_bytes()]),
        Value::Enum(variant) => write_value(bytes, &variant.stored()),
        // NULL. Lists and whole documents do not sort.
        _ => write(0, &[]),
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn read_value(bytes: &mut &[u8]) -> Option<Value<'static>> {
    let sized = |bytes: &mut &[u8]| {
        let length = u32::from_be_bytes(take(bytes)?).try_into().ok()?;
        bytes.split_off(..length).map(<[u8]>::to_vec)
    };
    let nanosecond =
        |bytes: &mut &[u8]| take(bytes).map(u32::from_be_bytes).filter(|&nanosecond| nanosecond < 1_000_000_000);
    Some(match take(bytes)? {
        [0] => Value::Null,
        [1] => Value::Bool(take(bytes)? != [0]),
        [2] => Value::Integer(i64::from_be_bytes(take(bytes)?)),
        [3] => Value::Float(f64::from_be_bytes(take(bytes)?)),
        [4] => {
            let (mantissa, [scale]) = (i128::from_be_bytes(take(bytes)?), take(bytes)?);
            Value::Decimal(Decimal::try_from_i128_with_scale(mantissa, scale.into()).ok()?)
        }
        [5] => Value::Text(String::from_utf8(sized(bytes)?).ok()?.into()),
        [6] => Value::Bytes(sized(bytes)?.into()),
        [7] => Value::Date(NaiveDate::from_num_days_from_ce_opt(i32::from_be_bytes(take(bytes)?))?),
        [8] => Value::Time(NaiveTime::from_num_seconds_from_midnight_opt(
            u32::from_be_bytes(take(bytes)?),
            nanosecond(bytes)?,
        )?),
        [9] => Value::Instant(DateTime::from_timestamp(i64::from_be_bytes(take(bytes)?), nanosecond(bytes)?)?),
        [10] => Value::Uuid(Uuid::from_bytes(take(bytes)?)),
        _ => return None,
    })
}

/// Whether the database takes this value for a key of this kind. A forged cursor must not cause its error.
fn fits(value: &Value<'_>, kind: Kind, dialect: Dialect) -> bool {
    let years = if dialect == Dialect::Postgres { -4000..=200_000 } else { 0..=9999 };
    match (value, kind) {
        (Value::Null, _) => true,
        // Any column can hold any of SQLite's four types.
        (Value::Integer(_) | Value::Float(_) | Value::Text(_) | Value::Bytes(_), _) if dialect == Dialect::Sqlite => {
            true
        }
        _ if dialect == Dialect::Sqlite => false,
        (Value::Text(text), Kind::Text) => dialect != Dialect::Postgres || !text.contains('\0'),
        (Value::Float(number), Kind::Float32 | Kind::Float64) => dialect == Dialect::Postgres || number.is_finite(),
        (Value::Date(day), Kind::Date) => years.contains(&day.year()),
        (Value::Instant(time), Kind::Timestamp | Kind::Instant) => years.contains(&time.year()),
        (Value::Integer(_) | Value::Decimal(_), Kind::Integer(_) | Kind::Decimal)
        | (Value::Bool(_), Kind::Bool)
        | (Value::Time(_), Kind::Time)
        | (Value::Uuid(_), Kind::Uuid)
        | (Value::Bytes(_), Kind::Bytes) => true,
        _ => false,
    }
}
