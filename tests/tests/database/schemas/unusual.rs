//! Columns that older schemas have. Either the rows are right, or `check_schema` says what is not.

use filter_spec::Op::*;
use filter_spec::prelude::*;
use filter_sqlx::{Facet, MismatchKind, Select, Sort};
use serde_json::json;
use sqlx::{MySql, Postgres};

use crate::support::{Db, Place, assert_mentions, ids, json, record_ids};

everywhere!(other_character_sets_and_collations, narrow_integers);
on_databases!(padded_keys, keys_that_ignore_case);

#[derive(Debug, PartialEq, Entity)]
struct Town {
    id: i64,
    name: String,
    other: String,
}

fn other_character_sets_and_collations(place: &Place) {
    let towns = [(1, "Évora"), (2, "évora"), (3, "Evora")];
    let towns = Vec::from(towns.map(|(id, name)| Town { id, name: name.into(), other: name.into() }));
    if let Some(db) = place.db() {
        let name = db.pick("TEXT COLLATE \"C\"", "VARCHAR(9) CHARACTER SET latin1", "TEXT COLLATE NOCASE");
        let other = db.pick("CHAR(9)", "CHAR(9) CHARACTER SET utf8mb3", "TEXT COLLATE RTRIM");
        db.table_with(&[("name", name), ("other", other)], &towns);
        assert_eq!(run!(db, fetch_all, Select::<Town>::new()).unwrap(), towns);
        for path in ["name", "other"] {
            let page = run!(db, fetch_page, Select::<Town>::new().facet(Facet::new("towns", path)).records()).unwrap();
            assert_mentions(&json(page)["facets"], &["\"Évora\"", "\"évora\"", "\"Evora\""]);
        }
    }
    let towns = place.stored(towns);
    for path in ["name", "other"] {
        towns.compare(path, Equals, "Évora", &[1]);
        towns.compare(path, Equals, "Évora ", &[]);
        towns.compare(path, IsIn, ["évora", "evora"], &[2]);
        towns.expect(Rule::new(path, Equals, "EVORA").or(Rule::new(path, IsIn, ["évora", "Évora "])), &[2]);
        towns.compare(path, StartsWith, "É", &[1]);
        towns.compare(path, Like, "év", &[2]);
        towns.compare(path, EndsWith, "ra", &[1, 2, 3]);
        towns.expect(Rule::new(path, Equals, "ÉVORA").ignore_case(), &[1, 2]);
        towns.expect(Rule::new(path, Like, "éV").ignore_case(), &[1, 2]);
    }
}

#[derive(Debug, PartialEq, Entity)]
struct Switch {
    id: i64,
    level: u8,
    is_on: bool,
}

fn narrow_integers(place: &Place) {
    let switches = vec![Switch { id: 1, level: 200, is_on: true }, Switch { id: 2, level: 1, is_on: false }];
    if let Some(db) = place.db() {
        db.table_with(db.pick(&[], &[("level", "TINYINT(1) UNSIGNED"), ("is_on", "BIT(1)")], &[]), &switches);
    }
    let switches = place.stored(switches);
    switches.expect_round_trip();
    switches.compare("level", Greater, 127, &[1]);
    switches.compare("is_on", Equals, false, &[2]);
}

#[derive(Debug, Entity)]
struct Region {
    id: i64,
    #[column(key)]
    code: String,
    #[has_many(foreign_key = "region_code")]
    offices: Many<Office>,
}

#[derive(Debug, Entity)]
struct Office {
    id: i64,
    region_code: String,
}

fn padded_keys(db: &Db) {
    let regions = [(1, "PT"), (2, "PT-1")].map(|(id, code)| Region { id, code: code.into(), offices: Many::default() });
    db.table_with(&[("code", "CHAR(6)")], &regions);
    let offices = [(7, "PT"), (8, "PT-1")].map(|(id, code)| Office { id, region_code: code.into() });
    db.table_with(&[("region_code", "CHAR(6)")], &offices);

    let select = Select::<Region>::new().include("offices").fields(["offices.id"]).limit(1).records();
    let first = run!(db, fetch_page, select).unwrap();
    assert_eq!(json(&first.items), json!([{"id": 1, "code": "PT", "offices": [{"id": 7}]}]));
    assert_eq!(record_ids(&run!(db, fetch_page, select.cursor(first.next.unwrap())).unwrap().items), [2]);
}

#[derive(Debug, Entity)]
struct Account {
    id: i64,
    #[column(key, database_collation)]
    email: String,
    #[has_many(foreign_key = "email")]
    visits: Many<Visit>,
}

