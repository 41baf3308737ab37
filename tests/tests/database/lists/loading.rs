use filter_spec::prelude::*;
use filter_sqlx::{Select, Sort};
use serde_json::json;

use super::{assert_refused, list};
use crate::support::people::Person;
use crate::support::{Db, assert_mentions, ids, json};

on_databases!(each_kind_of_relation, fetching, fields, many_keys);

fn each_kind_of_relation(db: &Db) {
    db.people();
    let paths = ["manager.manager", "reports", "addresses.location", "profile", "clubs.members"];
    let select =
        paths.into_iter().fold(Select::<Person>::new().sort(Sort::asc("id")), |select, path| select.include(path));
    let people = run!(db, fetch_all, select).unwrap();
    let each = |related: fn(&Person) -> Vec<i64>| json(people.iter().map(related).collect::<Vec<_>>());
    assert_eq!(each(|person| ids(person.manager.get())), json!([[], [1], [1], [2], [2], []]));
    assert_eq!(each(|person| ids(person.reports.get().unwrap())), json!([[2, 3], [4, 5], [], [], [], []]));
    assert_eq!(each(|person| ids(person.addresses.get().unwrap())), json!([[1, 2], [3], [4], [5, 6], [7], []]));
    assert_eq!(each(|person| ids(person.profile.get())), json!([[1], [2], [], [], [3], []]));
    assert_eq!(each(|person| ids(person.clubs.get().unwrap())), json!([[1, 2], [1], [], [2], [1], []]));
    assert_eq!(
        each(|person| ids(person.addresses.get().unwrap().iter().filter_map(|address| address.location.get()))),
        json!([[1, 2], [2], [], [1, 1], [3], []]),
    );
    assert_eq!(ids(people[3].clubs.get().unwrap()[0].members.get().unwrap()), [1, 4]);

    // A loaded entity is whole, with its hidden columns.
    let top = people[4].manager.get().unwrap().manager.get().unwrap();
    assert_eq!((&*top.name, &*top.email), ("Ana", "1@example.com"));
    assert!(people[0].manager.is_loaded() && !people[0].birthplace.is_loaded() && !top.manager.is_loaded());

    let dario = Rule::new("id", Op::Equals, 4);
    let found = run!(db, fetch_optional, Select::<Person>::new().filter(&dario).include("clubs")).unwrap().unwrap();
    assert_eq!(ids(found.clubs.get().unwrap()), [2]);

    let error = run!(db, fetch_all, Select::<Person>::new().include("addresses").max_loaded_rows(6)).unwrap_err();
    assert_mentions(error, &["6"]);
    assert_eq!(run!(db, fetch_all, Select::<Person>::new().include("addresses").max_loaded_rows(7)).unwrap().len(), 6);
}

#[conjunction(entity = Person)]
#[fetching("addresses.location")]
#[fetching("profile", join = Inner)]
struct WithProfile {
    #[filter(path = "addresses.location.city", op = Equals)]
    city: Option<String>,
}

fn fetching(db: &Db) {
    db.people();
    let request = WithProfile::from_query("").unwrap();
    let page = run!(db, fetch_page, Select::<Person>::new().filter(&request)).unwrap();
    assert_eq!((ids(&page.items), page.total), (vec![1, 2, 5], Some(3)));
    assert_eq!(ids(page.items.iter().filter_map(|person| person.profile.get())), [1, 2, 3]);

    // The filter does not trim what is loaded.
    let request = WithProfile::from_query("city=Lisbon").unwrap();
    let people = run!(db, fetch_all, Select::<Person>::new().filter(&request)).unwrap();
    assert_eq!(ids(&people), [1]);
    assert_eq!(people[0].addresses.get().unwrap()[1].location.get().unwrap().city, "Porto");
}

fn fields(db: &Db) {
    db.people();
    let item = |query: &str| json(list(db, &format!("deleted=true&{query}")).items)[0].take();
    let whole = json!({
        "id": 4, "name": "Dario", "nickname": null, "height": "1.6", "age": null, "deleted": true, "born": "2000-01-01",
        "manager_id": 2, "birthplace_id": 1,
    });
    assert_eq!(item(""), whole);
    assert_eq!(item("fields=name,age&sort=city,born"), json!({"id": 4, "name": "Dario", "age": null}));
    assert_eq!(
        item("fields=name,manager.name,clubs.name&include=manager,clubs"),
        json!({"id": 4, "name": "Dario", "manager": {"id": 2, "name": "Bruno"}, "clubs": [{"id": 2, "name": "Rowing"}]}),
    );
    assert_eq!(
        item("fields=id,addresses.floor,addresses.location.city&include=addresses.location")["addresses"][1],
        json!({"id": 6, "floor": 5, "location": {"id": 1, "city": "Lisbon"}}),
    );
    assert_eq!(item("include=manager")["manager"].get("email"), None);
    assert_refused(db, "fields=email", &["fields", "nickname"]);
    assert_refused(db, "fields=manager.email&include=manager", &["fields"]);
    assert_refused(db, "include=profile", &["include", "manager", "clubs"]);

    // What is not selected is not in the SQL, so it need not even exist.
    db.execute("ALTER TABLE person DROP COLUMN nickname");
    let select = Select::<Person>::new().fields(["name", "reports.age"]).include("reports").limit(1).records();
    let page = run!(db, fetch_page, select).unwrap();
    assert_eq!(
        json(page.items),
        json!([{"id": 1, "name": "Ana", "reports": [{"id": 2, "age": 45}, {"id": 3, "age": 0}]}])
    );
}

#[derive(Entity)]
struct Cell {
    #[column(key)]
    x: i32,
    #[column(key)]
    y: i32,
    id: i64,
    #[belongs_to(foreign_key = ["y", "x"])]
    mirror: One<Cell>,
    #[belongs_to(foreign_key = "id", references = "id")]
    itself: One<Cell>,
}

/// More keys than one statement can bind: 33,124 of one column for SQLite, and as many of two for the others.
fn many_keys(db: &Db) {
    const SIDE: i32 = 182;
    let cell =
        |id: i32| Cell { x: id / SIDE, y: id % SIDE, id: id.into(), mirror: One::default(), itself: One::default() };
    db.table(&Vec::from_iter((0..SIDE * SIDE).map(cell)));
    db.execute("CREATE UNIQUE INDEX cell_id ON cell (id)");
    let cells =
        run!(db, fetch_all, Select::<Cell>::new().include("mirror").include("itself").max_loaded_rows(70_000)).unwrap();
    assert_eq!(cells.len(), (SIDE * SIDE) as usize);
    for cell in &cells {
        let (mirror, itself) = (cell.mirror.get().unwrap(), cell.itself.get().unwrap());
        assert_eq!((mirror.y, mirror.x, itself.id), (cell.x, cell.y, cell.id));
    }
}
