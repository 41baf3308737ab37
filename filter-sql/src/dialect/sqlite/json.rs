//! JSON documents, and lists, which SQLite keeps as JSON arrays.

use filter_spec::Value;

use crate::dialect::common;
use crate::writer::{Field, JsonType, Writer};

fn is_whole_element(field: &Field<'_>) -> bool {
    field.column.is_none() && field.path.is_none()
}

/// The JSON value. A scalar comes as an SQL value.
pub fn value(sql: &mut Writer<'_>, field: &Field<'_>) {
    if is_whole_element(field) { _ = sql.raw(field) } else { call(sql, "json_extract(", field) }
}

/// The JSON value as the field's type, which it has.
pub fn scalar(sql: &mut Writer<'_>, field: &Field<'_>) {
    let (open, close) = if field.json_type() == JsonType::Number { ("CAST(", " AS NUMERIC)") } else { ("", "") };
    sql.push(open).with(|sql| value(sql, field)).push(close);
}

pub fn has_type(sql: &mut Writer<'_>, field: &Field<'_>, wanted: JsonType) {
    sql.push(if wanted == JsonType::Null { "COALESCE(" } else { "" });
    if is_whole_element(field) {
        _ = sql.alias(field.row.alias).push(".type")
    } else {
        call(sql, "json_type(", field)
    }
    sql.push(match wanted {
        JsonType::Null => ", 'null') = 'null'",
        JsonType::Bool => " IN ('true', 'false')",
        JsonType::Number => " IN ('integer', 'real')",
        JsonType::Text => " = 'text'",
        JsonType::Array => " = 'array'",
        JsonType::Object => " = 'object'",
    });
}

/// Calls a function with the document and the path.
fn call(sql: &mut Writer<'_>, function: &'static str, field: &Field<'_>) {
    let document = |sql: &mut Writer<'_>| {
        if field.column.is_none() {
            // An element that is text comes without its quotes, and so is no JSON.
            sql.push("CASE WHEN ").alias(field.row.alias).push(".type IN ('object', 'array') THEN ");
            sql.raw(field).push(" END");
        } else {
            sql.raw(field);
        }
    };
    let is_array = |sql: &mut Writer<'_>, path: &str| {
        sql.push("json_type(").with(document).push(", ").bind_text(path).push(") = 'array'");
    };
    // Older versions end a key at the first quote, escaped or not.
    let respell = |key: String| format!("\"{}\"", key[1..key.len() - 1].replace("\\\"", "\\u0022"));
    let path = common::JsonPath { respell, is_array: &is_array };
    sql.push(function).with(document).push(", ").with(|sql| path.write(sql, field)).push(")");
}

/// The values as a JSON array, with bytes in hexadecimal. There is at least one.
pub fn array(list: &[Value<'_>]) -> String {
    let mut json = String::with_capacity(list.len() * 8);
    for value in list {
        json.push(if json.is_empty() { '[' } else { ',' });
        match value {
            Value::Integer(number) => json.push_str(itoa::Buffer::new().format(*number)),
            Value::Bytes(bytes) => {
                let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
                json.push('"');
                json.extend(digits.filter_map(|digit| char::from_digit(digit.into(), 16)));
                json.push('"');
            }
            other => json.push_str(&serde_json::to_string(other).unwrap_or_default()),
        }
    }
    json + "]"
}
