//! The tables, and the requests as annotated structs.

use chrono::NaiveDate;
use filter_spec::Limits;
use filter_spec::prelude::*;
use filter_tests::Database;
use rust_decimal::Decimal;

#[derive(Entity, sqlx_paginated::Fields)]
pub struct Person {
    pub id: i64,
    pub name: String,
    pub country: String,
    pub height: Option<Decimal>,
    pub born: NaiveDate,
    pub score: i64,
    pub active: bool,
    #[has_many(foreign_key = "person_id")]
    pub addresses: Many<Address>,
}

#[derive(Entity)]
pub struct Address {
    id: i64,
    person_id: i64,
    location_id: i64,
    #[belongs_to(foreign_key = "location_id")]
    location: One<Location>,
}

#[derive(Entity)]
pub struct Location {
    id: i64,
    city: String,
}

#[conjunction(entity = Person)]
pub struct OneFilter {
    #[filter(op = Equals)]
    country: Option<String>,
}

#[conjunction(entity = Person)]
pub struct SevenParameters {
    #[filter(op = Like, ignore_case)]
    name: Option<String>,
    #[filter(path = "addresses.location.city", op = Equals)]
    city: Option<String>,
    #[filter(path = "height", op = GreaterOrEquals)]
    min_height: Option<Decimal>,
    #[filter(path = "born", op = Less)]
    born_before: Option<NaiveDate>,
    #[filter(op = Equals)]
    active: Option<bool>,
    #[listing]
    listing: Listing,
}

#[conjunction(entity = Person, limits = Limits::new().with_query_bytes(1 << 20))]
pub struct IdList {
    #[filter(op = IsIn)]
    id: Option<Vec<i64>>,
}

/// Calls a macro with the forty filters: twenty on text and twenty on numbers.
macro_rules! with_forty_filters {
    ($callback:ident) => {
        $callback! {
            [country_0 country_1 country_2 country_3 country_4 country_5 country_6 country_7 country_8 country_9
             country_10 country_11 country_12 country_13 country_14 country_15 country_16 country_17 country_18 country_19]
            [score_0 score_1 score_2 score_3 score_4 score_5 score_6 score_7 score_8 score_9
             score_10 score_11 score_12 score_13 score_14 score_15 score_16 score_17 score_18 score_19]
        }
    };
}
pub(crate) use with_forty_filters;

macro_rules! annotated {
    ([$($text:ident)*] [$($number:ident)*]) => {
        #[conjunction(entity = Person)]
        pub struct FortyFilters {
            $(#[filter(path = "country", op = Equals)] $text: Option<String>,)*
            $(#[filter(path = "score", op = GreaterOrEquals)] $number: Option<i64>,)*
        }
    };
}
with_forty_filters!(annotated);

pub async fn fill(database: &Database) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut pick = |choices: &[&str]| choices[random.usize(..choices.len())].to_owned();
    let person = |id: i64| Person {
        id,
        name: pick(&["Ana Sousa", "Joana Reis", "Rui Lopes", "Mariana Costa"]),
        country: pick(&["Portugal", "Spain", "France"]),
        height: (id % 9 != 0).then(|| Decimal::new(150 + id % 47, 2)),
        born: NaiveDate::from_yo_opt(1950 + id as i32 % 61, 100).expect("a day"),
        score: id % 101,
        active: id % 5 != 0,
        addresses: Many::default(),
    };
    database.table(&(1..=3000).map(person).collect::<Vec<_>>()).await;
    let address = |id: i64| Address { id, person_id: id / 2, location_id: id % 7 % 3, location: One::default() };
    database.table(&(2..=6000).map(address).collect::<Vec<_>>()).await;
    let locations = (0..).zip(["Lisbon", "Porto", "Faro"]).map(|(id, city)| Location { id, city: city.into() });
    database.table(&locations.collect::<Vec<_>>()).await;
}
