//! Entities, filter traits and request structs that the tests use from another crate.

use chrono::{DateTime, NaiveDate, Utc};
use filter_spec::prelude::*;
use filter_spec::{CustomOperator, Dialect, Value};
use rust_decimal::Decimal;
use uuid::Uuid;

/// A customer's rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Scalar)]
#[scalar(rename_all = "lowercase")]
pub enum Tier {
    /// The usual one.
    #[default]
    Bronze,
    /// The best one.
    #[scalar(rename = "au", stored = "GOLD")]
    Gold,
}

/// Somebody in the address book.
#[derive(Debug, Default, Entity)]
#[allow(missing_docs)]
pub struct Person {
    pub id: i64,
    /// The full name.
    #[param(max_length = 80)]
    pub name: String,
    pub age: u8,
    pub height: Option<Decimal>,
    pub score: f64,
    pub deleted: bool,
    pub tier: Tier,
    pub born: Option<NaiveDate>,
    pub seen: Option<DateTime<Utc>>,
    #[column(stored_as_text(sqlite))]
    pub token: Uuid,
    pub tags: Vec<String>,
    pub details: serde_json::Value,
    pub photo: Option<Vec<u8>>,
    #[column(hidden)]
    pub password: String,
    pub boss_id: Option<i64>,
    #[belongs_to(foreign_key = "boss_id")]
    pub boss: One<Self>,
    #[has_many(foreign_key = "person_id")]
    pub addresses: Many<Address>,
}

/// Where a person lives.
#[derive(Debug, Default, Entity)]
#[belongs_to(name = "person", target = Person)]
#[allow(missing_docs)]
pub struct Address {
    pub id: i64,
    pub person_id: i64,
    pub location_id: Option<i64>,
    pub street: String,
    pub deleted: bool,
    #[belongs_to(foreign_key = "location_id")]
    pub location: One<Location>,
}

/// A city.
#[derive(Debug, Default, Entity)]
#[allow(missing_docs)]
pub struct Location {
    pub id: i64,
    pub city: String,
}

/// Leaves deleted rows out.
#[conjunction(filter(path = "deleted", op = Equals, constant = false))]
pub trait NoDelete {}

/// Searches by the struct's `name`.
#[conjunction(filter(path = "name", param = "name", op = Like, ignore_case))]
pub trait Named: NoDelete + Send + Sync + std::fmt::Debug {}

/// Only adults, unless the struct's `min_age` says otherwise.
#[conjunction(entity = Person, filter(path = "age", param = "min_age", op = GreaterOrEquals, default = 18))]
#[fetching("addresses.location")]
pub trait Adults: NoDelete {}

/// Parameters to flatten.
#[conjunction(filter(path = "addresses.location.city", param = "city"))]
#[derive(Debug, Default, PartialEq)]
pub struct Place {
    /// A city that the person has an address in.
    #[serde(alias = "town")]
    pub city: Option<String>,
}

/// Text of a length between two bounds.
pub struct LengthWithin;

impl CustomOperator for LengthWithin {
    type Column = String;
    type Argument = i64;
    const NAME: &'static str = "LengthWithin";
    const DESCRIPTION: &'static str = "has a length within these";
    const ARITY: usize = 2;

    fn sql(_: Dialect) -> Option<&'static str> {
        Some("length({column}) BETWEEN {0} AND {1}")
    }

    fn test(stored: &Value<'_>, arguments: &[Value<'_>]) -> Option<bool> {
        let length = Value::Integer(stored.as_str()?.len().try_into().ok()?);
        Some(length.compare(&arguments[0])?.is_ge() && length.compare(&arguments[1])?.is_le())
    }
}

/// Uses most of the syntax at once.
#[fetching("boss", join = Inner)]
#[conjunction(
    entity = Person,
    extends(Named, Adults),
    filter(path = "name", params = ["shortest", "longest"], op = LengthWithin),
    any(path = "tags", filter(path = "", param = "tag_starts", op = StartsWith)),
)]
#[derive(Debug, serde::Deserialize)]
#[disjunction(filter(path = "tier", constants = [Tier::Gold, "bronze"]), filter(path = "score", op = Less, constant = 1.5))]
#[serde(rename_all = "camelCase")]
pub struct Everything {
    name: Option<String>,
    min_age: Option<u8>,
    shortest: Option<i32>,
    longest: Option<i32>,
    tag_starts: Option<String>,
    #[filter(default = Tier::Gold)]
    tier: Tier,
    #[filter(with = |id| Rule::new("boss_id", Op::Equals, id))]
    #[param(min = 1)]
    #[serde(default)]
    boss: Option<i64>,
    #[serde(default)]
    extra: std::collections::BTreeMap<String, i32>,
    #[filter(flatten)]
    place: Place,
    #[listing(sort("id", "name"), default_sort = "-name", fields, include("boss"), facet("tier", limit = 5))]
    listing: Listing,
}
