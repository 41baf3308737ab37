use chrono::{DateTime, FixedOffset, NaiveDateTime, Utc};
use chrono_tz::{America, Europe};
use filter_spec::Op::*;
use filter_spec::prelude::*;
use sqlx::Sqlite;

use crate::support::{Db, Place, Table, instant};

everywhere!(days_and_instants, time_zones);

#[derive(Debug, PartialEq, Entity)]
struct Event {
    id: i64,
    at: Option<DateTime<Utc>>,
    naive: Option<NaiveDateTime>,
}

/// The times get the ids from 1, and NULL gets 0.
fn events(times: &[&str]) -> Vec<Event> {
    let times = std::iter::once(None).chain(times.iter().map(|time| Some(instant(time))));
    (0..).zip(times).map(|(id, at)| Event { id, at, naive: at.map(|at| at.naive_utc()) }).collect()
}

const AROUND_A_DAY: [&str; 6] = [
    "2024-03-09T23:59:59.999999Z",
    "2024-03-10T00:00:00Z",
    "2024-03-10T12:30:00Z",
    "2024-03-10T12:30:00.000001Z",
    "2024-03-10T23:59:59.999999Z",
    "2024-03-11T00:00:00Z",
];

#[conjunction(entity = Event)]
struct EventSearch {
    #[filter(path = "at", op = Equals)]
    on: Option<Moment>,
    #[filter(path = "at", op = GreaterOrEquals)]
    from: Option<DateTime<Utc>>,
    #[filter(path = "at", op = LessOrEquals)]
    until: Option<DateTime<Utc>>,
    #[filter(path = "at", op = Greater)]
    after: Option<NaiveDateTime>,
    #[filter(path = "at", op = Less)]
    before: Option<NaiveDateTime>,
    #[filter(path = "at", op = Equals)]
    exactly: Option<DateTime<Utc>>,
}

fn days_and_instants(place: &Place) {
    let events = place.table(events(&AROUND_A_DAY));
    events.expect_round_trip();
    for path in ["at", "naive"] {
        expect_whole_days(&events, path);
        events.compare(path, Equals, "2024-03-10T12:30:00Z", &[3]);
        events.compare(path, Equals, "2024-03-10T14:30:00+02:00", &[3]);
        events.compare(path, Equals, "2024-03-10 12:30", &[3]);
        events.compare(path, Equals, "2024-03-10T12:30:00.000001Z", &[4]);
        events.compare(path, Greater, "2024-03-10T12:30:00Z", &[4, 5, 6]);
        events.compare(path, IsIn, ["2024-03-09", "2024-03-10T12:30:00Z"], &[1, 3]);

        // Finer than any stored time, so it must not be rounded onto one.
        let between_rows = instant("2024-03-10T12:30:00.0000005Z");
        events.compare(path, Equals, between_rows, &[]);
        events.compare(path, IsIn, [between_rows], &[]);
        events.compare(path, GreaterOrEquals, between_rows, &[4, 5, 6]);
        events.compare(path, Less, between_rows, &[1, 2, 3]);
        events.compare(path, Between, ("0001-01-01", "9999-12-31"), &[1, 2, 3, 4, 5, 6]);
    }

    events.query::<EventSearch>("on=2024-03-10", &[2, 3, 4, 5]);
    events.query::<EventSearch>("on=2024-03-10T13:30+01:00", &[3]);
    events.query::<EventSearch>("from=2024-03-10&until=2024-03-10", &[2, 3, 4, 5]);
    events.query::<EventSearch>("after=2024-03-10", &[6]);
    events.query::<EventSearch>("before=2024-03-10", &[1]);
    assert!(EventSearch::from_query("exactly=2024-03-10").is_err(), "no edge of a day means all of it");
}

fn expect_whole_days(events: &Table<'_, Event>, path: &str) {
    events.compare(path, Equals, "2024-03-10", &[2, 3, 4, 5]);
    events.compare(path, NotEquals, "2024-03-10", &[0, 1, 6]);
    events.compare(path, Greater, "2024-03-10", &[6]);
    events.compare(path, GreaterOrEquals, "2024-03-10", &[2, 3, 4, 5, 6]);
    events.compare(path, Less, "2024-03-10", &[1]);
    events.compare(path, LessOrEquals, "2024-03-10", &[1, 2, 3, 4, 5]);
    events.compare(path, Between, ("2024-03-09", "2024-03-10"), &[1, 2, 3, 4, 5]);
    events.compare(path, IsIn, ["2024-03-09", "2024-03-11"], &[1, 6]);
    events.compare(path, IsNotIn, ["2024-03-09", "2024-03-11"], &[0, 2, 3, 4, 5]);
}

