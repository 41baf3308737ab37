//! Times on SQLite, which are text in whichever spelling their writer chose.
//!
//! Each spelling is reduced to one key: UTC, a space for the `T`, and no zeros or separators at the end. Keys
//! order as their times do, at full precision. Plain comparisons with the days around keep an index usable.

use std::fmt::Display;

use chrono::{Datelike, NaiveDate, TimeDelta};
use filter_spec::Value;
use filter_spec::tree::Inequality;

use crate::dialect::syntax::Write;
use crate::writer::{Field, Writer};

/// The key of a `NaiveDateTime` or a `NaiveTime`.
pub fn key(time: impl Display) -> String {
    let mut key = time.to_string();
    key.truncate(key.trim_end_matches(['0', '.', ':', ' ']).len());
    key
}

/// `2015-12-20`, in one allocation.
pub fn day(day: NaiveDate) -> String {
    let Ok(year @ 0..=9999) = u32::try_from(day.year()) else { return day.to_string() };
    let digit = |number: u32| b'0' + (number % 10) as u8;
    let (month, day) = (day.month(), day.day());
    let year = [year / 1000, year / 100, year / 10, year].map(digit);
    let rest = [b'-', digit(month / 10), digit(month), b'-', digit(day / 10), digit(day)];
    String::from_utf8([&year[..], &rest].concat()).unwrap_or_default()
}

/// The day of a timestamp.
pub fn day_of(value: &Value<'_>) -> Option<NaiveDate> {
    match value {
        Value::Instant(instant) => Some(instant.date_naive()),
        Value::Timestamp(time) => Some(time.date()),
        _ => None,
    }
}

/// With any offset, a spelling of a time on `day` is at or above `bound(day, -1)`, and below `bound(day, 2)`.
fn bound(day: NaiveDate, days: i64) -> String {
    let moved = day.checked_add_signed(TimeDelta::days(days)).filter(|day| day.year() <= 9999);
    moved.map_or_else(|| "9999-99".into(), self::day)
}

/// A key as a whole timestamp again.
pub fn from_key(sql: &mut Writer<'_>, key: Write<'_>) {
    sql.push("(").with(key).push(" || substr('0000-00-00 00:00:00', length(").with(key).push(") + 1))");
}

pub fn timestamp_key(sql: &mut Writer<'_>, time: &Field<'_>) {
    // An aggregate comes from a key, and is too costly to write again and again.
    if time.is_aggregate() {
        sql.push("rtrim(").raw(time).push(", '0.: ')");
        return;
    }
    const KEY: &str = "rtrim(CASE WHEN length(@) >= 25 AND substr(@, -6, 1) IN ('+', '-') \
        THEN datetime(substr(@, 1, 19) || substr(@, -6)) || substr(@, 20, length(@) - 25) \
        ELSE replace(@, 'T', ' ') END, '0.: Z')";
    for (index, part) in KEY.split('@').enumerate() {
        if index > 0 {
            sql.raw(time);
        }
        sql.push(part);
    }
}

/// Narrows to the rows that may fall on the days of these timestamps, and gives their key to `test`.
pub fn equality(sql: &mut Writer<'_>, time: &Field<'_>, values: &[Value<'_>], test: Write<'_>) {
    if time.is_aggregate() {
        return test(sql.with(|sql| timestamp_key(sql, time)));
    }
    let days = values.iter().filter_map(day_of);
    let (first, last) = days.clone().min().zip(days.max()).unwrap_or_default();
    sql.push("(").raw(time).push(" >= ").bind_text(bound(first, -1)).push(" AND ");
    sql.raw(time).push(" < ").bind_text(bound(last, 2)).push(" AND ");
    sql.with(|sql| timestamp_key(sql, time)).with(test).push(")");
}

/// Only the rows near the day pay for the key.
pub fn order(sql: &mut Writer<'_>, time: &Field<'_>, side: Inequality, day: NaiveDate, key: &Value<'_>) {
    if time.is_aggregate() {
        sql.with(|sql| timestamp_key(sql, time)).operator(side.symbol()).bind(key);
        return;
    }
    let (symbol, may_hold, must_hold) = match side {
        Inequality::Greater | Inequality::GreaterOrEquals => (" >= ", -1, 2),
        Inequality::Less | Inequality::LessOrEquals => (" < ", 2, -1),
    };
    sql.push("(").raw(time).push(symbol).bind_text(bound(day, may_hold));
    sql.push(" AND (").raw(time).push(symbol).bind_text(bound(day, must_hold));
    sql.push(" OR ").with(|sql| timestamp_key(sql, time)).operator(side.symbol()).bind(key).push("))");
}
