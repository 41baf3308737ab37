//! Bounds on dates and times. JSON Schema has no keyword for them, but their text sorts as they do.

use filter_spec::Value;

/// Patterns for the RFC 3339 texts, in UTC, that are or may be below this bound.
pub(super) fn below(bound: &Value<'_>) -> Vec<String> {
    let (text, has_fraction) = to_the_second(bound);
    let mut patterns = Vec::from_iter(beyond(&text, |digit| (digit > 0).then(|| (0, digit - 1))));
    patterns.extend(has_fraction.then(|| format!("^{text}")));
    patterns.extend(text.split_once('T').filter(|(_, time)| *time != "00:00:00").map(|(day, _)| format!("^{day}$")));
    patterns
}

/// The same for above.
pub(super) fn above(bound: &Value<'_>) -> Vec<String> {
    let (text, _) = to_the_second(bound);
    let mut patterns = Vec::from_iter(beyond(&text, |digit| (digit < 9).then(|| (digit + 1, 9))));
    patterns.extend(text.contains(':').then(|| format!(r"^{text}\.[0-9]*[1-9]")));
    patterns.extend(text.split_once('T').map(|(day, _)| format!("^{day}$")));
    patterns
}

/// The text without zone and fraction, and whether it had a fraction.
fn to_the_second(bound: &Value<'_>) -> (String, bool) {
    let text = bound.to_string();
    (text.split(['.', 'Z']).next().unwrap_or_default().to_owned(), text.contains('.'))
}

/// A pattern for the texts whose first digit that differs from the bound's is among `other_digits`.
fn beyond(bound: &str, other_digits: impl Fn(u32) -> Option<(u32, u32)>) -> Option<String> {
    let branches = bound.char_indices().filter_map(|(place, letter)| {
        let (first, last) = other_digits(letter.to_digit(10)?)?;
        Some(format!("{}[{first}-{last}]", &bound[..place]))
    });
    let branches: Vec<_> = branches.collect();
    (!branches.is_empty()).then(|| format!("^(?:{})", branches.join("|")))
}
