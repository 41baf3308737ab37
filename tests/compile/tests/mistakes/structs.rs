use filter_compile_tests::Place;
use filter_spec::prelude::*;

#[conjunction]
struct Generic<T> {
    value: T,
}

#[conjunction]
struct Tuple(i32);

#[disjunction]
enum Neither {}

#[conjunction]
#[serde(transparent)]
struct Names {
    #[serde(alias = "b")]
    a: Option<i32>,
    b: Option<i32>,
    #[serde(deserialize_with = "read")]
    c: Option<i32>,
    #[serde(skip)]
    #[filter]
    d: i32,
    page: Option<i32>,
    #[listing]
    listing: Listing,
    #[listing]
    again: Listing,
}

#[conjunction]
struct Listed {
    #[listing]
    listing: Listing,
}

struct Plain;

#[conjunction]
struct Flattening {
    town: Option<String>,
    #[filter(flatten)]
    place: Place,
    #[filter(flatten)]
    listed: Listed,
    #[listing]
    listing: Listing,
}

#[conjunction]
struct WrongTypes {
    #[filter(flatten)]
    plain: Plain,
    #[listing]
    listing: String,
    other: Plain,
}

fn main() {}
