//! Values as MySQL holds them.

use std::borrow::Cow;

use chrono::Timelike;
use filter_spec::value::Kind;
use filter_spec::{Dialect, Value};

use crate::dialect::common::{self, Nearest};
use crate::writer::Field;

#[inline]
pub fn nearest<'v>(field: &Field<'_>, value: &'v Value<'v>) -> Nearest<'v> {
    let is_text = || field.is_json_or_element() || field.is_stored_as_text(Dialect::MySql);
    match value {
        Value::Enum(variant) => Nearest::exactly(variant.stored()),
        Value::Uuid(_) | Value::Date(_) | Value::Time(_) if is_text() => Nearest::as_text(value),
        Value::Uuid(id) => Nearest::exactly(Value::Bytes(id.as_bytes().to_vec().into())),
        Value::IpAddress(address) => Nearest::exactly(common::address_key(*address)),
        _ => common::to_microseconds(value, false),
    }
}

pub fn nearest_list<'v>(field: &Field<'_>, values: &'v [Value<'v>]) -> Cow<'v, [Value<'v>]> {
    let mut list = common::nearest_list(field, values, field.is_json_or_element(), nearest);
    // One negative number in a list makes MySQL mistake the large unsigned ones.
    let is_negative = |value: &Value<'_>| matches!(value, Value::Integer(..0));
    if matches!(field.kind, Kind::Integer(of) if of.min() == 0) && list.iter().any(is_negative) {
        list.to_mut().retain(|value| !is_negative(value));
    }
    list
}

/// Whether MySQL, to look this stored value up in an index, might round it to a column of fewer decimals. It then
/// takes the rounded value's rows for equal, and with a time of day it also moves the edge of a range.
pub fn may_be_rounded(value: &Value<'_>) -> bool {
    match value {
        Value::Time(time) => time.nanosecond() != 0,
        Value::Timestamp(time) => time.nanosecond() != 0,
        _ => false,
    }
}
