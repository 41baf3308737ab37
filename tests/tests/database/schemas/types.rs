//! Each type of column is read back as it was stored, and is filtered.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveTime, Utc};
use filter_spec::Op::*;
use filter_spec::prelude::*;
use filter_spec::{Dialect, ErrorKind};
use filter_sqlx::Select;
use rust_decimal::Decimal;
use serde_json::json;
use uuid::Uuid;

use crate::support::{Db, Place, assert_mentions, decimal, instant, json, kind_of};

everywhere!(numbers, dates_and_times, identifiers, enums);
on_databases!(records_serialize_alike, values_that_do_not_fit);

#[derive(Debug, PartialEq, Entity)]
struct Numbers {
    id: i64,
    i8: i8,
    i16: i16,
    i32: i32,
    i64: i64,
    u8: u8,
    u16: u16,
    u32: u32,
    u64: u64,
    f32: f32,
    f64: f64,
    decimal: Decimal,
    #[column(stored_as_text)]
    long: Decimal,
}

fn numbers(place: &Place) {
    // SQLite has no larger integer.
    let is_sqlite = place.db().is_some_and(|db| db.dialect() == Dialect::Sqlite);
    let largest = if is_sqlite { i64::MAX as u64 } else { u64::MAX };
    #[rustfmt::skip]
    let numbers = place.table(vec![
        Numbers {
            id: 1, i8: i8::MIN, i16: i16::MIN, i32: i32::MIN, i64: i64::MIN, u8: 0, u16: 0, u32: 0, u64: 0,
            f32: 0.1, f64: 0.1, decimal: decimal("0.1"), long: decimal("9.50"),
        },
        Numbers {
            id: 2, i8: i8::MAX, i16: i16::MAX, i32: i32::MAX, i64: i64::MAX, u8: u8::MAX, u16: u16::MAX, u32: u32::MAX,
            u64: largest, f32: 3e38, f64: 1e308, decimal: decimal("100"), long: decimal("12345678901234567890.123"),
        },
    ]);
    numbers.expect_round_trip();
    for path in ["i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64", "f32", "f64", "decimal", "long"] {
        numbers.compare(path, Greater, 10, &[2]);
        numbers.compare(path, Less, 10, &[1]);
    }
    numbers.compare("i64", Equals, i64::MAX, &[2]);
    numbers.compare("i64", IsIn, [i64::MAX - 1, i64::MIN], &[1]);
    numbers.compare("u8", Greater, -1, &[1, 2]);
    numbers.compare("u32", Equals, u32::MAX, &[2]);
    numbers.compare("u64", Equals, largest, &[2]);
    numbers.compare("u64", Equals, largest - 1, &[]);
    numbers.compare("u64", IsIn, [1, largest], &[2]);
    // The bits of -1 are those of the largest.
    numbers.compare("u64", IsIn, [0, -1], &[1]);
    numbers.compare("u64", IsIn, [Decimal::from(-1), Decimal::from(largest - 1)], &[]);
    numbers.compare("f32", Equals, 0.1, &[1]);
    numbers.compare("f32", Greater, 0.1, &[2]);
    numbers.compare("f64", IsIn, [0.1, 0.2], &[1]);
    numbers.compare("decimal", Equals, decimal("0.10"), &[1]);
    numbers.compare("long", Equals, decimal("9.5"), &[1]);
}

#[derive(Debug, PartialEq, Entity)]
struct Times {
    id: i64,
    day: NaiveDate,
    time: NaiveTime,
    stamp: DateTime<Utc>,
    zoned: DateTime<FixedOffset>,
}