#[derive(Debug, Entity)]
struct Visit {
    id: i64,
    #[column(database_collation)]
    email: String,
}

fn keys_that_ignore_case(db: &Db) {
    db.execute(db.pick("CREATE EXTENSION citext", "SELECT 1", "SELECT 1"));
    let types = [("email", db.pick("CITEXT", "VARCHAR(20)", "TEXT COLLATE NOCASE"))];
    db.table_with(&types, &[Account { id: 1, email: "Ana@a.pt".into(), visits: Many::default() }]);
    db.table_with(&types, &[Visit { id: 7, email: "ana@A.pt".into() }]);

    let rule = Rule::new("visits.id", Equals, 7);
    let select = Select::<Account>::new().filter(&rule).fields(["id", "visits.id"]).records();
    let expected = json!([{"id": 1, "email": "Ana@a.pt", "visits": [{"id": 7}]}]);
    assert_eq!(json(run!(db, fetch_all, select).unwrap()), expected);
}

#[derive(Debug, PartialEq, Entity)]
struct Stock {
    id: i64,
    amount: i32,
    code: String,
    batches: Vec<i32>,
    codes: Vec<String>,
}

fn with_domains(place: &Place) {
    let stock = |id, code: &str| {
        let amount = id as i32 * 10;
        Stock { id, amount, code: code.into(), batches: vec![amount, 5], codes: vec![code.into()] }
    };
    let (db, rows) = (place.db().unwrap(), vec![stock(1, "b"), stock(2, "A")]);
    db.execute(
        "CREATE DOMAIN positive AS integer CHECK (VALUE > 0); CREATE DOMAIN amount AS positive NOT NULL;
        CREATE DOMAIN code AS varchar(3) CHECK (VALUE <> ''); CREATE DOMAIN codes AS code[];
        CREATE TABLE stock (
            id bigint PRIMARY KEY, amount amount, code code NOT NULL, batches amount[] NOT NULL, codes codes NOT NULL
        )",
    );
    db.insert(&rows);
    let select = Select::<Stock>::new().sort(Sort::asc("code")).limit(1);
    let next = run!(db, fetch_page, select).unwrap().next.unwrap();
    assert_eq!(ids(&run!(db, fetch_page, select.cursor(next)).unwrap().items), [1]);

    let stock = place.stored(rows);
    stock.expect_round_trip();
    // Values that the domains would refuse.
    stock.compare("amount", IsIn, [-1, 20], &[2]);
    stock.compare("code", Greater, "", &[1, 2]);
    stock.compare("code", Equals, "b, and more", &[]);
    stock.compare("batches", ContainsAny, [-1, 10], &[1]);
    stock.expect(Rule::new("codes", Contains, "a").ignore_case(), &[2]);
}

#[test]
#[ignore = "needs FILTER_TEST_POSTGRES_URL"]
fn domains_are_their_base_types() {
    Place::run(Some(Db::of::<Postgres>()), with_domains);
}

#[derive(Clone, Copy, Scalar)]
enum Mood {
    Calm,
}

#[derive(Entity)]
struct Diary {
    id: i64,
    title: String,
    mood: Mood,
}

fn mismatches<E: Entity>(db: &Db) -> Vec<(String, MismatchKind)> {
    let mut found = db.check_schema::<E>();
    found.sort_by_key(ToString::to_string);
    found.iter().map(|mismatch| (mismatch.column().unwrap_or_default().into(), mismatch.kind())).collect()
}

#[test]
#[ignore = "needs FILTER_TEST_POSTGRES_URL, with ICU"]
fn what_postgres_compares_otherwise_is_reported() {
    let db = Db::of::<Postgres>();
    db.execute(
        "CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
        CREATE TYPE mood AS ENUM ('Calm'); CREATE DOMAIN some_mood AS mood",
    );
    db.table_with::<Diary>(&[("title", "TEXT COLLATE loose"), ("mood", "some_mood")], &[]);
    assert_eq!(mismatches::<Diary>(&db), [("mood".into(), MismatchKind::Type), ("title".into(), MismatchKind::Text)]);
    db.table_with::<Visit>(&[("email", "TEXT COLLATE loose")], &[]);
    assert_eq!(mismatches::<Visit>(&db), []);
}

#[test]
#[ignore = "needs FILTER_TEST_MYSQL_URL"]
fn a_mysql_enum_that_is_read_as_text_is_reported() {
    let db = Db::of::<MySql>();
    db.table_with::<Diary>(&[("title", "ENUM('b', 'a')"), ("mood", "ENUM('Calm')")], &[]);
    assert_eq!(mismatches::<Diary>(&db), [("title".into(), MismatchKind::Type)]);
}
