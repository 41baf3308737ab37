//! Seeded properties: the round trip, and that all sources agree.

use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use fastrand::Rng;
use filter_spec::DynamicOp;
use filter_spec::prelude::*;
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::fixtures::*;

const CASES: u64 = 3_000;

fn pick<T: Copy>(rng: &mut Rng, among: &[T]) -> T {
    among[rng.usize(..among.len())]
}

fn maybe<T>(rng: &mut Rng, draw: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    rng.bool().then(|| draw(rng))
}

fn some<T>(rng: &mut Rng, least: usize, draw: impl Fn(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(least..4)).map(|_| draw(rng)).collect()
}

fn text(rng: &mut Rng) -> String {
    let pieces =
        ["a", "NE", "eq", " ", ",", "|", "&", "=", "+", "%41", "%", "[]", "#", "?", "é", "🎵", "\n", "\"", "1"];
    some(rng, 1, |rng| pick(rng, &pieces)).concat()
}

/// Text that a list with this separator can hold.
fn item(rng: &mut Rng, separator: &str) -> String {
    format!("a{}z", text(rng).replace(separator, ""))
}

fn decimal(rng: &mut Rng) -> Decimal {
    let shift = rng.u32(0..96);
    Decimal::from_i128_with_scale(rng.i128(1 - (1 << 96)..1 << 96) >> shift, rng.u32(0..=28))
}

fn day(rng: &mut Rng) -> NaiveDate {
    NaiveDate::from_num_days_from_ce_opt(rng.i32(1..=3_652_059)).unwrap()
}

fn timestamp(rng: &mut Rng) -> NaiveDateTime {
    let any = (rng.u32(..24), rng.u32(..60), rng.u32(..60), rng.u32(..1_000_000_000));
    let (hour, minute, second, nanosecond) = pick(rng, &[any, any, (0, 0, 0, 0), (23, 59, 59, 999_999_999)]);
    day(rng).and_hms_nano_opt(hour, minute, second, nanosecond).unwrap()
}

fn instant(rng: &mut Rng) -> DateTime<Utc> {
    timestamp(rng).and_utc()
}

fn tier(rng: &mut Rng) -> Tier {
    pick(rng, &[Tier::Bronze, Tier::Gold])
}

fn listing(rng: &mut Rng) -> Listing {
    let listing = Listing::default().with_sort(pick(rng, &["", "-name,id"])).with_include(pick(rng, &["", "album"]));
    match rng.u8(..4) {
        0 => listing.with_page(rng.u64(1..1_000)).with_per_page(rng.u64(1..=500)),
        1 => listing.with_offset(rng.u64(..1_000)),
        2 => listing.with_cursor(text(rng)),
        _ => listing,
    }
}

fn search(rng: &mut Rng) -> Search {
    let comparing = &DynamicOp::ALL[..6];
    let moments = [Moment::Day(day(rng)), Moment::Local(timestamp(rng)), Moment::Instant(instant(rng))];
    Search {
        name: maybe(rng, text),
        count: maybe(rng, |rng| rng.i32(..)),
        big: maybe(rng, |rng| rng.u64(..)),
        price: maybe(rng, decimal),
        ratio: Some(f32::from_bits(rng.u32(..))).filter(|number| number.is_finite()),
        weight: Some(f64::from_bits(rng.u64(..))).filter(|number| number.is_finite()),
        active: maybe(rng, Rng::bool),
        tier: maybe(rng, tier),
        user: maybe(rng, |rng| UserId(rng.i64(..))),
        uid: maybe(rng, |rng| Uuid::from_u128(rng.u128(..))),
        day: maybe(rng, day),
        odd_day: maybe(rng, day),
        born: maybe(rng, day),
        time: maybe(rng, |rng| timestamp(rng).time()),
        moment: maybe(rng, |rng| pick(rng, &moments)),
        from: maybe(rng, instant),
        to: maybe(rng, instant),
        exactly: maybe(rng, timestamp),
        id: maybe(rng, |rng| some(rng, 1, |rng| rng.i32(..))),
        tiers: some(rng, 0, tier),
        prices: some(rng, 0, decimal),
        city: some(rng, 0, text),
        genre: some(rng, 0, |rng| item(rng, ",")),
        word: some(rng, 0, |rng| item(rng, "||")),
        salary: maybe(rng, |rng| Dynamic::new(pick(rng, comparing), decimal(rng))),
        state: maybe(rng, |rng| Dynamic::new(pick(rng, DynamicOp::ALL), text(rng))),
        seen: maybe(rng, |rng| Dynamic::new(pick(rng, comparing), instant(rng))),
        listing: listing(rng),
    }
}

