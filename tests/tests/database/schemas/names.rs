//! Names that need quoting, and tables in other schemas. The tables are made by hand, so that the names are checked.

use filter_spec::Op::*;
use filter_spec::prelude::*;
use filter_spec::{Condition, Dialect};
use filter_sqlx::{Select, Sort};
use filter_tests::with_pool;
use sqlx::AssertSqlSafe;

use crate::support::{Db, disagreement, ids};

on_databases!(reserved_and_mixed_case, other_schemas);

#[derive(Debug, Entity)]
#[entity(table = "Order", rename_all = "PascalCase")]
struct Order {
    id: i64,
    group: String,
    r#type: i32,
    placed_by: i64,
    #[column(name = "odd \"` ?$1.name")]
    odd: i32,
    #[belongs_to(foreign_key = "placed_by")]
    user: One<User>,
}

#[derive(Debug, Entity)]
struct User {
    id: i64,
    select: String,
}

/// Its table has the name that a generated alias is most likely to have.
#[derive(Debug, Entity)]
struct T1 {
    id: i64,
    parent_id: Option<i64>,
    #[has_many(foreign_key = "parent_id")]
    children: Many<T1>,
}

fn reserved_and_mixed_case(db: &Db) {
    let odd = db.pick(r#""odd ""` ?$1.name""#, r#"`odd "`` ?$1.name`"#, r#""odd ""` ?$1.name""#);
    let tables = r#"
        CREATE TABLE "Order" ("Id" BIGINT PRIMARY KEY, "Group" TEXT, "Type" INTEGER, "PlacedBy" BIGINT, ODD INTEGER);
        CREATE TABLE "user" (id BIGINT PRIMARY KEY, "select" TEXT);
        CREATE TABLE t1 (id BIGINT PRIMARY KEY, parent_id BIGINT);
        INSERT INTO "Order" VALUES (1, 'a', 1, 8, 5), (2, 'b', 2, 9, 4);
        INSERT INTO "user" VALUES (8, 'x'), (9, 'y');
        INSERT INTO t1 VALUES (1, NULL), (2, 1)"#;
    db.execute(&tables.replace('"', db.pick("\"", "`", "\"")).replace("ODD", odd));

    let rule = Rule::new("group", Equals, "b").and(Rule::new("type", Equals, 2)).and(Rule::new("odd", Less, 5));
    let rule = rule.and(Rule::new("user.select", Equals, "y"));
    let condition: Condition<'_, Order> = rule.condition().unwrap();
    assert_eq!(disagreement(db, &condition, &Context::new(), &[2], &[1, 2]), None);

    let orders = run!(db, fetch_all, Select::<Order>::new().sort(Sort::asc("odd")).include("user")).unwrap();
    let read: Vec<_> =
        orders.iter().map(|order| (order.r#type, order.odd, &*order.user.get().unwrap().select)).collect();
    assert_eq!(read, [(2, 4, "y"), (1, 5, "x")]);

    let rule = Rule::new("children.id", Equals, 2);
    assert_eq!(ids(&run!(db, fetch_all, Select::<T1>::new().filter(&rule)).unwrap()), [1]);
}

#[derive(Debug, Entity)]
struct Report {
    id: i64,
    #[many_to_many(
        through = "revision",
        through_schema = "filter_test_archive",
        foreign_key = "new",
        target_key = "old"
    )]
    earlier: Many<ArchivedReport>,
}

#[derive(Debug, Entity)]
#[entity(schema = "filter_test_archive", table = "report")]
struct ArchivedReport {
    id: i64,
}

/// On MySQL a schema is a database of the server. Its name is fixed, so test runs take turns.
struct SharedSchema<'d>(&'d Db);

impl Drop for SharedSchema<'_> {
    fn drop(&mut self) {
        self.0.execute("DROP DATABASE IF EXISTS filter_test_archive");
    }
}

fn other_schemas(db: &Db) {
    let create = db.pick(
        "CREATE SCHEMA filter_test_archive",
        "DO GET_LOCK('filter_test_archive', 60); CREATE DATABASE filter_test_archive",
        "ATTACH ':memory:' AS filter_test_archive",
    );
    let tables = "CREATE TABLE report (id BIGINT PRIMARY KEY);
        CREATE TABLE filter_test_archive.report (id BIGINT PRIMARY KEY);
        CREATE TABLE filter_test_archive.revision (new BIGINT, old BIGINT);
        INSERT INTO report VALUES (1), (2);
        INSERT INTO filter_test_archive.report VALUES (7), (8);
        INSERT INTO filter_test_archive.revision VALUES (2, 7)";
    let rule = Rule::new("earlier.id", Less, 8);
    let (current, archived) =
        (Select::<Report>::new().filter(&rule).include("earlier"), Select::<ArchivedReport>::new());

    // The lock, and an attached database, belong to one connection.
    let _schema = (db.dialect() == Dialect::MySql).then(|| SharedSchema(db));
    let (reports, count) = with_pool!(db.any_pool(), |pool| db.wait(async {
        let mut connection = pool.acquire().await.unwrap();
        sqlx::raw_sql(AssertSqlSafe(format!("{create}; {tables}"))).execute(&mut *connection).await.unwrap();
        (current.fetch_all(&mut connection).await, archived.count(&mut connection).await)
    }));
    let reports = reports.unwrap();
    assert_eq!((ids(&reports), ids(reports[0].earlier.get().unwrap())), (vec![2], vec![7]));
    assert_eq!(count.unwrap(), 2);
}
