use filter_spec::prelude::*;
use filter_sqlx::{Facet, Select};
use serde_json::{Value as Json, json};

use super::{assert_refused, list};
use crate::support::{Db, json};

on_databases!(count_root_rows, of_each_type);

/// Each value with its count. Ties are put in order, since the order of text is the database's.
#[track_caller]
fn counts(page: &Page<Record>, name: &str) -> Json {
    let mut counts = page.facets.iter().find(|facet| facet.name == name).unwrap().counts.clone();
    assert!(counts.is_sorted_by(|a, b| a.1 >= b.1), "the most frequent comes first: {counts:?}");
    counts.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.compare(&b.0).unwrap()));
    json(counts)
}

fn count_root_rows(db: &Db) {
    db.people();
    let all = list(db, "facets=age,street,city&per_page=1&page=2");
    assert_eq!(counts(&all, "age"), json!([[30, 2], [0, 1], [45, 1], [52, 1]]));
    assert_eq!(counts(&all, "street"), json!([["Rua Nova", 3], ["Rua Augusta", 2]]));
    // Dario has two addresses in Lisbon, and counts once.
    assert_eq!(counts(&all, "city"), json!([["Lisbon", 2], ["Porto", 2], ["Faro", 1]]));

    // Ana matches by her address in Porto, and her other one counts too. The cities leave their own filter out.
    let filtered = list(db, "facets=age,street,city&city=Porto&deleted=false");
    assert_eq!(counts(&filtered, "age"), json!([[30, 1], [45, 1]]));
    assert_eq!(counts(&filtered, "street"), json!([["Rua Augusta", 2], ["Rua Nova", 1]]));
    assert_eq!(counts(&filtered, "city"), json!([["Porto", 2], ["Faro", 1], ["Lisbon", 1]]));

    let after_cursor = list(db, &format!("facets=age&cursor={}", all.next.as_ref().unwrap()));
    assert_eq!(counts(&after_cursor, "age"), counts(&all, "age"));
    assert_eq!(json(list(db, "facets=age&city=Faro"))["facets"], json!({"age": [{"value": 30, "count": 1}]}));
    assert_eq!(json(list(db, "facets=age&city=Braga"))["facets"], json!({"age": []}));
    assert_refused(db, "facets=email", &["facets", "age", "street"]);
}

#[derive(Clone, Copy, Debug, Scalar)]
enum Fit {
    Slim,
    Loose,
}

#[derive(Entity)]
struct Shirt {
    id: i64,
    colour: String,
    fit: Fit,
    sold: bool,
    price: rust_decimal::Decimal,
    tags: Vec<String>,
    details: Json,
}

fn of_each_type(db: &Db) {
    let shirt = |id: i64| Shirt {
        id,
        colour: ["red", "red", "red", "Red", "Red", "red "][id as usize % 6].into(),
        fit: if id < 100 { Fit::Slim } else { Fit::Loose },
        sold: id < 10,
        price: rust_decimal::Decimal::new(if id < 20 { 950 } else { 1000 }, 2),
        tags: if id < 30 { vec!["new".into(), "new".into(), "New".into()] } else { vec!["new".into()] },
        details: if id < 40 { json!({"cut": "v"}) } else { json!({"cut": null}) },
    };
    db.table(&Vec::from_iter((0..120).map(shirt)));
    let paths = ["id", "colour", "fit", "sold", "price", "tags", "details.cut"];
    let select = paths.into_iter().fold(Select::<Shirt>::new(), |select, path| select.facet(Facet::new(path, path)));
    let page = run!(db, fetch_page, select.records()).unwrap();
    assert_eq!(page.facets[0].counts.len(), 100);
    assert_eq!(counts(&page, "colour"), json!([["red", 60], ["Red", 40], ["red ", 20]]));
    assert_eq!(counts(&page, "fit"), json!([["Slim", 100], ["Loose", 20]]));
    assert_eq!(counts(&page, "sold"), json!([[false, 110], [true, 10]]));
    assert_eq!(counts(&page, "price"), json!([["10", 100], ["9.5", 20]]));
    assert_eq!(counts(&page, "tags"), json!([["new", 120], ["New", 30]]));
    assert_eq!(counts(&page, "details.cut"), json!([["v", 40]]));
}
