use filter_spec::ErrorKind;
use filter_spec::prelude::*;
use filter_sqlx::{Select, Sort};
use serde_json::json;

use super::{PersonList, assert_refused, list, listed, try_list};
use crate::support::people::Person;
use crate::support::{Db, ids, json, kind_of, record_ids};

on_databases!(sorting, sorting_text_and_json, pages, links);

#[conjunction(entity = Person)]
struct Newest {
    #[listing(
        sort("born", "name"),
        default_sort = "-born",
        per_page = 2,
        total = false,
        rename(per_page = "size", page = "p")
    )]
    listing: Listing,
}

fn sorting(db: &Db) {
    db.people();
    let orders = [
        ("", [1, 2, 3, 4, 5, 6]),
        ("sort=-name", [6, 5, 4, 3, 2, 1]),
        // NULL is last both ways, and the key breaks the tie in the last key's direction.
        ("sort=age", [3, 1, 5, 2, 6, 4]),
        ("sort=-age", [6, 2, 5, 1, 3, 4]),
        ("sort=-age,born", [6, 2, 1, 5, 3, 4]),
        ("sort=age,DESC&sort=born,ASC", [6, 2, 1, 5, 3, 4]),
        ("order_by=desc_nulls_first:age,asc:born", [4, 6, 2, 1, 5, 3]),
        ("order_by=asc_nulls_first:height", [3, 4, 1, 5, 6, 2]),
        // A relation drops no row.
        ("sort=city", [5, 1, 4, 2, 3, 6]),
        ("sort=-city", [2, 4, 1, 5, 6, 3]),
        ("sort=top,-id", [5, 4, 6, 3, 2, 1]),
    ];
    for (query, expected) in orders {
        assert_eq!(listed(db, &format!("{query}&per_page=10")), expected, "{query}");
    }
    assert_eq!(listed(db, "sort=-city&city=Lisbon&city=Porto"), [2, 4, 1]);
    assert_refused(db, "sort=email", &["sort", "name", "city"]);

    assert_eq!(record_ids(&try_list::<Newest>(db, "").unwrap().items), [4, 5]);
    assert_eq!(record_ids(&try_list::<Newest>(db, "sort=name").unwrap().items), [1, 2]);

    // The program's keys come after the request's.
    let request = PersonList::from_query("sort=age").unwrap();
    let select = Select::<Person>::new().filter(&request).sort(Sort::desc("born"));
    assert_eq!(ids(&run!(db, fetch_all, select).unwrap()), [3, 5, 1, 2, 6, 4]);

    let error = run!(db, fetch_all, Select::<Person>::new().sort(Sort::asc("addresses.floor"))).unwrap_err();
    assert_eq!(kind_of(&error), ErrorKind::Invalid);
}

#[derive(Entity)]
struct Song {
    id: i64,
    title: String,
    details: serde_json::Value,
}

fn sorting_text_and_json(db: &Db) {
    let rows = [("b", json!(128)), ("C", json!(96)), ("a", json!("high")), ("B", json!(1000.5)), ("c", json!(null))];
    db.table(&Vec::from_iter((1..).zip(rows).map(|(id, (title, kbps))| Song {
        id,
        title: title.into(),
        details: json!({"kbps": kbps}),
    })));
    let sorted = |sort| ids(&run!(db, fetch_all, Select::<Song>::new().sort(sort)).unwrap());
    assert_eq!(sorted(Sort::asc("title").ignore_case()), [3, 1, 4, 2, 5]);
    assert_eq!(sorted(Sort::asc("title")), db.numbers("SELECT id FROM song ORDER BY title, id"));
    assert_eq!(sorted(Sort::asc("details.kbps").target_type::<i32>()), [2, 1, 4, 3, 5]);
    assert_eq!(sorted(Sort::desc("details.kbps").target_type::<i32>()), [4, 1, 2, 5, 3]);
    assert_eq!(sorted(Sort::asc("details.kbps")), [3, 1, 2, 4, 5]);
}

