//! Reads dates, times of day and timestamps.

use chrono::format::{Parsed, StrftimeItems, parse_and_remainder};
use chrono::{Datelike, NaiveDate, NaiveTime, TimeDelta, Timelike};

use super::period::extent;
use super::{BareDate, ReadOptions};
use crate::value::{Kind, Period, Scalar, Value, ValueError};

pub(crate) const END_OF_DAY: NaiveTime = NaiveTime::from_hms_nano_opt(23, 59, 59, 999_999_999).unwrap();

/// A date, perhaps with a time, which perhaps has its seconds east of UTC.
struct DateAndTime(NaiveDate, Option<(NaiveTime, Option<i32>)>);

enum TimeError {
    Spelling,
    NoSuchDay,
    MonthFirst,
    NoSuchTime,
    Year,
    TwoReadings(NaiveDate, NaiveDate),
}

pub(super) fn date(text: &str, format: Option<&str>) -> Result<NaiveDate, ValueError> {
    let explain = |error: TimeError| error.explain("a date such as 2015-12-20", format);
    match written(text, format).map_err(explain)? {
        // JavaScript has no plain dates, and sends midnight for one.
        DateAndTime(day, None | Some((NaiveTime::MIN, _))) => Ok(day),
        // The declared format may hold a time that a date has no use for.
        DateAndTime(day, _) if format.is_some_and(|format| NaiveDate::parse_from_str(text, format).is_ok()) => Ok(day),
        _ => Err(ValueError::expected(
            "a date such as 2015-12-20, or its midnight; the date of any other time depends on the time zone",
        )),
    }
}

pub(super) fn time(text: &str, format: Option<&str>) -> Result<NaiveTime, ValueError> {
    let formatted = format.and_then(|format| NaiveTime::parse_from_str(text, format).ok());
    let mut scanner = Scanner(text.as_bytes());
    let time = match formatted {
        Some(time) => without_leap_second(time),
        None => scanner.time().and_then(|time| scanner.end(time)),
    };
    time.map_err(|error| error.explain("a time of day such as 14:30 or 14:30:59", format))
}

pub(super) fn timestamp(kind: Kind, text: &str, options: ReadOptions) -> Result<Value<'static>, ValueError> {
    let explain =
        |error: TimeError| error.explain("a timestamp such as 2015-12-20T14:30:00Z, or a date", options.format);
    let bare_date = if kind == Kind::Moment { BareDate::Keep } else { options.bare_date };
    let DateAndTime(day, time) = written(text, options.format).map_err(explain)?;
    let (time, offset) = match (time, bare_date) {
        (Some(time), _) => time,
        (None, BareDate::Keep) => return Ok(Value::Date(day)),
        (None, BareDate::Start) => (NaiveTime::MIN, None),
        (None, BareDate::End) => (END_OF_DAY, None),
        (None, BareDate::Refuse) => {
            return Err(ValueError::expected(format_args!("a time with the date, such as {day}T14:30:00Z")));
        }
    };
    let time = day.and_time(time) - TimeDelta::seconds(offset.unwrap_or(0).into());
    in_range(time.date()).map_err(|_| ValueError::expected("a time that falls in the years 0001 to 9999 in UTC"))?;
    let is_instant = if bare_date == BareDate::Keep { offset.is_some() } else { kind == Kind::Instant };
    Ok(if is_instant { Value::Instant(time.and_utc()) } else { Value::Timestamp(time) })
}

pub(super) fn period(text: &str, options: ReadOptions) -> Result<Period, ValueError> {
    const EXAMPLES: &str = "a period such as 2025, 2025-03, 2025-03-10, 2025-03-10T14:30:00Z, today-7d or now-36h";
    match (written(text, options.format), extent(text.as_bytes())) {
        (Ok(_), _) => Period::from_value(timestamp(Kind::Moment, text, options)?),
        (_, Some(extent)) => extent.map(Period).map_err(ValueError::expected),
        (Err(error), None) => Err(error.explain(EXAMPLES, options.format)),
    }
}

fn written(text: &str, format: Option<&str>) -> Result<DateAndTime, TimeError> {
    if let Some(written) = format.and_then(|format| formatted(text, format)) {
        return Ok(written);
    }
    let mut scanner = Scanner(text.as_bytes());
    let day = scanner.date()?;
    scanner.rest_of(day)
}

/// A format that has only a date may still be followed by a time.
fn formatted(text: &str, format: &str) -> Option<DateAndTime> {
    let mut parsed = Parsed::new();
    let rest = parse_and_remainder(&mut parsed, text, StrftimeItems::new(format)).ok()?;
    // chrono takes `21` for `%Y`, as the year 0021.
    if parsed.year().is_some_and(|year| year < 1000 && !text.contains(&format!("{year:04}"))) {
        return None;
    }
    if parsed.hour_mod_12().is_none() && parsed.timestamp().is_none() {
        return Scanner(rest.as_bytes()).rest_of(in_range(parsed.to_naive_date().ok()?).ok()?).ok();
    }
    let offset = parsed.offset().or(parsed.timestamp().map(|_| 0));
    let time = parsed.to_naive_datetime_with_offset(offset.unwrap_or(0)).ok().filter(|_| rest.is_empty())?;
    Some(DateAndTime(in_range(time.date()).ok()?, Some((without_leap_second(time.time()).ok()?, offset))))
}

fn in_range(day: NaiveDate) -> Result<NaiveDate, TimeError> {
    if (1..=9999).contains(&day.year()) { Ok(day) } else { Err(TimeError::Year) }
}

fn without_leap_second(time: NaiveTime) -> Result<NaiveTime, TimeError> {
    if time.nanosecond() < 1_000_000_000 { Ok(time) } else { Err(TimeError::NoSuchTime) }
}

