//! What `ignore_case` means: Unicode's one-for-one lower case, with both Greek sigmas as one letter.

use std::borrow::Cow;
use std::sync::LazyLock;

/// The letter that stands for all cases of this one.
pub(crate) fn fold_char(letter: char) -> char {
    match letter {
        'ς' => 'σ',
        // Only `İ` has a longer lower case, and the databases keep its first letter too.
        _ => letter.to_lowercase().next().unwrap_or(letter),
    }
}

/// The text with each letter folded.
pub fn fold(text: &str) -> Cow<'_, str> {
    if !text.is_ascii() {
        text.chars().map(fold_char).collect()
    } else if text.bytes().any(|byte| byte.is_ascii_uppercase()) {
        text.to_ascii_lowercase().into()
    } else {
        text.into()
    }
}

/// The other letters that fold to this folded one.
#[inline]
pub fn other_cases(folded: char) -> impl Iterator<Item = char> {
    let ascii = folded.is_ascii_lowercase().then(|| folded.to_ascii_uppercase());
    ascii.into_iter().chain(cases_beyond_ascii(folded))
}

/// Those of them that are not ASCII.
#[inline]
pub fn cases_beyond_ascii(folded: char) -> impl Iterator<Item = char> {
    // No letter above this one has a case.
    const LAST_CASED: char = '\u{1E943}';
    static PAIRS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
        let mut pairs: Vec<_> = ('\u{80}'..=LAST_CASED).map(|c| (fold_char(c), c)).filter(|(a, b)| a != b).collect();
        pairs.sort_unstable();
        pairs
    });

    let beyond_ascii: &[(char, char)] = match folded {
        'i' => &[('i', 'İ')],
        'k' => &[('k', '\u{212A}')],
        _ if folded.is_ascii() => &[],
        _ => &PAIRS[PAIRS.partition_point(|pair| pair.0 < folded)..],
    };
    beyond_ascii.iter().take_while(move |pair| pair.0 == folded).map(|pair| pair.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_letter_is_among_the_cases_of_its_fold() {
        for letter in char::MIN..=char::MAX {
            let folded = fold_char(letter);
            assert_eq!(fold_char(folded), folded);
            assert!(folded == letter || other_cases(folded).any(|other| other == letter), "{letter:?}");
        }
    }
}
