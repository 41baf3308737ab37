//! PostgreSQL. Each value is made by immutable functions, so that the planner works it out once. A cast from text to
//! a date or an array is not immutable, and would run for each row.

use std::fmt::Write;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Timelike};
use filter_spec::{Dialect, Value};

use super::{Portable, Rewriter, typed_cursor_value};
use crate::sql::Bind;
use crate::writer::Field;

pub(super) struct Postgres;

impl Portable for Postgres {
    /// The cast to the value's own type follows in the text.
    fn bind(&self, sql: &mut Rewriter, bind: Bind<'_>) {
        match bind {
            Bind::Untyped(text) => literal(&mut sql.sql.text, text),
            Bind::Array(items) => array(sql, items),
            Bind::Value(Value::Date(day)) => _ = days(sql.push("(DATE 'epoch' + "), *day).push(")"),
            Bind::Value(Value::Time(time)) => {
                seconds(sql.push("(TIME '00:00' + make_interval(secs => "), *time).push("))");
            }
            Bind::Value(Value::Timestamp(time)) => _ = timestamp(sql, *time),
            Bind::Value(Value::Instant(time)) => {
                timestamp(sql.push("("), time.naive_utc()).push(" AT TIME ZONE 'UTC')");
            }
            Bind::Value(value) => _ = sql.text(value).push("::text"),
        }
    }

    fn cursor_value(&self, field: &Field<'_>, value: Value<'static>) -> Option<Value<'static>> {
        typed_cursor_value(Dialect::Postgres, field, value)
    }
}

fn days(sql: &mut Rewriter, day: NaiveDate) -> &mut Rewriter {
    sql.value(Value::Integer((day - NaiveDate::default()).num_days())).push("::int8::int4")
}

/// A double holds each microsecond of a day.
fn seconds(sql: &mut Rewriter, time: NaiveTime) -> &mut Rewriter {
    let seconds = f64::from(time.num_seconds_from_midnight()) + f64::from(time.nanosecond() / 1000) / 1e6;
    sql.value(Value::Float(seconds)).push("::float8")
}

fn timestamp(sql: &mut Rewriter, time: NaiveDateTime) -> &mut Rewriter {
    days(sql.push("(TIMESTAMP 'epoch' + make_interval(days => "), time.date());
    seconds(sql.push(", secs => "), time.time()).push("))")
}

/// An array is only ever searched, so an item may come twice.
fn array(sql: &mut Rewriter, items: &[Value<'_>]) {
    let is_time = matches!(items, [Value::Date(_) | Value::Time(_) | Value::Timestamp(_) | Value::Instant(_), ..]);
    let mut texts = Vec::from_iter(items.iter().map(item_text));
    // Empty text would be split into no item at all.
    texts.extend(matches!(&*texts, [only] if only.is_empty()).then(String::new));
    let used: std::collections::HashSet<_> = texts.iter().flat_map(|text| text.chars()).collect();
    match (','..=char::MAX).find(|letter| !used.contains(letter)).filter(|_| !is_time).map(String::from) {
        Some(separator) => {
            sql.push("string_to_array(").text(texts.join(&separator)).push("::text, ").text(separator).push("::text)");
        }
        None => {
            for (index, item) in items.iter().enumerate() {
                sql.push(if index == 0 { "ARRAY[" } else { ", " }).bind(Bind::Value(item));
            }
            sql.push("]");
        }
    }
}

fn item_text(item: &Value<'_>) -> String {
    match item {
        Value::Float(number) => format!("{number:e}"),
        Value::Bytes(bytes) => bytes.iter().fold(String::from("\\x"), |mut text, byte| {
            _ = write!(text, "{byte:02x}");
            text
        }),
        other => other.to_string(),
    }
}

/// Only a literal or a parameter with no type takes the type of what it is compared with, such as an enum or `citext`.
/// All but letters, digits and a few signs is escaped, so that no setting and no client's encoding changes its meaning.
fn literal(sql: &mut String, text: &str) {
    sql.push_str("E'");
    for letter in text.chars() {
        _ = match u32::from(letter) {
            _ if letter.is_ascii_alphanumeric() || " _-.".contains(letter) => write!(sql, "{letter}"),
            code @ ..=0xFFFF => write!(sql, "\\u{code:04X}"),
            code => write!(sql, "\\U{code:08X}"),
        };
    }
    sql.push('\'');
}
