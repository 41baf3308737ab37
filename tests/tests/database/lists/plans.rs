//! The databases' plans use the indexes that a hand-written query would.

use chrono::{DateTime, TimeDelta, Utc};
use filter_spec::Dialect;
use filter_spec::prelude::*;
use filter_sqlx::{Select, Sort};

use crate::support::{Db, instant};

on_databases!(use_the_index);

#[derive(Entity)]
struct Entry {
    id: i64,
    score: i32,
    name: String,
    at: DateTime<Utc>,
}

/// The plan enters the index at a value.
#[track_caller]
fn assert_seeks(db: &Db, plan: &str, index: &str) {
    let seek = db.pick("Index Cond", "range", "SEARCH");
    // MariaDB's and MySQL's words for an equality.
    let seeks = [seek, "type=ref", "Index lookup"].iter().any(|words| plan.contains(words));
    assert!(plan.contains(index) && seeks, "`{index}` is not entered at a value:\n{plan}");
}

fn use_the_index(db: &Db) {
    let start = instant("2024-01-01T00:00:00Z");
    let entry = |id: i64| {
        let score = id * 7919 % 2500;
        Entry { id, score: score as i32, name: format!("name {score}"), at: start + TimeDelta::hours(score) }
    };
    db.table(&Vec::from_iter((1..=5000).map(entry)));
    for column in ["score", "name", "at"] {
        db.execute(&format!("CREATE INDEX by_{column} ON entry ({column}, id)"));
    }
    db.execute(db.pick("ANALYZE entry", "ANALYZE TABLE entry", "ANALYZE"));

    for column in ["score", "name", "at"] {
        for sort in [Sort::asc(column), Sort::desc(column)] {
            let select = || Select::<Entry>::new().sort(sort.clone()).limit(10).without_total();
            let middle = run!(db, fetch_page, select().offset(2500)).unwrap();
            for cursor in [middle.next, middle.previous] {
                let plan = run!(db, explain, select().cursor(cursor.unwrap())).unwrap();
                assert_seeks(db, &plan, &format!("by_{column}"));
                let sorts = ["Sort", "filesort", "TEMP B-TREE"].iter().any(|word| plan.contains(word));
                assert!(!sorts, "the rows are sorted:\n{plan}");
            }
        }
    }

    let mut filters = vec![
        ("by_score", Rule::new("score", Op::IsIn, [3, 4])),
        ("by_name", Rule::new("name", Op::Equals, "name 7")),
        ("by_name", Rule::new("name", Op::IsIn, ["name 7", "name 8"])),
        ("by_name", Rule::new("name", Op::StartsWith, "name 777")),
        ("by_name", Rule::new("name", Op::Equals, "name 7").or(Rule::new("name", Op::IsIn, ["name 8", "name 9"]))),
        ("by_at", Rule::new("at", Op::Equals, "2024-02-01")),
    ];
    if db.dialect() == Dialect::Postgres {
        db.execute(
            "DROP INDEX by_name; CREATE INDEX by_name ON entry (name text_pattern_ops);
            CREATE INDEX by_lower_name ON entry (lower(name) text_pattern_ops); ANALYZE entry",
        );
        let ignoring_case = [Op::Equals, Op::StartsWith].map(|op| Rule::new("name", op, "NAME 777").ignore_case());
        filters.extend(ignoring_case.map(|rule| ("by_lower_name", rule)));
    }
    for (index, rule) in filters {
        assert_seeks(db, &run!(db, explain, Select::<Entry>::new().filter(&rule)).unwrap(), index);
    }
}
