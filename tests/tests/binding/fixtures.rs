//! A struct with a parameter of every type and shape.

use std::fmt::Debug;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use filter_spec::Rejection;
use filter_spec::prelude::*;
use rust_decimal::Decimal;
use uuid::Uuid;

#[derive(Clone, Copy, Debug, PartialEq, Scalar)]
#[scalar(rename_all = "lowercase")]
pub enum Tier {
    Bronze,
    Gold,
}

#[derive(Clone, Copy, Debug, PartialEq, Scalar)]
pub struct UserId(pub i64);

#[conjunction(filter(path = "at", params = ["from", "to"], op = Between))]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Search {
    #[filter(op = Like)]
    pub name: Option<String>,
    pub count: Option<i32>,
    pub big: Option<u64>,
    pub price: Option<Decimal>,
    pub ratio: Option<f32>,
    pub weight: Option<f64>,
    pub active: Option<bool>,
    pub tier: Option<Tier>,
    pub user: Option<UserId>,
    pub uid: Option<Uuid>,
    pub day: Option<NaiveDate>,
    #[param(format = "%Y-%d-%m")]
    pub odd_day: Option<NaiveDate>,
    #[param(format = "%d/%m/%Y")]
    pub born: Option<NaiveDate>,
    pub time: Option<NaiveTime>,
    pub moment: Option<Moment>,
    pub from: Option<DateTime<Utc>>,
    pub to: Option<DateTime<Utc>>,
    #[filter(path = "at", op = Equals)]
    pub exactly: Option<NaiveDateTime>,
    pub id: Option<Vec<i32>>,
    pub tiers: Vec<Tier>,
    pub prices: Vec<Decimal>,
    pub city: Vec<String>,
    #[param(separator = ",")]
    pub genre: Vec<String>,
    #[param(separator = "||")]
    pub word: Vec<String>,
    pub salary: Option<Dynamic<Decimal>>,
    pub state: Option<Dynamic<String>>,
    pub seen: Option<Dynamic<DateTime<Utc>>>,
    #[listing(sort("id", "name"), include("album"), facet("name"))]
    pub listing: Listing,
}

#[track_caller]
pub fn query(text: &str) -> Search {
    Search::from_query(text).unwrap()
}

#[track_caller]
pub fn json(text: &str) -> Search {
    Search::from_json(text.as_bytes()).unwrap()
}

/// The names of the parameters that were refused.
#[track_caller]
pub fn refused<T: Debug>(outcome: Result<T, Rejection>) -> Vec<String> {
    outcome.unwrap_err().errors().iter().map(|error| error.name().to_owned()).collect()
}

#[track_caller]
pub fn parse<T: std::str::FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}
