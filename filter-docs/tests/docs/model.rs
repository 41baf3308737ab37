//! The entities and requests that the tests document.

#![allow(dead_code)]

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use filter_docs::Docs;
use filter_spec::prelude::*;
use filter_spec::{CustomOperator, Dialect};
use rust_decimal::Decimal;
use uuid::Uuid;

#[derive(Clone, Copy, Debug, PartialEq, Scalar)]
#[scalar(rename_all = "lowercase")]
pub enum Tier {
    /// Where everyone starts.
    Bronze,
    Silver,
    /// Free delivery.
    Gold,
}

/// Somebody who buys.
#[derive(Debug, Entity)]
pub struct Customer {
    id: i64,
    /// The name on the invoice.
    #[param(min_length = 2, max_length = 8)]
    name: String,
    #[column(database_collation)]
    login: String,
    #[column(hidden)]
    password: String,
    phone: Option<String>,
    #[column(computed = "upper({table}.name)")]
    loud_name: String,
    /// Full years.
    #[param(min = 18, max = 300)]
    age: u16,
    visits: u64,
    credit: Option<Decimal>,
    ratio: f32,
    score: f64,
    deleted: bool,
    tier: Option<Tier>,
    born: NaiveDate,
    wakes: NaiveTime,
    joined: NaiveDateTime,
    seen: DateTime<Utc>,
    token: Uuid,
    photo: Vec<u8>,
    tags: Vec<String>,
    details: serde_json::Value,
    sponsor_id: Option<i64>,
    #[belongs_to(foreign_key = "sponsor_id")]
    sponsor: One<Customer>,
    #[has_many(foreign_key = "customer_id")]
    addresses: Many<Address>,
}

#[derive(Debug, Entity)]
#[entity(needs_scope)]
pub struct Address {
    id: i64,
    customer_id: i64,
    city: String,
    /// Two capitals.
    #[param(pattern = "^[A-Z]{2}$", example = "NO")]
    country: String,
    door_code: String,
}

pub struct LengthWithin;

impl CustomOperator for LengthWithin {
    type Column = String;
    type Argument = i32;
    const NAME: &'static str = "LengthWithin";
    const DESCRIPTION: &'static str = "has a length within two bounds";
    const ARITY: usize = 2;

    fn sql(_: Dialect) -> Option<&'static str> {
        Some("length({column}) BETWEEN {0} AND {1}")
    }
}

#[conjunction(filter(path = "deleted", op = Equals, constant = false))]
pub trait NoDelete {}

#[conjunction(filter(path = "addresses.city", param = "city", op = Equals, ignore_case))]
pub trait InCity: NoDelete {}

#[conjunction(filter(path = "addresses.country", param = "country", op = IsIn, separator = ","))]
#[derive(Debug)]
pub struct Region {
    country: Option<Vec<String>>,
}

fn sponsored_by(id: i64) -> Rule<'static> {
    Rule::new("sponsor_id", Op::Equals, id)
}

