//! The requests as the peers read them: with serde_urlencoded and derived `Deserialize`.

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::Deserialize;

use crate::model::with_forty_filters;

#[derive(Deserialize)]
pub struct OneFilter {
    pub country: Option<String>,
}

#[derive(Deserialize)]
pub struct SevenParameters {
    pub name: Option<String>,
    pub city: Option<String>,
    pub min_height: Option<Decimal>,
    pub born_before: Option<NaiveDate>,
    pub active: Option<bool>,
    page: Option<u32>,
    per_page: Option<u32>,
}

impl SevenParameters {
    /// The limit, with one row to tell whether a page follows, and the offset.
    pub fn window(&self) -> (i64, i64) {
        let (page, size) = (self.page.unwrap_or(1).max(1), i64::from(self.per_page.unwrap_or(20).clamp(1, 500)));
        (size + 1, i64::from(page - 1) * size)
    }
}

/// serde_urlencoded has no lists, so the ids come as one text.
#[derive(Deserialize)]
pub struct IdList<'q> {
    #[serde(borrow)]
    id: Option<&'q str>,
}

impl IdList<'_> {
    pub fn ids(&self) -> Option<Vec<i64>> {
        self.id.map(|ids| ids.split(',').map(|id| id.parse().expect("an id")).collect())
    }
}

macro_rules! derived {
    ([$($text:ident)*] [$($number:ident)*]) => {
        #[derive(Deserialize)]
        pub struct FortyFilters {
            $(pub $text: Option<String>,)*
            $(pub $number: Option<i64>,)*
        }
    };
}
with_forty_filters!(derived);

pub fn read<'q, T: Deserialize<'q>>(query: &'q str) -> T {
    serde_urlencoded::from_str(query).expect("a valid request")
}

/// A `LIKE` pattern for lower-case text that contains this, with `!` as the escape.
pub fn containing(text: &str) -> String {
    let mut pattern = String::with_capacity(text.len() + 2);
    pattern.push('%');
    for letter in text.chars().flat_map(char::to_lowercase) {
        if matches!(letter, '%' | '_' | '!') {
            pattern.push('!');
        }
        pattern.push(letter);
    }
    pattern.push('%');
    pattern
}
