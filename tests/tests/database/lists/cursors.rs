use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use filter_spec::prelude::*;
use filter_sqlx::{Select, Sort};
use rust_decimal::Decimal;
use uuid::Uuid;

use super::{PersonList, assert_refused, list, listed, try_list};
use crate::support::{Db, decimal, ids, instant, record_ids};

on_databases!(both_ways, refused_under_another_sort, damaged_and_forged, version_1_still_opens);

fn both_ways(db: &Db) {
    db.people();
    let at = |cursor: &Option<String>| list(db, &format!("sort=-age&per_page=2&cursor={}", cursor.as_ref().unwrap()));
    let first = list(db, "sort=-age&per_page=2");
    let (second, previous) = (at(&first.next), &first.previous);
    let third = at(&second.next);
    assert_eq!([&first, &second, &third].map(|page| record_ids(&page.items)), [[6, 2], [5, 1], [3, 4]]);
    assert_eq!((previous, &third.next, third.total, third.page), (&None, &None, Some(6), None));
    assert_eq!(at(&third.previous).items, second.items);
    assert_eq!(at(&second.previous).items, first.items);

    // A page that was reached by its number has cursors too.
    let numbered = list(db, "sort=-age&per_page=2&page=2");
    assert_eq!((at(&numbered.previous).items, at(&numbered.next).items), (first.items, third.items));

    let cursor = first.next.unwrap();
    assert!(cursor.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte)), "{cursor}");
    assert_eq!(listed(db, &format!("sort=-age&per_page=3&cursor={cursor}")), [5, 1, 3]);
    assert_eq!(listed(db, &format!("sort=-age&city=Lisbon&cursor={cursor}")), [1, 4]);

    db.execute("DELETE FROM person WHERE id <> 6");
    let emptied = at(&Some(cursor));
    assert_eq!((emptied.items.len(), emptied.next), (0, None));
}

fn refused_under_another_sort(db: &Db) {
    db.people();
    let cursor = list(db, "sort=age").next.unwrap();
    for sort in ["", "sort=-age", "sort=height", "sort=age,name", "order_by=asc_nulls_first:age"] {
        assert_refused(db, &format!("{sort}&cursor={cursor}"), &["cursor"]);
    }
    assert_eq!(listed(db, &format!("order_by=asc:age&cursor={cursor}")), [6, 4]);
}

/// A changed cursor is refused, or else is some other place among the rows that match.
fn damaged_and_forged(db: &Db) {
    db.people();
    for cursor in ["x", "AAAA", "%F0%9F%98%80", "'+OR+1=1", &"A".repeat(5000)] {
        assert_refused(db, &format!("cursor={cursor}"), &["cursor"]);
    }

    let query = "city=Lisbon&city=Porto&sort=name,-born,height,age&per_page=2";
    let cursor = list(db, query).next.unwrap();
    let cut = (1..cursor.len()).map(|length| cursor[..length].to_owned());
    let changed = (0..cursor.len())
        .flat_map(|at| ["A", "_", "g", "9"].map(|letter| [&cursor[..at], letter, &cursor[at + 1..]].concat()));
    let mut refusals = 0;
    for forged in cut.chain(changed).chain([format!("{cursor}AAAA")]) {
        match try_list::<PersonList>(db, &format!("{query}&cursor={forged}")) {
            Ok(page) => assert!(record_ids(&page.items).iter().all(|id| [1, 2, 4].contains(id)), "{forged}"),
            Err(error) => {
                assert!(
                    error.rejection().is_some_and(|rejection| rejection.to_string().contains("cursor")),
                    "{forged}: {error}"
                );
                refusals += 1;
            }
        }
    }
    assert!(refusals >= cursor.len());
}

#[derive(Entity)]
struct Triplet {
    id: i64,
    flag: bool,
    weight: f64,
    price: Decimal,
    name: String,
    day: NaiveDate,
    time: NaiveTime,
    at: DateTime<Utc>,
    uid: Uuid,
    absent: Option<i32>,
}

/// Stores three rows that differ only in their key, and sorts them by a column of each type.
fn triplets(db: &Db) -> Select<'static, Triplet> {
    db.table(&[1, 2, 3].map(|id| Triplet {
        id,
        flag: true,
        weight: 0.1,
        price: decimal("10.50"),
        name: "Zoë".into(),
        day: "2024-02-29".parse().unwrap(),
        time: "09:30:00.5".parse().unwrap(),
        at: instant("2024-02-29T09:30:00.000001Z"),
        uid: Uuid::from_u128(0xab),
        absent: None,
    }));
    let keys = ["flag", "weight", "price", "name", "day", "time", "at", "uid", "absent"];
    let sorts = keys.map(|key| if key == "name" { Sort::desc(key) } else { Sort::asc(key) });
    sorts.into_iter().fold(Select::new(), Select::sort)
}

/// Users store cursors, so these must never be changed. They are the `next` and `previous` of the second row.
fn version_1_still_opens(db: &Db) {
    const BY_KEY: &str = "AQAmb4xbAgAAAAAAAAABQot9qQ";
    const ON_SERVERS: [&str; 2] = [
        "AQAql6otAQEDP7mZmZmZmZoEAAAAAAAAAAAAAAAAAAAAaQEFAAAABFpvw6sHAAtGgQgAAIWYHc1lAAkAAAAAZeBOmAAAA-gKAAAA\
         AAAAAAAAAAAAAAAAqwACAAAAAAAAAAKMZ-DW",
        "AQEql6otAQEDP7mZmZmZmZoEAAAAAAAAAAAAAAAAAAAAaQEFAAAABFpvw6sHAAtGgQgAAIWYHc1lAAkAAAAAZeBOmAAAA-gKAAAA\
         AAAAAAAAAAAAAAAAqwACAAAAAAAAAAL50kXH",
    ];
    // SQLite's hold the values as they are stored.
    const ON_SQLITE: [&str; 2] = [
        "AQAql6otAgAAAAAAAAABAz-5mZmZmZmaA0AlAAAAAAAABQAAAARab8OrBQAAAAoyMDI0LTAyLTI5BQAAAAwwOTozMDowMC41MDAF\
         AAAAIDIwMjQtMDItMjlUMDk6MzA6MDAuMDAwMDAxKzAwOjAwBgAAABAAAAAAAAAAAAAAAAAAAACrAAIAAAAAAAAAAgCmYik",
        "AQEql6otAgAAAAAAAAABAz-5mZmZmZmaA0AlAAAAAAAABQAAAARab8OrBQAAAAoyMDI0LTAyLTI5BQAAAAwwOTozMDowMC41MDAF\
         AAAAIDIwMjQtMDItMjlUMDk6MzA6MDAuMDAwMDAxKzAwOjAwBgAAABAAAAAAAAAAAAAAAAAAAACrAAIAAAAAAAAAAv_E0F0",
    ];

    let (select, [next, previous]) = (triplets(db), db.pick(ON_SERVERS, ON_SERVERS, ON_SQLITE));
    assert_eq!(ids(&run!(db, fetch_page, select.clone().cursor(next)).unwrap().items), [3]);
    assert_eq!(ids(&run!(db, fetch_page, select.cursor(previous)).unwrap().items), [1]);
    assert_eq!(ids(&run!(db, fetch_page, Select::<Triplet>::new().cursor(BY_KEY)).unwrap().items), [2, 3]);
}
