//! What the schema allows binds, and a broken constraint is refused by both.

use std::collections::BTreeMap;

use fastrand::Rng;
use filter_docs::Docs;
use filter_spec::prelude::*;
use serde_json::{Value as Json, json};

use crate::model::{Customer, Search, search};
use crate::validator;

const LETTERS: &str = "aAbNOZk\u{212A}07\u{663} ,|-_.+&=%\"\\\0\n\t\u{85}\u{A0}\u{FEFF}é😀";

fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    random.choice(choices).unwrap().clone()
}

fn text(random: &mut Rng) -> String {
    let letters: Vec<char> = LETTERS.chars().collect();
    match random.u8(..12) {
        0 => pick(random, &letters).to_string().repeat(pick(random, &[1024, 1025, 2000, 2001, 4097])),
        1 => pick(random, &["NO", "EQ", "LE,5", "true", "null", "1"]).into(),
        2..6 => (0..random.usize(..4)).map(|_| pick(random, &letters)).collect(),
        _ => (0..random.usize(..11)).map(|_| pick(random, &letters[..9])).collect(),
    }
}

fn number(random: &mut Rng) -> Json {
    match random.u8(..7) {
        0 => json!(pick(random, &[i64::MIN, i64::MAX, 1 << 31, -(1 << 31) - 1, 255, 256, 0, 17, 18])),
        1 => json!(pick(random, &[u64::MAX, 1 << 63])),
        2 => json!((random.f64() - 0.5) * 10_f64.powi(random.i32(-50..50))),
        3 => json!(pick(random, &[0.0, 21.0, 0.5, 0.49, 320.01, 1e28, 8e28, 1e-11, 3.4e38, 3.5e38, 1e300, 5e-324])),
        _ => json!(random.i64(-3..330) / pick(random, &[1, 10])),
    }
}

fn day(random: &mut Rng) -> String {
    if random.bool() {
        let edges = ["0000-06-01", "0001-01-01", "9999-12-31", "1900-03-14", "1900-03-15", "2020-10-05", "2020-10-06"];
        return pick(random, &[&edges[..], &["2000-01-01", "2020-12-31", "2021-01-01"]].concat()).into();
    }
    format!("{}-{:02}-{:02}", random.u16(1890..2030), random.u8(1..=12), random.u8(1..=31))
}

fn time(random: &mut Rng) -> String {
    let fraction = pick(random, &["", "", ".5", ".000000001", ".1234567891"]);
    let drawn = format!("{:02}:{:02}:{:02}", random.u8(..=24), random.u8(..60), random.u8(..60));
    pick(random, &["05:29:59", "05:30:00", "11:00:00", "12:00:00", "23:59:60", &drawn, &drawn]).to_owned() + fraction
}

/// A value near what the schema asks for: most have its type, and many break something.
fn near(schema: &Json, random: &mut Rng) -> Json {
    let list = |keyword: &str| schema[keyword].as_array();
    if let Some(choices) = list("enum").filter(|_| random.u8(..10) > 0) {
        return pick(random, choices);
    }
    if let Some(branches) = list("anyOf").filter(|_| schema["maxLength"].is_null()) {
        return near(&pick(random, branches), random);
    }
    if let Some(items) = list("prefixItems") {
        return items.iter().map(|item| near(item, random)).collect();
    }
    // A moment has no format, since it is a date or a timestamp.
    let is_moment = schema["pattern"].as_str().is_some_and(|pattern| pattern.contains("[Tt]"));
    let format = if is_moment { random.choice(["date", "date-time"]) } else { schema["format"].as_str() };
    match (schema["type"].as_str(), format) {
        (_, Some("date")) => day(random).into(),
        (_, Some("time-local")) => time(random).into(),
        (_, Some("date-time")) => {
            let zone = pick(random, &["Z", "Z", "z", "+14:00", "-12:30"]);
            format!("{}{}{}{zone}", day(random), pick(random, &["T", "T", "t"]), time(random)).into()
        }
        (_, Some("uuid")) => uuid::Uuid::from_u128(random.u128(..)).to_string().into(),
        (Some("array"), _) => (0..random.usize(..3)).map(|_| near(&schema["items"], random)).collect(),
        (Some("boolean"), _) => random.bool().into(),
        (Some("integer" | "number"), _) => number(random),
        _ => text(random).into(),
    }
}

/// The query string that OpenAPI's `style` and `explode` make of an object.
fn query_string(parameters: &[Json], request: &Json) -> String {
    let plain = |value: &Json| match (value.as_str(), value.as_f64()) {
        (Some(text), _) => text.to_owned(),
        // To a schema `1e17` is an integer, and a client writes one in a URL with all its digits.
        (_, Some(number)) if value.is_f64() && number.fract() == 0.0 => number.to_string(),
        _ => value.to_string(),
    };
    let mut query = form_urlencoded::Serializer::new(String::new());
    for parameter in parameters {
        let name = parameter["name"].as_str().unwrap();
        let values: Vec<_> = match &request[name] {
            Json::Null => continue,
            Json::Array(items) => items.iter().map(plain).collect(),
            one => vec![plain(one)],
        };
        let values = if parameter["explode"] == true { values } else { vec![values.join(",")] };
        query.extend_pairs(values.iter().map(|value| (name, value)));
    }
    query.finish()
}

