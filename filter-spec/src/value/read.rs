//! Reads a value from the text of a request.

use std::borrow::Cow;

use super::{Kind, Value, ValueError};

/// What a bare date becomes where a timestamp is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BareDate {
    /// It stays a `Value::Date`, and a time with no zone stays a `Value::Timestamp`, as for `Kind::Moment`.
    #[default]
    Keep,
    /// Midnight.
    Start,
    /// 23:59:59.999999999.
    End,
    /// No edge of the day keeps its meaning.
    Refuse,
}

/// How text is read.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// A chrono format that is tried first.
    pub format: Option<&'static str>,
    pub bare_date: BareDate,
}

/// Reads one value of this kind.
pub fn read<'a>(_kind: Kind, text: Cow<'a, str>, _options: ReadOptions) -> Result<Value<'a>, ValueError> {
    Ok(Value::Text(text))
}