fn dates_and_times(place: &Place) {
    let rows = [
        (1, "0001-01-01", "00:00:00", "1970-01-02T00:00:00Z"),
        (2, "9999-12-31", "23:59:59.999999", "2037-12-31T23:30:00.25Z"),
    ];
    let rows = Vec::from(rows.map(|(id, day, time, stamp)| Times {
        id,
        day: day.parse().unwrap(),
        time: time.parse().unwrap(),
        stamp: instant(stamp),
        zoned: instant(stamp).fixed_offset(),
    }));
    if let Some(db) = place.db() {
        db.table_with(&[("stamp", db.pick("TIMESTAMPTZ", "TIMESTAMP(6)", "TEXT"))], &rows);
    }
    let times = place.stored(rows);
    times.expect_round_trip();
    times.compare("day", Equals, "0001-01-01", &[1]);
    times.compare("day", Greater, "9999-12-30", &[2]);
    times.compare("time", Equals, "00:00", &[1]);
    times.compare("time", Greater, "23:59:59", &[2]);
    times.compare("time", IsIn, ["23:59:59.999999", "12:00"], &[2]);
    for path in ["stamp", "zoned"] {
        times.compare(path, Equals, "2038-01-01T01:30:00.25+02:00", &[2]);
        times.compare(path, Between, ("0001-01-01", "9999-12-31"), &[1, 2]);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Scalar)]
struct OwnerId(i64);

#[derive(Clone, Debug, PartialEq, Scalar)]
struct Code(String);

#[derive(Debug, PartialEq, Entity)]
struct Token {
    id: i64,
    uid: Uuid,
    #[column(stored_as_text)]
    text_uid: Uuid,
    #[column(stored_as_text(sqlite, mysql))]
    portable_uid: Option<Uuid>,
    owner: OwnerId,
    code: Code,
    digest: Vec<u8>,
    #[column(skip)]
    cache: u8,
}

#[conjunction(entity = Token)]
struct TokenSearch {
    #[filter(op = Equals)]
    uid: Option<Uuid>,
    #[filter(op = IsIn)]
    owner: Vec<OwnerId>,
    #[filter(op = StartsWith)]
    code: Option<String>,
}

const FIRST: Uuid = Uuid::from_u128(0x0a1b2c3d_0000_4000_8000_00000000abcd);
const SECOND: Uuid = Uuid::from_u128(0xf0e1d2c3_0000_4000_8000_000000002020);

fn identifiers(place: &Place) {
    let token = |id, uid, code: &str| Token {
        id,
        uid,
        text_uid: uid,
        portable_uid: (id == 1).then_some(uid),
        owner: OwnerId(id * 10),
        code: Code(code.into()),
        digest: vec![0, 0xff, id as u8],
        cache: 0,
    };
    let tokens = place.table(vec![token(1, FIRST, "AB-1"), token(2, SECOND, "ab-2")]);
    tokens.expect_round_trip();
    for path in ["uid", "text_uid", "portable_uid"] {
        tokens.compare(path, Equals, FIRST, &[1]);
        tokens.compare(path, IsNotIn, [FIRST, Uuid::nil()], &[2]);
    }
    tokens.compare("code", Equals, Code("ab-2".into()), &[2]);
    tokens.compare("digest", Equals, filter_spec::Value::Bytes(vec![0, 0xff, 2].into()), &[2]);
    tokens.query::<TokenSearch>("uid=F0E1D2C3-0000-4000-8000-000000002020", &[2]);
    tokens.query::<TokenSearch>("owner=10,30", &[1]);
    tokens.query::<TokenSearch>("code=AB", &[1]);
    assert_mentions(TokenSearch::from_query("uid=f0e1").err().unwrap(), &["uid", "UUID"]);
}

#[derive(Clone, Copy, Debug, PartialEq, Scalar)]
#[scalar(rename_all = "lowercase")]
enum Tier {
    Bronze,
    Silver,
    #[scalar(rename = "au", stored = "GOLD")]
    Gold,
}

#[derive(Clone, Copy, Debug, PartialEq, Scalar)]
#[scalar(integer)]
enum Urgency {
    Low = 9,
    High = 1,
}

#[derive(Debug, PartialEq, Entity)]
struct Member {
    id: i64,
    native: Option<Tier>,
    text: Option<Tier>,
    urgency: Urgency,
    earlier: Vec<Tier>,
}

#[conjunction(entity = Member)]
struct MemberSearch {
    #[filter(path = "native", op = GreaterOrEquals)]
    at_least: Option<Tier>,
}

