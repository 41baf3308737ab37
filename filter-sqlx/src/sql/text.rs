//! Looks for text in text. No character of a value is a wildcard.

use filter_spec::__private::case;
use filter_spec::tree::Place;
use filter_spec::{Dialect, Value};

use super::{Subject, Writer};

/// SQLite's limit.
pub(super) const MAX_PATTERN_BYTES: usize = 50_000;

impl Writer<'_> {
    /// The subject holds the text at this place, or with none, equals it.
    pub(super) fn text_test(&mut self, subject: Subject<'_>, at: Option<Place>, text: &str, ignore_case: bool) {
        if ignore_case {
            return self.text_test_ignoring_case(subject, at, text);
        }
        let pattern = || Value::Text(like_pattern(at, text).into());
        match (self.dialect, at) {
            _ if subject.has_database_collation() => self.value(subject).like(&pattern()),
            (Dialect::Sqlite, Some(Place::Anywhere)) => {
                self.push("instr(").value(subject).push(", ").bind_text(text).push(") > 0");
            }
            // `GLOB` would use the index too, but be planned anew for each value.
            (Dialect::Sqlite, Some(Place::Start)) => {
                self.push("(").exact(subject).push(" >= ").bind_text(text);
                self.push(" AND ").exact(subject).push(" < ").bind(&above_prefix(text)).push(")");
            }
            (Dialect::Sqlite, _) => self.glob(subject, &glob_pattern(at, text, false)),
            // The plain comparison can use an index.
            (Dialect::MySql, Some(Place::Start)) if !subject.is_stored_in_json(self.dialect) => {
                let pattern = pattern();
                self.push("(").value(subject).like(&pattern);
                self.push(" AND ").exact(subject).like_exactly(&pattern);
                self.push(")");
            }
            _ => self.exact(subject).like_exactly(&pattern()),
        }
    }

    fn text_test_ignoring_case(&mut self, subject: Subject<'_>, at: Option<Place>, text: &str) {
        if self.dialect == Dialect::Sqlite {
            return self.glob(subject, &glob_pattern(at, text, true));
        }
        let folded = case::fold(text);
        self.folded(subject, &self.unknown_cases([&*folded]));
        if at.is_some() {
            self.like_exactly(&Value::Text(like_pattern(at, &folded).into()));
        } else {
            self.push(" = ").bind_text(&folded);
        }
    }

    /// A backslash as the escape would depend on the server's settings.
    fn like(&mut self, pattern: &Value<'_>) {
        self.push(" LIKE ").bind(pattern).push(" ESCAPE '!'");
    }

    /// Follows an exact form. On MySQL that is binary, and its `LIKE` is not reliable between binary and text.
    fn like_exactly(&mut self, pattern: &Value<'_>) {
        if self.dialect == Dialect::MySql {
            self.push(" LIKE CAST(").bind(pattern).push(" AS BINARY) ESCAPE '!'");
        } else {
            self.like(pattern);
        }
    }

    fn glob(&mut self, subject: Subject<'_>, pattern: &str) {
        self.check_glob(pattern);
        self.value(subject).push(" GLOB ").bind_text(pattern);
    }

    pub(super) fn check_glob(&mut self, pattern: &str) {
        if pattern.len() > MAX_PATTERN_BYTES {
            self.past_limit(MAX_PATTERN_BYTES, "bytes in a text pattern");
        }
    }
}

/// Puts `any` where other text may stand beside what `write` writes.
fn pattern(at: Option<Place>, any: char, capacity: usize, write: impl FnOnce(&mut String)) -> String {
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

pub(super) fn like_pattern(at: Option<Place>, text: &str) -> String {
    pattern(at, '%', text.len(), |pattern| {
        for letter in text.chars() {
            if matches!(letter, '%' | '_' | '!') {
                pattern.push('!');
            }
            pattern.push(letter);
        }
    })
}

/// SQLite knows no case beyond ASCII, so each letter becomes the class of its cases.
pub(super) fn glob_pattern(at: Option<Place>, text: &str, ignore_case: bool) -> String {
    pattern(at, '*', text.len() * 6, |pattern| {
        for letter in text.chars() {
            let letter = if ignore_case { case::fold_char(letter) } else { letter };
            let mut others = case::other_cases(if ignore_case { letter } else { ' ' }).peekable();
            if others.peek().is_some() || matches!(letter, '*' | '?' | '[') {
                pattern.push('[');
                pattern.push(letter);
                others.for_each(|other| pattern.push(other));
                pattern.push(']');
            } else {
                pattern.push(letter);
            }
        }
    })
}

/// The least value above all text with this prefix. Any blob is above all text.
pub(super) fn above_prefix(prefix: &str) -> Value<'static> {
    let next = |(at, letter): (usize, char)| Some((at, (letter..=char::MAX).nth(1)?));
    match prefix.char_indices().rev().find_map(next) {
        Some((at, letter)) => Value::Text(prefix[..at].chars().chain([letter]).collect()),
        None => Value::Bytes(Vec::new().into()),
    }
}
