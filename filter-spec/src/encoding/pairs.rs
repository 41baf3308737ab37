//! Splits a query string into names and values, which are decoded only on demand.

use std::borrow::Cow;

use crate::value::ValueError;
use crate::value::read::holds_nul;
use crate::{Limits, ParamError, Rejection};

/// The pairs of a query string, with or without its `?`.
#[inline]
pub(crate) fn query_pairs<'a>(query: &'a str, limits: &Limits) -> Result<Pairs<'a>, Rejection> {
    let query = query.strip_prefix('?').unwrap_or(query);
    if query.len() > limits.query_bytes {
        return Err(query_too_long(limits.query_bytes));
    }
    Ok(Pairs::new(query))
}

#[cold]
fn query_too_long(limit: usize) -> Rejection {
    Rejection::whole(format_args!("the query string is longer than the limit of {limit} bytes")).with_status(414)
}

pub(crate) struct Pairs<'a>(&'a str);

#[derive(Clone, Copy)]
pub(crate) struct Pair<'a> {
    pub name: Encoded<'a>,
    /// Empty if there was no `=`.
    pub value: Encoded<'a>,
}

/// A name or a value as it came.
#[derive(Clone, Copy)]
pub(crate) struct Encoded<'a> {
    pub(crate) raw: &'a str,
    /// Whether it has a `%` or a `+`.
    pub(crate) has_escapes: bool,
}

impl<'a> Pairs<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self(text)
    }

    /// Takes up to and including the next `&` or `stop`, and tells whether it was `stop`.
    #[inline(always)]
    fn take_until(&mut self, stop: u8) -> (Encoded<'a>, bool) {
        let bytes = self.0.as_bytes();
        let plain = plain_length(bytes);
        let (end, has_escapes) = match bytes.get(plain) {
            Some(&byte) if byte != b'&' && byte != stop => find_end(bytes, stop),
            _ => (plain, false),
        };
        let (raw, rest) = self.0.split_at(end);
        self.0 = rest.get(1..).unwrap_or_default();
        (Encoded { raw, has_escapes }, bytes.get(end) == Some(&stop))
    }
}

/// How many of the first bytes are none of `&`, `=`, `%` and `+`. Past a few, a vectorised search does better.
#[inline(always)]
fn plain_length(bytes: &[u8]) -> usize {
    const SHORT: usize = 24;
    static IS_SPECIAL: [bool; 256] = {
        let mut table = [false; 256];
        [table[b'&' as usize], table[b'=' as usize], table[b'%' as usize], table[b'+' as usize]] = [true; 4];
        table
    };
    let find = |head: &[u8]| head.iter().position(|&byte| IS_SPECIAL[usize::from(byte)]).unwrap_or(head.len());
    // With a known length, the loop is unrolled.
    if let Some(head) = bytes.first_chunk::<SHORT>() { find(head) } else { find(bytes) }
}

/// Where a name or a value ends, and whether it has escapes.
#[inline(never)]
fn find_end(bytes: &[u8], stop: u8) -> (usize, bool) {
    let end = memchr::memchr2(b'&', stop, bytes).unwrap_or(bytes.len());
    (end, memchr::memchr2(b'%', b'+', &bytes[..end]).is_some())
}

impl<'a> Iterator for Pairs<'a> {
    type Item = Pair<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Pair<'a>> {
        while !self.0.is_empty() {
            let (name, has_value) = self.take_until(b'=');
            let value = if has_value { self.take_until(b'&').0 } else { Encoded { raw: "", has_escapes: false } };
            if !name.raw.is_empty() || !value.raw.is_empty() {
                return Some(Pair { name, value });
            }
        }
        None
    }
}

impl<'a> Pair<'a> {
    /// The name and the value, unless one is not UTF-8 or holds NUL.
    #[cfg_attr(not(feature = "client"), expect(dead_code))]
    pub(crate) fn decode(self) -> Result<(Cow<'a, str>, Cow<'a, str>), ParamError> {
        let decode = |part: Encoded<'a>| {
            part.decode().and_then(|text| if text.contains('\0') { Err(holds_nul()) } else { Ok(text) })
        };
        let name = decode(self.name).map_err(|cause| ParamError::new(&self.name.lossy(), cause))?;
        let value = decode(self.value).map_err(|cause| ParamError::new(&name, cause).with_received(self.value.raw))?;
        Ok((name, value))
    }
}

impl<'a> Encoded<'a> {
    /// The text, unless it is not UTF-8.
    pub(crate) fn decode(self) -> Result<Cow<'a, str>, ValueError> {
        if self.has_escapes {
            String::from_utf8(unescape(self.raw)).map(Cow::Owned).map_err(|_| not_utf8())
        } else {
            Ok(Cow::Borrowed(self.raw))
        }
    }

    /// The text, or the escapes as they came if it is not UTF-8.
    #[inline]
    pub(crate) fn lossy(self) -> Cow<'a, str> {
        if self.has_escapes {
            String::from_utf8(unescape(self.raw)).map_or(self.raw.into(), Cow::Owned)
        } else {
            self.raw.into()
        }
    }
}

#[cold]
fn not_utf8() -> ValueError {
    ValueError::expected("UTF-8, but these bytes are in another encoding, such as Latin-1 or Windows-1252")
}

/// A `%` that starts no escape is itself.
fn unescape(raw: &str) -> Vec<u8> {
    let hex = |digit: u8| char::from(digit).to_digit(16);
    let mut bytes = Vec::with_capacity(raw.len());
    let mut rest = raw.as_bytes();
    while let [first, after @ ..] = rest {
        rest = after;
        bytes.push(match (*first, after) {
            (b'+', _) => b' ',
            (b'%', [high, low, after @ ..]) => hex(*high).zip(hex(*low)).map_or(b'%', |(high, low)| {
                rest = after;
                (high * 16 + low) as u8
            }),
            (plain, _) => plain,
        });
    }
    bytes
}

/// Appends the text, with all that could be misread in a URL, a `Link` header or an HTML attribute escaped.
pub(crate) fn escape(text: &str, out: &mut String) {
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~,:".contains(&byte) {
            out.push(byte.into());
        } else {
            escape_byte(byte, out);
        }
    }
}

pub(crate) fn escape_byte(byte: u8, out: &mut String) {
    let hex = |half: u8| char::from(b"0123456789ABCDEF"[usize::from(half)]);
    out.extend(['%', hex(byte >> 4), hex(byte & 15)]);
}

/// Splits `key[3]` into the key and the index. That of `key[]` is 0.
pub(crate) fn split_index(key: &str) -> Option<(&str, u32)> {
    let (name, index) = key.strip_suffix(']')?.rsplit_once('[')?;
    let place = index
        .bytes()
        .try_fold(0_u32, |place, digit| Some(place.saturating_mul(10).saturating_add(char::from(digit).to_digit(10)?)));
    Some((name, place?))
}
