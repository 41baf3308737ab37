//! `check_schema`. That it passes a table of each column type is part of `Table::expect_round_trip`.

use filter_spec::Dialect;
use filter_spec::prelude::*;
use filter_sqlx::MismatchKind::{self, *};

use crate::support::people::Person;
use crate::support::{Db, assert_mentions};

on_databases!(follows_relations, lists_every_mismatch);

#[track_caller]
fn assert_mismatches<E: Entity>(db: &Db, expected: &[(&str, MismatchKind)]) {
    let mismatches = db.check_schema::<E>();
    let place = |mismatch: &filter_sqlx::Mismatch| {
        let place = [mismatch.table()].into_iter().chain(mismatch.column()).collect::<Vec<_>>().join(".");
        assert_mentions(mismatch, &[&place]);
        place
    };
    let mut found: Vec<_> = mismatches.iter().map(|mismatch| (place(mismatch), mismatch.kind())).collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    let expected: Vec<_> = expected.iter().map(|(place, kind)| (place.to_string(), *kind)).collect();
    assert_eq!(found, expected, "{mismatches:#?}");
}

fn follows_relations(db: &Db) {
    db.people();
    db.execute("ALTER TABLE person ADD COLUMN unknown_to_the_entity INTEGER");
    assert_mismatches::<Person>(db, &[]);

    db.execute("ALTER TABLE membership RENAME COLUMN club_id TO club");
    assert_mismatches::<Person>(db, &[("membership.club_id", MissingColumn)]);

    db.execute("DROP TABLE membership; DROP TABLE location; ALTER TABLE profile DROP COLUMN bio");
    assert_mismatches::<Person>(
        db,
        &[("location", MissingTable), ("membership", MissingTable), ("profile.bio", MissingColumn)],
    );
}

#[derive(Clone, Copy, Scalar)]
enum Phase {
    Draft,
    Final,
}

#[derive(Entity)]
struct Drifted {
    id: i64,
    count: i32,
    label: String,
    required: String,
    optional: Option<String>,
    phase: Phase,
    legacy: String,
    #[column(computed = "{table}.id + 1")]
    fine: i64,
    #[column(computed = "{table}.gone + 1")]
    broken: i64,
}

fn lists_every_mismatch(db: &Db) {
    db.execute(db.pick("CREATE TYPE phase AS ENUM ('Draft')", "SELECT 1", "SELECT 1"));
    db.execute(&format!(
        "CREATE TABLE drifted (
            id BIGINT NOT NULL PRIMARY KEY, count TEXT NOT NULL, label INTEGER NOT NULL, required TEXT,
            optional TEXT NOT NULL, phase {} NOT NULL, legacy TEXT {} NOT NULL
        )",
        db.pick("phase", "ENUM('Draft')", "TEXT"),
        db.pick("", "CHARACTER SET latin1", ""),
    ));
    let expected = [
        ("drifted.broken", Computed, true),
        ("drifted.count", Type, true),
        ("drifted.label", Type, true),
        ("drifted.legacy", Text, db.dialect() == Dialect::MySql),
        ("drifted.optional", Nullability, true),
        ("drifted.phase", Type, db.dialect() != Dialect::Sqlite),
        ("drifted.required", Nullability, true),
    ];
    let expected = expected.into_iter().filter_map(|(place, kind, applies)| applies.then_some((place, kind)));
    assert_mismatches::<Drifted>(db, &expected.collect::<Vec<_>>());
}
