//! The types that a service which exists already has in its structs and its tables.

mod addresses;
mod cast_to_text;
mod delimited;
mod foreign;
mod namesakes;
mod null_elements;
mod sqlx_json;
mod strings;
mod times;
mod years;

use filter_spec::Entity;
use filter_sqlx::{Facet, Select, Sort};

use crate::support::{Db, json, record_ids};

/// The ids in this order. Cursors must give them too, one row at a time, forwards and backwards.
#[track_caller]
fn sorted<E: Entity>(db: &Db, sort: Sort) -> Vec<i64> {
    let select = Select::<E>::new().sort(sort).fields(["id"]).records();
    let all = record_ids(&run!(db, fetch_all, select).unwrap());
    let select = select.limit(1);
    let mut page = run!(db, fetch_page, select).unwrap();
    for (place, id) in all.iter().enumerate().skip(1) {
        page = run!(db, fetch_page, select.clone().cursor(page.next.unwrap())).unwrap();
        assert_eq!(record_ids(&page.items), [*id]);
        let before = run!(db, fetch_page, select.clone().cursor(page.previous.clone().unwrap())).unwrap();
        assert_eq!(record_ids(&before.items), [all[place - 1]]);
    }
    assert_eq!(page.next, None);
    all
}

/// A facet of all rows, as pairs of a value and its count.
#[track_caller]
fn facet<E: Entity>(db: &Db, path: &'static str) -> serde_json::Value {
    let select = Select::<E>::new().facet(Facet::new("values", path)).fields(["id"]).records();
    let page = json(run!(db, fetch_page, select).unwrap());
    page["facets"]["values"].as_array().unwrap().iter().map(|it| json([&it["value"], &it["count"]])).collect()
}

#[track_caller]
fn records<E: Entity>(db: &Db) -> serde_json::Value {
    json(run!(db, fetch_all, Select::<E>::new().sort(Sort::asc("id")).records()).unwrap())
}
