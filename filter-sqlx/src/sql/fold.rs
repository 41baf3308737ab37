//! Folds the case of stored text in SQL, as `filter_spec` does in Rust.
//!
//! A database's `lower` knows only some letters. Those of the request that it may not know are replaced one by one.

use filter_spec::__private::case;
use filter_spec::{Dialect, Value};

use super::compare::json_list;
use super::text::glob_pattern;
use super::{Subject, Writer};

/// Each costs a nested call.
const MAX_REPLACED: usize = 128;

/// Letters, each with its fold.
pub(super) type Cases = Vec<(char, char)>;

/// Whether `lower` folds this letter, in every version and locale that we support.
fn is_known(dialect: Dialect, letter: char) -> bool {
    let in_old_range = matches!(letter,
        '\u{80}'..='\u{233}' | '\u{386}'..='\u{525}' | '\u{531}'..='\u{556}' | '\u{1E00}'..='\u{1FFF}' | '\u{2126}'..='\u{212B}');
    let may_be_after_unicode_3 = matches!(letter,
        '\u{220}' | '\u{3CF}'..='\u{3FF}' | '\u{48A}' | '\u{4C0}'..='\u{4CD}' | '\u{4F6}'..='\u{525}' | 'ẞ' | '\u{1EFA}'..='\u{1EFE}');
    match dialect {
        _ if letter.is_ascii() => true,
        Dialect::Sqlite => false,
        Dialect::MySql if may_be_after_unicode_3 => false,
        _ => in_old_range && letter != 'ς',
    }
}

pub(super) fn fold_all(values: &[Value<'_>]) -> Vec<Value<'static>> {
    values.iter().filter_map(Value::as_str).map(|text| Value::Text(case::fold(text).into_owned().into())).collect()
}

impl Writer<'_> {
    /// The other cases of the letters in these folded texts that the database may not fold.
    pub(super) fn unknown_cases<'t>(&self, folded: impl IntoIterator<Item = &'t str>) -> Cases {
        let may_have_some = |text: &&str| self.dialect == Dialect::Sqlite || !text.is_ascii();
        let letters = folded.into_iter().filter(may_have_some).flat_map(str::chars);
        let mut cases = Cases::new();
        for letter in letters {
            for other in case::other_cases(letter).filter(|&other| !is_known(self.dialect, other)) {
                if let Err(at) = cases.binary_search(&(other, letter)) {
                    cases.insert(at, (other, letter));
                }
            }
        }
        cases
    }

    /// The subject in a form that equals folded text exactly.
    pub(super) fn folded(&mut self, subject: Subject<'_>, cases: &Cases) -> &mut Self {
        if cases.len() > MAX_REPLACED {
            self.past_limit(MAX_REPLACED, "different uncommon letters whose case is ignored");
            return self;
        }
        // Padding leaves few texts to cache. On SQLite, ASCII alone may need two: `i` and `k` have a third case.
        let calls = match self.dialect {
            Dialect::Sqlite => cases.len().next_power_of_two().max(2),
            _ if cases.is_empty() => 0,
            _ => cases.len().next_power_of_two(),
        };
        let is_mysql = self.dialect == Dialect::MySql;
        self.push(if is_mysql { "CAST(" } else { "" });
        (0..calls).for_each(|_| _ = self.push("replace("));
        self.lower(subject);
        for (from, to) in cases.iter().copied().chain(std::iter::repeat((' ', ' '))).take(calls) {
            self.push(", ").bind_text(from.encode_utf8(&mut [0; 4]));
            self.push(", ").bind_text(to.encode_utf8(&mut [0; 4])).push(")");
        }
        self.push(if is_mysql { " AS BINARY)" } else { "" })
    }

    /// The subject in a form that sorts without regard to case.
    pub(super) fn caseless(&mut self, subject: Subject<'_>) -> &mut Self {
        match self.dialect {
            Dialect::MySql => {
                self.push("CONVERT(").value(subject).push(" USING utf8mb4) COLLATE utf8mb4_unicode_520_ci")
            }
            _ => self.lower(subject),
        }
    }

    fn lower(&mut self, subject: Subject<'_>) -> &mut Self {
        match self.dialect {
            // Newer collations know more letters. But they know `Ⱥ`, whose lower case is longer, and MySQL then loses
            // the text after it.
            Dialect::MySql => {
                self.push("LOWER(CONVERT(").value(subject).push(" USING utf8mb4) COLLATE utf8mb4_general_ci)")
            }
            // A column's own collation may know only ASCII, as "C" does.
            Dialect::Postgres => self.push("lower(").value(subject).push(" COLLATE \"default\")"),
            _ => self.push("lower(").value(subject).push(")"),
        }
    }

    pub(super) fn is_in_ignoring_case(&mut self, subject: Subject<'_>, values: &[Value<'_>]) {
        if values.is_empty() {
            return self.constant(false);
        }
        let folded = fold_all(values);
        let cases = self.unknown_cases(folded.iter().filter_map(Value::as_str));
        if self.dialect != Dialect::Sqlite || cases.len() <= MAX_REPLACED {
            return self.folded(subject, &cases).in_list(subject, &folded);
        }
        // Too many alphabets: try each value on each row.
        let patterns: Vec<_> =
            values.iter().filter_map(Value::as_str).map(|text| glob_pattern(None, text, true)).collect();
        patterns.iter().for_each(|pattern| self.check_glob(pattern));
        let patterns: Vec<_> = patterns.iter().map(|pattern| Value::Text(pattern.into())).collect();
        let alias = self.new_alias();
        self.push("EXISTS (SELECT 1 FROM json_each(").bind_text(&json_list(&patterns)).push(") ").alias(alias);
        self.push(" WHERE ").value(subject).push(" GLOB ").alias(alias).push(".value)");
    }
}