fn enums(place: &Place) {
    let tiers = [Some(Tier::Bronze), Some(Tier::Silver), Some(Tier::Gold), None];
    let member = |(id, tier): (i64, Option<Tier>)| Member {
        id,
        native: tier,
        text: tier,
        urgency: if id == 2 { Urgency::High } else { Urgency::Low },
        earlier: tiers[..id as usize - 1].iter().flatten().copied().collect(),
    };
    let rows: Vec<_> = (1..).zip(tiers).map(member).collect();
    if let Some(db) = place.db() {
        db.execute(db.pick("CREATE TYPE tier AS ENUM ('bronze', 'silver', 'GOLD')", "SELECT 1", "SELECT 1"));
        let native = db.pick("tier", "ENUM('bronze', 'silver', 'GOLD')", "TEXT");
        let list = db.pick("tier[]", "JSON", "TEXT");
        db.table_with(&[("native", native), ("earlier", list), ("urgency", "SMALLINT")], &rows);
    }
    let members = place.stored(rows);
    members.expect_round_trip();
    for path in ["native", "text"] {
        members.compare(path, Equals, Tier::Gold, &[3]);
        members.compare(path, Equals, "au", &[3]);
        members.compare(path, NotEquals, Tier::Bronze, &[2, 3, 4]);
        members.compare(path, IsIn, [Tier::Bronze, Tier::Gold], &[1, 3]);
        members.compare(path, Greater, Tier::Silver, &[3]);
        members.compare(path, Less, Tier::Bronze, &[]);
    }
    members.compare("urgency", Equals, Urgency::High, &[2]);
    members.compare("urgency", Less, Urgency::High, &[1, 3, 4]);
    members.compare("earlier", Contains, Tier::Silver, &[3, 4]);
    members.compare("earlier", ContainsAll, [Tier::Gold, Tier::Bronze], &[4]);
    members.query::<MemberSearch>("at_least=SILVER", &[2, 3]);
    assert_mentions(MemberSearch::from_query("at_least=tin").err().unwrap(), &["at_least", "bronze", "silver", "au"]);
}

#[derive(Entity)]
struct Mixed {
    id: i64,
    price: Decimal,
    single: f32,
    flag: bool,
    day: NaiveDate,
    at: DateTime<Utc>,
    uid: Uuid,
    tier: Tier,
    tags: Vec<String>,
    doc: serde_json::Value,
    absent: Option<i32>,
}

fn records_serialize_alike(db: &Db) {
    db.table(&[Mixed {
        id: 1,
        price: decimal("10.50"),
        single: 0.5,
        flag: true,
        day: "2024-02-29".parse().unwrap(),
        at: instant("2024-02-29T10:00:00.000120Z"),
        uid: FIRST,
        tier: Tier::Gold,
        tags: vec!["a".into(), "é\"".into()],
        doc: json!({"a": [1, null]}),
        absent: None,
    }]);
    let expected = json!([{
        "id": 1, "price": "10.5", "single": 0.5, "flag": true, "day": "2024-02-29", "at": "2024-02-29T10:00:00.000120Z",
        "uid": "0a1b2c3d-0000-4000-8000-00000000abcd", "tier": "au", "tags": ["a", "é\""], "doc": {"a": [1, null]},
        "absent": null,
    }]);
    assert_eq!(json(run!(db, fetch_all, Select::<Mixed>::new().records()).unwrap()), expected);
}

#[derive(Debug, Entity)]
struct Strict {
    id: i64,
    small: u8,
    tier: Tier,
}

fn values_that_do_not_fit(db: &Db) {
    db.execute("CREATE TABLE strict (id BIGINT PRIMARY KEY, small INTEGER, tier VARCHAR(9))");
    db.execute("INSERT INTO strict VALUES (1, NULL, 'bronze'), (2, 256, 'bronze'), (3, 1, 'tin')");
    for (id, field) in [(1, "small"), (2, "small"), (3, "tier")] {
        let rule = Rule::new("id", Equals, id);
        let error = run!(db, fetch_all, Select::<Strict>::new().filter(&rule)).unwrap_err();
        assert_eq!(kind_of(&error), ErrorKind::Decode);
        assert_mentions(error, &["Strict", field]);
    }
}
