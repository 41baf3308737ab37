//! After a query is cancelled or fails, or its connection is lost, the pool goes on working.

use std::time::Duration;

use filter_spec::Dialect;
use filter_spec::prelude::*;
use filter_sqlx::{Backend, Error, Select};
use filter_tests::{AnyPool, Database, Scratch, mysql_sessions, runtime};
use sqlx::{MySql, Postgres};
use tokio::time::{sleep, timeout};

use crate::support::ids;

filter_tests::on_each_database!(a_dropped_future, a_database_error);

#[derive(Debug, Entity)]
struct Job {
    id: i64,
}

/// Takes `{context.seconds}` to read, or on SQLite ten million steps for each.
#[derive(Debug, Entity)]
#[entity(table = "job")]
struct SlowJob {
    id: i64,
    #[column(computed(
        postgres = "SELECT COUNT(*) FROM pg_sleep({context.seconds})",
        mysql = "SLEEP({context.seconds})",
        sqlite = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {context.seconds} * 1e7) SELECT COUNT(*) FROM n",
    ))]
    waited: i64,
}

async fn slow_query<DB: Backend>(db: &Scratch<DB>, seconds: f64) -> Result<Vec<SlowJob>, Error> {
    Select::<SlowJob>::new().context(&Context::new().value("seconds", seconds)).fetch_all(db.pool()).await
}

/// Asks on every connection of the pool at once.
async fn assert_pool_works<DB: Backend>(db: &Scratch<DB>) {
    let select = Select::<Job>::new();
    let queries = (0..2 * db.pool().options().get_max_connections()).map(|_| select.fetch_all(db.pool()));
    for rows in futures_util::future::join_all(queries).await {
        assert_eq!(ids(&rows.unwrap()), [7]);
    }
}

async fn a_dropped_future<DB: Backend>(db: &Scratch<DB>) {
    db.table(&[Job { id: 7 }]).await;
    for _ in 0..=db.pool().options().get_max_connections() {
        assert!(timeout(Duration::from_millis(10), slow_query(db, 0.2)).await.is_err());
    }
    assert_pool_works(db).await;
}

async fn a_database_error<DB: Backend>(db: &Scratch<DB>) {
    let error = Select::<Job>::new().count(db.pool()).await.unwrap_err();
    assert!(matches!(error, Error::Database(_)) && error.rejection().is_none(), "{error:?}");
    db.table(&[Job { id: 7 }]).await;
    assert_pool_works(db).await;
}

/// The id of the server's session that is running `slow_query`.
async fn sleeping_session(db: &Database) -> Option<i64> {
    if let AnyPool::MySql(pool) = db.any_pool() {
        let sessions = mysql_sessions(pool, db.name()).await.unwrap();
        return sessions.into_iter().find(|(_, state)| state.as_deref() == Some("User sleep")).map(|(id, _)| id);
    }
    let sql = "SELECT pid::bigint FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
    db.numbers(sql).await.first().copied()
}

/// Cancels a running query, and then ends another's connection. Both are found within the scratch database.
async fn interrupted_by_the_server<DB: Backend>() {
    let db = &Scratch::<DB>::new().await;
    db.table(&[Job { id: 7 }]).await;
    let commands = match db.dialect() {
        Dialect::Postgres => ["SELECT pg_cancel_backend(ID)", "SELECT pg_terminate_backend(ID)"],
        _ => ["KILL QUERY ID", "KILL CONNECTION ID"],
    };
    for command in commands {
        let interrupt = async {
            loop {
                match sleeping_session(db).await {
                    Some(id) => break db.execute(&command.replace("ID", &id.to_string())).await,
                    None => sleep(Duration::from_millis(10)).await,
                }
            }
        };
        let both = timeout(Duration::from_secs(50), async { tokio::join!(slow_query(db, 60.0), interrupt) });
        let (result, ()) = both.await.expect("an interrupted query");
        assert!(matches!(result, Err(Error::Database(_))), "{command}: {result:?}");
        assert_pool_works(db).await;
    }
}

#[test]
#[ignore = "needs FILTER_TEST_POSTGRES_URL"]
fn interrupted_by_postgres() {
    runtime().block_on(interrupted_by_the_server::<Postgres>());
}

#[test]
#[ignore = "needs FILTER_TEST_MYSQL_URL"]
fn interrupted_by_mysql() {
    runtime().block_on(interrupted_by_the_server::<MySql>());
}
