//! An index changes no answer, though MySQL and MariaDB take short cuts with one.

use chrono::{DateTime, NaiveDateTime, NaiveTime, Utc};
use filter_spec::Op::*;
use filter_spec::prelude::*;
use filter_sqlx::Select;
use rust_decimal::Decimal;

use crate::support::{Db, Place, decimal, disagreement, ids, instant};

everywhere!(times_of_each_precision, decimals_finer_than_their_column, integers_beyond_their_column);
on_databases!(a_negated_relation_after_paths_meet);

#[derive(Debug, Entity)]
struct Shift {
    id: i64,
    time: NaiveTime,
    time_3: NaiveTime,
    time_6: NaiveTime,
    naive: NaiveDateTime,
    naive_3: NaiveDateTime,
    at: DateTime<Utc>,
}

fn times_of_each_precision(place: &Place) {
    let shift = |(id, time): (i64, &str)| {
        let at = instant(&format!("2024-03-10T{time}Z"));
        let (time, naive) = (at.time(), at.naive_utc());
        Shift { id, time, time_3: time, time_6: time, naive, naive_3: naive, at }
    };
    let shifts = Vec::from([(1, "00:00:00"), (2, "09:30:00"), (3, "09:30:01")].map(shift));
    let columns = [
        ("time", "TIME(0)", "TIME"),
        ("time_3", "TIME(3)", "TIME(3)"),
        ("time_6", "TIME(6)", "TIME(6)"),
        ("naive", "TIMESTAMP(0)", "DATETIME"),
        ("naive_3", "TIMESTAMP(3)", "DATETIME(3)"),
        ("at", "TIMESTAMPTZ(0)", "TIMESTAMP"),
    ];
    if let Some(db) = place.db() {
        db.table_with(&columns.map(|(name, postgres, mysql)| (name, db.pick(postgres, mysql, "TEXT"))), &shifts);
        columns.iter().for_each(|(name, ..)| db.index("shift", name));
    }
    let shifts = place.stored(shifts);
    for (path, ..) in columns {
        let at = |time: &str| if path.starts_with("time") { time.into() } else { format!("2024-03-10T{time}Z") };
        shifts.compare(path, IsIn, [at("00:00:00"), at("09:30:00")], &[1, 2]);
        shifts.compare(path, IsIn, [at("09:30:01")], &[3]);
        // The first rounds down onto a row, and the second up.
        for between in ["09:30:00.000001", "09:30:00.999999", "09:30:00.4"].map(at) {
            shifts.compare(path, Equals, &between, &[]);
            shifts.compare(path, IsIn, [&between], &[]);
            shifts.compare(path, IsIn, [&between, &at("00:00:00")], &[1]);
            shifts.compare(path, Between, (&between, &between), &[]);
            for (op, expected) in
                [(Less, &[1, 2][..]), (LessOrEquals, &[1, 2]), (Greater, &[3]), (GreaterOrEquals, &[3])]
            {
                shifts.compare(path, op, &between, expected);
            }
        }
    }
    // A remembered statement serves values with and without a fraction.
    for (second, expected) in [("00", &[2][..]), ("00.4", &[]), ("01", &[3])] {
        for query in [format!("time=09:30:{second}"), format!("at=2024-03-10T09:30:{second}Z")] {
            let search = ShiftSearch::from_query(&query).unwrap();
            shifts.expect(&search, expected);
            if let Some(db) = place.db() {
                assert_eq!(ids(&run!(db, fetch_all, Select::<Shift>::new().filter(&search)).unwrap()), expected);
            }
        }
    }
}

#[conjunction(entity = Shift)]
struct ShiftSearch {
    #[filter(op = Equals)]
    time: Option<NaiveTime>,
    #[filter(op = Equals)]
    at: Option<DateTime<Utc>>,
}

#[derive(Debug, Entity)]
struct Fare {
    id: i64,
    price: Decimal,
}

fn decimals_finer_than_their_column(place: &Place) {
    let fares = Vec::from([(1, "0"), (2, "1.50"), (3, "999.99")].map(|(id, price)| Fare { id, price: decimal(price) }));
    if let Some(db) = place.db() {
        db.table_with(&[("price", "DECIMAL(5, 2)")], &fares);
        db.index("fare", "price");
    }
    let fares = place.stored(fares);
    fares.compare("price", Equals, decimal("1.500"), &[2]);
    for price in ["0.00000001", "1.499", "1.501", "999.991", "1000"].map(decimal) {
        fares.compare("price", Equals, price, &[]);
        fares.compare("price", IsIn, [price], &[]);
        fares.compare("price", Between, (price, price), &[]);
    }
}

#[derive(Debug, Entity)]
struct Dial {
    id: i64,
    level: i64,
}

fn integers_beyond_their_column(place: &Place) {
    let dials = Vec::from([(1, -32_768), (2, 0), (3, 32_767)].map(|(id, level)| Dial { id, level }));
    if let Some(db) = place.db() {
        db.table_with(&[("level", "SMALLINT NOT NULL")], &dials);
        db.index("dial", "level");
    }
    let dials = place.stored(dials);
    for beyond in [-32_769, 32_768, i64::MIN, i64::MAX] {
        dials.compare("level", NotEquals, beyond, &[1, 2, 3]);
        dials.compare("level", IsNotIn, [0, beyond], &[1, 3]);
    }
}

#[derive(Debug, Default, Entity)]
struct Task {
    id: i64,
    board_id: i64,
    parent_id: Option<i64>,
    #[belongs_to(foreign_key = "board_id")]
    board: One<Board>,
    #[has_many(foreign_key = "parent_id")]
    steps: Many<Task>,
}

#[derive(Debug, Entity)]
struct Board {
    id: i64,
    #[has_many(foreign_key = "board_id")]
    tasks: Many<Task>,
}

/// The first task of each board has steps, so a scan that reads one task for each board finds none without.
fn a_negated_relation_after_paths_meet(db: &Db) {
    let task = |id| Task { id, board_id: id % 3, parent_id: (id > 3).then_some(id % 3 + 1), ..Task::default() };
    db.table(&Vec::from_iter((1..=60).map(task)));
    db.table(&[0, 1, 2].map(|id| Board { id, tasks: Many::default() }));
    ["board_id", "parent_id"].into_iter().for_each(|column| db.index("task", column));
    db.execute(db.pick("ANALYZE task", "ANALYZE TABLE task", "ANALYZE task"));

    let rule = Rule::new("board.tasks.steps", IsNull, true);
    let (condition, all) = (Filter::<Task>::condition(&rule).unwrap(), Vec::from_iter(1..=60));
    assert_eq!(disagreement(db, &condition, &Context::new(), &all, &all), None);
}
