//! IP addresses in a column of text, where one address of version 6 has many spellings.

use std::net::IpAddr;

use filter_spec::Value;

use crate::dialect::syntax::Syntax;
use crate::writer::{Field, Writer};

/// The number of bytes in the address, and then those bytes. Keys are ordered as `IpAddr` and `inet` are.
pub fn address_key(address: IpAddr) -> Value<'static> {
    Value::Bytes(match address {
        IpAddr::V4(address) => [&[4], &address.octets()[..]].concat().into(),
        IpAddr::V6(address) => [&[16], &address.octets()[..]].concat().into(),
    })
}

/// Tests for one of the values if some are addresses of version 4, and says so. Those have one spelling, so they are
/// compared as text, which an index serves.
#[inline]
pub fn is_in_addresses(syntax: &dyn Syntax, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>]) -> bool {
    matches!(values, [Value::IpAddress(_), ..]) && is_in_by_version(syntax, sql, field, values)
}

fn is_in_by_version(syntax: &dyn Syntax, sql: &mut Writer<'_>, field: &Field<'_>, values: &[Value<'_>]) -> bool {
    let is_version_4 = |value: &&Value<'_>| matches!(value, Value::IpAddress(IpAddr::V4(_)));
    let texts = Vec::from_iter(values.iter().filter(is_version_4).map(|address| Value::from(address.to_string())));
    if texts.is_empty() {
        return false;
    }
    let others = Vec::from_iter(values.iter().filter(|value| !is_version_4(value)).cloned());
    let parts = [(field.as_text(), &texts[..]), (*field, &others[..])];
    sql.chain(&parts[..if others.is_empty() { 1 } else { 2 }], false, &mut |sql, (field, values)| match values {
        [only] => syntax.equals(sql, field, only),
        _ => syntax.is_in(sql, field, values),
    });
    true
}