fn day(year: u32, month: u32, day: u32) -> Result<NaiveDate, TimeError> {
    in_range(NaiveDate::from_ymd_opt(year as i32, month, day).ok_or(TimeError::NoSuchDay)?)
}

struct Scanner<'a>(&'a [u8]);

impl Scanner<'_> {
    fn eat(&mut self, among: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| among.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    fn eat_spaces(&mut self) -> bool {
        std::iter::from_fn(|| self.eat(b" ")).count() > 0
    }

    fn end<T>(&self, read: T) -> Result<T, TimeError> {
        if self.0.is_empty() { Ok(read) } else { Err(TimeError::Spelling) }
    }

    /// A run of digits: the value of the first nine, and how many there are.
    fn digits(&mut self) -> (u32, usize) {
        let (mut number, mut count) = (0, 0);
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0 {
            if count < 9 {
                number = number * 10 + u32::from(digit - b'0');
            }
            (self.0, count) = (rest, count + 1);
        }
        (number, count)
    }

    fn two_digits(&mut self) -> Result<u32, TimeError> {
        if let (number, 2) = self.digits() { Ok(number) } else { Err(TimeError::Spelling) }
    }

    fn date(&mut self) -> Result<NaiveDate, TimeError> {
        let first = self.digits();
        if let (packed, 8) = first {
            return day(packed / 10_000, packed / 100 % 100, packed % 100);
        }
        let separator = self.eat(b"-/.").ok_or(TimeError::Spelling)?;
        let (middle, 1..=2) = self.digits() else { return Err(TimeError::Spelling) };
        self.eat(&[separator]).ok_or(TimeError::Spelling)?;
        match (first, self.digits()) {
            ((year, 4), (last, 1..=2)) => day(year, middle, last),
            ((first, 1..=2), (year, 4)) if separator == b'.' => day(year, middle, first)
                .map_err(|error| if day(year, first, middle).is_ok() { TimeError::MonthFirst } else { error }),
            ((first, 1..=2), (year, 4)) => match (day(year, middle, first), day(year, first, middle)) {
                (Ok(one), Ok(other)) if one != other => Err(TimeError::TwoReadings(one, other)),
                (day_first, month_first) => day_first.or(month_first),
            },
            ((_, 0), _) | (_, (_, 0)) | ((_, 4), _) | (_, (_, 4)) => Err(TimeError::Spelling),
            _ => Err(TimeError::Year),
        }
    }

    fn rest_of(&mut self, day: NaiveDate) -> Result<DateAndTime, TimeError> {
        if self.eat(b"Tt").is_none() && !self.eat_spaces() {
            return self.end(DateAndTime(day, None));
        }
        let time = (self.time()?, self.offset()?);
        self.end(DateAndTime(day, Some(time)))
    }

    fn time(&mut self) -> Result<NaiveTime, TimeError> {
        let (hour, minute, second) = match self.digits() {
            (packed, 6) => (packed / 10_000, packed / 100 % 100, Some(packed % 100)),
            (hour, 1..=2) if self.eat(b":").is_some() => {
                (hour, self.two_digits()?, self.eat(b":").map(|_| self.two_digits()).transpose()?)
            }
            _ => return Err(TimeError::Spelling),
        };
        let nanosecond = match second.and_then(|_| self.eat(b".")).map(|_| self.digits()) {
            None => 0,
            Some((_, 0)) => return Err(TimeError::Spelling),
            Some((fraction, length)) => fraction * 10_u32.pow(9 - length.min(9) as u32),
        };
        NaiveTime::from_hms_nano_opt(hour, minute, second.unwrap_or(0), nanosecond).ok_or(TimeError::NoSuchTime)
    }

    fn offset(&mut self) -> Result<Option<i32>, TimeError> {
        let had_space = self.eat_spaces();
        if self.0.is_empty() {
            return Ok(None);
        }
        if self.0.eq_ignore_ascii_case(b"Z") || self.0.eq_ignore_ascii_case(b"UTC") {
            self.0 = &[];
            return Ok(Some(0));
        }
        // A `+` that was not encoded arrives as a space.
        let sign = self.eat(b"+-").or(had_space.then_some(b'+')).ok_or(TimeError::Spelling)?;
        let (hours, minutes) = match self.digits() {
            (packed, 4) => (packed / 100, packed % 100),
            (hours, 2) => (hours, self.eat(b":").map_or(Ok(0), |_| self.two_digits())?),
            _ => return Err(TimeError::Spelling),
        };
        if hours > 23 || minutes > 59 {
            return Err(TimeError::Spelling);
        }
        let seconds = (hours * 3600 + minutes * 60) as i32;
        Ok(Some(if sign == b'-' { -seconds } else { seconds }))
    }
}

impl TimeError {
    #[cold]
    fn explain(self, example: &str, format: Option<&str>) -> ValueError {
        match (self, format) {
            (TimeError::Spelling, None) => ValueError::expected(example),
            (TimeError::Spelling, Some(format)) => {
                ValueError::expected(format_args!("the format {format}, or {example}"))
            }
            (TimeError::NoSuchDay, _) => ValueError::expected("a day that the calendar has"),
            (TimeError::MonthFirst, _) => ValueError::expected("the day first in a date with dots, as in 20.12.2015"),
            (TimeError::NoSuchTime, _) => ValueError::expected("a time from 00:00:00 to 23:59:59"),
            (TimeError::Year, _) => ValueError::expected("a year from 0001 to 9999, in four digits"),
            (TimeError::TwoReadings(day_first, month_first), _) => ValueError::new(format_args!(
                "this date has two readings: send {day_first} if the day is first, or {month_first} if the month is"
            )),
        }
    }
}