fn pages(db: &Db) {
    db.people();
    type Case = (&'static str, &'static [i64], u64, Option<u64>, bool);
    let pages: [Case; 8] = [
        // ids, total, page, whether there is a next
        ("", &[1, 2, 3, 4], 6, Some(1), true),
        ("page=2", &[5, 6], 6, Some(2), false),
        ("page=2&per_page=3", &[4, 5, 6], 6, Some(2), false),
        ("page=9", &[], 6, Some(9), false),
        ("limit=2&offset=3", &[4, 5], 6, None, true),
        ("offset=6", &[], 6, None, false),
        ("city=Lisbon&city=Porto&per_page=2", &[1, 2], 3, Some(1), true),
        ("city=Braga", &[], 0, Some(1), false),
    ];
    for (query, ids, total, number, has_next) in pages {
        let page = list(db, query);
        let found = (record_ids(&page.items), page.total, page.page, page.next.is_some());
        assert_eq!(found, (ids.into(), Some(total), number, has_next), "{query}");
    }
    assert_eq!(
        json(list(db, "deleted=true&fields=name")),
        json!({"items": [{"id": 4, "name": "Dario"}], "total": 1, "page": 1, "per_page": 4, "next": null, "previous": null}),
    );

    assert_refused(db, "per_page=0", &["per_page"]);
    assert_refused(db, "per_page=11", &["per_page", "10"]);
    assert_refused(db, "page=0", &["page"]);
    assert_refused(db, "page=9223372036854775807", &["page"]);
    assert_refused(db, "offset=-1", &["offset"]);
    assert_eq!(listed(db, "offset=9223372036854775000"), [0; 0]);

    let uncounted = try_list::<Newest>(db, "p=2&size=3").unwrap();
    assert_eq!((record_ids(&uncounted.items), uncounted.total), (vec![2, 6, 3], None));

    let select = || Select::<Person>::new().limit(2);
    assert_eq!(ids(&run!(db, fetch_page, select().page(3)).unwrap().items), [5, 6]);
    assert_eq!(ids(&run!(db, fetch_page, select().offset(1)).unwrap().items), [2, 3]);
    assert_eq!(run!(db, fetch_page, select().without_total()).unwrap().total, None);
    assert_eq!(run!(db, fetch_all, select()).unwrap().len(), 2);
    for select in [select().page(0), select().page(u64::MAX), select().offset(u64::MAX)] {
        assert!(matches!(run!(db, fetch_page, select), Err(filter_sqlx::Error::Filter(_))));
    }

    // Only `fetch_page` follows a request's paging.
    let request = PersonList::from_query("page=9&per_page=1").unwrap();
    let select = Select::<Person>::new().filter(&request);
    assert_eq!((run!(db, fetch_all, select).unwrap().len(), run!(db, count, select).unwrap()), (6, 6));
}

fn links(db: &Db) {
    db.people();
    let query = "sort=-id&page=2&per_page=2";
    let at = |page| format!("/people?sort=-id&per_page=2{page}");
    let expected = [("first", at("")), ("prev", at("&page=1")), ("next", at("&page=3")), ("last", at("&page=3"))];
    assert_eq!(list(db, query).links(&format!("/people?{query}")), expected);

    let by_cursor = format!("sort=-id&per_page=2&cursor={}", list(db, "sort=-id&per_page=2").next.unwrap());
    for query in [query, "sort=-id&limit=2&offset=2", &by_cursor] {
        let page = list(db, query);
        assert_eq!(record_ids(&page.items), [4, 3]);
        let links = page.links(&format!("/people?{query}"));
        let follow =
            |relation| listed(db, &links.iter().find(|link| link.0 == relation).unwrap().1["/people?".len()..]);
        assert_eq!([follow("first"), follow("prev"), follow("next")], [[6, 5], [6, 5], [2, 1]], "{query}");
    }
}
