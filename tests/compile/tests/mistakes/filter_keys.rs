use filter_spec::prelude::*;

#[conjunction(
    filter(path = "a", param = "a", op = Equal),
    filter(path = "a", param = "a", op = Gte),
    filter(path = "a", param = "a", op = "Like"),
    filter(path = "a", param = "a", op = Op::Above),
    filter(path = "a", param = "a", op = Between),
    filter(path = "a", params = ["a", "b"], op = Less),
    filter(path = "a", op = Equals),
    filter(op = Equals, constant = 1),
    filter(path = "a", constant = 1, default = 2),
    filter(path = "a", constant = 1, param = "a"),
    filter(path = "a", constant = None),
    filter(path = "a", params = ["a", "b"], op = Between, default = 1),
    filter(path = "a", op = IsIn, constants = []),
    filter(path = "a..b", param = "a"),
    filter(path = a, param = "a"),
    filter(path = "a", param = "a", op = Less, ignore_case, nulls = Exclude),
    filter(path = "a", param = "a", op = NotEquals, nulls = Skip),
    filter(path = "a", param = "a", target_type = i32),
    filter(path = "a", path = "b" param = "a"),
    filter(path = "a", param = "a", op = Equals, with = rule),
    filter(path = "a", param = "bee"),
    filter("a"),
    any(filter(path = "a", param = "a")),
    disjunction(),
    conjunction(extends(Other), filter(param = "a")),
    entiy = Person,
)]
#[fetching("a", join = Outer)]
#[fetching]
struct Keys {
    a: Option<i32>,
    #[serde(rename = "bee")]
    b: Option<i32>,
    #[filter(constant = 1)]
    c: Option<i32>,
    #[filter(param = "a")]
    d: Option<i32>,
}

fn main() {}