#[conjunction(entity = Event, filter(path = "at", params = ["from", "until"], op = Between))]
struct During {
    from: Option<Moment>,
    until: Option<Moment>,
}

fn time_zones(place: &Place) {
    let mut events = place.table(events(&[
        // Berlin's 31 March has 23 hours.
        "2024-03-30T22:59:59Z",
        "2024-03-30T23:00:00Z",
        "2024-03-31T21:59:59Z",
        "2024-03-31T22:00:00Z",
        // Its 27 October has 25.
        "2024-10-26T21:59:59Z",
        "2024-10-26T22:00:00Z",
        "2024-10-27T22:59:59Z",
        "2024-10-27T23:00:00Z",
        // São Paulo's 4 November 2018 had no midnight, and began at one.
        "2018-11-04T02:59:59Z",
        "2018-11-04T03:00:00Z",
        // The last hour of its 16 February 2019 came twice.
        "2019-02-17T02:30:00Z",
        "2019-02-17T03:00:00Z",
    ]));
    events.compare("at", Equals, "2024-03-31", &[3, 4]);

    events.set_context(Context::new().time_zone(Europe::Berlin));
    for path in ["at", "naive"] {
        events.compare(path, Equals, "2024-03-31", &[2, 3]);
        events.compare(path, Equals, "2024-10-27", &[6, 7]);
        events.compare(path, Greater, "2024-10-27", &[8]);
        events.compare(path, Equals, "2024-04-01T00:00:00", &[4]);
        events.compare(path, Equals, "2024-03-31T22:00:00Z", &[4]);
    }
    events.query::<EventSearch>("on=2024-03-31", &[2, 3]);
    events.query::<During>("from=2024-10-27&until=2024-10-27", &[6, 7]);
    // A `DateTime` parameter is fixed when it is bound, before any zone is known.
    events.query::<EventSearch>("from=2024-10-27&until=2024-10-27", &[7, 8]);

    events.set_context(Context::new().time_zone(America::Sao_Paulo));
    events.compare("at", Equals, "2018-11-03", &[9]);
    events.compare("at", Equals, "2018-11-04", &[10]);
    events.compare("at", Equals, "2019-02-16", &[11]);
    events.query::<During>("from=2019-02-16&until=2019-02-16", &[11]);

    events.set_context(Context::new().time_zone(FixedOffset::east_opt(14 * 3600).unwrap()));
    events.compare("at", Equals, "2024-03-31", &[1, 2]);
    events.compare("at", Less, "0001-01-01", &[]);
}

#[test]
fn sqlite_reads_each_stored_spelling() {
    Place::run(Some(Db::of::<Sqlite>()), |place| {
        let db = place.db().unwrap();
        let times = [
            "2024-03-09T23:59:59.999Z",
            "2024-03-10T00:00:00Z",
            "2024-03-10T12:30:00Z",
            "2024-03-10T12:30:00.500Z",
            "2024-03-10T23:59:59.999Z",
            "2024-03-11T00:00:00Z",
        ];
        // `CURRENT_TIMESTAMP` and `NaiveDateTime`, sqlx's `DateTime<Utc>`, JavaScript, and two with fixed fractions.
        let spellings = ["%F %T%.f", "%FT%T%.f+00:00", "%FT%T%.3fZ", "%FT%T%.fZ", "%F %T%.6f"].map(|text| (text, 0));
        let spellings = [&spellings[..], &[("%FT%T%.f%:z", 13), ("%F %T%.3f %:z", -8)]].concat();
        let events = place.table(events(&times));
        for column in spellings.chunks(1).chain([&spellings[1..]]) {
            for ((id, time), (spelling, hours)) in (1..).zip(times).zip(column.iter().cycle()) {
                let text = instant(time).with_timezone(&FixedOffset::east_opt(hours * 3600).unwrap()).format(spelling);
                db.execute(&format!("UPDATE event SET at = '{text}', naive = '{text}' WHERE id = {id}"));
            }
            events.expect_round_trip();
            for path in ["at", "naive"] {
                expect_whole_days(&events, path);
                for (id, time) in (1..).zip(times.map(instant)) {
                    events.compare(path, Equals, time, &[id]);
                    events.compare(path, IsIn, [time], &[id]);
                    events.compare(path, Less, time, &Vec::from_iter(1..id));
                    events.compare(path, LessOrEquals, time, &Vec::from_iter(1..=id));
                    events.compare(path, Greater, time, &Vec::from_iter(id + 1..=6));
                    events.compare(path, GreaterOrEquals, time, &Vec::from_iter(id..=6));
                }
            }
        }
    });
}
