//! Reads a value from the text of a request.

pub(crate) mod number;
pub(crate) mod period;
mod time;

use std::borrow::Cow;

use base64::Engine;
use base64::prelude::{BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE_NO_PAD};
use uuid::Uuid;

use super::nfc::composed;
use super::text_form::TextForm;
use super::{EnumType, Kind, Moment, Period, Scalar, Value, ValueError, Variant};

pub(crate) use time::END_OF_DAY;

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
    /// For timestamps.
    pub bare_date: BareDate,
    /// Reads a single value in place of its kind.
    pub text_form: Option<&'static TextForm>,
}

impl ReadOptions {
    /// Whether a bare date stands for the start or the end of its day.
    pub fn turns_days_into_times(self) -> bool {
        matches!(self.bare_date, BareDate::Start | BareDate::End)
    }
}

/// Reads one value of this kind.
#[inline]
pub fn read<'a>(kind: Kind, text: Cow<'a, str>, options: ReadOptions) -> Result<Value<'a>, ValueError> {
    match kind {
        Kind::Text if has_nul_byte(&text) => Err(holds_nul()),
        Kind::Text => Ok(Value::Text(text)),
        _ if let Some(form) = options.text_form => form.parse(trim(&text)),
        _ => read_trimmed(kind, trim(&text), options),
    }
}

/// What [`read`] gives for the common kinds, where the text needs no trimming and no error needs explaining.
#[inline(always)]
pub(crate) fn read_usual(kind: Kind, text: &str, options: ReadOptions) -> Option<Value<'_>> {
    match kind {
        Kind::Text => (!has_nul_byte(text)).then_some(Value::Text(text.into())),
        Kind::Integer(of) => number::short_unsigned(text)
            .filter(|&number| number <= of.max())
            .map(|number| Value::Integer(number as i64)),
        Kind::Bool => boolean(text).ok().map(Value::Bool),
        Kind::Decimal => number::decimal(text).ok().map(Value::Decimal),
        Kind::Date if options.format.is_none() => time::date(text, None).ok().map(Value::Date),
        _ => None,
    }
}

/// Looks at eight bytes at once, which for short text beats the set-up of a search.
#[inline]
pub(crate) fn has_nul_byte(text: &str) -> bool {
    let has_zero = |word: &[u8; 8]| {
        let word = u64::from_ne_bytes(*word);
        word.wrapping_sub(0x0101_0101_0101_0101) & !word & 0x8080_8080_8080_8080 != 0
    };
    let (words, rest) = text.as_bytes().as_chunks();
    words.iter().any(has_zero) || rest.contains(&0)
}

/// `str::trim`, but quick to see that there is nothing to do.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim(),
    }
}

#[cold]
pub(crate) fn holds_nul() -> ValueError {
    ValueError::expected("text without NUL")
}

fn read_trimmed(kind: Kind, text: &str, options: ReadOptions) -> Result<Value<'static>, ValueError> {
    match kind {
        Kind::Integer(integer) => number::integer(text, integer),
        Kind::Decimal => number::decimal(text).map(Value::Decimal),
        Kind::Float32 => number::float::<f32>(text).map(Value::Float),
        Kind::Float64 => number::float::<f64>(text).map(Value::Float),
        Kind::Bool => boolean(text).map(Value::Bool),
        Kind::Date => time::date(text, options.format).map(Value::Date),
        Kind::Time => time::time(text, options.format).map(Value::Time),
        Kind::Timestamp | Kind::Instant | Kind::Moment => time::timestamp(kind, text, options),
        Kind::Period => time::period(text, options).map(Value::Period),
        Kind::Enum(of) => variant(text, of).map(Value::Enum),
        Kind::Uuid => Uuid::try_parse(text)
            .map(Value::Uuid)
            .map_err(|_| ValueError::expected("a UUID such as 67e55044-10b1-426f-9247-bb680e5fe0c8")),
        Kind::IpAddress => text
            .parse()
            .map(Value::IpAddress)
            .map_err(|_| ValueError::expected("an IP address such as 192.0.2.1 or 2001:db8::1")),
        Kind::Bytes => bytes(text).map(|bytes| Value::Bytes(bytes.into())),
        Kind::Json => json(text).map(|document| Value::Json(document.into())),
        Kind::Text => read(kind, text.to_owned().into(), options),
        Kind::List(element) => {
            let items = text.split(',').map(trim).filter(|item| !item.is_empty());
            items.map(|item| read_trimmed(*element, item, options)).collect::<Result<_, _>>().map(Value::List)
        }
    }
}

