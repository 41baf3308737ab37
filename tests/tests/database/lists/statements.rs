//! Counts statements by sqlx's own log of them.

use std::fmt::Debug;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, Once, PoisonError};

use filter_spec::prelude::*;
use filter_sqlx::Select;
use filter_tests::with_pool;
use sqlx::Connection;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record as SpanRecord};
use tracing::{Event, Metadata, Subscriber};

use crate::support::Db;

on_databases!(one_for_each_relation);

#[derive(Default, Entity)]
struct CountedNode {
    id: i64,
    parent_id: i64,
    #[belongs_to(foreign_key = "parent_id")]
    parent: One<CountedNode>,
    #[has_many(foreign_key = "parent_id")]
    children: Many<CountedNode>,
    #[many_to_many(through = "edge", foreign_key = "source", target_key = "target")]
    neighbours: Many<CountedNode>,
}

/// SQLite logs from a thread of its own, so the subscriber is global, and knows our statements by their table.
struct Counter;

static STATEMENTS: AtomicUsize = AtomicUsize::new(0);

impl Subscriber for Counter {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target() == "sqlx::query"
    }

    fn event(&self, event: &Event<'_>) {
        let mut is_ours = false;
        event.record(&mut |field: &Field, value: &dyn Debug| {
            is_ours |= field.name() == "db.statement" && format!("{value:?}").contains("counted_node");
        });
        STATEMENTS.fetch_add(is_ours.into(), Ordering::SeqCst);
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &SpanRecord<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

fn one_for_each_relation(db: &Db) {
    static TURN: Mutex<()> = Mutex::new(());
    static INSTALL: Once = Once::new();
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);

    db.table(&Vec::from_iter((1..=300).map(|id| CountedNode { id, parent_id: id / 2 + 1, ..CountedNode::default() })));
    db.link_table("edge", ["source", "target"], &Vec::from_iter((1..300).map(|id| (id, id + 1))));
    INSTALL.call_once(|| tracing::subscriber::set_global_default(Counter).unwrap());

    for rows in [2, 20, 200] {
        let select = Select::<CountedNode>::new()
            .include("parent")
            .include("children.children")
            .include("neighbours")
            .limit(rows);
        let (page, statements) = with_pool!(db.any_pool(), |pool| db.wait(async {
            let mut connection = pool.acquire().await.unwrap();
            STATEMENTS.store(0, Ordering::SeqCst);
            let page = select.fetch_page(&mut connection).await.unwrap();
            connection.ping().await.unwrap();
            (page, STATEMENTS.load(Ordering::SeqCst))
        }));
        assert_eq!(page.items.len() as u64, rows);
        assert_eq!(statements, 6, "the rows, the total and four relations, for {rows} rows");
    }
}
