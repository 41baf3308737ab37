//! Reading rows beside `sqlx::FromRow`, and the memory that a stream holds.

use std::time::Duration;

use benchmarks::allocations;
use filter_sqlx::{Error, Select};
use futures_util::{Stream, TryStreamExt, future};

use crate::cases::statement;
use crate::data::{EVENTS, Event};
use crate::driver::{Bound, Driver, Session, Statement};
use crate::race::race;

const ROWS: i64 = 10_000;

pub fn report<DB: Driver>(session: &mut Session<'_, DB>) {
    let by_hand = first_events::<DB>(ROWS);
    let (events, times) = race(DB::DIALECT, &["`Select`", "`FromRow`"], Duration::from_secs(6), |side| {
        session.time(async |connection| match side {
            0 => select(ROWS).fetch_all(connection).await,
            _ => Ok(DB::events(connection, &by_hand).await?),
        })
    });
    assert_eq!(events.map(|events| events.len() as i64), Some(ROWS));
    let ratio = times[0].milliseconds() / times[1].milliseconds();
    println!("| rows read | ours, ms | `FromRow`, ms | ratio |\n|--:|--:|--:|--:|");
    println!("| {ROWS} | {} | {} | {ratio:.2} |\n", times[0], times[1]);

    println!("| rows streamed | our peak heap, KiB | sqlx's, KiB |\n|--:|--:|--:|");
    for rows in [ROWS, EVENTS] {
        let by_hand = first_events::<DB>(rows);
        let ours = allocations::count(|| session.run(async |connection| sum(select(rows).stream(connection)).await));
        let theirs = allocations::count(|| {
            session.run(async |connection| sum(DB::event_stream(connection, &by_hand).err_into()).await)
        });
        assert_eq!([ours.0, theirs.0], [rows * (rows + 1) / 2; 2], "a stream lost rows");
        println!("| {rows} | {} | {} |", ours.1.peak_bytes / 1024, theirs.1.peak_bytes / 1024);
    }
    println!();
}

fn select(rows: i64) -> Select<'static, Event> {
    Select::new().limit(rows.unsigned_abs())
}

fn first_events<DB: Driver>(rows: i64) -> Statement {
    let sql = "SELECT id, title, note, seats, weight, open, day, at FROM event ORDER BY id LIMIT $1";
    statement(DB::DIALECT, sql, &[Bound::Number(rows)])
}

async fn sum(events: impl Stream<Item = Result<Event, Error>>) -> Result<i64, Error> {
    events.try_fold(0, |sum, event| future::ok(sum + event.id)).await
}
