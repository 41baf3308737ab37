//! JSON documents, and lists, which MySQL keeps as JSON arrays, in a `SET` or as delimited text.

use filter_spec::value::Kind;

use crate::dialect::common;
use crate::writer::{Alias, Field, JsonType, Writer};

/// The JSON value.
pub fn value(sql: &mut Writer<'_>, field: &Field<'_>) {
    if field.path.is_none() {
        sql.raw(field);
        return;
    }
    // MariaDB reads no key that begins with `-`, and finds an escaped one only if it is stored escaped.
    const PLAIN: &str = "\"-";
    const ESCAPED: &str = "\"\\u002d";
    let extract = |sql: &mut Writer<'_>| {
        sql.push("JSON_EXTRACT(");
        if field.keys().any(|key| key.starts_with('-') || key.contains(PLAIN)) {
            sql.push("REPLACE(").raw(field).push(", ").bind_text(PLAIN).push(", ").bind_text(ESCAPED).push("), ");
        } else {
            sql.raw(field).push(", ");
        }
    };
    let is_array = |sql: &mut Writer<'_>, path: &str| {
        sql.push("JSON_TYPE(").with(extract).bind_text(path).push(")) = 'ARRAY'");
    };
    let path = common::JsonPath { respell: |key| key.replace(PLAIN, ESCAPED), is_array: &is_array };
    sql.with(extract).with(|sql| path.write(sql, field)).push(")");
}

/// The JSON value as the field's type, which it has.
pub fn scalar(sql: &mut Writer<'_>, field: &Field<'_>) {
    let (open, close) = match (field.json_type(), field.kind) {
        (JsonType::Bool, _) => ("JSON_UNQUOTE(", ") = 'true'"),
        (JsonType::Number, Kind::Float32 | Kind::Float64) => ("CAST(JSON_UNQUOTE(", ") AS DOUBLE)"),
        (JsonType::Number, _) => ("CAST(JSON_UNQUOTE(", ") AS DECIMAL(65, 30))"),
        _ => ("CONVERT(JSON_UNQUOTE(", ") USING utf8mb4)"),
    };
    sql.push(open).with(|sql| value(sql, field)).push(close);
}

pub fn has_type(sql: &mut Writer<'_>, field: &Field<'_>, wanted: JsonType) {
    value(sql.push(if wanted == JsonType::Null { "COALESCE(JSON_TYPE(" } else { "JSON_TYPE(" }), field);
    sql.push(match wanted {
        JsonType::Null => "), 'NULL') = 'NULL'",
        JsonType::Bool => ") = 'BOOLEAN'",
        JsonType::Number => ") IN ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')",
        JsonType::Text => ") = 'STRING'",
        JsonType::Array => ") = 'ARRAY'",
        JsonType::Object => ") = 'OBJECT'",
    });
}

pub fn elements(sql: &mut Writer<'_>, list: &Field<'_>, alias: Alias) {
    sql.push("JSON_TABLE(");
    if list.in_json {
        has_type(sql.push("CASE WHEN "), list, JsonType::Array);
        sql.push(" THEN ").with(|sql| value(sql, list)).push(" END");
    } else if let Some(separator) = list.separator() {
        let quoted = |sql: &mut Writer<'_>| _ = sql.push("JSON_QUOTE(CONVERT(").raw(list).push(" USING utf8mb4))");
        sql.push("CASE WHEN LENGTH(").raw(list).push(") > 0 THEN CONCAT('[', ");
        common::delimited_as_json(sql, &quoted, separator);
        sql.push(", ']') END");
    } else {
        array_or_set(sql, list);
    }
    sql.push(", '$[*]' COLUMNS (value JSON PATH '$')) ").alias(alias);
}

/// A list column as a JSON array. A `SET` has its members between commas, and in `JSON_TABLE` it would have none.
fn array_or_set(sql: &mut Writer<'_>, list: &Field<'_>) {
    const ARRAY: &str = "CASE WHEN @ = '' THEN '[]' WHEN IF(JSON_VALID(@), JSON_TYPE(@), '') IN ('ARRAY', 'NULL') THEN @ \
        ELSE CONCAT('[', REPLACE(JSON_QUOTE(@), ',', '\",\"'), ']') END";
    for (index, part) in ARRAY.split('@').enumerate() {
        if index > 0 {
            sql.push("CONVERT(").raw(list).push(" USING utf8mb4)");
        }
        sql.push(part);
    }
}