/// Finds customers.
///
/// The deleted ones never come.
#[conjunction(
    extends(NoDelete, InCity),
    disjunction(
        filter(path = "name", param = "q", op = Like, ignore_case),
        filter(path = "sponsor.name", param = "q", op = Like, ignore_case),
        filter(path = "phone", param = "phone", op = NotEquals),
    ),
    filter(path = "born", params = ["born_from", "born_to"], op = Between),
    filter(path = "name", params = ["shortest", "longest"], op = LengthWithin),
    all(path = "addresses", filter(path = "city", param = "never_in", op = Equals, negate)),
    any(path = "tags", filter(path = "", param = "tag_starts", op = StartsWith)),
    conjunction(
        negate,
        filter(path = "ratio", param = "not_ratio", op = Equals),
        filter(path = "score", param = "not_score", op = Equals),
    ),
)]
#[fetching("sponsor", join = Inner)]
#[derive(Debug)]
pub struct Search {
    city: Option<String>,
    q: Option<String>,
    #[param(deprecated)]
    #[serde(alias = "tel")]
    phone: Option<String>,
    #[filter(op = Equals)]
    name: Option<String>,
    #[filter(op = Equals)]
    login: Option<String>,
    #[filter(path = "loud_name", op = StartsWith, attribute_path = "name")]
    loud: Option<String>,
    #[filter(path = "age", op = GreaterOrEquals, default = 21)]
    min_age: u8,
    #[filter(op = IsIn)]
    visits: Vec<u64>,
    #[filter(op = Dynamic)]
    credit: Option<Dynamic<Decimal>>,
    #[filter(path = "login", op = Dynamic, ignore_case)]
    login_is: Option<Dynamic<String>>,
    #[filter(op = IsIn, defaults = [Tier::Gold, "silver"])]
    tier: Option<Vec<Tier>>,
    #[param(min = "1900-03-15", max = "2020-10-05")]
    born_from: Option<NaiveDate>,
    born_to: Option<NaiveDate>,
    #[filter(op = Less)]
    #[param(min = "05:30", max = "11:00")]
    wakes: Option<NaiveTime>,
    #[filter(op = Equals)]
    joined: Option<NaiveDateTime>,
    #[filter(op = GreaterOrEquals)]
    seen: Option<DateTime<Utc>>,
    #[filter(path = "seen", op = Equals)]
    #[param(min = "2000-01-01T12:00:00Z", max = "2020-12-31")]
    seen_on: Option<Moment>,
    #[filter(op = Equals)]
    token: Option<Uuid>,
    #[filter(op = ContainsAll)]
    #[param(max_length = 2000)]
    tags: Option<Vec<String>>,
    tag_starts: Option<String>,
    #[filter(path = "details.audio.kbps", op = Greater)]
    #[param(min = 0.5, max = 320)]
    kbps: Option<Decimal>,
    #[filter(path = "addresses", op = IsNull)]
    homeless: Option<bool>,
    shortest: Option<i32>,
    longest: Option<i32>,
    never_in: Option<String>,
    not_ratio: Option<f32>,
    not_score: Option<f64>,
    #[filter(with = sponsored_by)]
    sponsor: Option<i64>,
    #[filter(flatten)]
    region: Region,
    #[listing(
        sort("name"),
        sort(name = "kbps", path = "details.audio.kbps", target_type = i32),
        default_sort = "-name",
        max_per_page = 50,
        fields,
        include("addresses"),
        facet("tier", limit = 5),
        rename(per_page = "size")
    )]
    listing: Listing,
}

pub fn search() -> Docs {
    Docs::on::<Search, Customer>()
}

/// A record with a value in every visible field, or with null where it may be.
pub fn record(with_nulls: bool) -> Record {
    use filter_spec::__internal::{RecordData, read};
    use filter_spec::Value;
    use filter_spec::value::Kind;

    let values = Customer::meta().columns().iter().map(|column| {
        let text = match column.kind() {
            Kind::Bool => "true",
            Kind::Enum(_) => "gold",
            Kind::Decimal | Kind::Float32 | Kind::Float64 => "-1.10",
            Kind::Integer(of) if of.max() == u64::MAX => "18446744073709551615",
            Kind::Date => "2020-02-29",
            Kind::Time => "06:30:00.25",
            Kind::Timestamp => "2020-02-29T06:30",
            Kind::Instant => "2020-02-29T06:30Z",
            Kind::Uuid => "67e55044-10b1-426f-9247-bb680e5fe0c8",
            _ => "1234",
        };
        let value = read(column.kind(), text.into(), Default::default()).unwrap();
        (!column.is_hidden()).then_some(if with_nulls && column.is_nullable() { Value::Null } else { value })
    });
    let sponsor = Customer::meta().relation("sponsor").unwrap();
    let related = vec![(sponsor, if with_nulls { Vec::new() } else { vec![record(true)] })];
    RecordData { entity: Customer::meta(), values: values.collect(), related }.finish()
}

/// The page that a request asks for, with these rows.
pub fn page(request: &impl Filter<Customer>, rows: Vec<Record>) -> Page<Record> {
    Page::new(rows, filter_spec::list::ListQuery::of(request).unwrap().paging().unwrap())
}
