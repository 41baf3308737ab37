use chrono::{DateTime, NaiveDate, Utc};
use filter_compile_tests::{LengthWithin, Person, Tier};
use filter_spec::prelude::*;

#[derive(Scalar)]
enum Size {
    Small,
}

#[conjunction(
    entity = Person,
    filter(path = "adresses.street", constant = "x"),
    filter(path = "boss.addresses.location.country", constant = "x"),
    filter(path = "name.first", constant = "x"),
    filter(path = "tier", constant = "silver"),
    filter(path = "name", constant = false),
    filter(path = "age", constant = Tier::Gold),
    filter(path = "age", op = LengthWithin, constants = [1, 2]),
    any(path = "name", filter(path = "", constant = "x")),
    all(path = "addresses", filter(path = "name", constant = "x")),
    none(path = "tags", filter(path = "", op = Greater, constant = 5)),
)]
struct Search {
    #[filter]
    nmae: Option<String>,
    #[filter(op = Like)]
    age: Option<i32>,
    #[filter]
    height: Option<f64>,
    #[filter(path = "tier")]
    size: Option<Size>,
    #[filter]
    born: Option<Moment>,
    #[filter(path = "details.updated")]
    updated: Option<DateTime<Utc>>,
    #[filter]
    tags: Option<String>,
    #[filter]
    boss: Option<i64>,
    #[filter(path = "name", op = Contains)]
    part: Option<String>,
    #[filter(path = "boss.name", op = ContainsAll)]
    names: Vec<String>,
    #[filter(attribute_path = "addresses")]
    seen: Option<NaiveDate>,
}

fn main() {}
