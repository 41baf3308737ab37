//! Folds the case of stored text in SQL, as `filter_spec` does in Rust.
//!
//! A database's `lower` knows only some letters. Those of the request that it may not know are replaced one by one.

use filter_spec::__internal::case;
use filter_spec::Value;

use crate::writer::Writer;

/// Each costs a nested call.
pub const MAX_REPLACED: usize = 128;

/// The Latin, Greek, Cyrillic and Armenian letters that any `lower` with Unicode tables folds.
pub fn is_in_old_range(letter: char) -> bool {
    let is_old = matches!(letter,
        '\u{80}'..='\u{233}' | '\u{386}'..='\u{525}' | '\u{531}'..='\u{556}' | '\u{1E00}'..='\u{1FFF}' | '\u{2126}'..='\u{212B}');
    is_old && letter != 'ς'
}

pub fn fold_all(values: &[Value<'_>]) -> Vec<Value<'static>> {
    values.iter().filter_map(Value::as_str).map(|text| Value::Text(case::fold(text).into_owned().into())).collect()
}

/// The other cases of the letters in these folded texts that the database may not fold, each with its fold.
pub fn unknown_cases(folded: &[Value<'_>], is_known: impl Fn(char) -> bool) -> Vec<(char, char)> {
    let mut cases = Vec::new();
    for text in folded.iter().filter_map(Value::as_str) {
        for letter in text.chars() {
            for other in case::cases_beyond_ascii(letter) {
                if !is_known(other)
                    && let Err(at) = cases.binary_search(&(other, letter))
                {
                    cases.insert(at, (other, letter));
                }
            }
        }
    }
    cases
}

/// Replaces each of these cases in what `lower` writes, with at least so many calls.
pub fn replacing(
    sql: &mut Writer<'_>,
    cases: &[(char, char)],
    least_calls: usize,
    lower: impl FnOnce(&mut Writer<'_>),
) {
    if cases.len() > MAX_REPLACED {
        return sql.past_limit(MAX_REPLACED, "different uncommon letters whose case is ignored");
    }
    // Padding leaves few texts to cache.
    let calls = if cases.is_empty() { least_calls } else { cases.len().next_power_of_two().max(least_calls) };
    (0..calls).for_each(|_| _ = sql.push("replace("));
    lower(sql);
    for (from, to) in cases.iter().copied().chain(std::iter::repeat((' ', ' '))).take(calls) {
        sql.push(", ").bind_text(from).push(", ").bind_text(to).push(")");
    }
}
