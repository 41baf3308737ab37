//! Patterns that look for text in text. No character of a value is a wildcard.

use filter_spec::__internal::case;
use filter_spec::tree::Place;

/// Puts `any` where other text may stand beside what `write` writes.
pub fn wildcard_pattern(at: Option<Place>, any: char, capacity: usize, write: impl FnOnce(&mut String)) -> String {
    let mut pattern = String::with_capacity(capacity + 2);
    if matches!(at, Some(Place::End | Place::Anywhere)) {
        pattern.push(any);
    }
    write(&mut pattern);
    if matches!(at, Some(Place::Start | Place::Anywhere)) {
        pattern.push(any);
    }
    pattern
}

/// For `LIKE … ESCAPE '!'`. A backslash as the escape would depend on the server's settings.
pub fn like_pattern(at: Place, text: &str) -> String {
    wildcard_pattern(Some(at), '%', text.len(), |pattern| {
        for letter in text.chars() {
            if matches!(letter, '%' | '_' | '!') {
                pattern.push('!');
            }
            pattern.push(letter);
        }
    })
}

/// The [`like_pattern`] of the folded text, or with no place, that text itself.
pub fn folded_pattern(at: Option<Place>, text: &str) -> String {
    let mut pattern = at.map_or_else(|| text.to_owned(), |at| like_pattern(at, text));
    pattern.make_ascii_lowercase();
    if pattern.is_ascii() { pattern } else { case::fold(&pattern).into_owned() }
}