fn use_of(bound: Result<Search, filter_spec::Rejection>) -> Result<(), String> {
    let request = bound.map_err(|rejection| rejection.to_string())?;
    Filter::<Customer>::condition(&request).map_err(|error| error.to_string())?;
    filter_spec::list::ListQuery::of::<Customer>(&request).map(drop).map_err(|error| error.to_string())
}

#[test]
fn what_the_schema_allows_binds_from_json_and_from_a_query_string() {
    let (schema, parameters) = (search().json_schema().to_value(), search().openapi_parameters());
    let (validator, mut random) = (validator(&schema), Rng::with_seed(4));
    let properties: Vec<_> = schema["properties"].as_object().unwrap().iter().collect();
    let mut allowed: BTreeMap<&str, usize> = properties.iter().map(|(name, _)| (name.as_str(), 0)).collect();
    for _ in 0..30_000 {
        // Neighbours in the list are often companions, such as the two values of one operator.
        let first = random.usize(..parameters.len());
        let mut chosen: Vec<_> = parameters[first..].iter().take(random.usize(1..3)).collect();
        chosen.extend(random.choice(&parameters).filter(|_| random.bool()));
        let names = chosen.iter().map(|parameter| parameter["name"].as_str().unwrap());
        let request: Json = names.map(|name| (name, near(&schema["properties"][name], &mut random))).collect();
        if !validator.is_valid(&request) {
            continue;
        }
        assert_eq!(use_of(Search::from_json(request.to_string().as_bytes())), Ok(()), "{request}");
        let query = query_string(&parameters, &request);
        if query.len() <= filter_spec::Limits::new().query_bytes() {
            assert_eq!(use_of(Search::from_query(&query)), Ok(()), "{query}");
        }
        request.as_object().unwrap().keys().for_each(|name| *allowed.get_mut(name.as_str()).unwrap() += 1);
    }
    assert!(allowed.values().all(|&count| count >= 20), "too few requests were allowed: {allowed:?}");
}

#[test]
fn a_broken_constraint_is_refused_by_both() {
    type Draw = fn(&mut Rng) -> Json;
    let draws: [(&str, Draw); 9] = [
        ("name", |random| "é".repeat(random.usize(1..12)).into()),
        ("loud", |random| "😀".repeat(random.usize(1..12)).into()),
        ("min_age", |random| random.i32(-5..400).into()),
        ("kbps", |random| (f64::from(random.i32(-200..3400)) / 10.0).into()),
        ("country", |random| {
            json!(["SE", (0..random.usize(1..4)).map(|_| pick(random, &['A', 'Z', 'a'])).collect::<String>()])
        }),
        ("born_from", |random| day(random).into()),
        ("wakes", |random| time(random).replace(".1234567891", "").into()),
        ("seen_on", |random| format!("{}T{}Z", day(random), time(random)).into()),
        ("size", |random| random.i32(-5..70).into()),
    ];
    let (validator, mut random) = (validator(search().json_schema().as_value()), Rng::with_seed(5));
    for (name, draw) in draws {
        let mut refused = 0;
        for _ in 0..500 {
            let request = json!({name: draw(&mut random)});
            let outcome = use_of(Search::from_json(request.to_string().as_bytes()));
            assert_eq!(validator.is_valid(&request), outcome.is_ok(), "{request}: {outcome:?}");
            refused += usize::from(outcome.is_err());
        }
        assert!((20..480).contains(&refused), "`{name}` was refused {refused} times in 500");
    }
}

#[conjunction]
struct Patterns {
    #[param(pattern = r"^\d+$")]
    digits: Option<String>,
    #[param(pattern = r"^\D+$")]
    no_digits: Option<String>,
    #[param(pattern = r"^[^\w]")]
    no_word: Option<String>,
    #[param(pattern = r"(?i)\Ak|no\z")]
    any_case: Option<String>,
    #[param(pattern = r"^(?<first>\p{Lu})[[:alpha:]&&[^a]]")]
    classes: Option<String>,
    #[param(pattern = r"\s")]
    space: Option<String>,
    #[param(pattern = r"(?x) \- | \& | \x{1F600}")]
    escapes: Option<String>,
    #[param(pattern = r"(?m)^a$")]
    line: Option<String>,
    #[param(pattern = r"\ba")]
    word_edge: Option<String>,
}

#[test]
fn patterns_mean_no_more_in_the_schema_than_in_rust() {
    let schema = Docs::of::<Patterns>().json_schema().to_value();
    assert_eq!(schema["properties"]["digits"]["pattern"], r"^\d+$");
    let (validator, mut random) = (validator(&schema), Rng::with_seed(6));
    for name in schema["properties"].as_object().unwrap().keys() {
        let mut allowed = 0;
        for text in std::iter::repeat_with(|| text(&mut random)).filter(|text| (1..50).contains(&text.len())).take(3000)
        {
            let request = json!({name: text});
            let (is_allowed, binds) =
                (validator.is_valid(&request), Patterns::from_json(request.to_string().as_bytes()).is_ok());
            assert!(binds || !is_allowed, "{request} is allowed, and does not bind");
            assert!(binds == is_allowed || !text.is_ascii(), "{request} binds, and is not allowed");
            allowed += usize::from(is_allowed);
        }
        assert!(allowed >= 10, "`{name}` allowed {allowed} texts");
    }
}
