//! Three tables, and what a request may ask of them.

use chrono::NaiveDate;
use filter_spec::prelude::*;
use rust_decimal::Decimal;

#[derive(Entity)]
pub struct Person {
    pub id: i64,
    pub name: String,
    pub height: Option<Decimal>,
    pub born: NaiveDate,
    pub deleted: bool,
    #[has_many(foreign_key = "person_id")]
    pub addresses: Many<Address>,
}

#[derive(Entity)]
pub struct Address {
    pub id: i64,
    pub person_id: i64,
    pub location_id: Option<i64>,
    pub street: String,
    #[belongs_to(foreign_key = "location_id")]
    pub location: One<Location>,
}

#[derive(Entity)]
pub struct Location {
    pub id: i64,
    pub city: String,
    pub country: String,
}

#[conjunction(filter(path = "deleted", op = Equals, constant = false))]
pub trait NoDelete {}

#[conjunction(
    entity = Person,
    extends(NoDelete),
    deny_unknown,
    filter(path = "born", params = ["born_from", "born_to"], op = Between),
    disjunction(
        filter(path = "name", param = "q", op = Like, ignore_case),
        filter(path = "addresses.street", param = "q", op = Like, ignore_case),
    ),
)]
#[fetching("addresses.location")]
pub struct PersonSearch {
    #[filter(op = Like, ignore_case)]
    name: Option<String>,
    #[filter(path = "addresses.location.city", op = Equals)]
    city: Option<String>,
    #[filter(path = "addresses.location.country", op = Equals, negate)]
    not_in_country: Option<String>,
    #[filter(path = "height", op = GreaterOrEquals)]
    min_height: Option<Decimal>,
    born_from: Option<NaiveDate>,
    born_to: Option<NaiveDate>,
    q: Option<String>,
    #[listing(sort("name", "height", "born"))]
    listing: Listing,
}