#[test]
fn a_struct_binds_again_from_its_query_string() {
    for seed in 0..CASES {
        let search = search(&mut Rng::with_seed(seed));
        let text = search.to_query().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(query(&text), search, "seed {seed}");
        assert_eq!(serde_urlencoded::from_str::<Search>(&text).unwrap(), search, "seed {seed}");
        assert_eq!(serde_html_form::from_str::<Search>(&text).unwrap(), search, "seed {seed}");
    }
}

/// Pairs that are often right and often nearly so. A name keeps one spelling, since serde_html_form groups by it.
fn rough_query(rng: &mut Rng) -> String {
    let names = ["name", "count", "price", "active", "day", "moment", "id", "city", "genre", "salary", "state", "x"];
    let pieces = [
        "",
        "1",
        "1",
        "2",
        "0",
        ",",
        "%2C",
        "+",
        "%2B",
        "-",
        ".",
        "/",
        ":",
        "%",
        "%00",
        "%C3%A9",
        "é",
        "=",
        "GT",
        "ne",
        "e",
        "2021-01-02",
        "T",
        "04:23",
        "Z",
        "99999999999",
    ];
    let (brackets, names) = (pick(rng, &["", "", "", "[]", "%5B0%5D"]), [pick(rng, &names), pick(rng, &names)]);
    let pair =
        |rng: &mut Rng| format!("{}{brackets}={}", pick(rng, &names), some(rng, 0, |rng| pick(rng, &pieces)).concat());
    some(rng, 1, pair).join(pick(rng, &["&", "&&"]))
}

#[test]
fn every_source_agrees_with_from_query() {
    let mut bound = 0;
    for seed in 0..CASES * 5 {
        let text = rough_query(&mut Rng::with_seed(seed));
        let meant = Search::from_query(&text).map_err(|rejection| rejection.to_string());
        let pairs: Vec<(String, String)> = serde_urlencoded::from_str(&text).unwrap();
        // `%`, `e` and `2` can meet as a byte that is not UTF-8, which only `from_query` gets to see.
        if pairs.iter().any(|(_, value)| value.contains(char::REPLACEMENT_CHARACTER)) {
            continue;
        }
        let members: Vec<_> =
            pairs.iter().map(|(name, value)| format!("{name:?}:{}", serde_json::json!(value))).collect();
        let body = format!("{{{}}}", members.join(","));
        let outcomes = [
            Search::from_form(text.as_bytes()).map_err(|error| error.to_string()),
            Search::from_pairs(pairs).map_err(|error| error.to_string()),
            Search::from_json(body.as_bytes()).map_err(|error| error.to_string()),
            serde_urlencoded::from_str(&text).map_err(|error| error.to_string()),
            serde_html_form::from_str(&text).map_err(|error| error.to_string()),
            serde_json::from_str(&body).map_err(|error| error.to_string()),
        ];
        for (source, outcome) in outcomes.iter().enumerate() {
            assert_eq!(outcome, &meant, "seed {seed}, source {source}: {text}");
        }
        bound += u64::from(meant.is_ok());
    }
    assert!((CASES..CASES * 4).contains(&bound), "only {bound} bound, so one side was hardly tested");
}

#[test]
fn damaged_input_binds_or_is_refused_with_a_reason() {
    for seed in 0..CASES {
        let rng = &mut Rng::with_seed(seed);
        let mut bytes = search(rng).to_query().unwrap().into_bytes();
        for _ in 0..rng.usize(1..20) {
            let (place, any) = (rng.usize(..bytes.len()), rng.u8(..));
            bytes[place] = pick(rng, &[any, b'%', b'0', b'9', b',', b'-', b'+', b'[', b']', b'&', b'e']);
        }
        match Search::from_form(&bytes) {
            Ok(search) => assert_eq!(query(&search.to_query().unwrap()), search, "seed {seed}"),
            Err(rejection) => assert!(rejection.status() == 400 && !rejection.errors().is_empty(), "seed {seed}"),
        }
    }
}