/// Reads a period as a request spells it.
impl std::str::FromStr for Period {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        time::period(trim(text), ReadOptions::default())
    }
}

/// Reads a day or a time as a request spells it.
impl std::str::FromStr for Moment {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        Self::from_value(time::timestamp(Kind::Moment, trim(text), ReadOptions::default())?)
    }
}

pub(crate) fn boolean(text: &str) -> Result<bool, ValueError> {
    let is_among = |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_among(["true", "1", "yes", "on"]) {
        Ok(true)
    } else if is_among(["false", "0", "no", "off"]) {
        Ok(false)
    } else {
        Err(ValueError::expected("true or false (or 1, 0, yes, no, on, off)"))
    }
}

fn variant(text: &str, of: &'static EnumType) -> Result<&'static Variant, ValueError> {
    let named = |text: &str| of.variants.iter().find(|variant| variant.name == text);
    if let Some(exact) = named(text) {
        return Ok(exact);
    }
    let composed = composed(text, false);
    if let Some(exact) = composed.as_deref().and_then(named) {
        return Ok(exact);
    }
    fn lower(text: &str) -> impl Iterator<Item = char> {
        text.chars().flat_map(char::to_lowercase)
    }
    let is_alike = |name| [text].into_iter().chain(composed.as_deref()).any(|text| lower(name).eq(lower(text)));
    let mut alike = of.variants.iter().filter(|variant| is_alike(variant.name));
    match (alike.next(), alike.next()) {
        (Some(only), None) => Ok(only),
        (Some(one), Some(other)) => {
            Err(ValueError::expected(format_args!("`{}` or `{}`, which differ only in case", one.name, other.name)))
        }
        (None, _) => Err(ValueError::expected(names_of(of))),
    }
}

/// The choices, for an error.
pub(crate) fn names_of(of: &EnumType) -> String {
    const MOST_NAMED: usize = 30;
    let names: Vec<_> = of.variants.iter().take(MOST_NAMED).map(|variant| variant.name).collect();
    let more = if of.variants.len() > MOST_NAMED { ", …" } else { "" };
    format!("one of {}{more}", names.join(", "))
}

fn bytes(text: &str) -> Result<Vec<u8>, ValueError> {
    // A `+` that was not encoded arrives as a space.
    let text = text.trim_end_matches('=').replace(' ', "+");
    let decoded = BASE64_STANDARD_NO_PAD.decode(&text).or_else(|_| BASE64_URL_SAFE_NO_PAD.decode(&text));
    decoded.map_err(|_| ValueError::expected("binary data in Base64"))
}

fn json(text: &str) -> Result<serde_json::Value, ValueError> {
    fn has_nul(document: &serde_json::Value) -> bool {
        match document {
            serde_json::Value::String(text) => text.contains('\0'),
            serde_json::Value::Array(items) => items.iter().any(has_nul),
            serde_json::Value::Object(entries) => entries.iter().any(|(key, item)| key.contains('\0') || has_nul(item)),
            _ => false,
        }
    }
    let document = serde_json::from_str(text).map_err(|cause| ValueError::expected(format_args!("JSON: {cause}")))?;
    if has_nul(&document) { Err(holds_nul()) } else { Ok(document) }
}
